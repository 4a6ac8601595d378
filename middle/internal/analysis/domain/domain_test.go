package domain

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// A generator writes a random nest of affine loops and conditions.
type generator struct {
	*ir.Builder
	t       *rapid.T
	indices []*ir.Value
}

func (g *generator) number(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(g.t, "n") }

func (g *generator) chance(n int64) bool { return g.number(1, n) == n }

func (g *generator) affine(reach int64) *ir.Value {
	sum := g.Const(ir.I32, g.number(-4, 9))
	for _, i := range g.indices {
		sum = g.Binary(ir.Add, g.Imm(ir.Mul, i, g.number(-reach, reach)), sum)
	}
	return sum
}

func (g *generator) comparison() *ir.Value {
	x := g.affine(2)
	switch g.number(0, 7) {
	case 6:
		x = g.Imm(ir.And, x, 3)
	case 7:
		x = g.Imm(ir.AShr, x, 1)
	}
	conds := []ir.Cond{ir.Lt, ir.Le, ir.Gt, ir.Ge, ir.Eq, ir.Ne, ir.ULt, ir.ULe, ir.UGt, ir.UGe}
	return g.Insert(ir.Cmp, ir.I32, ir.Attrs{Cond: rapid.SampledFrom(conds).Draw(g.t, "cond")}, x, g.affine(1))
}

func (g *generator) condition(yes, no *ir.Block) {
	switch g.number(0, 5) {
	case 3:
		op := rapid.SampledFrom([]ir.Op{ir.And, ir.Or, ir.Xor}).Draw(g.t, "op")
		g.Branch(g.Binary(op, g.comparison(), g.comparison()), yes, no)
	case 4, 5:
		second := g.NewBlock()
		if g.chance(2) {
			g.Branch(g.comparison(), second, no)
		} else {
			g.Branch(g.comparison(), yes, second)
		}
		g.Enter(second)
		fallthrough
	default:
		g.Branch(g.comparison(), yes, no)
	}
}

func (g *generator) statement(depth int) {
	if depth == 0 {
		return
	}
	if len(g.indices) < 3 && g.chance(2) {
		g.loop(depth - 1)
		return
	}
	arms, join := []*ir.Block{g.NewBlock(), g.NewBlock()}, g.NewBlock()
	g.condition(arms[0], arms[1])
	for _, arm := range arms {
		g.Enter(arm)
		g.statement(int(g.number(0, int64(depth-1))))
		g.Jump(join)
	}
	g.Enter(join)
}

// loop tests at the top, or at the bottom, and may have a second way out.
func (g *generator) loop(depth int) {
	header, body, after := g.NewBlock(), g.NewBlock(), g.NewBlock()
	first, limit, step, atTop := g.affine(1), g.affine(1), g.number(1, 3), g.chance(2)
	cond := ir.Lt
	if g.chance(3) {
		cond, step = ir.Ge, -step
	}
	early := g.affine(1)
	g.Jump(header)
	g.Enter(header)
	i := header.NewPhi(ir.I32, first)
	if atTop {
		g.Branch(g.Compare(cond, i, limit), body, after)
	} else {
		g.Jump(body)
	}
	g.Enter(body)
	if g.chance(4) {
		rest, leaving := g.NewBlock(), g.NewBlock()
		g.Branch(g.Compare(cond, i, early), rest, leaving)
		g.Enter(leaving)
		g.Jump(after)
		g.Enter(rest)
	}
	g.indices = append(g.indices, i)
	g.statement(depth)
	g.indices = g.indices[:len(g.indices)-1]
	next := g.Insert(ir.Add, ir.I32, ir.Attrs{NoWrap: true}, i, g.Const(ir.I32, step))
	if i.AddArg(next); atTop {
		g.Jump(header)
	} else {
		g.Branch(g.Compare(cond, next, limit), header, after)
	}
	g.Enter(after)
}

// execute runs f, and returns how often each edge is taken.
func execute(f *ir.Func) map[ir.Exit]float64 {
	taken, values := map[ir.Exit]float64{}, map[*ir.Value]*ir.Value{}
	of := func(v *ir.Value) *ir.Value {
		if v.Op == ir.Const {
			return v
		}
		return values[v]
	}
	folder := ir.AtEnd(f.Entry()) // constants always fold, so it adds nothing
	for at := (ir.Edge{Block: f.Entry()}); at.Block.Terminator().Op != ir.Return; {
		succ := 0
		for v := range at.Block.Values() {
			switch v.Op {
			case ir.Jump:
			case ir.Branch:
				succ = v.SuccFor(of(v.Args[0]).Int)
			case ir.Phi:
				values[v] = of(v.Args[at.Index])
			default:
				values[v] = folder.Emit(v.Op, v.Type, v.Attrs, of(v.Args[0]), of(v.Args[1]))
			}
		}
		taken[ir.Exit{From: at.Block, Succ: succ}]++
		at = at.Block.Succs[succ]
	}
	return taken
}

func TestCountsAgreeWithExecution(t *testing.T) {
	blocks, exact := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		f := (&ir.Module{Model: ir.DataModel{PointerSize: 4}}).NewFunc(&ir.Symbol{}, &ir.Signature{})
		g := &generator{Builder: ir.AtEnd(f.Entry()), t: t}
		g.loop(3)
		g.Return()
		f.RemoveUnreachable()
		edit.CanonicalLoops(f)
		taken := execute(f)
		blocks += len(f.Blocks)
		for _, n := range Nests(f) {
			if n.Root.Parent != nil {
				continue
			}
			for _, b := range n.Blocks {
				want := taken[ir.Exit{From: b}] + taken[ir.Exit{From: b, Succ: 1}]
				got, ok := n.Runs(b)
				if !ok {
					continue
				}
				if exact++; got[0] != want {
					t.Fatalf("%v runs %v times, not %v, in\n%v", b, want, got[0], f)
				}
				for i, share := range n.Shares(b) {
					if want := taken[ir.Exit{From: b, Succ: i}]; math.Abs(share*got[0]-want) > 1e-6 {
						t.Fatalf("edge %d of %v is taken %v times, not %v, in\n%v", i, b, want, share*got[0], f)
					}
				}
			}
		}
	})
	if exact < blocks/2 {
		t.Errorf("only %d of %d blocks were counted", exact, blocks)
	}
	t.Logf("%d of %d blocks were counted", exact, blocks)
}
