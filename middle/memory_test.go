package middle_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

var memorySeeds = flag.Uint64("memory-seeds", 400, "how many random programs of memory accesses to try")

// Random programs access a few objects in every width, directly and through
// pointers, in branches and loops. Passes in any order must keep their result.
func TestPassesKeepMemory(t *testing.T) {
	names := []string{"sroa", "simplify", "sccp", "gvn", "dse", "licm", "promote", "pdce", "busy-hoist"}
	p, err := middle.NewPipeline(middle.Options{Level: middle.O2, Verify: true})
	if err != nil {
		t.Fatal(err)
	}
	costs := func(*ir.Func) *cost.Model { return cost.Generic() }
	for seed := range *memorySeeds {
		g := newMemoryProgram(t, seed)
		m, passes := g.Module, []string{"sroa"}
		for range 10 {
			passes = append(passes, choose(g, names...))
		}
		text, want := m.String(), [...]string{interpret(m, "main", "0, 5"), interpret(m, "main", "-3, 2")}
		if seed%4 == 0 {
			passes, err = nil, p.Optimize(m, costs)
		} else {
			err = p.RunPasses(m, costs, passes)
		}
		if got := [...]string{interpret(m, "main", "0, 5"), interpret(m, "main", "-3, 2")}; err != nil || got != want {
			t.Fatalf("seed %d, passes %v: got %v, want %v, error %v\n%s\n%v", seed, passes, got, want, err, text, m)
		}
	}
}

const memoryPrelude = `hoist-ir 1
model pointer=4 widealign=8 maxalign=8
data @g internal size=32 align=8 = "0123456789abcdefghijklmnopqrstuv"
data @h size=32 align=8 = "ABCDEFGH"
func @digest(ptr %p) -> i32 noinline {
b0:
  jump loop
loop:
  %i = phi i32 [b0 0], [loop %next]
  %sum = phi i32 [b0 0], [loop %more]
  %q = ptradd ptr %p, %i
  %x = load i32 %q
  %scaled = mul i32 %sum, 31
  %more = add i32 %scaled, %x
  %next = add i32 %i, 4
  %again = cmp lt %next, 32
  branch %again, loop, done
done:
  return %more
}
func @touch(ptr %p) {
b0:
  %x = load i32 %p
  %y = load i32 @g
  store i32 %p, %y
  %z = add i32 %x, 1
  store i32 @g, %z
  return
}
func @shuffle(ptr %result, ptr shape=16/4/ffff/0 %s) returned=16/4/ffff/0 {
b0:
  fill %result, 7 n=16 align=4
  %x = load i32 @h
  store i32 %s, %x
  %from = ptradd ptr %s, 4
  copy %result, %from n=12 align=4
  return
}
func @f(i32 %a, i32 %b, ptr %p, ptr %q) -> i32 noinline {
b0:
  return %a
}
func @main(i32 %a, i32 %b) -> i32 {
b0:
  %p = ptradd ptr @h, 8
  %x = call @f(i32 %a, i32 %b, ptr %p, ptr @h) -> i32
  %y = call @digest(ptr @g) -> i32
  %z = call @digest(ptr @h) -> i32
  %s = add i32 %x, %y
  %r = xor i32 %s, %z
  return %r
}
`

// A memoryProgram fills the body of f. Objects have 32 bytes, of which 16 lie
// at or after every pointer.
type memoryProgram struct {
	*ir.Builder
	random   *rand.Rand
	objects  []*ir.Value // whose addresses may be taken
	private  []*ir.Value // whose addresses never are
	integers []*ir.Value
	pointers []*ir.Value
	types    []ir.MemType
}

func choose[T any](g *memoryProgram, from ...T) T { return from[g.random.IntN(len(from))] }

func aligned(t ir.MemType) ir.Access {
	return ir.Access{Type: t, Align: uint8(min((&ir.DataModel{PointerSize: 4}).Size(t), 4))}
}

func newMemoryProgram(t *testing.T, seed uint64) *memoryProgram {
	m := parse(t, "prelude", memoryPrelude)
	f := m.Lookup("f").Func
	f.Entry().RemoveTerminator()
	g := &memoryProgram{Builder: ir.AtEnd(f.Entry()), random: rand.New(rand.NewPCG(seed, 2))}
	m.Model.BigEndian = choose(g, false, true)
	g.types = []ir.MemType{ir.MemI32, choose(g, ir.MemI32, ir.MemS8, ir.MemS16, ir.MemF32), choose(g, ir.MemI32, ir.MemU8, ir.MemU16, ir.MemI64)}
	g.objects = []*ir.Value{g.object(), g.Global(m.Lookup("g")), g.Global(m.Lookup("h"))}
	g.private = []*ir.Value{g.object(), g.object()}
	for _, param := range f.Params[:2] {
		g.integers = append(g.integers, g.variable(param))
	}
	for _, param := range f.Params[2:] {
		g.pointers = append(g.pointers, g.variable(param))
	}
	g.statements(3, 8)
	g.Return(g.Binary(ir.Add, g.Load(aligned(ir.MemI32), g.integers[0]), g.integer(2)))
	return g
}

func (g *memoryProgram) object() *ir.Value {
	p := g.SlotAddr(g.NewSlot("", 32, 8))
	g.Insert(ir.Fill, ir.Void, ir.Attrs{Int: 32, Mem: ir.Access{Align: 4}}, p, g.Const(ir.I32, g.random.Int64N(256)))
	return p
}

func (g *memoryProgram) variable(initial *ir.Value) *ir.Value {
	p := g.SlotAddr(g.NewSlot("", 4, 4))
	g.Store(aligned(initial.Type.Mem()), p, initial)
	return p
}

func (g *memoryProgram) pointer() *ir.Value {
	if choose(g, false, true) {
		return g.Load(aligned(ir.MemPtr), choose(g, g.pointers...))
	}
	return g.Imm(ir.PtrAdd, choose(g, g.objects...), choose[int64](g, 0, 0, 4))
}

func (g *memoryProgram) address(t ir.MemType) *ir.Value {
	p := choose(g, g.pointer, func() *ir.Value { return choose(g, g.private...) })()
	if g.random.IntN(12) == 0 {
		p = g.Binary(ir.PtrAdd, p, g.Imm(ir.And, g.integer(0), 4))
	}
	return g.Imm(ir.PtrAdd, p, choose[int64](g, 0, 0, 1, 2, 4, 4)&-int64(aligned(t).Align))
}

func (g *memoryProgram) integer(depth int) *ir.Value {
	switch g.random.IntN(2 + 2*depth) {
	case 0:
		return g.Load(aligned(ir.MemI32), choose(g, g.integers...))
	case 1:
		return g.Const(ir.I32, choose[int64](g, 0, 1, 2, -1, 200, 0x12345678))
	case 2, 3:
		t := choose(g, g.types...)
		return g.Reinterpret(ir.I32, g.Load(aligned(t), g.address(t)))
	}
	return g.Binary(choose(g, ir.Add, ir.Xor, ir.Mul), g.integer(depth-1), g.integer(depth-1))
}

func (g *memoryProgram) statements(depth, most int) {
	for range 1 + g.random.IntN(most) {
		switch kind := g.random.IntN(11 + min(depth, 1)*5); kind {
		case 0, 1, 2, 3:
			t := choose(g, g.types...)
			g.Store(aligned(t), g.address(t), g.Reinterpret(t.Value(), g.integer(2)))
		case 4, 5, 6:
			sum := choose(g, g.integers[:2]...)
			g.Store(aligned(ir.MemI32), sum, g.Binary(ir.Add, g.Load(aligned(ir.MemI32), sum), g.integer(2)))
		case 7:
			g.Store(aligned(ir.MemPtr), choose(g, g.pointers[:2]...), g.pointer())
		case 8, 9:
			g.bulk()
		case 10:
			g.call()
		case 11, 12, 13:
			g.branch(depth - 1)
		default:
			g.loop(depth - 1)
		}
	}
}

func (g *memoryProgram) bulk() {
	attrs := ir.Attrs{Int: choose[int64](g, 3, 4, 6, 8, 16, 16), Mem: ir.Access{Align: 4}}
	own := g.random.IntN(2)
	a, b := g.Imm(ir.PtrAdd, g.private[own], choose[int64](g, 0, 0, 4)), choose(g, g.pointer(), g.private[1-own])
	if choose(g, false, true) {
		a, b = b, a
	}
	if g.random.IntN(4) == 0 {
		g.Insert(ir.Fill, ir.Void, attrs, a, g.integer(0))
	} else {
		g.Insert(ir.Copy, ir.Void, attrs, a, b)
	}
}

func (g *memoryProgram) call() {
	callee := g.Module.Lookup(choose(g, "touch", "shuffle"))
	if callee.Name == "touch" {
		g.Call(callee.Func.Sig, g.Global(callee), g.pointer())
		return
	}
	whole := ir.Attrs{Int: 16, Mem: ir.Access{Align: 4}}
	argument, result := g.SlotAddr(g.NewSlot("", 16, 4)), g.SlotAddr(g.NewSlot("", 16, 4))
	to := choose(g, g.pointer(), g.private[0])
	g.Insert(ir.Copy, ir.Void, whole, argument, choose(g, g.pointer(), g.private[0]))
	g.statements(0, 1)
	g.Call(callee.Func.Sig, g.Global(callee), result, argument)
	g.Insert(ir.Copy, ir.Void, whole, to, result)
}

func (g *memoryProgram) condition() *ir.Value {
	return g.Compare(choose(g, ir.Eq, ir.Ne, ir.Lt, ir.UGt, ir.Ge), g.integer(0), g.integer(1))
}

func (g *memoryProgram) branch(depth int) {
	arms, join := [...]*ir.Block{g.NewBlock(), g.NewBlock()}, g.NewBlock()
	g.Branch(g.condition(), arms[0], arms[1])
	for _, arm := range arms {
		g.Enter(arm)
		if g.random.IntN(4) > 0 {
			g.statements(depth, 2)
		}
		g.Jump(join)
	}
	g.Enter(join)
}

// loop runs up to three times, with a counter and a pointer that advance.
func (g *memoryProgram) loop(depth int) {
	counter, walker := g.variable(g.Const(ir.I32, 0)), g.variable(choose(g, g.objects...))
	g.integers, g.pointers = append(g.integers, counter), append(g.pointers, walker, walker)
	head, rest, exit := g.NewBlock(), g.NewBlock(), g.NewBlock()
	g.Jump(head)
	g.Enter(head)
	g.statements(depth, 2)
	g.Branch(choose(g, g.condition(), g.Bool(true)), rest, exit)
	g.Enter(rest)
	g.statements(0, 2)
	g.Store(aligned(ir.MemPtr), walker, g.Imm(ir.PtrAdd, g.Load(aligned(ir.MemPtr), walker), 4))
	next := g.Imm(ir.Add, g.Load(aligned(ir.MemI32), counter), 1)
	g.Store(aligned(ir.MemI32), counter, next)
	g.Branch(g.Compare(ir.Lt, next, g.Const(ir.I32, 3)), head, exit)
	g.Enter(exit)
	g.integers, g.pointers = g.integers[:len(g.integers)-1], g.pointers[:len(g.pointers)-2]
}
