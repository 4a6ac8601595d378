// Package x86 is the back end for x86-64 and i386, both with the System V ABI
// and SSE2 arithmetic.
//
// On x86-64 the upper half of a register that holds an I32 may be anything, and
// code is position-independent enough to link into a PIE.
package x86

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/machine"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// A cpu holds what differs between the two targets.
type cpu struct {
	word    int32 // bytes in an integer register
	machine *mir.Machine
	dialect *inlineasm.Dialect
	vector  mir.Reg // the register that copies and fills borrow
}

func (c *cpu) is64() bool { return c.word == 8 }

// sizeOf returns the bytes in a value of type t.
func (c *cpu) sizeOf(t ir.Type) int32 { return c.accessSize(t.Mem()) }

func (c *cpu) accessSize(t ir.MemType) int32 {
	model := ir.DataModel{PointerSize: int(c.word)}
	return int32(model.Size(t))
}

// __SSE2__ and its kin are left out, as programs take them to promise the intrinsics.
var linuxMacros = []string{
	"__ELF__=1", "__linux__=1", "__linux=1", "linux=1", "__gnu_linux__=1", "__unix__=1", "__unix=1", "unix=1",
	"__SSE_MATH__=1", "__SSE2_MATH__=1",
}

// AMD64 returns the system x86_64.
func AMD64() *machine.System {
	c := &cpu{word: 8, vector: xmm15}
	c.machine = c.newMachine(
		[]mir.Reg{ax, dx, cx, si, di, r8, r9, r10, r11, bx, bp, r12, r13, r14, r15},
		mir.Span(xmm0, xmm15), mir.SetOf(bx, bp, r12, r13, r14, r15))
	model := ir.DataModel{PointerSize: 8, WideAlign: 8, LongDoubleSize: 16, LongDoubleAlign: 16, MaxAlign: stackAlign, VaListRecord: true}
	return c.system(model, assign64, "__x86_64__=1", "__x86_64=1", "__amd64__=1", "__amd64=1")
}

// I386 returns the system i386.
func I386() *machine.System {
	c := &cpu{word: 4, vector: xmm7}
	c.machine = c.newMachine([]mir.Reg{ax, dx, cx, bx, esi, edi, ebp}, mir.Span(xmm0, xmm7), mir.SetOf(bx, esi, edi, ebp))
	model := ir.DataModel{PointerSize: 4, WideAlign: 4, LongDoubleSize: 12, LongDoubleAlign: 4, MaxAlign: stackAlign, LongWchar: true}
	return c.system(model, assign32, "__i386__=1", "__i386=1", "i386=1", "__i686__=1", "__i686=1", "__ILP32__=1", "_ILP32=1")
}

func (c *cpu) system(model ir.DataModel, convention func(*ir.Signature) legalizer.Assignment, macros ...string) *machine.System {
	c.dialect = c.newDialect()
	isa := &machine.ISA{
		Dialect: c.dialectOf,
		Costs:   c.costs(),
		Rules: &legalizer.Rules{
			Convention: convention, StructAlign: c.structAlign, ReturnAddress: ir.Place{Offset: -c.word},
			Carry: true, Unaligned: true, Native: c.native, Custom: c.custom,
		},
		Select:   c.selectFunc,
		Finish:   c.finish,
		Emit:     c.emit,
		Unwinder: dwarf.Unwinder{Effect: c.effectOnFrame},

		NoLatencies: true, // the processor runs out of order
	}
	return &machine.System{
		Survey:       c.letStacksMove,
		Model:        model,
		Macros:       slices.Concat(macros, linuxMacros),
		ISA:          func(ir.Mode) *machine.ISA { return isa },
		Relocatable:  c.is64(),
		UnwindTables: true,
		StackGuard:   map[int32]string{4: "movl\t%%gs:20, %0", 8: "movq\t%%fs:40, %0"}[c.word], // in the thread's control block
		Begin:        func(w *gas.Writer) { w.Line(`.section	.note.GNU-stack,"",@progbits`) },
	}
}

func (c *cpu) costs() *cost.Model {
	m := c.machine
	return &cost.Model{
		WordBits: 8 * int(c.word), Registers: m.General.Len(), SavedRegisters: m.Saved.Len(), FloatRegisters: m.Float.Len(),
		Load: 2, Store: 1, Branch: 2, Call: 4, Mul: 3, MulHigh: 4, Div: 24, Select: 1, Mispredict: 2,
		ShiftedOperand: maxScaleShift, FreeZeroTest: true, Unaligned: true,
		PostIncrement: func(ir.MemType, int64) bool { return false },
		Immediate: func(op ir.Op, n int64) bool {
			return fitsImm(n) && !op.IsDivision() && op != ir.SMulHi && op != ir.UMulHi
		},
		Constant: func(int64) int { return 1 },
		Addressable: func(_ ir.MemType, a cost.Address) bool {
			return slices.Contains([]int64{0, 1, 2, 4, 8}, a.Scale) && fitsOffset(a.Offset)
		},
		CacheBytes: 32 << 10, CacheLine: 64, PrefetchLead: 600, FollowedStride: 2 << 10,
	}
}

// fitsImm reports whether an instruction other than a move can hold n.
func fitsImm(n int64) bool { return n == int64(int32(n)) }
