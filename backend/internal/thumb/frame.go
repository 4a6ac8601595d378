package thumb

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// The most that one instruction moves the stack pointer, and the most that is moved that way.
const (
	stackStep   = 508
	mostBySteps = 3 * stackStep
)

// The saved registers are, from the top down, lr, the low ones and the high
// ones. push and pop cannot reach the last, which go through the saved low ones.
type frame struct {
	arm7.Frame
	needed mir.RegSet // the saved registers, but for one that only aligns the stack
}

const savedLow = arm7.Preserved & arm7.Low

func addFrame(f *mir.Func) {
	needs := f.LayOutFrame(0)
	saved := needs.Changed & registers.Saved
	if needs.Calls || isLong(f) {
		saved |= mir.SetOf(arm7.LR)
	}
	carriers := (saved & high).Len()
	if needs.Size+4 > mostBySteps { // see moveStack
		carriers = max(carriers, 1)
	}
	for (saved & savedLow).Len() < carriers {
		saved |= mir.SetOf((savedLow &^ saved).First())
	}
	fr := frame{arm7.NewFrame(needs, saved, savedLow), saved}
	f.ResolveSlots(arm7.SP, fr.Size())
	f.AddFrame(fr.prologue, func(b *mir.Block) []*mir.Instr {
		if b.Frameless {
			return frame{}.epilogue(b.Body(), b.Last(), false)
		}
		return fr.epilogue(b.Body(), b.Last(), f.Source.Sym.Has(ir.OwnModeCallers))
	})
}

func (fr frame) low() mir.RegSet  { return fr.Saved & savedLow }
func (fr frame) high() mir.RegSet { return fr.Saved & high }
func (fr frame) savesLink() bool  { return fr.Saved.Has(arm7.LR) }

// carriers returns the low register through which each high one goes.
func (fr frame) carriers() []mir.Reg { return slices.Collect(fr.low().All())[:fr.high().Len()] }

func (fr frame) prologue() []*mir.Instr {
	out := transfer(fr.moveStack(nil, -fr.Below), arm7.Push, fr.Saved&^high)
	for i, r := range slices.Collect(fr.high().All()) {
		out = append(out, mir.New(opMov, fr.carriers()[i], r))
	}
	return fr.moveStack(transfer(out, arm7.Push, mir.SetOf(fr.carriers()...)), -fr.Locals)
}

func (fr frame) epilogue(out []*mir.Instr, exit *mir.Instr, ownMode bool) []*mir.Instr {
	out = transfer(fr.moveStack(out, fr.Locals), arm7.Pop, mir.SetOf(fr.carriers()...))
	for i, r := range slices.Collect(fr.high().All()) {
		out = append(out, mir.New(opMov, r, fr.carriers()[i]))
		exit.Uses = append(exit.Uses, r)
	}
	exit.Uses = append(exit.Uses, arm7.SP)
	if fr.savesLink() && ownMode && exit.Op == opReturn && fr.Below == 0 {
		exit.Op, exit.Imm = arm7.PopReturn, int64(fr.low()|mir.SetOf(arm7.PC))
		return append(out, exit)
	}
	link := arm7.LR
	switch {
	case !fr.savesLink():
		out = transfer(out, arm7.Pop, fr.low())
	case fr.low() != 0 && fr.needed&savedLow == 0 && exit.Op == opReturn: // the filler may go anywhere
		out, link = transfer(out, arm7.Pop, mir.SetOf(arm7.R2, arm7.R3)), arm7.R3
	default: // on ARMv4T, popping pc would not change state
		out, link = transfer(transfer(out, arm7.Pop, fr.low()), arm7.Pop, mir.SetOf(arm7.R3)), arm7.R3
	}
	if fr.savesLink() && exit.Op == arm7.JumpThroughIP {
		out, link = append(out, mir.New(opMov, arm7.LR, arm7.R3)), arm7.LR
	}
	exit.Uses = append(exit.Uses, link)
	return append(fr.moveStack(out, fr.Below), exit)
}

func transfer(out []*mir.Instr, op *mir.Opcode, regs mir.RegSet) []*mir.Instr {
	if regs == 0 {
		return out
	}
	return append(out, arm7.Transfer(op, arm7.SP, regs))
}

// moveStack adds n to the stack pointer. If that is far, a saved register holds it.
func (fr frame) moveStack(out []*mir.Instr, n int64) []*mir.Instr {
	op, left := opAddSP, n
	if n < 0 {
		op, left = opSubSP, -n
	}
	if left > mostBySteps {
		spare := fr.low().First()
		return append(out, mir.New(arm7.LoadLiteral, spare).WithImm(n), mir.New(opAddHigh, arm7.SP, arm7.SP, spare))
	}
	for ; left > 0; left -= stackStep {
		out = append(out, mir.New(op, arm7.SP, arm7.SP).WithImm(min(left, stackStep)))
	}
	return out
}

// isLong reports whether f may have far jumps, which are quicker if lr is free.
func isLong(f *mir.Func) bool {
	var length int64
	for in := range f.Instrs() {
		length += size(in)
	}
	return length > jumpReach
}

// frameAddress is like stackAddress, but the base may be the frame pointer.
func frameAddress(out []*mir.Instr, to, base mir.Reg, offset int64) []*mir.Instr {
	switch {
	case base == arm7.SP:
		return stackAddress(out, to, offset)
	case takesImmediate(ir.Add, offset):
		return addByte(out, to, base, offset)
	}
	return append(out, mir.New(arm7.LoadLiteral, to).WithImm(offset), mir.New(opAdds, to, to, base))
}

// stackAddress appends instructions that put sp plus an offset in a low register.
func stackAddress(out []*mir.Instr, to mir.Reg, offset int64) []*mir.Instr {
	near := max(0, min(offset, stackReach)) &^ 3
	rest := offset - near
	if !takesImmediate(ir.Add, rest) {
		return append(out, mir.New(arm7.LoadLiteral, to).WithImm(offset), mir.New(opAddHigh, to, to, arm7.SP))
	}
	if out = append(out, mir.New(opAddSP, to, arm7.SP).WithImm(near)); rest != 0 {
		out = addByte(out, to, to, rest)
	}
	return out
}

func reachFarSlots(f *mir.Func) {
	inReach := func(in *mir.Instr) bool {
		if in.Base() == arm7.SP {
			return in.Addr.Offset <= stackReach
		}
		return reaches(4, in.Addr.Offset)
	}
	arm7.ReachFarSlots(f, arm7.Arguments, inReach, func(in *mir.Instr, base mir.Reg, offset int64) []*mir.Instr {
		code := frameAddress(nil, base, in.Base(), offset)
		return append(code, in.Readdress(mir.Address{}, base, mir.NoReg))
	})
}
