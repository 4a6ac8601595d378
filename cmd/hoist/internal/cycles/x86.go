package cycles

import "golang.org/x/arch/x86/x86asm"

// x86Decoder charges one cycle for each instruction. Lengths serve only to
// tell which function an instruction is in, so one that x/arch does not know
// leaves the rest of its block at the same address.
func x86Decoder(mode int) decoder {
	return func(code []byte) timing {
		inst, err := x86asm.Decode(code, mode)
		if err != nil || inst.Op == 0 {
			return timing{cycles: 1}
		}
		return timing{size: uint64(inst.Len), cycles: 1}
	}
}
