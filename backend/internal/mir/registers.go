// Package mir is the machine IR: a target's own instructions, described well
// enough that one scheduler, one allocator and one layout serve every target.
//
// Until allocation, condition flags are never live between two instructions. A
// comparison and its user, or an addition and its carry, are one instruction
// that the target expands afterwards, so spills and copies may go anywhere.
package mir

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Reg is a register. Each target numbers its own from 1.
type Reg int32

// Register numbers with a fixed meaning.
const (
	NoReg        Reg = 0
	Flags        Reg = 63 // the condition flags
	FirstVirtual Reg = 64
)

// IsVirtual reports whether r still needs a register of the machine.
func (r Reg) IsVirtual() bool { return r >= FirstVirtual }

// A RegSet is a set of the machine's registers.
type RegSet uint64

// SetOf returns the set of the machine's registers among regs.
func SetOf(regs ...Reg) RegSet {
	var s RegSet
	for _, r := range regs {
		s |= 1 << uint(r)
	}
	return s
}

// Span returns the registers from first to last, inclusive.
func Span(first, last Reg) RegSet { return 2<<last - 1<<first }

// Has reports whether r is in s.
func (s RegSet) Has(r Reg) bool { return s>>uint(r)&1 != 0 }

// Len returns the number of registers in s.
func (s RegSet) Len() int { return bits.OnesCount64(uint64(s)) }

// First returns the lowest register in s, or NoReg.
func (s RegSet) First() Reg { return Reg(bits.TrailingZeros64(uint64(s)) % 64) }

// All yields the registers of s in ascending order.
func (s RegSet) All() iter.Seq[Reg] {
	return func(yield func(Reg) bool) {
		for rest := s; rest != 0 && yield(rest.First()); rest &= rest - 1 {
		}
	}
}

// A Machine describes a target's registers, and how to move them to and from the stack.
type Machine struct {
	Names []string // by register
	// Order lists the registers that may be allocated, the most desirable first.
	Order []Reg
	// General and Float are the registers that an integer or a floating-point
	// operand may have, unless its opcode says otherwise. A register in Order
	// that is in neither holds integers, but only Copy and the opcodes that name
	// it can reach it: it serves as cheap spill space.
	General, Float RegSet
	// ForwardOffsets says that the offset of an access cannot be negative.
	ForwardOffsets bool
	// Linkage are the registers that a call may change on its way, whatever the callee does.
	Linkage RegSet
	// Saved are the registers that a function must restore if it changes them,
	// and SaveCost the cycles that this takes for each.
	Saved    RegSet
	SaveCost int
	// A function that moves its StackPointer reaches its slots from the FramePointer,
	// one of the Saved registers. MoveStack is a Pinned copy to or from the former.
	StackPointer, FramePointer Reg
	MoveStack                  *Opcode

	// DelaySlots says that a branch costs as much taken as not, and a jump little more.
	DelaySlots bool
	// BranchReach, if not 0, is how many instructions a conditional branch can span.
	BranchReach int

	// Load and Store move a register that holds type t from or to a slot. They
	// need no other register, however far the slot turns out to be.
	Load, Store         func(r Reg, t ir.Type, s *Slot) *Instr
	LoadCost, StoreCost int
	// Fold, if not nil, returns an instruction that does what in does with s in
	// place of every mention of r, which holds type t; or nil.
	Fold func(in *Instr, r Reg, t ir.Type, s *Slot) *Instr
}

// Without returns a machine on which some general registers cannot be allocated.
func (m Machine) Without(reserved RegSet) *Machine {
	m.Order = slices.DeleteFunc(slices.Clone(m.Order), reserved.Has)
	m.General &^= reserved
	return &m
}
