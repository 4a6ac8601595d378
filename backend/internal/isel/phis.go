package isel

import (
	"slices"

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

// sinkUpdates moves each step of a loop variable, such as i+1, below the other
// uses of the old value in its block. The two can then share a register.
func sinkUpdates(f *ir.Func) {
	for _, b := range f.Blocks {
		for phi := range b.Phis() {
			if len(b.Preds) == 1 {
				phi.Replace(phi.Args[0])
				continue
			}
			for _, next := range phi.Args {
				if (next.Op == ir.Add || next.Op == ir.PtrAdd) && next.Args[0] == phi {
					sinkBelowReaders(next, phi)
				}
			}
		}
	}
}

func sinkBelowReaders(next, old *ir.Value) {
	const farthest = 200
	var last *ir.Value
	for v, n := next.Next(), 0; v != nil && n < farthest && !v.Op.IsTerminator() && !slices.Contains(v.Args, next); v, n = v.Next(), n+1 {
		if mayRead(v, old, 3) {
			last = v
		}
	}
	if last != nil {
		next.MoveBefore(last.Next())
	}
}

// mayRead reports whether v reads old, itself or through an address or a shift that it may cover.
func mayRead(v, old *ir.Value, depth int) bool {
	return depth > 0 && slices.ContainsFunc(v.Args, func(a *ir.Value) bool {
		return a == old || (a.Op == ir.PtrAdd || a.Op == ir.Cmp || a.Op.IsShift()) && mayRead(a, old, depth-1)
	})
}
