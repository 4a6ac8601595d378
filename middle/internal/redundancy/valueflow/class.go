package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// A class holds the values that may compute the same, and the stores that may
// supply it. It errs on the side of too many: the graph tells them apart.
type class struct{ members []*ir.Value }

// fingerprint changes when the members or their operands do, or how a style sees them.
func (k *class) fingerprint(style Style) uint64 {
	const prime = 1099511628211
	hash := uint64(style)
	if op := k.members[0].Op; style == Whole && (op == ir.Load || op == ir.Store) {
		hash = uint64(Plain)
	}
	for _, v := range k.members {
		hash = hash*prime + uint64(v.ID)
		for _, arg := range v.Args {
			base, _ := arg.SplitOffset()
			hash = hash*prime + uint64(base.ID)
		}
	}
	return hash
}

type classKey struct {
	callee *ir.Symbol // a web may hold functions with different traits
	args   [maxArgs]int32
	offset int64
	tag    ir.AliasTag
	op     ir.Op
	typ    ir.Type
	cond   ir.Cond
	mem    ir.MemType
}

// classify returns the classes, those of operands before those of their users.
func classify(f *ir.Func, m *cost.Model, style Style) (classes []*class) {
	webs := newSets(f.NumValues())
	for v := range f.Values() {
		if v.Op == ir.Phi || style == Stepped && isStep(v) {
			for _, arg := range v.Args {
				if arg.Op != ir.Const && arg.Op != ir.FConst && arg.Op != ir.Undef {
					webs.unite(v.ID, arg.ID)
				}
			}
		}
	}
	var candidates []*ir.Value
	firsts := make(map[classKey]*ir.Value, f.NumValues()/4)
	for _, b := range f.Dominators().Order {
		for v := range b.Values() {
			if isExpression(v) {
				key := keyOf(v, webs, style)
				if firsts[key] == nil {
					firsts[key] = v
				}
				webs.unite(firsts[key].ID, v.ID)
			} else if v.Op != ir.Store || v.Mem.Volatile {
				continue
			}
			if isWorthMoving(v, m, style) {
				candidates = append(candidates, v)
			}
		}
	}
	byKey := make(map[classKey]*class, len(candidates))
	for _, v := range candidates {
		key := keyOf(v, webs, style) // the webs have grown since
		if byKey[key] == nil {
			byKey[key] = &class{}
			classes = append(classes, byKey[key])
		}
		byKey[key].members = append(byKey[key].members, v)
	}
	return classes
}

func keyOf(v *ir.Value, webs sets, style Style) classKey {
	if v.Op == ir.Load || v.Op == ir.Store {
		base, offset := v.Args[0].SplitOffset()
		key := classKey{op: ir.Load, mem: unsigned(v.Mem.Type), tag: v.Mem.Tag, args: [maxArgs]int32{webs.find(base.ID)}}
		if style != Stepped {
			key.offset = offset
		}
		return key
	}
	key := classKey{callee: v.Callee(), op: v.Op, typ: v.Type, cond: v.Cond}
	for i, arg := range v.Args {
		key.args[i] = webs.find(arg.ID)
	}
	if v.Op.IsCommutative() {
		slices.Sort(key.args[:2])
	}
	return key
}

func unsigned(t ir.MemType) ir.MemType {
	switch t {
	case ir.MemS8:
		return ir.MemU8
	case ir.MemS16:
		return ir.MemU16
	}
	return t
}

// isStep reports whether v adds a constant.
func isStep(v *ir.Value) bool {
	return (v.Op == ir.Add || v.Op == ir.PtrAdd) && v.Args[1].Op == ir.Const
}

// isExpression reports whether a term can stand for v.
func isExpression(v *ir.Value) bool {
	if v.Op == ir.Call {
		return !v.HasEffect() && v.Type != ir.Void && len(v.Args) <= maxArgs &&
			!slices.ContainsFunc(v.Sig.Params, func(p ir.Param) bool { return p.Shape != nil })
	}
	return v.Op > ir.Phi && v.Op <= ir.Load && !v.Mem.Volatile
}

// isWorthMoving leaves out what costs no more than the copy that would replace it.
func isWorthMoving(v *ir.Value, m *cost.Model, style Style) bool {
	switch {
	case v.Op == ir.Load || v.Op == ir.Store:
		base, _ := v.Args[0].SplitOffset()
		return style != Whole || isLinear(base, v) // so that it moves before its address does
	case m.IsFree(v), style == Stepped && m.Of(v) <= 1:
		return false
	case style == Whole:
		return slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return servesOnly(arg, v) })
	}
	return m.Of(v) > 0 && !isStep(v)
}

// servesOnly reports whether v is arithmetic that can go wherever its user does.
func servesOnly(v, user *ir.Value) bool {
	return v.Block == user.Block && v.NumUses() == 1 && v.Op > ir.Phi && v.Op < ir.Load && !v.MayTrap()
}
