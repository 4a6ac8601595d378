package mips

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Beyond mir's own, formats use %a for the address, %s for the symbol, and %h
// and %l for the halves of its address plus Imm.

func binary(name string) *mir.Opcode    { return &mir.Opcode{Name: name, Format: "%d0, %u0, %u1"} }
func unary(name string) *mir.Opcode     { return &mir.Opcode{Name: name, Format: "%d0, %u0"} }
func immediate(name string) *mir.Opcode { return &mir.Opcode{Name: name, Format: "%d0, %u0, %i"} }

// conditionalMoves keep their first use, or take the second if the third says so.
func conditionalMoves(name string) (ops [ir.Ptr + 1]*mir.Opcode) {
	for t, suffix := range [...]string{ir.F32: ".s", ir.F64: ".d", ir.Ptr: ""} {
		ops[t] = &mir.Opcode{Name: name + suffix, Format: "%d0, %u1, %u2", Tied: 1}
	}
	return ops
}

func loading(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%d0, %a", Traits: mir.Loads, Latency: 2}
}

func storing(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%u0, %a", Traits: mir.Stores}
}

var (
	opAddu, opSubu, opAddiu = binary("addu"), binary("subu"), immediate("addiu")
	opAnd, opOr, opXor      = binary("and"), binary("or"), binary("xor")
	opAndi, opOri, opXori   = immediate("andi"), immediate("ori"), immediate("xori")
	opNor                   = binary("nor")
	opSlt, opSltu           = binary("slt"), binary("sltu")
	opSlti, opSltiu         = immediate("slti"), immediate("sltiu")
	opSllv, opSll           = binary("sllv"), immediate("sll")
	opSrlv, opSrl           = binary("srlv"), immediate("srl")
	opSrav, opSra           = binary("srav"), immediate("sra")
	opRotrv, opRotr         = binary("rotrv"), immediate("rotr")
	opSeb, opSeh            = unary("seb"), unary("seh")
	opClz, opWsbh, opMove   = unary("clz"), unary("wsbh"), unary("move")

	// A field starts at bit Imm and has Aux bits.
	opExt = &mir.Opcode{Name: "ext", Format: "%d0, %u0, %i, %x"}
	opIns = &mir.Opcode{Name: "ins", Format: "%d0, %u1, %i, %x", Tied: 1}

	opLi     = &mir.Opcode{Name: "li", Format: "%d0, %i"}
	opLui    = &mir.Opcode{Name: "lui", Format: "%d0, %i"}
	opHigh   = &mir.Opcode{Name: "lui", Format: "%d0, %h"}
	opAddLow = &mir.Opcode{Name: "addiu", Format: "%d0, %u0, %l"}

	opMovn, opMovz = conditionalMoves("movn"), conditionalMoves("movz")
	opMovt, opMovf = conditionalMoves("movt"), conditionalMoves("movf")

	opLw, opSw, opSb, opSh = loading("lw"), storing("sw"), storing("sb"), storing("sh")
	opLwl, opLwr           = loading("lwl"), loading("lwr")
	opSwl, opSwr           = storing("swl"), storing("swr")
	opPref                 = &mir.Opcode{Name: "pref", Format: "%i, %a", Traits: mir.Hints}

	loads = [...]*mir.Opcode{
		ir.MemS8: loading("lb"), ir.MemU8: loading("lbu"), ir.MemS16: loading("lh"), ir.MemU16: loading("lhu"),
		ir.MemI32: opLw, ir.MemPtr: opLw, ir.MemF32: loading("lwc1"), ir.MemF64: loading("ldc1"),
	}
	stores = [...]*mir.Opcode{
		ir.MemS8: opSb, ir.MemU8: opSb, ir.MemS16: opSh, ir.MemU16: opSh,
		ir.MemI32: opSw, ir.MemPtr: opSw, ir.MemF32: storing("swc1"), ir.MemF64: storing("sdc1"),
	}
)

func toHiLo(name, format string, traits mir.Traits) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: format, Traits: mir.SetsFlags | traits}
}

// The instructions that reach hi and lo.
var (
	opMul           = toHiLo("mul", "%d0, %u0, %u1", 0)
	opMult, opMultu = toHiLo("mult", "%u0, %u1", 0), toHiLo("multu", "%u0, %u1", 0)
	opMadd, opMaddu = toHiLo("madd", "%u0, %u1", mir.ReadsFlags), toHiLo("maddu", "%u0, %u1", mir.ReadsFlags)
	opMsub, opMsubu = toHiLo("msub", "%u0, %u1", mir.ReadsFlags), toHiLo("msubu", "%u0, %u1", mir.ReadsFlags)
	// Without $zero, the assembler would take these for macros.
	opDiv, opDivu  = toHiLo("div", "$zero, %u0, %u1", 0), toHiLo("divu", "$zero, %u0, %u1", 0)
	opMtlo, opMthi = toHiLo("mtlo", "%u0", 0), toHiLo("mthi", "%u0", mir.ReadsFlags)
	opMflo         = &mir.Opcode{Name: "mflo", Format: "%d0", Traits: mir.ReadsFlags}
	opMfhi         = &mir.Opcode{Name: "mfhi", Format: "%d0", Traits: mir.ReadsFlags}
)

// A floatOpcode has an opcode for each of F32 and F64.
type floatOpcode [ir.F64 + 1]*mir.Opcode

func floating(name, format string) (op floatOpcode) {
	op[ir.F32] = &mir.Opcode{Name: name + ".s", Format: format}
	op[ir.F64] = &mir.Opcode{Name: name + ".d", Format: format}
	return op
}

var (
	floatArithmetic = map[ir.Op]floatOpcode{
		ir.FAdd: floating("add", "%d0, %u0, %u1"), ir.FSub: floating("sub", "%d0, %u0, %u1"),
		ir.FMul: floating("mul", "%d0, %u0, %u1"), ir.FDiv: floating("div", "%d0, %u0, %u1"),
		ir.FNeg: floating("neg", "%d0, %u0"), ir.FAbs: floating("abs", "%d0, %u0"),
		ir.FConvert: {ir.F32: unary("cvt.s.d"), ir.F64: unary("cvt.d.s")},
	}
	// Unlike c.lt and c.le these take a quiet NaN quietly, as isless must.
	floatComparisons = [...]floatOpcode{
		ir.Eq: floating("c.eq", "%u0, %u1"),
		ir.Lt: floating("c.olt", "%u0, %u1"),
		ir.Le: floating("c.ole", "%u0, %u1"),
	}
	opFromWord  = floatOpcode{ir.F32: unary("cvt.s.w"), ir.F64: unary("cvt.d.w")}
	opTruncate  = floating("trunc.w", "%d0, %u0")
	opMoveFloat = floating("mov", "%d0, %u0")

	opMfc1, opMfhc1 = unary("mfc1"), unary("mfhc1")
	opMtc1          = &mir.Opcode{Name: "mtc1", Format: "%u0, %d0"}
	opMthc1         = &mir.Opcode{Name: "mthc1", Format: "%u1, %d0", Tied: 1}
)

// The instructions with a delay slot, apart from mir.Jump.
var (
	// opBranch tests two registers for equality, or orders the first against $zero.
	opBranch = &mir.Opcode{Name: "branch", Traits: mir.Terminates | mir.Branches}
	// opBranchFlag tests whether the floating-point condition is Eq or Ne to false.
	opBranchFlag   = &mir.Opcode{Name: "bc1", Traits: mir.Terminates | mir.Branches}
	opJumpTable    = &mir.Opcode{Name: "jr", Format: "%u0", Traits: mir.Terminates} // Sym names the table
	opCall         = &mir.Opcode{Name: "jal", Format: "%s", Traits: mir.Calls}
	opCallRegister = &mir.Opcode{Name: "jalr", Format: "$t9", Traits: mir.Calls}
	opReturn       = &mir.Opcode{Name: "jr", Format: "$ra", Traits: mir.Terminates | mir.Returns}
	opTailCall     = &mir.Opcode{Name: "j", Format: "%s", Traits: mir.Terminates | mir.Returns}
	opTailRegister = &mir.Opcode{Name: "jr", Format: "$t9", Traits: mir.Terminates | mir.Returns}
)

// These stand for several instructions until after allocation.
var (
	opTwoStepConstant = &mir.Opcode{Name: "constant", Latency: 2}
	opAddress         = &mir.Opcode{Name: "la", Latency: 2}
	opSlotAddress     = &mir.Opcode{Name: "address", Traits: mir.Addresses}
)

// These stand for several instructions until after the layout.
var (
	// opThroughHiLo does the operation Aux, an ir.Op, and defines lo and hi.
	opThroughHiLo = &mir.Opcode{Name: "hilo", Traits: mir.SetsFlags}
	// These add the product of their last two uses to the others, or subtract it.
	opStep     = &mir.Opcode{Name: "step", Traits: mir.SetsFlags | mir.PrefersTied}
	opLongStep = &mir.Opcode{Name: "longstep", Traits: mir.SetsFlags, Tied: 2}
	// opFarSum adds an Imm that is too large for addiu.
	opFarSum = &mir.Opcode{Name: "farsum"}
	// Imm holds the bits. Mem has the type, and so has Aux, by which constants are told apart.
	opFloatConstant  = &mir.Opcode{Name: "fconstant", Latency: 2}
	opLoadUnaligned  = &mir.Opcode{Name: "ulw", Traits: mir.Loads, Latency: 2, Apart: []uint8{1}}
	opStoreUnaligned = &mir.Opcode{Name: "usw", Traits: mir.Stores}
	// These compare their last two uses, floats of type Aux, by the relation Imm.
	// If the outcome is Cond to false, they branch, give 1 or take their second use, whose type is in Mem.
	opBranchFloat    = &mir.Opcode{Name: "branchfloat", Traits: mir.Terminates | mir.Branches}
	opSetFloat       = &mir.Opcode{Name: "setfloat"}
	opChooseByFloats = &mir.Opcode{Name: "choosebyfloats", Tied: 1}
)
