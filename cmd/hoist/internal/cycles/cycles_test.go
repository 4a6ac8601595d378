package cycles

import (
	"encoding/binary"
	"testing"
)

func TestARM(t *testing.T) {
	for _, test := range []struct {
		text               string
		word               uint32
		cycles             uint64
		conditional, jumps bool
	}{
		{"add r0, r1, r2, lsl #2", 0xe0810102, 1, false, false},
		{"mov r0, r1, lsl r2", 0xe1a00211, 2, false, false},
		{"moveq r0, #0x10", 0x03a00010, 1, true, false},
		{"cmp pc, r0", 0xe15f0000, 1, false, false},
		{"addls pc, pc, r0, lsl #2", 0x908ff100, 3, true, true},
		{"ldrsh r0, [r1, #2]", 0xe1d100f2, 3, false, false},
		{"ldrls pc, [pc, r0, lsl #2]", 0x979ff100, 5, true, true},
		{"strb r0, [r1], #1", 0xe4c10001, 2, false, false},
		{"push {r4}", 0xe52d4004, 2, false, false},
		{"pop {r4}", 0xe49d4004, 3, false, false},
		{"stmib r0, {r1-r3}", 0xe980000e, 4, false, false},
		{"pop {r4, pc}", 0xe8bd8010, 6, false, true},
		{"muls r0, r1, r2", 0xe0100291, 3, false, false},
		{"mla r0, r1, r2, r3", 0xe0203291, 4, false, false},
		{"umull r0, r1, r2, r3", 0xe0810392, 4, false, false},
		{"smlal r0, r1, r2, r3", 0xe0e10392, 5, false, false},
		{"bxle lr", 0xd12fff1e, 3, true, true},
		{"bl .", 0xebfffffe, 3, false, true},
		{"msr cpsr_f, r0", 0xe128f000, 1, false, false},
	} {
		got := decodeARM(binary.LittleEndian.AppendUint32(nil, test.word))
		if got.cycles != test.cycles || got.conditional != test.conditional || got.jumps != test.jumps {
			t.Errorf("%s: got %+v, want %+v", test.text, got, test)
		}
	}
}

func TestThumb(t *testing.T) {
	for _, test := range []struct {
		text   string
		op     uint16
		cycles uint64
	}{
		{"lsls r0, r1, #2", 0x0088, 1},
		{"lsls r0, r1", 0x4088, 2},
		{"rors r0, r1", 0x41c8, 2},
		{"muls r0, r1", 0x4348, 3},
		{"mov r8, r0", 0x4680, 1},
		{"mov pc, r0", 0x4687, 3},
		{"add pc, r0", 0x4487, 3},
		{"ldr r0, [pc, #0]", 0x4800, 3},
		{"strb r0, [r1, r2]", 0x5488, 2},
		{"ldrsb r0, [r1, r2]", 0x5688, 3},
		{"ldrh r0, [r1]", 0x8808, 3},
		{"str r0, [sp]", 0x9000, 2},
		{"add r0, sp, #0", 0xa800, 1},
		{"push {r4, r5, lr}", 0xb530, 4},
		{"pop {r4, pc}", 0xbd10, 6},
		{"stmia r0!, {r1, r2}", 0xc006, 3},
		{"ldmia r0!, {r1, r2}", 0xc806, 4},
		{"b .", 0xe7fe, 3},
		{"half of a bl at the end of a page", 0xf000, 1},
	} {
		if got := decodeThumb(binary.LittleEndian.AppendUint16(nil, test.op)); got.cycles != test.cycles {
			t.Errorf("%s takes %d cycles, want %d", test.text, got.cycles, test.cycles)
		}
	}
}

func TestMIPSLoadUse(t *testing.T) {
	const loadV0, loadF2 = 0x8c820000, 0xd4820000 // lw $2, 0($4); ldc1 $f2, 0($4)
	for _, test := range []struct {
		text      string
		load, use uint32
		waits     bool
	}{
		{"addu $3, $5, $2", loadV0, 0x00a21821, true},
		{"addiu $2, $5, 1", loadV0, 0x24a20001, false},
		{"sw $2, 0($5)", loadV0, 0xaca20000, true},
		{"beqz $2, .", loadV0, 0x1040ffff, true},
		{"ext $2, $5, 0, 8", loadV0, 0x7ca23800, false},
		{"ins $2, $5, 0, 8", loadV0, 0x7ca23804, true},
		{"mtc1 $2, $f0", loadV0, 0x44820000, true},
		{"add.d $f0, $f4, $f2", loadV0, 0x46222000, false},
		{"add.d $f0, $f4, $f2", loadF2, 0x46222000, true},
		{"jal with a 2 in the place of rs", loadV0, 0x0c400000, false},
	} {
		if got := classifyMIPS(test.load).loads&classifyMIPS(test.use).reads != 0; got != test.waits {
			t.Errorf("after %#x, %s waits: %v, want %v", test.load, test.text, got, test.waits)
		}
	}
}
