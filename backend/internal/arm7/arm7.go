// Package arm7 holds what the ARM7TDMI's two instruction sets share: the registers,
// the AAPCS, interworking, many opcodes, the shape of a frame, literal pools, and
// rules for selection and peepholes.
package arm7

import (
	"cmp"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/machine"
	"github.com/hoistcc/hoist/middle/ir"
)

// System returns the ARM7TDMI with newlib. Functions are in the usual mode unless they ask for the other.
func System(usual ir.Mode, arm, thumb *machine.ISA) *machine.System {
	macros := strings.Fields(`__arm__=1 __ARM_ARCH=4 __ARM_ARCH_4T__=1 __ARM_ARCH_ISA_ARM=1 __ARM_ARCH_ISA_THUMB=1
		__ARMEL__=1 __ARM_EABI__=1 __ARM_PCS=1 __APCS_32__=1 __SOFTFP__=1 __VFP_FP__=1 __THUMB_INTERWORK__=1
		__ARM_SIZEOF_MINIMAL_ENUM=1 __ARM_SIZEOF_WCHAR_T=4 __ELF__=1 __USES_INITFINI__=1`)
	if usual == ir.ThumbMode {
		macros = append(macros, "__thumb__=1", "__THUMBEL__=1")
	} else {
		macros = append(macros, "__ARM_32BIT_STATE=1")
	}
	modeOf := func(asked ir.Mode) ir.Mode { return cmp.Or(asked, usual) }
	return &machine.System{
		Model: ir.DataModel{
			PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8,
			UnsignedChar: true, UnsignedWchar: true, ShortEnums: true, LongInt32: true, UnnamedBitFieldsAlign: true,
		},
		Macros: macros, EnumSizeMacro: "__ARM_SIZEOF_MINIMAL_ENUM",
		ISA: func(asked ir.Mode) *machine.ISA {
			if modeOf(asked) == ir.ThumbMode {
				return thumb
			}
			return arm
		},
		Survey: func(m *ir.Module) { findOwnModeCallers(m, modeOf) },
		Begin:  begin,
		End:    end,

		FixedOnly: true, AssemblerMode: ir.ARMMode,
	}
}

func begin(w *gas.Writer) {
	w.Line(".syntax\tunified")
	w.Line(".cpu\tarm7tdmi")
	w.Line(".fpu\tsoftvfp")
	// Without a number model the linker takes the file to have no floats, and joins it to hard-float code.
	w.Line(".eabi_attribute\tTag_ABI_FP_number_model, 3")
	w.Line(".eabi_attribute\tTag_ABI_FP_denormal, 1")
	w.Line(".eabi_attribute\tTag_ABI_align_needed, 1")
	w.Line(".eabi_attribute\tTag_ABI_align_preserved, 1")
	w.Line(".eabi_attribute\tTag_ABI_PCS_wchar_t, 4")
}

func end(w *gas.Writer, m *ir.Module) {
	enums := 2
	if m.Model.ShortEnums {
		enums = 1
	}
	w.Line(".eabi_attribute\tTag_ABI_enum_size, %d", enums)
	appendHelpers(w, m)
}
