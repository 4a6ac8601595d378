package mir

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// Traits is a set of facts about an opcode.
type Traits uint16

// The traits.
const (
	Loads  Traits = 1 << iota // reads the memory at Addr
	Stores                    // writes the memory at Addr
	Calls
	Pinned      // has an effect that its operands do not show: it neither moves nor goes
	Terminates  // ends its block
	Branches    // terminates, and goes to the first of two successors if Cond holds
	Returns     // terminates, and leaves the function: a return or a tail call
	Commutes    // its first two uses may be exchanged
	PrefersTied // is cheaper if its first def and first use share a register
	SetsFlags
	ReadsFlags
	Addresses // computes Addr, but touches no memory
	Hints     // tells the cache about Addr: it may move freely, but must not go
)

// An Opcode is a kind of instruction. Opcodes are compared by address, and never change.
type Opcode struct {
	Name    string
	Format  string // the operands; see Instr.Format
	Traits  Traits
	Latency int // cycles until the result can be used; 0 means 1

	// Tied says how many of the first defs must share a register with the use
	// in the same position. The allocator adds the copies that this takes.
	Tied int
	// Apart has, for each def, a mask of the uses whose registers it must not share.
	Apart []uint8
	// DefRegs and UseRegs give, by position, the registers that an operand may
	// have. A missing or empty set stands for the Machine's usual one.
	DefRegs, UseRegs []RegSet
	// Assembly is set in the opcode that a statement of inline assembly has to itself.
	Assembly *ir.Assembly
	// InFrame holds the operands of that statement which are local slots.
	// The frame adds their base to its uses.
	InFrame []Address
}

// Is reports whether op has any of the traits t.
func (op *Opcode) Is(t Traits) bool { return op.Traits&t != 0 }

// The opcodes that every target has.
var (
	// Copy moves its use to its def. It may change the flags. After allocation
	// its Mem.Type is MemF32 if it is known to move no more than that.
	Copy = &Opcode{Name: "copy", Format: "%d0, %u0"}
	// Undefined defines a register as anything, and becomes no code.
	Undefined = &Opcode{Name: "undefined", Format: "%d0"}
	// Jump goes to the block's only successor.
	Jump = &Opcode{Name: "jump", Traits: Terminates}
	// Unreachable ends a block that control never leaves.
	Unreachable = &Opcode{Name: "unreachable", Traits: Terminates}
)

// An Instr is an instruction. Defs and Uses hold all of its registers, and it
// reads the uses before it writes the defs. Of the machine's registers, a value
// in one that can be allocated lives only within a block until allocation.
type Instr struct {
	Op         *Opcode
	Defs, Uses []Reg
	Clobbers   RegSet // changed as well, like the defs; a def may be among them

	Imm  int64
	Aux  int32      // a second small operand, such as a shift; its meaning is the target's
	Sym  *ir.Symbol // a callee, or an address to which Imm is added
	Addr Address
	Mem  ir.Access

	// Cond is what a branch or a predicated instruction tests. A target may add
	// conditions of its own, from FirstTargetCond on, in pairs that negate each other.
	Cond       ir.Cond
	Predicated bool
	// Remat marks an instruction with one def and no use, which gives the same
	// result wherever it runs.
	Remat bool

	Table  *ir.Table // of a jump table; its cases index the block's successors
	Target *Block    // of a jump or a branch, once the layout is final
	Pos    ir.Pos
}

// FirstTargetCond is the first condition that the IR does not use.
const FirstTargetCond = ir.ULe + 1

// An Address is the sum of the parts that it has. Its registers are the last of
// the instruction's uses: the base, and then the index.
type Address struct {
	HasBase, HasIndex bool
	Mode              uint8 // a variant of the target's own; 0 is the plain sum
	Shift             uint8 // of the index, to the left
	Offset            int64
	Sym               *ir.Symbol
	Slot              *Slot // never with a base; the frame replaces it by one
}

// New returns an instruction with one def, or with none if def is NoReg.
func New(op *Opcode, def Reg, uses ...Reg) *Instr {
	// One allocation serves the usual instruction.
	block := &struct {
		in   Instr
		regs [4]Reg
	}{}
	in := &block.in
	in.Op, in.Defs, in.Uses = op, block.regs[:0:1], append(block.regs[1:1], uses...)
	if def != NoReg {
		in.Defs = append(in.Defs, def)
	}
	return in
}

// UsesSlot reports whether in addresses a slot, before the frame resolves them.
func (in *Instr) UsesSlot() bool { return in.Addr.Slot != nil || len(in.Op.InFrame) > 0 }

// WithImm sets the immediate operand.
func (in *Instr) WithImm(n int64) *Instr {
	in.Imm = n
	return in
}

// WithCond sets the condition.
func (in *Instr) WithCond(c ir.Cond) *Instr {
	in.Cond = c
	return in
}

// At sets the address and appends its registers, either of which may be NoReg.
func (in *Instr) At(a Address, base, index Reg) *Instr {
	a.HasBase, a.HasIndex = base != NoReg, index != NoReg
	in.Addr = a
	if a.HasBase {
		in.Uses = append(in.Uses, base)
	}
	if a.HasIndex {
		in.Uses = append(in.Uses, index)
	}
	return in
}

// Operands returns the uses that are no part of the address.
func (in *Instr) Operands() []Reg {
	n := len(in.Uses)
	if in.Addr.HasBase {
		n--
	}
	if in.Addr.HasIndex {
		n--
	}
	return in.Uses[:n:n]
}

// Base returns the base register of the address, or NoReg.
func (in *Instr) Base() Reg {
	if !in.Addr.HasBase {
		return NoReg
	}
	return in.Uses[len(in.Operands())]
}

// Index returns the index register of the address, or NoReg.
func (in *Instr) Index() Reg {
	if !in.Addr.HasIndex {
		return NoReg
	}
	return in.Uses[len(in.Uses)-1]
}

// Readdress replaces the address.
func (in *Instr) Readdress(a Address, base, index Reg) *Instr {
	in.Uses = in.Operands()
	return in.At(a, base, index)
}

// Clone returns a copy that shares no registers with in.
func (in *Instr) Clone() *Instr {
	c := *in
	c.Defs, c.Uses = slices.Clone(in.Defs), slices.Clone(in.Uses)
	return &c
}

// Reads returns the machine's registers that in reads.
func (in *Instr) Reads() RegSet {
	s := SetOf(in.Uses...)
	if in.Predicated || in.Op.Is(ReadsFlags) {
		s |= SetOf(Flags)
	}
	return s
}

// Writes returns the machine's registers that in may change.
func (in *Instr) Writes() RegSet {
	s := SetOf(in.Defs...) | in.Clobbers
	if in.Op.Is(SetsFlags | Calls) {
		s |= SetOf(Flags)
	}
	return s
}

// HasEffect reports whether in must run even if its defs are unused.
func (in *Instr) HasEffect() bool {
	return in.Mem.Volatile || in.Op.Is(Stores|Calls|Pinned|Terminates|Hints)
}

// IsRecipe reports whether in could compute its value again at any other point.
func (in *Instr) IsRecipe() bool {
	return in.Remat && len(in.Defs) == 1 && len(in.Uses) == 0 && in.Clobbers&^SetOf(Flags) == 0 && !in.HasEffect()
}

// A RecipeKey is equal for recipes that compute the same value.
type RecipeKey struct {
	op   *Opcode
	imm  int64
	aux  int32
	sym  *ir.Symbol
	addr Address
}

// RecipeKey returns the key of the recipe in.
func (in *Instr) RecipeKey() RecipeKey { return RecipeKey{in.Op, in.Imm, in.Aux, in.Sym, in.Addr} }

// MayReturnTwice reports whether in could be the call of setjmp in a function that has one.
func (in *Instr) MayReturnTwice() bool {
	return in.Op.Is(Calls) && (in.Sym == nil || in.Sym.Has(ir.ReturnsTwice))
}

// SameOperation reports whether in and other differ at most in their registers and position.
func (in *Instr) SameOperation(other *Instr) bool {
	return in.Op == other.Op && len(in.Defs) == len(other.Defs) && len(in.Uses) == len(other.Uses) &&
		in.Clobbers == other.Clobbers && in.Imm == other.Imm && in.Aux == other.Aux && in.Sym == other.Sym &&
		in.Addr == other.Addr && in.Mem == other.Mem && in.Cond == other.Cond && in.Predicated == other.Predicated &&
		in.Table == other.Table && in.Target == other.Target
}
