package cycles

import "encoding/binary"

const (
	mipsMultiply = 2
	mipsDivide   = 34
)

func mipsDecoder(order binary.ByteOrder) decoder {
	return func(code []byte) timing {
		if len(code) < 4 {
			return timing{size: 4, cycles: 1}
		}
		return classifyMIPS(order.Uint32(code))
	}
}

// classifyMIPS classifies a MIPS32r2 instruction, which x/arch does not decode.
// In its sets of registers, the floating-point ones follow the 32 general ones.
func classifyMIPS(word uint32) timing {
	general := func(shift int) uint64 { return 1 << (word >> shift & 31) &^ 1 } // nothing waits for $zero
	float := func(shift int) uint64 { return 1 << (32 + word>>shift&30) }       // a pair counts as one
	rs, rt := general(21), general(16)
	fr, ft, fs := float(21), float(16), float(11)
	opcode, format, function := word>>26, word>>21&31, word&63

	t := timing{size: 4, cycles: 1}
	// The likely forms of beq to bgtz, of the branches on a sign, and of those on a floating-point condition.
	t.annuls = opcode>>2 == 0x05 || opcode == 0x01 && word>>16&0x0e == 0x02 || opcode == 0x11 && format == 0x08 && word>>17&1 != 0
	switch opcode {
	case 0x00: // SPECIAL; a field that an operation does not use is zero
		t.reads = rs | rt
		switch function {
		case 0x01: // movf, movt
			t.reads = rs
		case 0x02: // srl, rotr
			t.reads = rt
		case 0x0c, 0x0d: // syscall, break
			t.reads = 0
		case 0x18, 0x19: // mult, multu
			t.cycles = mipsMultiply
		case 0x1a, 0x1b: // div, divu
			t.cycles = mipsDivide
		}
	case 0x02, 0x03: // j, jal
	case 0x04, 0x05, 0x14, 0x15, 0x28, 0x29, 0x2a, 0x2b, 0x2e, 0x38: // beq, bne, their likely forms, stores
		t.reads = rs | rt
	case 0x11: // COP1
		const firstMoveTo, branch, firstArithmetic = 0x04, 0x08, 0x10
		switch {
		case format < firstMoveTo:
			t.reads = fs
		case format < branch:
			t.reads = rt
		case format < firstArithmetic:
		case function < 0x04 || function >= 0x30: // add, sub, mul, div, comparisons
			t.reads = fs | ft
		case function == 0x12 || function == 0x13: // movz, movn
			t.reads = fs | rt
		default:
			t.reads = fs
		}
	case 0x13: // COP1X
		switch {
		case function < 0x08: // indexed loads
			t.reads, t.loads = rs|rt, float(6)
		case function < 0x10: // indexed stores
			t.reads = rs | rt | fs
		default: // multiply and add
			t.reads = fr | ft | fs
		}
	case 0x1c: // SPECIAL2
		t.reads = rs
		if function < 0x08 { // mul, madd, msub
			t.reads, t.cycles = rs|rt, mipsMultiply
		}
	case 0x1f: // SPECIAL3
		switch function {
		case 0x00: // ext
			t.reads = rs
		case 0x04, 0x20: // ins; seb, seh, wsbh
			t.reads = rs | rt
		}
	case 0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x30: // loads; lwl and lwr follow each other without a wait
		t.reads, t.loads = rs, rt
	case 0x31, 0x35: // lwc1, ldc1
		t.reads, t.loads = rs, ft
	case 0x39, 0x3d: // swc1, sdc1
		t.reads = rs | ft
	default: // operations with an immediate, and branches on one register
		t.reads = rs
	}
	return t
}
