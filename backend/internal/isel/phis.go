package isel

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// CopyTo puts v in the register to. A constant that is as cheap as a copy is
// made right there.
func (s *Selector) CopyTo(to mir.Reg, v *ir.Value) {
	if in := s.cheapRecipe(v); in != nil {
		in.Defs, in.Remat = append(in.Defs, to), true
		s.Add(in)
		return
	}
	s.Emit(mir.Copy, to, s.Reg(v))
}

func (s *Selector) cheapRecipe(v *ir.Value) *mir.Instr {
	if in := s.recipe(Origin(v)); in != nil && isCheap(in) {
		return in
	}
	return nil
}

// copyPhis gives the phis at the end of an edge their values. They all read
// before any writes, so each copy waits until no other needs its target.
func (s *Selector) copyPhis(e ir.Edge) {
	var pending []*mir.Instr
	var constants []*ir.Value
	readers := map[mir.Reg]int{}
	for phi := range e.Block.Phis() {
		if arg := phi.Args[e.Index]; s.cheapRecipe(arg) != nil {
			constants = append(constants, phi)
		} else if to, from := s.Reg(phi), s.Reg(arg); to != from {
			pending = append(pending, mir.New(mir.Copy, to, from))
			readers[from]++
		}
	}
	for len(pending) > 0 {
		waiting := pending[:0]
		for _, in := range pending {
			if readers[in.Defs[0]] > 0 {
				waiting = append(waiting, in)
				continue
			}
			readers[in.Uses[0]]--
			s.Add(in)
		}
		if len(waiting) == len(pending) { // only cycles are left
			in := waiting[0]
			aside := s.Temp(s.Func.TypeOf(in.Uses[0]))
			s.Emit(mir.Copy, aside, in.Uses[0])
			readers[in.Uses[0]]--
			in.Uses[0] = aside
		}
		pending = waiting
	}
	for _, phi := range constants {
		s.CopyTo(s.Reg(phi), phi.Args[e.Index])
	}
}
