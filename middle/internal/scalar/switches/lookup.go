package switches

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const minLookupCases = 3

// lookUp replaces the switch t by table lookups if all its cases go to one block,
// or all return, and differ only in the constants that they hand on.
func lookUp(c *pass.Context, t *ir.Value) bool {
	b, x, cases := t.Block, t.Args[0], t.Table.Cases
	all := spanOf(cases)
	if len(cases) < minLookupCases || all.width() >= min(maxTableSlots, 2*slotsPerCase(c.Goal)*uint64(len(cases))) {
		return false
	}
	join, columns := columnsOf(t)
	if join == nil && (columns == nil || len(b.Succs) == 2) { // a bit test picks one of two returns in less space
		return false
	}
	c.Applied(t.Pos, "switch replaced by a table lookup")
	at, hit := ir.Before(t), b.Func.NewBlock()
	offset, otherwise := at.Imm(ir.Add, x, -all.lo), edit.ArmOf(b, 0)
	if known := bounds(x); edit.IsDeadEnd(otherwise.To) || all.lo <= known.lo && known.hi <= all.hi {
		edit.Terminate(b, ir.Jump, ir.Attrs{}, nil, edit.Arm{To: hit})
	} else {
		inside := edit.Arm{To: hit}
		for _, e := range b.Succs[1:] {
			inside.Weight += e.Weight
		}
		test := at.Compare(ir.ULe, offset, at.Const(x.Type, all.hi-all.lo))
		edit.Terminate(b, ir.Branch, ir.Attrs{}, []*ir.Value{test}, inside, otherwise)
	}
	at.Enter(hit)
	var results []*ir.Value
	for _, column := range columns {
		results = append(results, pick(at, column, offset))
	}
	if join == nil {
		at.Return(results...)
		return true
	}
	at.Jump(join)
	edit.AddPhiArgs(join, results)
	return true
}

// landing follows edge i of b through a block that at most computes addresses
// of globals, for the phis of its successor alone. If the block returns instead,
// the arm leads nowhere, and carries the results.
func landing(b *ir.Block, i int) edit.Arm {
	next := b.Succs[i].Block
	v := next.First()
	for isConstant(v) && !slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return u.Block() != next }) {
		v = v.Next()
	}
	switch {
	case v.Op == ir.Jump:
		return edit.ArmOf(next, 0)
	case v.Op == ir.Return && len(v.Args) > 0:
		return edit.Arm{Args: v.Args}
	}
	return edit.ArmOf(b, i)
}

// isConstant reports whether a table may hold v. It may not hold the address of a
// variable that the alias analysis takes no loaded pointer to reach.
func isConstant(v *ir.Value) bool {
	if base, _ := v.SplitOffset(); base.Op == ir.Global {
		return !base.Sym.ThreadLocal && (!base.Sym.Unexposed || base.Sym.ReadOnly)
	}
	return v.Op == ir.Const || v.Op == ir.FConst
}

// columnsOf returns the block where the cases of t meet, or nil if they return, and
// for each of its phis or results the value for each number from the first case to
// the last. It returns neither if the cases differ in more than constants.
func columnsOf(t *ir.Value) (*ir.Block, [][]*ir.Value) {
	b, cases := t.Block, t.Table.Cases
	first := landing(b, cases[0].Succ)
	columns := make([][]*ir.Value, len(first.Args))
	fill := func(count int64, arm edit.Arm) bool {
		if arm.To != first.To {
			return false
		}
		for i, a := range arm.Args {
			columns[i] = append(columns[i], slices.Repeat([]*ir.Value{a}, int(count))...)
		}
		return true
	}
	gap := landing(b, 0)
	if gap.To != nil && edit.IsDeadEnd(gap.To) {
		gap = first
	}
	for i, k := range cases {
		if i > 0 && k.Lo-cases[i-1].Hi > 1 && !fill(k.Lo-cases[i-1].Hi-1, gap) || !fill(k.Hi-k.Lo+1, landing(b, k.Succ)) {
			return nil, nil
		}
	}
	for _, column := range columns {
		if !isUniform(column) && slices.ContainsFunc(column, func(v *ir.Value) bool { return !isConstant(v) }) {
			return nil, nil
		}
	}
	return first.To, columns
}

func isUniform(column []*ir.Value) bool {
	return !slices.ContainsFunc(column, func(v *ir.Value) bool { return v != column[0] })
}

// pick returns column[index], by arithmetic if that is possible.
func pick(at *ir.Builder, column []*ir.Value, index *ir.Value) *ir.Value {
	first := column[0]
	if isUniform(column) {
		if base, offset := first.SplitOffset(); base.Op == ir.Global {
			return at.Imm(ir.PtrAdd, base, offset) // first may lie in a block that is now bypassed
		}
		return first
	}
	if first.Type.IsInt() {
		step, linear := column[1].Int-first.Int, true
		for i, v := range column {
			linear = linear && v.Int == first.Int+int64(i)*step
		}
		if linear {
			return at.Imm(ir.Add, at.Imm(ir.Mul, at.Reinterpret(first.Type, index), step), first.Int)
		}
	}
	model, element := &at.Module.Model, narrowest(column)
	width := model.Size(element)
	offset := at.Imm(ir.Mul, at.Reinterpret(model.Word(), index), width)
	address := at.Binary(ir.PtrAdd, at.Global(newTable(at.Func, column, width)), offset)
	return at.Load(ir.Access{Type: element, Align: uint8(width)}, address)
}

func narrowest(column []*ir.Value) ir.MemType {
	lo, hi := int64(0), int64(0)
	for _, v := range column {
		lo, hi = min(lo, v.Int), max(hi, v.Int)
	}
	switch {
	case column[0].Type != ir.I32:
	case lo == 0 && hi < 1<<8:
		return ir.MemU8
	case lo >= -1<<7 && hi < 1<<7:
		return ir.MemS8
	case lo == 0 && hi < 1<<16:
		return ir.MemU16
	case lo >= -1<<15 && hi < 1<<15:
		return ir.MemS16
	}
	return column[0].Type.Mem()
}

func newTable(f *ir.Func, column []*ir.Value, width int64) *ir.Symbol {
	data := &ir.Data{}
	for _, v := range column {
		bytes := make([]byte, width)
		if base, addend := v.SplitOffset(); base.Op == ir.Global {
			data.Relocs = append(data.Relocs, ir.Reloc{Offset: int64(len(data.Bytes)), Sym: base.Sym, Addend: addend})
		} else {
			for i := range bytes {
				bytes[i] = byte(v.Int >> f.Module.Model.PartShift(width, int64(i), 1))
			}
		}
		data.Bytes = append(data.Bytes, bytes...)
	}
	table := &ir.Symbol{Linkage: ir.Internal, Data: data, Size: int64(len(data.Bytes)), Align: width, ReadOnly: true, Literal: true}
	// The name must not depend on what other functions are adding meanwhile.
	for n := 0; table.Name == "" || f.Module.Declare(table) != table; n++ {
		table.Name = fmt.Sprintf("%s.switch.%d", f.Sym.Name, n)
	}
	return table
}
