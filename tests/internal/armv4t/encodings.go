package armv4t

// bits is the encoding of an instruction.
type bits uint32

func (w bits) has(bit bits) bool         { return w>>bit&1 != 0 }
func (w bits) matches(mask, v bits) bool { return w&mask == v }

// reg returns the ARM register field that starts at a bit.
func (w bits) reg(low int) bits { return w >> low & 15 }

const sp, pc = 13, 15

// The faults.
const (
	missing       = "ARMv4T has no such instruction"
	sharedFactor  = "a result of the multiplication shares a register with Rm or the other result"
	sharedBase    = "the base register is also transferred or is the index"
	misusedPC     = "pc cannot be an operand here"
	emptyList     = "the list of registers is empty"
	belowStack    = "the address is below the stack pointer"
	twoLowInHigh  = "the form for high registers has two low ones"
	unalignedJump = "bx pc is not at a multiple of 4"
)

func when(holds bool, fault string) string {
	if holds {
		return fault
	}
	return ""
}

// armFault says what is wrong with an instruction in ARM state, if anything is.
func armFault(w bits) string {
	rn, rd, rs, rm := w.reg(16), w.reg(12), w.reg(8), w.reg(0)
	anyPC := rn == pc || rd == pc || rs == pc || rm == pc
	switch {
	case w>>28 == 15:
		return missing
	case w.matches(0x0ffffff0, 0x012fff10): // bx
		return ""
	case w.matches(0x0fc000f0, 0x00000090): // mul and mla, whose result is in the field of Rn
		return when(rn == rm, sharedFactor) + when(anyPC, misusedPC)
	case w.matches(0x0f8000f0, 0x00800090): // long multiplication
		return when(rn == rm || rd == rm || rn == rd, sharedFactor) + when(anyPC, misusedPC)
	case w.matches(0x0fb00ff0, 0x01000090): // swp
		return when(rn == rm || rn == rd, sharedBase) + when(anyPC, misusedPC)
	case w.matches(0x0e0000f0, 0x00000090), w.matches(0x0e1000d0, 0x000000d0): // ldrex, ldrd and their kin
		return missing
	case w.matches(0x0e000090, 0x00000090): // halfwords and signed bytes
		return when(rd == pc, misusedPC) + accessFault(w, !w.has(22))
	case w.matches(0x0fbf0fff, 0x010f0000), w.matches(0x0fb0fff0, 0x0120f000), w.matches(0x0fb0f000, 0x0320f000): // mrs, msr
		return ""
	case w.matches(0x0d900000, 0x01000000): // clz, blx and others, where a comparison would not set the flags
		return missing
	case w.matches(0x0c000000, 0): // data processing
		return when(!w.has(25) && w.has(4) && anyPC, misusedPC)
	case w.matches(0x0e000010, 0x06000010):
		return when(!w.matches(0xfff000f0, 0xe7f000f0), missing) // that one is meant to trap
	case w.matches(0x0c000000, 0x04000000): // words and bytes
		return accessFault(w, w.has(25))
	case w.matches(0x0e000000, 0x08000000): // ldm, stm
		writesBack, ascends := w.has(21), w.has(23)
		return when(w&0xffff == 0, emptyList) + when(writesBack && w.has(rn), sharedBase) + when(rn == pc, misusedPC) +
			when(rn == sp && !ascends && !writesBack, belowStack)
	}
	return when(!w.matches(0x0e000000, 0x0a000000) && !w.matches(0x0f000000, 0x0f000000), missing) // b, bl, swi
}

func accessFault(w bits, indexed bool) string {
	rn, rd, rm := w.reg(16), w.reg(12), w.reg(0)
	writesBack, adds := !w.has(24) || w.has(21), w.has(23)
	return when(writesBack && (rn == rd || indexed && rn == rm), sharedBase) +
		when(writesBack && rn == pc || indexed && rm == pc, misusedPC) +
		when(rn == sp && !adds && !writesBack, belowStack)
}

// thumbFault says what is wrong with an instruction in Thumb state at an offset, if anything is.
func thumbFault(w bits, at int) string {
	switch {
	case w.matches(0xffc0, 0x4340): // mul
		return when(w&7 == w>>3&7, sharedFactor)
	case w.matches(0xff00, 0x4700): // bx
		return when(w&0x87 != 0, missing) + when(w.reg(3) == pc && at%4 != 0, unalignedJump)
	case w.matches(0xfc00, 0x4400): // add, cmp, mov
		return when(w&0xc0 == 0, twoLowInHigh)
	case w.matches(0xf600, 0xb400): // push, pop
		return when(w&0x1ff == 0, emptyList)
	case w.matches(0xf000, 0xb000):
		return when(!w.matches(0xff00, 0xb000), missing) // that one moves sp
	case w.matches(0xf000, 0xc000): // ldmia, which writes back only if it does not load its base, and stmia
		return when(w&0xff == 0, emptyList) + when(!w.has(11) && w.has(w>>8&7), sharedBase)
	}
	return when(w.matches(0xf800, 0xe800), missing) // the second half of blx
}
