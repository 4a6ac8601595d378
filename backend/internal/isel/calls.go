package isel

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Call emits in as the call v: the arguments go to their places, their
// registers join in's uses, and the results are fetched afterwards.
func (s *Selector) Call(v *ir.Value, in *mir.Instr) {
	s.Pass(v.Sig.Params, v.Args[1:], in)
	for i, r := range v.Sig.Results {
		from := mir.Reg(r.Place.Reg)
		in.Defs = append(in.Defs, from)
		if s.regs[v.ID] != mir.NoReg {
			s.Emit(mir.Copy, s.regs[v.ID]+mir.Reg(i), from)
		}
	}
}

// Return emits in as the return v, with the results in their registers.
func (s *Selector) Return(v *ir.Value, in *mir.Instr) { s.Pass(s.Func.Source.Sig.Results, v.Args, in) }

// Pass puts values in their places, and emits in as their user.
func (s *Selector) Pass(places []ir.Param, values []*ir.Value, in *mir.Instr) {
	for i, p := range places {
		if p.Place.Reg == 0 {
			s.Add(s.Func.Machine.Store(s.Reg(values[i]), p.Type, s.stackPlace(ir.OutgoingSlot, p)))
		}
	}
	// Constants come last, as they would only be in the way of the others.
	for _, constants := range []bool{false, true} {
		for i, p := range places {
			if p.Place.Reg != 0 && constants == (values[i].Op.IsLeaf() && values[i].Op != ir.Arg) {
				s.CopyTo(mir.Reg(p.Place.Reg), values[i])
				in.Uses = append(in.Uses, mir.Reg(p.Place.Reg))
			}
		}
	}
	s.Add(in)
}

// TailCall returns the call that the return v can become a jump to, or nil.
// Its arguments are all in registers, and its results are already in place.
func TailCall(v *ir.Value) *ir.Value {
	call := v.Prev()
	for call != nil && call.Op == ir.Extract {
		call = call.Prev()
	}
	own := v.Block.Func.Sig
	if v.Op != ir.Return || call == nil || !call.Tail || own.Variadic || len(own.Results) > len(call.Sig.Results) ||
		slices.ContainsFunc(call.Sig.Params, func(p ir.Param) bool { return p.Place.Reg == 0 }) {
		return nil
	}
	for i, r := range v.Args {
		passedOn := r == call || r.Op == ir.Extract && r.Args[0] == call && r.Int == int64(i)
		if !passedOn || own.Results[i].Place != call.Sig.Results[i].Place {
			return nil
		}
	}
	return call
}

// IsTailCall reports whether call is the TailCall of its block's return. The
// target then selects it with the return, and emits nothing for it alone.
func IsTailCall(call *ir.Value) bool { return call.Tail && TailCall(call.Block.Terminator()) == call }

// stackPlace returns the slot of an argument on the stack.
func (s *Selector) stackPlace(kind ir.SlotKind, p ir.Param) *mir.Slot {
	size := s.Func.Source.Module.Model.Size(p.Type.Mem())
	key := ir.Slot{Kind: kind, Offset: int64(p.Place.Offset), Size: size, Align: 4}
	if s.passed[key] == nil {
		s.passed[key] = s.Func.NewSlot(key)
	}
	return s.passed[key]
}

func (s *Selector) receiveArguments() {
	f := s.Func
	var copies []*mir.Instr
	for i, p := range f.Source.Params {
		if to := s.regs[p.ID]; to != mir.NoReg {
			from := mir.Reg(f.Source.Sig.Params[i].Place.Reg)
			copies = append(copies, mir.New(mir.Copy, to, from))
		}
	}
	f.Blocks[0].Instrs = append(copies, f.Blocks[0].Instrs...)
}
