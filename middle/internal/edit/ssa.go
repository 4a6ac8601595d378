package edit

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// SSA finds the values of variables that are set in several places, and adds
// the phis that this takes. The flow graph must not change while it is in use.
type SSA struct {
	f         *ir.Func
	dom       *ir.DomTree
	frontiers [][]*ir.Block
}

// NewSSA takes time in proportion to the size of f, so one should serve many variables.
func NewSSA(f *ir.Func) *SSA {
	return &SSA{f, f.Dominators(), f.Dominators().Frontiers()}
}

// A Variable has a value at the end of some blocks, and is undefined on entry.
// All calls of Define come before the first question.
type Variable struct {
	*SSA
	typ     ir.Type
	atEnd   map[*ir.Block]*ir.Value
	joins   map[*ir.Block]*ir.Value // where definitions meet; nil until its phi is asked for
	sources []*ir.Block             // the keys of both
	nearest map[*ir.Block]*ir.Block // remembers sourceAbove
	// Phis lists the phis that have been added.
	Phis   []*ir.Value
	filled int // how many of them have their arguments
}

// NewVariable returns a variable without definitions.
func (s *SSA) NewVariable(t ir.Type) *Variable {
	return &Variable{SSA: s, typ: t, atEnd: map[*ir.Block]*ir.Value{}}
}

// Define says that the variable holds v at the end of b.
func (x *Variable) Define(b *ir.Block, v *ir.Value) {
	if x.atEnd[b] == nil {
		x.sources = append(x.sources, b)
	}
	x.atEnd[b] = v
}

// AtEnd returns the variable's value at the end of b.
func (x *Variable) AtEnd(b *ir.Block) *ir.Value {
	x.findJoins()
	defer x.fillPhis()
	return x.leaving(b)
}

// AtStart returns the variable's value on entering b.
func (x *Variable) AtStart(b *ir.Block) *ir.Value {
	x.findJoins()
	defer x.fillPhis()
	if _, isJoin := x.joins[b]; isJoin {
		return x.phi(b)
	}
	return x.leaving(x.dom.Parent(b))
}

// findJoins computes the iterated dominance frontier of the definitions.
func (x *Variable) findJoins() {
	if x.joins != nil {
		return
	}
	x.joins, x.nearest = map[*ir.Block]*ir.Value{}, map[*ir.Block]*ir.Block{}
	for i := 0; i < len(x.sources); i++ {
		for _, join := range x.frontiers[x.sources[i].ID] {
			if !x.isSource(join) {
				x.sources = append(x.sources, join)
			}
			x.joins[join] = nil
		}
	}
}

func (x *Variable) isSource(b *ir.Block) bool {
	_, isJoin := x.joins[b]
	return isJoin || x.atEnd[b] != nil
}

func (x *Variable) leaving(b *ir.Block) *ir.Value {
	switch b = x.sourceAbove(b); {
	case b == nil:
		return x.f.Undef(x.typ)
	case x.atEnd[b] != nil:
		return x.atEnd[b]
	}
	return x.phi(b)
}

// sourceAbove returns the nearest source that dominates b, or nil.
func (x *Variable) sourceAbove(b *ir.Block) (found *ir.Block) {
	const few = 32 // searching these beats climbing a tall tree
	if b != nil && len(x.sources) <= few {
		for _, s := range x.sources {
			if x.dom.Dominates(s, b) && (found == nil || x.dom.Depth(s) > x.dom.Depth(found)) {
				found = s
			}
		}
		return found
	}
	var path []*ir.Block
	for found = b; found != nil && !x.isSource(found); found = x.dom.Parent(found) {
		if known, ok := x.nearest[found]; ok {
			found = known
			break
		}
		path = append(path, found)
	}
	for _, passed := range path {
		x.nearest[passed] = found
	}
	return found
}

func (x *Variable) phi(b *ir.Block) *ir.Value {
	if x.joins[b] == nil {
		x.joins[b] = b.NewPhi(x.typ)
		x.Phis = append(x.Phis, x.joins[b])
	}
	return x.joins[b]
}

func (x *Variable) fillPhis() {
	for ; x.filled < len(x.Phis); x.filled++ {
		phi := x.Phis[x.filled]
		for _, e := range phi.Block.Preds {
			phi.AddArg(x.leaving(e.Block))
		}
	}
}

// Unite takes the values, which lie in different blocks, as assignments to one
// variable, and makes each use of any of them see the one that ran last.
func (s *SSA) Unite(values ...*ir.Value) {
	var uses []ir.Use
	for _, v := range values {
		for _, u := range v.Uses() {
			if u.Block() != v.Block && s.dom.Rank(u.Block()) >= 0 {
				uses = append(uses, u)
			}
		}
	}
	if len(uses) == 0 {
		return
	}
	x := s.NewVariable(values[0].Type)
	for _, v := range values {
		x.Define(v.Block, v)
	}
	for _, u := range uses {
		if b := u.Block(); u.User.Op == ir.Phi || x.atEnd[b] != nil && precedes(x.atEnd[b], u.User) {
			u.User.SetArg(u.Index, x.AtEnd(b))
		} else {
			u.User.SetArg(u.Index, x.AtStart(b))
		}
	}
}

func precedes(v, w *ir.Value) bool {
	for v != nil && v != w {
		v = v.Next()
	}
	return v != nil
}

// Repair restores SSA form once the edges around copies within f are in place:
// each use of a copied value comes to see whichever of its copies ran last.
//
// One call serves any number of clones, copies of copies too, if they are given
// in the order in which they were made. Until then no copied value that has a
// result may be removed, nor may a use be replaced by an equal value.
func Repair(f *ir.Func, clones ...*Clone) {
	var families [][]*ir.Value
	familyOf := map[*ir.Value]int{}
	for _, c := range clones {
		for _, v := range c.originals {
			if v.Type == ir.Void {
				continue
			}
			i, known := familyOf[v]
			if !known {
				i, families = len(families), append(families, []*ir.Value{v})
			}
			familyOf[v], familyOf[c.Values[v]] = i, i
			families[i] = append(families[i], c.Values[v])
		}
	}
	if slices.ContainsFunc(families, usedElsewhere) {
		s := NewSSA(f)
		for _, family := range families {
			s.Unite(family...)
		}
	}
}

func usedElsewhere(values []*ir.Value) bool {
	return slices.ContainsFunc(values, func(v *ir.Value) bool {
		return slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return u.Block() != v.Block })
	})
}
