package cycles

import (
	"math/bits"
	"sync"

	"golang.org/x/arch/arm/armasm"
)

// The ARM7TDMI's timings, in both states.
const (
	armLoad          = 3
	armStore         = 2
	armSwap          = 4
	armRegisterShift = 2
	armMultiply      = 3
	armLongMultiply  = 4 // and mla
	armLongMAC       = 5
	armRefill        = 2 // what a write to the pc adds
	armBranch        = 1 + armRefill
)

func armLoadMultiple(registers uint16) uint64  { return uint64(bits.OnesCount16(registers)) + 2 }
func armStoreMultiple(registers uint16) uint64 { return uint64(bits.OnesCount16(registers)) + 1 }

// armasmLock serialises armasm.Decode, which writes to a variable of its package.
var armasmLock sync.Mutex

func decodeARM(code []byte) timing {
	armasmLock.Lock()
	inst, err := armasm.Decode(code, armasm.ModeARM)
	armasmLock.Unlock()
	t := timing{size: 4, cycles: 1}
	if err != nil { // msr, and instructions for coprocessors
		return t
	}
	// armasm numbers an operation's 16 conditions in a row, as the machine does.
	const conditions, always = 16, 14
	t.conditional = inst.Op%conditions < always
	writesPC := inst.Args[0] == armasm.PC

	switch inst.Op - inst.Op%conditions {
	case armasm.B_EQ, armasm.BL_EQ, armasm.BX_EQ, armasm.SVC_EQ:
		t.jumps = true
	case armasm.LDR_EQ, armasm.LDRB_EQ, armasm.LDRH_EQ, armasm.LDRSB_EQ, armasm.LDRSH_EQ, armasm.LDRT_EQ, armasm.LDRBT_EQ:
		t.cycles, t.accessesMemory, t.jumps = armLoad, true, writesPC
	case armasm.STR_EQ, armasm.STRB_EQ, armasm.STRH_EQ, armasm.STRT_EQ, armasm.STRBT_EQ:
		t.cycles, t.accessesMemory = armStore, true
	case armasm.LDM_EQ, armasm.LDMDA_EQ, armasm.LDMDB_EQ, armasm.LDMIB_EQ, armasm.POP_EQ:
		list := registerList(inst)
		t.cycles, t.accessesMemory, t.jumps = armLoadMultiple(list), true, list&(1<<armasm.PC) != 0
	case armasm.STM_EQ, armasm.STMDA_EQ, armasm.STMDB_EQ, armasm.STMIB_EQ, armasm.PUSH_EQ:
		t.cycles, t.accessesMemory = armStoreMultiple(registerList(inst)), true
	case armasm.SWP_EQ, armasm.SWP_B_EQ:
		t.cycles, t.accessesMemory = armSwap, true
	case armasm.MUL_EQ, armasm.MUL_S_EQ:
		t.cycles = armMultiply
	case armasm.MLA_EQ, armasm.MLA_S_EQ, armasm.UMULL_EQ, armasm.UMULL_S_EQ, armasm.SMULL_EQ, armasm.SMULL_S_EQ:
		t.cycles = armLongMultiply
	case armasm.UMLAL_EQ, armasm.UMLAL_S_EQ, armasm.SMLAL_EQ, armasm.SMLAL_S_EQ:
		t.cycles = armLongMAC
	default:
		t.jumps = writesPC && !isComparison(inst)
		if shiftsByRegister(inst) {
			t.cycles = armRegisterShift
		}
	}
	if t.jumps {
		t.cycles += armRefill
	}
	return t
}

func registerList(inst armasm.Inst) uint16 {
	for _, arg := range inst.Args {
		if list, ok := arg.(armasm.RegList); ok {
			return uint16(list)
		}
	}
	return 0
}

// isComparison reports whether a data operation is tst, teq, cmp or cmn.
func isComparison(inst armasm.Inst) bool { return inst.Enc>>23&3 == 2 }

// shiftsByRegister looks at the encoding, since armasm presents a shifted mov as an operation of its own.
func shiftsByRegister(inst armasm.Inst) bool { return inst.Enc&0x0e000090 == 0x00000010 }
