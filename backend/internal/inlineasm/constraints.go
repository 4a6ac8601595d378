package inlineasm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A statement is an Asm whose constraints are being resolved.
type statement struct {
	*Dialect
	v        *ir.Value
	machine  *mir.Machine
	changed  mir.RegSet // its clobbers
	operands []*operand
}

type operand struct {
	ir.AsmOperand
	arg *ir.Value

	// One of these is set.
	constant bool
	class    mir.RegSet
	shares   *operand // the output whose registers an input has
	inFrame  bool

	special []string // its registers only carry it to or from these
	// direct marks an operand in memory that gcc addresses with no register of its own.
	// Programs rely on that, and write their outputs before they use it.
	direct bool

	sharedBy *operand
	words    int
	regs     []mir.Reg
	loose    bool // the allocator may choose other registers
	number   int  // of its first register, among the operands of the placed statement
}

func (o *operand) isEarly() bool { return strings.HasPrefix(o.Constraint, "=&") }

// holder returns the operand whose class and registers o has.
func (o *operand) holder() *operand { return cmp.Or(o.shares, o) }

// isExclusive reports whether o keeps both inputs and outputs out of its registers.
func (o *operand) isExclusive() bool { return o.isEarly() || o.sharedBy != nil || o.direct }

// classify decides whether o is a constant, or which registers it may have.
func (s *statement) classify(o *operand) error {
	letters := strings.TrimLeft(o.Constraint, "=&")
	if n, err := strconv.Atoi(letters); err == nil && !o.IsOutput() {
		if n < 0 || n >= len(s.operands) || !s.operands[n].IsOutput() || s.operands[n].sharedBy != nil {
			return fmt.Errorf("the constraint '%d' needs an output in a register that no other input shares", n)
		}
		o.shares, s.operands[n].sharedBy = s.operands[n], o
		return nil
	}
	o.words = 1
	if o.InMemory() {
		base, _ := o.arg.SplitOffset()
		isLocal := base.Op == ir.SlotAddr && base.Slot.Align <= int64(s.v.Block.Func.Module.Model.MaxAlign)
		o.class, o.direct = s.machine.General, isLocal || base.Op == ir.Global && s.Absolute
		return nil
	}
	r, isNamed := s.named(letters)
	for _, letter := range []byte(letters) {
		if !isNamed {
			o.constant = o.constant || !o.IsOutput() && s.isImmediate(letter, o.arg)
			o.class |= s.classOf(letter, o.Type)
		}
	}
	if !isNamed && !o.constant && o.class == 0 {
		s.classifySpecial(o, letters)
	}
	if floats := o.class & s.machine.Float; floats != 0 && (floats == o.class || o.Type.Value().IsFloat()) {
		o.class = floats
	} else if o.class &^= floats; s.size(o.Type) > s.size(ir.MemPtr) && !s.machine.Float.Has(r) {
		o.words = 2
	}
	if isNamed {
		o.class = mir.Span(r, r+mir.Reg(o.words)-1)
	}
	switch o.class &= mir.SetOf(s.machine.Order...); {
	case o.constant:
		o.class = 0
	case o.class != 0:
	case isNamed:
		return fmt.Errorf("'%s' is no register that an asm operand can have here", strings.Trim(letters, "{}"))
	case strings.ContainsFunc(letters, func(r rune) bool { return strings.ContainsRune("ins", r) || s.Immediates[byte(r)] != nil }):
		return fmt.Errorf("the asm constraint '%s' needs a constant that is in its range", letters)
	default:
		return fmt.Errorf("the asm constraint '%s' is not supported on this target", letters)
	}
	return nil
}

func (s *statement) classifySpecial(o *operand, letters string) {
	word := s.size(ir.MemPtr)
	words := int((s.size(o.Type) + word - 1) / word)
	for _, letter := range []byte(letters) {
		if names := s.Special[letter]; len(names) >= words {
			o.class, o.special = s.machine.General, names[:words]
		}
	}
}

func (s *statement) size(t ir.MemType) int64 { return s.v.Block.Func.Module.Model.Size(t) }

func (s *statement) classOf(letter byte, t ir.MemType) mir.RegSet {
	if strings.IndexByte("gXp", letter) >= 0 {
		letter = 'r'
	}
	return s.Class(letter, t)
}

func (s *statement) isImmediate(letter byte, x *ir.Value) bool {
	base, _ := constantOf(x)
	switch {
	case base == nil:
		return false
	case letter == 'i' || letter == 'X':
		return true
	case base.Op == ir.Global:
		return letter == 's'
	case letter == 'g':
		return x.Int == int64(int32(x.Int))
	}
	return letter == 'n' || s.Immediates[letter] != nil && s.Immediates[letter](x.Int)
}

// constantOf returns x as a number, or as a symbol and an offset; or nil.
func constantOf(x *ir.Value) (base *ir.Value, offset int64) {
	if x.Op == ir.Const {
		return x, 0
	}
	if x.Op == ir.PtrToInt {
		x = x.Args[0]
	}
	if base, offset = x.SplitOffset(); base.Op != ir.Global {
		return nil, 0
	}
	return base, offset
}

var errTooFewRegisters = errors.New("the operands and clobbers of the asm statement need more registers than there are, or the same one twice")

// assign gives registers to the operands, to those with the least choice first.
// An input and an output share one only if nothing else is left.
func (s *statement) assign() error {
	waiting := slices.DeleteFunc(slices.Clone(s.operands), func(o *operand) bool { return o.class == 0 })
	choice := func(o *operand) int {
		if o.isExclusive() {
			return 2*o.class.Len()/o.words - 1
		}
		return 2 * o.class.Len() / o.words
	}
	slices.SortStableFunc(waiting, func(a, b *operand) int { return choice(a) - choice(b) })
	inputs, outputs := s.changed, s.changed
	for _, o := range waiting {
		switch o.regs = s.pick(o, inputs|outputs); {
		case o.regs != nil || o.isExclusive():
		case o.IsOutput():
			o.regs = s.pick(o, outputs)
		default:
			o.regs = s.pick(o, inputs)
		}
		if o.regs == nil {
			return errTooFewRegisters
		}
		if o.IsOutput() || o.isExclusive() {
			outputs |= mir.SetOf(o.regs...)
		}
		if !o.IsOutput() || o.isExclusive() {
			inputs |= mir.SetOf(o.regs...)
		}
	}
	return nil
}

// freeAddresses takes their registers from the direct operands. It is the last
// resort, as an address in the frame suits fewer instructions.
func (s *statement) freeAddresses() {
	for _, o := range s.operands {
		if o.regs = nil; o.direct {
			base, _ := o.arg.SplitOffset()
			o.class, o.constant, o.inFrame = 0, base.Op == ir.Global, base.Op == ir.SlotAddr
		}
	}
}

// pick returns registers for o that are not taken, or nil. Unless the class is
// just one pair, a pair is an even register of the machine and the next.
func (s *statement) pick(o *operand, taken mir.RegSet) []mir.Reg {
	free := o.class &^ taken
	if o.words == 2 && o.class.Len() == 2 && free == o.class {
		return slices.Collect(free.All())
	}
	for _, r := range s.machine.Order {
		switch {
		case !free.Has(r):
		case o.words == 1:
			return []mir.Reg{r}
		case r%2 == 1 && free.Has(r+1): // registers are numbered from 1
			return []mir.Reg{r, r + 1}
		}
	}
	return nil
}

// mostLoose is the most registers that a statement may need for the allocator to choose any.
const mostLoose = 6

// loosen leaves to the allocator the operands that may have any register of a
// bank, if it is sure to succeed even with one for each.
func (s *statement) loosen() {
	for _, bank := range []mir.RegSet{s.machine.General, s.machine.Float} {
		var loose []*operand
		free, total := bank&^s.changed, 0
		for _, o := range s.operands {
			if total += len(o.holder().regs); len(o.regs) == 1 && o.class == bank {
				loose = append(loose, o)
			} else {
				free &^= mir.SetOf(o.regs...)
			}
		}
		for _, o := range loose {
			o.loose = total <= mostLoose && len(loose) < free.Len()
		}
	}
}
