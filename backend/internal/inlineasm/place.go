package inlineasm

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Place rewrites the statements in f. Its error is the program's, and has a position.
func (d *Dialect) Place(f *ir.Func) error {
	d.findThreadLocals(f)
	reserved := d.Reserved
	if f.MovesStack() {
		reserved |= mir.SetOf(d.Machine.FramePointer)
	}
	m := d.Machine.Without(reserved)
	for v := range f.Values() {
		if v.Op != ir.Asm || v.Type != ir.Void {
			continue
		}
		if err := (&statement{Dialect: d, v: v, machine: m}).place(); err != nil {
			return fmt.Errorf("%v: error: %w", v.Pos, err)
		}
	}
	return nil
}

func (s *statement) place() (err error) {
	if s.changed, err = s.clobbers(s.v.Asm); err != nil {
		return err
	}
	if needed := s.changed & s.Machine.General &^ s.machine.General; needed != 0 {
		return fmt.Errorf("asm cannot clobber %s, which this function needs for its frame or its addresses", s.machine.Name(needed.First()))
	}
	for i, o := range s.v.Asm.Operands {
		s.operands = append(s.operands, &operand{AsmOperand: o, arg: s.v.Args[i]})
	}
	for _, o := range s.operands {
		if err := s.classify(o); err != nil {
			return err
		}
	}
	if s.assign() != nil {
		s.freeAddresses()
		if err := s.assign(); err != nil {
			return err
		}
	}
	s.loosen()
	return s.rewrite()
}

// inOrder returns the outputs and then the inputs that have registers. Those
// that the allocator must tie together come first among each.
func (s *statement) inOrder() (outputs, inputs []*operand) {
	for _, tied := range []bool{true, false} {
		for _, o := range s.operands {
			switch h := o.holder(); {
			case o.constant || o.inFrame || tied != (h.loose && h.sharedBy != nil):
			case o.IsOutput() && tied:
				outputs, inputs = append(outputs, o), append(inputs, o.sharedBy)
			case o.IsOutput():
				outputs = append(outputs, o)
			case !tied:
				inputs = append(inputs, o)
			}
		}
	}
	return outputs, inputs
}

// slotPlus and an offset are the constraint of a placed operand in the frame.
const slotPlus = "slot+"

func (s *statement) rewrite() (err error) {
	b, placed := ir.Before(s.v), &ir.Assembly{Clobbers: s.v.Asm.Clobbers}
	if s.v.Asm.TouchesMemory() && !slices.Contains(placed.Clobbers, "memory") {
		placed.Clobbers = append(slices.Clone(placed.Clobbers), "memory")
	}
	outputs, inputs := s.inOrder()
	var args []*ir.Value
	for _, o := range slices.Concat(outputs, inputs) {
		o.number = len(placed.Operands)
		for i := range o.holder().regs {
			placed.Operands = append(placed.Operands, s.placedOperand(o, i))
			if !o.IsOutput() {
				args = append(args, word(b, o, i, placed.Operands[o.number+i].Type.Value()))
			}
		}
	}
	for _, o := range s.operands {
		if o.inFrame { // passes may compute a sum in some other way, but leave the slot itself alone
			slot, offset := o.arg.SplitOffset()
			o.number, args = len(placed.Operands), append(args, slot)
			placed.Operands = append(placed.Operands, ir.AsmOperand{Constraint: fmt.Sprint(slotPlus, offset), Type: ir.MemPtr})
		}
	}
	if placed.Text, err = s.text(); err != nil {
		return err
	}
	t := ir.Tuple
	switch len(placed.Operands) - len(args) {
	case 0:
		t = ir.Void
	case 1:
		t = placed.Operands[0].Type.Value()
	}
	storeOutputs(b, b.Asm(placed, t, args...), outputs)
	s.v.Remove()
	return nil
}

// placedOperand describes register number i of o.
func (s *statement) placedOperand(o *operand, i int) ir.AsmOperand {
	h, t := o.holder(), o.Type
	switch isFloat, wide := s.machine.Float.Has(h.regs[0]), s.size(t) == 8; {
	case o.InMemory():
		t = ir.MemPtr
	case isFloat && wide:
		t = ir.MemF64
	case isFloat:
		t = ir.MemF32
	case h.words == 2 || t == ir.MemF32 || s.size(t) > s.size(ir.MemPtr):
		t = ir.MemI32
	case t == ir.MemF64:
		t = ir.MemI64
	}
	letters := "{" + strings.Fields(s.Names[h.regs[i]])[0] + "}"
	switch {
	case h.loose && h != o:
		letters = strconv.Itoa(h.number)
	case h.loose:
		letters = "r"
	}
	kind := strings.TrimSuffix(o.Constraint, strings.TrimLeft(o.Constraint, "=&"))
	if o.IsOutput() && slices.ContainsFunc(s.operands, func(m *operand) bool { return m.direct && m.loose }) {
		kind = "=&"
	}
	return ir.AsmOperand{Constraint: kind + letters, Type: t}
}

// word returns the value, of type t, of register number i of the input o. A pair is in the order of memory.
func word(b *ir.Builder, o *operand, i int, t ir.Type) *ir.Value {
	x, model := o.arg, &b.Module.Model
	if x.Type == t && o.holder().words == 1 {
		return x
	}
	integer := func(t ir.Type) ir.Type { return map[int]ir.Type{32: ir.I32, 64: ir.I64}[model.Bits(t)] }
	switch {
	case x.Type == ir.Ptr:
		x = b.Unary(ir.PtrToInt, model.Word(), x)
	case x.Type.IsFloat():
		x = b.Unary(ir.Bitcast, integer(x.Type), x)
	}
	if o.holder().words == 2 && (i == 0) == model.BigEndian {
		if x.Type == ir.I32 {
			x = b.Unary(ir.ZExt, ir.I64, x)
		}
		x = b.Imm(ir.LShr, x, 32)
	}
	if x.Type != integer(t) {
		x = b.Unary(ir.Trunc, ir.I32, x)
	}
	switch {
	case t.IsFloat():
		return b.Unary(ir.Bitcast, t, x)
	case t == ir.Ptr:
		return b.Unary(ir.IntToPtr, t, x)
	}
	return x
}

func storeOutputs(b *ir.Builder, asm *ir.Value, outputs []*operand) {
	results := []*ir.Value{asm}
	if asm.Type == ir.Tuple {
		results = nil
		for i, o := range asm.Asm.Operands[:asm.NumResults()] {
			results = append(results, b.Extract(o.Type.Value(), asm, i))
		}
	}
	for _, o := range outputs {
		for i := range o.regs {
			x, t := results[o.number+i], asm.Asm.Operands[o.number+i].Type
			if o.Type.IsNarrow() && x.Type.IsFloat() {
				x, t = b.Unary(ir.Bitcast, ir.I32, x), o.Type
			}
			size := b.Module.Model.Size(t)
			b.Store(ir.Access{Type: t, Align: uint8(min(size, int64(b.Module.Model.WideAlign)))}, b.Imm(ir.PtrAdd, o.arg, int64(i)*size), x)
		}
	}
}

// Low returns the register of an operand that has the less significant word.
func Low(regs []mir.Reg, bigEndian bool) mir.Reg {
	if bigEndian {
		return regs[len(regs)-1]
	}
	return regs[0]
}
