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

// From the top down a frame holds the variable arguments that came in
// registers, lr, the saved low registers, the saved high ones, the local slots
// and the outgoing arguments. push and pop cannot reach the high registers,
// which go through the saved low ones.
type frame struct {
	below, locals int64
	low, high     mir.RegSet
	link          bool
}

func addFrame(f *mir.Func) {
	needs := f.LayOutFrame(0)
	fr := frame{below: needs.Below, locals: mir.AlignUp(needs.Size, 4), link: needs.Calls || needs.Changed.Has(arm7.LR) || isLong(f)}
	fr.low, fr.high = needs.Changed&arm7.Preserved&arm7.Low, needs.Changed&high
	for fr.low.Len() < fr.high.Len() || fr.low == 0 && fr.locals+4 > mostBySteps {
		fr.low |= mir.SetOf((arm7.Preserved &^ fr.low).First())
	}
	if (needs.Calls || needs.Align > 4) && fr.size()%8 != 0 {
		if idle := arm7.Preserved & arm7.Low &^ fr.low; fr.locals == 0 && idle != 0 {
			fr.low |= mir.SetOf(idle.First()) // as fast as moving sp, and shorter
		} else {
			fr.locals += 4
		}
	}
	f.ResolveSlots(arm7.SP, fr.size())
	f.AddFrame(fr.prologue, func(b *mir.Block) []*mir.Instr {
		if b.Frameless {
			return frame{}.epilogue(b.Body(), b.Last(), false)
		}
		return fr.epilogue(b.Body(), b.Last(), f.Source.Sym.Has(ir.OwnModeCallers))
	})
}

func (fr frame) pushed() mir.RegSet {
	if fr.link {
		return fr.low | mir.SetOf(arm7.LR)
	}
	return fr.low
}

func (fr frame) size() int64 { return fr.below + 4*int64((fr.pushed()|fr.high).Len()) + fr.locals }

// carriers returns the low register through which each high one goes.
func (fr frame) carriers() []mir.Reg { return slices.Collect(fr.low.All())[:fr.high.Len()] }

func (fr frame) prologue() []*mir.Instr {
	out := transfer(fr.moveStack(nil, -fr.below), arm7.Push, fr.pushed())
	for i, r := range slices.Collect(fr.high.All()) {
		out = append(out, mir.New(opMov, fr.carriers()[i], r))
	}
	return fr.moveStack(transfer(out, arm7.Push, mir.SetOf(fr.carriers()...)), -fr.locals)
}

func (fr frame) epilogue(out []*mir.Instr, exit *mir.Instr, ownMode bool) []*mir.Instr {
	out = transfer(fr.moveStack(out, fr.locals), arm7.Pop, mir.SetOf(fr.carriers()...))
	for i, r := range slices.Collect(fr.high.All()) {
		out = append(out, mir.New(opMov, r, fr.carriers()[i]))
		exit.Uses = append(exit.Uses, r)
	}
	exit.Uses = append(exit.Uses, arm7.SP)
	if fr.link && ownMode && exit.Op == opReturn && fr.below == 0 {
		exit.Op, exit.Imm = opPopReturn, int64(fr.low|mir.SetOf(arm7.PC))
		return append(out, exit)
	}
	out, link := transfer(out, arm7.Pop, fr.low), arm7.LR
	if fr.link { // on ARMv4T, popping pc would not change state
		out, link = transfer(out, arm7.Pop, mir.SetOf(arm7.R3)), arm7.R3
	}
	if fr.link && exit.Op == opTailCall {
		out, link = append(out, mir.New(opMov, arm7.LR, arm7.R3)), arm7.LR
	}
	exit.Uses = append(exit.Uses, link)
	return append(fr.moveStack(out, fr.below), exit)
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
		spare := fr.low.First()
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
