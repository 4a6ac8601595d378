package x86

import (
	"strconv"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// The registers.
const (
	ax mir.Reg = iota + 1
	cx
	dx
	bx
	bp
	si
	di
	r8
	r9
	r10
	r11
	r12
	r13
	r14
	r15
	// On i386 these three have no low byte. With numbers of their own, one set of
	// byte registers serves both targets.
	ebp
	esi
	edi
	sp
	st0 // the top of the x87 stack, where i386 returns a float
	xmm0
	xmm7  = xmm0 + 7
	xmm15 = xmm0 + 15
)

var (
	byteRegs  = mir.Span(ax, r15)
	floatRegs = mir.Span(xmm0, xmm15)
	// scratchRegs are still intact once a frame has been left.
	scratchRegs = mir.SetOf(ax, cx, dx, si, di, r8, r9, r10, r11)
)

// registerNames has, for each operand size in bytes, the name of each register.
var registerNames = [...][]string{
	1: namesOf("b", "al", "cl", "dl", "bl", "bpl", "sil", "dil", "spl"),
	2: namesOf("w", "ax", "cx", "dx", "bx", "bp", "si", "di", "sp"),
	4: namesOf("d", "eax", "ecx", "edx", "ebx", "ebp", "esi", "edi", "esp"),
	8: namesOf("", "rax", "rcx", "rdx", "rbx", "rbp", "rsi", "rdi", "rsp"),
}

func namesOf(suffix string, lettered ...string) []string {
	names := make([]string, xmm15+1)
	for i, r := range []mir.Reg{ax, cx, dx, bx, bp, si, di, sp} {
		names[r] = "%" + lettered[i]
	}
	for r := r8; r <= r15; r++ {
		names[r] = "%r" + strconv.Itoa(int(r-r8)+8) + suffix
	}
	for r := xmm0; r <= xmm15; r++ {
		names[r] = "%xmm" + strconv.Itoa(int(r-xmm0))
	}
	names[ebp], names[esi], names[edi], names[st0] = names[bp], names[si], names[di], "%st(0)"
	return names
}

func (c *cpu) newMachine(general []mir.Reg, float, saved mir.RegSet) *mir.Machine {
	m := &mir.Machine{
		Names: registerNames[c.word], Order: general,
		General: mir.SetOf(general...), Float: float,
		Saved: saved, SaveCost: 2,
		Load: c.loadSlot, LoadCost: 2, Store: c.storeSlot, StoreCost: 2, Fold: c.fold,
		StackPointer: sp, FramePointer: bp, MoveStack: moveStack,
	}
	if !c.is64() {
		m.FramePointer = ebp
	}
	for r := range float.All() {
		m.Order = append(m.Order, r)
	}
	return m
}

// moves returns the instructions that move a whole value of type t.
func moves(t ir.Type) *family {
	if t.IsFloat() {
		return movFloat
	}
	return mov
}

func (c *cpu) loadSlot(r mir.Reg, t ir.Type, s *mir.Slot) *mir.Instr {
	return atSlot(sized(moves(t).rm, c.sizeOf(t), r), t, s)
}

func (c *cpu) storeSlot(r mir.Reg, t ir.Type, s *mir.Slot) *mir.Instr {
	return atSlot(sized(moves(t).mr, c.sizeOf(t), mir.NoReg, r), t, s)
}

func atSlot(in *mir.Instr, t ir.Type, s *mir.Slot) *mir.Instr {
	in.Mem = ir.Access{Type: t.Mem(), Align: 4}
	return in.At(mir.Address{Slot: s}, mir.NoReg, mir.NoReg)
}
