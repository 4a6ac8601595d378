package cycles

import "encoding/binary"

// decodeThumb classifies ARMv4T's Thumb instructions, which x/arch does not decode.
func decodeThumb(code []byte) timing {
	t := timing{size: 2, cycles: 1}
	if len(code) < 2 {
		return t
	}
	op := binary.LittleEndian.Uint16(code)
	is := func(mask, value uint16) bool { return op&mask == value }

	switch {
	case is(0xffc0, 0x4080), is(0xffc0, 0x40c0), is(0xffc0, 0x4100), is(0xffc0, 0x41c0): // lsl, lsr, asr, ror
		t.cycles = armRegisterShift
	case is(0xffc0, 0x4340):
		t.cycles = armMultiply
	case is(0xff00, 0x4700), is(0xfd87, 0x4487): // bx; add or mov to the pc
		t.cycles = armBranch
	case is(0xf800, 0x4800), is(0xfe00, 0x5600): // from a literal pool; ldrsb
		t.cycles = armLoad
	case op >= 0x5000 && op < 0xa000: // the other single transfers
		t.cycles = armStore
		if op&0x0800 != 0 {
			t.cycles = armLoad
		}
	case is(0xfe00, 0xb400): // push
		t.cycles = armStoreMultiple(op & 0x1ff)
	case is(0xff00, 0xbd00): // pop with the pc
		t.cycles = armLoadMultiple(op&0x1ff) + armRefill
	case is(0xff00, 0xbc00), is(0xf800, 0xc800): // pop, ldmia
		t.cycles = armLoadMultiple(op & 0xff)
	case is(0xf800, 0xc000): // stmia
		t.cycles = armStoreMultiple(op & 0xff)
	case is(0xff00, 0xdf00), is(0xf800, 0xe000), is(0xf800, 0xf800): // swi, b, the second half of bl
		t.cycles = armBranch
	case is(0xf000, 0xd000):
		t.cycles, t.conditional, t.jumps = armBranch, true, true
	case is(0xf800, 0xf000) && len(code) >= 4: // both halves of bl, which QEMU counts as one instruction
		t.size, t.cycles = 4, 1+armBranch
	}
	return t
}
