// Package mips generates code for MIPS32 release 2 in either byte order: the
// o32 ABI with hard float.
//
// The registers hi, lo and $at and the floating-point condition are not
// allocated. Whatever needs them is one instruction until the code is laid out,
// and is expanded just before the delay slots are filled.
package mips

import (
	"strings"

	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/machine"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/shrinkwrap"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// BigEndian returns big-endian MIPS with glibc.
func BigEndian() *machine.System { return system("MIPSEB") }

// LittleEndian returns little-endian MIPS with glibc.
func LittleEndian() *machine.System { return system("MIPSEL") }

func system(order string) *machine.System {
	macros := strings.Fields(`__mips=32 __mips__=1 _mips=1 __mips_isa_rev=2 __mips_abicalls=1 __mips_fpr=0
		__mips_hard_float=1 __mips_no_lxc1_sxc1=1 __mips_no_madd4=1 _ABIO32=1 _MIPS_SIM=_ABIO32
		_MIPS_ISA=_MIPS_ISA_MIPS32 _MIPS_ARCH="mips32r2" _MIPS_ARCH_MIPS32R2=1 _MIPS_TUNE="mips32r2"
		_MIPS_TUNE_MIPS32R2=1 _MIPS_FPSET=16 _MIPS_SPFPSET=16 _MIPS_SZINT=32 _MIPS_SZLONG=32 _MIPS_SZPTR=32
		_R3000=1 __R3000=1 __R3000__=1 _LANGUAGE_C=1 __LANGUAGE_C=1 __LANGUAGE_C__=1
		__ELF__=1 __linux=1 __linux__=1 __gnu_linux__=1 __unix=1 __unix__=1 linux=1 unix=1`)
	isa := instructionSet()
	return &machine.System{
		Model: ir.DataModel{
			PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8,
			BigEndian: order == "MIPSEB", LegacyNaN: true,
		},
		Macros: append(macros, "_"+order+"=1", "__"+order+"=1", "__"+order+"__=1"),
		ISA:    func(ir.Mode) *machine.ISA { return isa },
		Begin:  begin,
	}
}

func instructionSet() *machine.ISA {
	return &machine.ISA{
		Costs: &cost.Model{
			WordBits: 32, Registers: general.Len(), SavedRegisters: (preserved & general).Len(), FloatRegisters: floats.Len(),
			Load: 2, LoadDelay: 1, Store: 1, Branch: 2, Call: 5, Mul: 2, MulHigh: 3, Div: 35, Select: 1,
			CompareAndBranch: true, UnalignedWords: true, DistantGlobals: true,
			CacheBytes: 32 << 10, CacheLine: 32, PrefetchLead: 100,
			PostIncrement: func(ir.MemType, int64) bool { return false },
			Immediate:     takesImmediate,
			Constant:      constantCost,
			Addressable:   func(_ ir.MemType, a cost.Address) bool { return a.Scale == 0 && reaches(a.Offset) },
		},
		Rules: &legalizer.Rules{
			Convention: convention, StructAlign: structAlign, CallArea: homeBytes, ReturnAddress: ir.Place{Reg: int32(ra)},
			ExtendsNarrow: true, UnalignedWords: true, Accumulates: true, Native: native,
		},
		Dialect:  dialectOf,
		Select:   selectFunc,
		Finish:   finish,
		Emit:     emit,
		Unwinder: dwarf.Unwinder{Effect: effectOnFrame, Link: ra},
	}
}

func native(v *ir.Value) bool {
	switch v.Op {
	case ir.SDiv, ir.UDiv, ir.SRem, ir.URem, ir.RotR, ir.SMulHi, ir.UMulHi, ir.Clz, ir.Bswap, ir.Select:
		return true
	}
	return false
}

func finish(f *mir.Func, passes mir.Passes) {
	if !usesTable(f) {
		shrinkwrap.Run(f, passes)
	}
	addFrame(f)
	f.Rewrite(expand)
	if passes.Runs("peephole", f.Source) {
		accumulateInLoops(f)
	}
	layout.Simplify(f)
}

func begin(w *gas.Writer) {
	w.Line(".section\t.mdebug.abi32")
	w.Line(`.section	.note.GNU-stack,"",%%progbits`)
	w.Line(".nan\tlegacy")
	w.Line(".module\tarch=mips32r2")
	w.Line(".module\tfp=xx")
	w.Line(".module\tnooddspreg")
	w.Line(".abicalls")
	if w.Position == ir.Fixed {
		w.Line(".option\tpic0")
	}
}
