package isel

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// PairDivisions finds the quotients and remainders of the same operands where
// one dominates the other, and moves the second to just after the first. A
// target whose instruction gives both calls it before Run.
func (s *Selector) PairDivisions() {
	if !s.Passes.Optimizing() {
		return
	}
	type division struct {
		signed bool
		x, y   *ir.Value
	}
	f, waiting := s.Func.Source, map[division]*ir.Value{}
	s.partners = map[*ir.Value]*ir.Value{}
	for v := range f.Values() {
		if !v.Op.IsDivision() {
			continue
		}
		key := division{v.Op == ir.SDiv || v.Op == ir.SRem, v.Args[0], v.Args[1]}
		first := waiting[key]
		if first == nil || first.Op == v.Op || !f.Dominators().Dominates(first.Block, v.Block) {
			waiting[key] = v
			continue
		}
		if first.Next() != v {
			v.MoveBefore(first.Next())
		}
		s.partners[first], s.partners[v] = v, first
		delete(waiting, key)
	}
}

// Division returns the registers for both results of the division v, or NoReg for one
// that nothing needs. It returns false if v has a partner before it, which then does the work.
func (s *Selector) Division(v *ir.Value) (quotient, remainder mir.Reg, ok bool) {
	own, other, partner := s.Reg(v), mir.NoReg, s.partners[v]
	if partner != nil {
		other = s.Reg(partner)
	}
	if v.Op == ir.SRem || v.Op == ir.URem {
		own, other = other, own
	}
	return own, other, partner == nil || partner != v.Prev()
}
