// Package cost is all that the middle end knows about a machine.
package cost

import "github.com/hoistcc/hoist/middle/ir"

// A Model gives the price of operations, in cycles, and says which operands
// come for free. It never changes once made.
type Model struct {
	WordBits int // the width of an integer register
	// Registers is how many integers can be live at once without spilling, and
	// SavedRegisters how many of them across a call.
	Registers, SavedRegisters int
	// FloatRegisters is 0 if floating point is done by library calls.
	FloatRegisters int

	Load, Store int
	Branch      int // a taken one
	Call        int // with its return, but without arguments and saved registers
	Mul         int
	MulHigh     int // the upper half of a product of words
	Div         int
	// Select is the price of choosing between two registers after a comparison,
	// or 0 if that takes a branch.
	Select int
	// Mispredict is what a branch on data loses, on average, to wrong guesses.
	Mispredict int

	// Predicated says that any instruction can be conditional, so that the back
	// end removes short branches by itself.
	Predicated bool
	// ShiftedOperand is the largest left shift that an addition applies to an
	// operand for free.
	ShiftedOperand int
	// PostIncrement reports whether an access can advance its pointer for free.
	PostIncrement func(t ir.MemType, step int64) bool
	// FreeZeroTest says that arithmetic compares its result with 0 for free.
	FreeZeroTest bool
	// CompareAndBranch says that a branch tests two registers for equality by itself.
	CompareAndBranch bool
	// Unaligned says that loads and stores work at any address.
	Unaligned bool
	// UnalignedWords says that a word at any address takes two accesses.
	UnalignedWords bool
	// DistantGlobals says that the address of a global must be loaded into a register.
	DistantGlobals bool

	// Immediate reports whether n can be the second operand of op without a register.
	Immediate func(op ir.Op, n int64) bool
	// Constant returns the price of putting the word n in a register.
	Constant func(n int64) int
	// Addressable reports whether one access of type t can use an address.
	Addressable func(t ir.MemType, a Address) bool

	CacheBytes, CacheLine int // 0 without a data cache
	// PrefetchLead is how many cycles before an access its prefetch should come,
	// or 0 if there is no such instruction.
	PrefetchLead int
	// FollowedStride is the longest stride, in bytes, that the cache fetches ahead of by itself.
	FollowedStride int

	// SignedLoadsNeedIndex says that a load which extends a sign takes its offset, even 0,
	// from a register. Addressable allows those offsets, which are cheaper than more pointers.
	SignedLoadsNeedIndex bool

	// LoadDelay is the part of Load that other work can hide.
	LoadDelay int
	// LoadMultiple says that one instruction loads neighbouring words, at a cycle for each further one.
	LoadMultiple bool
}

// An Address is a base register, plus an index register times Scale, plus Offset.
type Address struct {
	Scale  int64 // 0 without an index
	Offset int64
}

// Generic returns a plain 32-bit RISC machine, for IR that has no target.
func Generic() *Model {
	small := func(n int64) bool { return n == int64(int16(n)) }
	return &Model{
		WordBits: 32, Registers: 16, SavedRegisters: 8, FloatRegisters: 16,
		Load: 2, Store: 1, Branch: 2, Call: 4, Mul: 3, MulHigh: 4, Div: 30, Select: 1,
		PostIncrement: func(ir.MemType, int64) bool { return false },
		Immediate:     func(op ir.Op, n int64) bool { return op != ir.Mul && small(n) },
		Constant:      func(int64) int { return 1 },
		Addressable:   func(_ ir.MemType, a Address) bool { return a.Scale == 0 && small(a.Offset) },
	}
}

// Words returns how many registers a value of type t fills.
func (m *Model) Words(t ir.Type) int {
	switch {
	case t == ir.Void:
		return 0
	case t == ir.Tuple, t == ir.I64 && m.WordBits == 32, t == ir.F64 && m.FloatRegisters == 0:
		return 2
	}
	return 1
}

// IsFloatRegister reports whether a value of type t lives in a floating-point register.
func (m *Model) IsFloatRegister(t ir.Type) bool { return t.IsFloat() && m.FloatRegisters > 0 }

// Of estimates the cycles that v takes.
func (m *Model) Of(v *ir.Value) int {
	switch v.Op {
	case ir.Store:
		return m.Store * m.Words(v.Args[1].Type)
	case ir.Copy, ir.Fill:
		return (m.Load + m.Store) * int(min(v.Int/4+1, 1<<16))
	case ir.Call:
		return m.Call + len(v.Args) + calleeCycles
	case ir.Cmp:
		return m.Words(v.Args[0].Type)
	case ir.FCmp, ir.FToS, ir.FToU:
		return m.Operation(v.Op, v.Args[0].Type)
	}
	return m.Operation(v.Op, v.Type)
}

// Guesses for what a model does not list.
const (
	calleeCycles    = 20
	floatCycles     = 3
	softFloatCycles = 40
)

// Operation estimates the cycles of op on type t.
func (m *Model) Operation(op ir.Op, t ir.Type) int {
	words := m.Words(t)
	switch op {
	case ir.Phi, ir.Extract, ir.PtrToInt, ir.IntToPtr, ir.Trunc, ir.Unreachable:
		return 0
	case ir.Mul:
		return m.Mul*(2*words-1) + words - 1
	case ir.SMulHi, ir.UMulHi:
		return m.MulHigh*words*words + 6*(words-1)
	case ir.SMulWide, ir.UMulWide:
		return m.MulHigh
	case ir.SDiv, ir.UDiv, ir.SRem, ir.URem:
		return m.Div * words * words
	case ir.Shl, ir.LShr, ir.AShr, ir.RotR:
		return 2*words - 1
	case ir.Clz, ir.Ctz, ir.Popcount, ir.Bswap:
		return 4 * words
	case ir.Select:
		if m.Select == 0 {
			return m.Branch + words
		}
		return m.Select * words
	case ir.FAdd, ir.FSub, ir.FMul, ir.FCmp, ir.SToF, ir.UToF, ir.FToS, ir.FToU, ir.FConvert:
		return m.floating(words)
	case ir.FDiv:
		return 5 * m.floating(words)
	case ir.Load:
		return m.Load * words
	case ir.Jump, ir.Branch, ir.Return:
		return m.Branch
	case ir.Switch, ir.JumpTable:
		return m.Branch + m.Load
	}
	if op.IsLeaf() {
		return 0
	}
	return max(words, 1)
}

func (m *Model) floating(words int) int {
	if m.FloatRegisters == 0 {
		return softFloatCycles * words
	}
	return floatCycles
}
