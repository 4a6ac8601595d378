package inlineasm

import (
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Select emits the placed statement v, as an instruction with an opcode of its
// own. Its defs and then its uses are the operands, in order.
func (d *Dialect) Select(s *isel.Selector, v *ir.Value) {
	op := &mir.Opcode{Name: "asm", Traits: mir.Pinned, Assembly: v.Asm}
	in, results := mir.New(op, mir.NoReg), v.NumResults()
	taken, _ := d.clobbers(v.Asm) // Place has checked them
	in.Clobbers = taken | d.Changed
	var fetches []*mir.Instr
	for i, o := range v.Asm.Operands {
		if text, inFrame := strings.CutPrefix(o.Constraint, slotPlus); inFrame {
			offset, _ := strconv.ParseInt(text, 10, 64) // Place has written it
			op.InFrame = append(op.InFrame, mir.Address{Slot: s.Slot(v.Args[i-results].Slot), Offset: offset})
			continue
		}
		r, isNamed := d.named(o.Constraint)
		switch {
		case i < results && isNamed:
			fetches = append(fetches, mir.New(mir.Copy, s.Result(v, i), r))
		case i < results:
			r = s.Result(v, i)
		case isNamed:
			s.CopyTo(r, v.Args[i-results])
		default:
			if r = s.Reg(v.Args[i-results]); o.Constraint != "r" {
				op.Tied++
			}
		}
		if taken |= mir.SetOf(r); i < results {
			in.Defs = append(in.Defs, r)
		} else {
			in.Uses = append(in.Uses, r)
		}
	}
	constrain(s.Func, in, taken)
	s.Add(in)
	for _, fetch := range fetches {
		s.Add(fetch)
	}
}

// constrain keeps the loose operands of in out of the taken registers, and early outputs apart from inputs.
func constrain(f *mir.Func, in *mir.Instr, taken mir.RegSet) {
	allowed := func(regs []mir.Reg) []mir.RegSet {
		sets := make([]mir.RegSet, len(regs))
		for i, r := range regs {
			if sets[i] = mir.SetOf(r); r.IsVirtual() && f.TypeOf(r).IsFloat() {
				sets[i] = f.Machine.Float &^ taken
			} else if r.IsVirtual() {
				sets[i] = f.Machine.General &^ taken
			}
		}
		return sets
	}
	op := in.Op
	op.DefRegs, op.UseRegs, op.Apart = allowed(in.Defs), allowed(in.Uses), make([]uint8, len(in.Defs))
	for i, r := range in.Defs {
		if r.IsVirtual() && strings.HasPrefix(op.Assembly.Operands[i].Constraint, "=&") {
			if op.Apart[i] = ^uint8(0); i < op.Tied {
				op.Apart[i] &^= 1 << i
			}
		}
	}
}
