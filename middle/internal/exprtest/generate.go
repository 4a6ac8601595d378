package exprtest

import (
	"math"
	"math/rand/v2"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Generator makes one function, and arguments for it.
type Generator struct {
	*ir.Builder
	random *rand.Rand
	made   []*ir.Value
	// Few operations and constants in each function make patterns likely.
	ops    []ir.Op
	consts []int64
}

var (
	wordOps = []ir.Op{
		ir.Add, ir.Add, ir.Sub, ir.Sub, ir.Mul, ir.And, ir.And, ir.Or, ir.Or, ir.Xor, ir.Xor,
		ir.Shl, ir.LShr, ir.AShr, ir.Cmp, ir.Cmp, ir.Select, ir.PtrAdd, ir.PtrToInt,
	}
	earlyOps = append([]ir.Op{
		ir.SDiv, ir.UDiv, ir.SRem, ir.URem, ir.SExt8, ir.SExt16, ir.SExt, ir.ZExt, ir.Trunc,
		ir.UMulHi, ir.Popcount, ir.Bswap, ir.IntToPtr,
	}, wordOps...)
	pairOps = append([]ir.Op{ir.AddPair, ir.SubPair, ir.CmpPair, ir.SMulWide, ir.UMulWide}, wordOps...)
	edges   = []int64{
		0, 0, 1, 1, -1, -1, 2, 3, 4, 7, 8, 15, 16, 24, 31, 32, 127, 128, 255, 256, -256, -128, 0x7fff, 0xffff, 0x10000,
		math.MaxInt32, math.MinInt32, math.MaxUint32, 1 << 32, math.MaxInt64, math.MinInt64,
	}
)

// New makes the function that belongs to a seed. A legalized one has pair
// operations in place of I64.
func New(seed uint64, pointerSize int, legalized bool) *Generator {
	g := &Generator{random: rand.New(rand.NewPCG(seed, 1))}
	main, ops := pick(g, []ir.Type{ir.I32, ir.I32, ir.I64}), earlyOps
	if legalized {
		main, ops = ir.I32, pairOps
	}
	for range 2 + g.random.IntN(4) {
		g.ops, g.consts = append(g.ops, pick(g, ops)), append(g.consts, g.edge())
	}
	m := &ir.Module{Model: ir.DataModel{PointerSize: pointerSize, MaxAlign: 8}}
	sig := &ir.Signature{Params: []ir.Param{{Type: main}, {Type: main}, {Type: ir.I32}, {Type: ir.Ptr}}}
	f := m.NewFunc(m.Declare(&ir.Symbol{Name: "f"}), sig)
	g.Builder, g.made = ir.AtEnd(f.Entry()), append(g.made, f.Params...)
	for range 2 + g.random.IntN(8) {
		g.made = append(g.made, g.operation(pick(g, g.ops), main))
	}
	result := g.made[len(g.made)-1]
	sig.Results = []ir.Param{{Type: result.Type}}
	g.Return(result)
	return g
}

func pick[T any](g *Generator, from []T) T { return from[g.random.IntN(len(from))] }

func (g *Generator) oneIn(n int) bool { return g.random.IntN(n) == 0 }

func (g *Generator) edge() int64 {
	if g.oneIn(5) {
		return pick(g, edges) + g.random.Int64N(3) - 1
	}
	return pick(g, edges)
}

// Arguments returns a value for each parameter, often one at an edge.
func (g *Generator) Arguments() []int64 {
	args := make([]int64, len(g.Params))
	for i := range args {
		args[i] = pick(g, []int64{g.edge(), g.edge(), pick(g, g.consts), g.random.Int64N(64) - 16, int64(g.random.Uint64())})
	}
	return args
}

// recent returns a value of type t, most often the latest.
func (g *Generator) recent(t ir.Type) *ir.Value {
	var found *ir.Value
	for i := len(g.made) - 1; i >= 0 && (found == nil || g.oneIn(2)); i-- {
		for ; i > 0 && g.made[i].Type != t; i-- {
		}
		if g.made[i].Type == t {
			found = g.made[i]
		}
	}
	if found == nil {
		return g.Insert(pick(g, []ir.Op{ir.SExt, ir.ZExt}), t, ir.Attrs{}, g.recent(ir.I32))
	}
	return found
}

func (g *Generator) operand(t ir.Type, constantOneIn int) *ir.Value {
	if g.oneIn(constantOneIn) {
		return g.Const(t, pick(g, g.consts))
	}
	return g.recent(t)
}

func (g *Generator) operation(op ir.Op, t ir.Type) *ir.Value {
	word, cond := g.Module.Model.Word(), ir.Attrs{Cond: ir.Cond(g.random.IntN(int(ir.ULe) + 1))}
	switch last := g.made[len(g.made)-1].Type; {
	case last.IsInt() && !g.oneIn(4):
		t = last
	case last == ir.Ptr && op == ir.Cmp:
		return g.Insert(op, ir.I32, ir.Attrs{Cond: cond.Cond & ir.Ne}, g.recent(last), g.recent(last))
	}
	switch op {
	case ir.SExt8, ir.SExt16:
		return g.Insert(op, ir.I32, ir.Attrs{}, g.recent(ir.I32))
	case ir.SExt, ir.ZExt:
		return g.Insert(op, ir.I64, ir.Attrs{}, g.recent(ir.I32))
	case ir.Trunc:
		return g.Insert(op, ir.I32, ir.Attrs{}, g.recent(ir.I64))
	case ir.Popcount, ir.Bswap:
		return g.Insert(op, t, ir.Attrs{}, g.recent(t))
	case ir.PtrToInt:
		return g.Insert(op, word, ir.Attrs{}, g.recent(ir.Ptr))
	case ir.IntToPtr:
		return g.Insert(op, ir.Ptr, ir.Attrs{}, g.recent(word))
	case ir.PtrAdd:
		return g.Insert(op, ir.Ptr, ir.Attrs{}, g.recent(ir.Ptr), g.operand(word, 3))
	case ir.Select:
		return g.Insert(op, t, ir.Attrs{}, g.recent(ir.I32), g.operand(t, 2), g.operand(t, 2))
	case ir.Cmp:
		return g.Insert(op, ir.I32, cond, g.operand(t, 8), g.operand(t, 2))
	case ir.CmpPair:
		cond.Cond = max(cond.Cond, ir.Lt)
		return g.Insert(op, t, cond, g.operand(t, 4), g.operand(t, 4), g.operand(t, 2), g.operand(t, 2))
	case ir.AddPair, ir.SubPair:
		return g.halves(g.Insert(op, ir.Tuple, ir.Attrs{}, g.operand(t, 4), g.operand(t, 4), g.operand(t, 2), g.operand(t, 2)))
	case ir.SMulWide, ir.UMulWide:
		return g.halves(g.Insert(op, ir.Tuple, ir.Attrs{}, g.operand(t, 4), g.operand(t, 2)))
	}
	right := g.operand(t, 2)
	if op.IsShift() {
		if right = g.operand(ir.I32, 1+g.random.IntN(2)); right.Op == ir.Const {
			right = g.Const(ir.I32, right.Int&int64(g.Module.Model.Bits(t)-1))
		}
	}
	noWrap := (op == ir.Add || op == ir.Sub || op == ir.Mul || op == ir.Shl) && g.oneIn(2)
	return g.Insert(op, t, ir.Attrs{NoWrap: noWrap}, g.operand(t, 8), right)
}

func (g *Generator) halves(pair *ir.Value) *ir.Value {
	first := g.random.IntN(2)
	g.made = append(g.made, g.Extract(ir.I32, pair, first))
	return g.Extract(ir.I32, pair, 1-first)
}
