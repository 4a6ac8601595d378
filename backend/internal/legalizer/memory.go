package legalizer

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/ir"
)

func unsignedOfSize(size int64) ir.MemType {
	return [...]ir.MemType{1: ir.MemU8, 2: ir.MemU16, 4: ir.MemI32, 8: ir.MemI64}[size]
}

// isMisaligned reports whether the machine might fault on the load or store v.
func (l *Legalizer) isMisaligned(v *ir.Value) bool {
	size, t := l.model.Size(v.Mem.Type), v.Mem.Type.Value()
	needed := size
	if l.isSplit(t) {
		needed = 4
	}
	anywhere := l.rules.Unaligned || size == 1 || l.rules.UnalignedWords && size == 4 && !t.IsFloat()
	return !anywhere && int64(v.Mem.Align) < needed
}

// VerifyAlignment checks that the passes which follow Run have brought back no
// misaligned access. Instruction selection would not notice one, and nor may QEMU.
func VerifyAlignment(f *ir.Func, rules *Rules) error {
	l := &Legalizer{Func: f, rules: rules, model: &f.Module.Model}
	for v := range f.Values() {
		if (v.Op == ir.Load || v.Op == ir.Store) && l.isMisaligned(v) {
			return fmt.Errorf("internal error: a %v of %v is aligned to only %d after legalization", v.Op, v.Mem.Type, v.Mem.Align)
		}
	}
	return nil
}

// splitMisaligned does an access that the machine would fault on in two halves.
func (l *Legalizer) splitMisaligned(v *ir.Value) bool {
	if !l.isMisaligned(v) {
		return false
	}
	size, t := l.model.Size(v.Mem.Type), v.Mem.Type.Value()
	b, half := ir.Before(v), size/2
	whole := b.Const(unsignedOfSize(size).Value(), 0)
	for _, offset := range []int64{0, half} {
		access, shift := v.Mem.Offset(offset, unsignedOfSize(half)), l.shiftOf(offset, half, size)
		at := b.Imm(ir.PtrAdd, v.Args[0], offset)
		if v.Op == ir.Store {
			b.Store(access, at, resize(b, ir.I32, b.Imm(ir.LShr, asInteger(b, v.Args[1]), shift)))
			continue
		}
		if v.Mem.Type == ir.MemS16 && shift != 0 {
			access.Type = ir.MemS8
		}
		whole = b.Binary(ir.Or, whole, b.Imm(ir.Shl, resize(b, whole.Type, b.Load(access, at)), shift))
	}
	if v.Op == ir.Load {
		v.ReplaceUses(fromInteger(b, t, whole))
	}
	v.Remove()
	return true
}

// resize converts between the integer types, without a sign.
func resize(b *ir.Builder, t ir.Type, v *ir.Value) *ir.Value {
	switch t {
	case v.Type:
		return v
	case ir.I64:
		return b.Unary(ir.ZExt, t, v)
	}
	return b.Unary(ir.Trunc, t, v)
}

func copyBytes(b *ir.Builder, to, from *ir.Value, size, align int64) {
	b.Insert(ir.Copy, ir.Void, ir.Attrs{Int: size, Mem: ir.Access{Align: uint8(min(align, 4))}}, to, from)
}

// The most accesses into which a copy or a fill is unrolled.
const (
	mostUnrolled        = 16
	mostUnrolledForSize = 3
)

// expandBlock turns a Copy or a Fill into loads and stores, a loop or a library call.
func (l *Legalizer) expandBlock(v *ir.Value) bool {
	if v.Int > 0 && l.rules.Native(v) {
		return false
	}
	unit, limit := int64(l.model.PointerSize), int64(mostUnrolled)
	if !l.rules.Unaligned && !l.rules.UnalignedWords {
		unit = min(unit, max(1, int64(v.Mem.Align)))
	}
	if l.ForSize {
		limit = mostUnrolledForSize
	}
	name := map[ir.Op]string{ir.Copy: "memcpy", ir.Fill: "memset"}[v.Op]
	own := l.Func.Module.Lookup(name)
	switch b := ir.Before(v); {
	case v.Int <= limit*unit:
		l.unrollBlock(b, v, 0, unit)
	case v.Mem.Volatile || l.Func.Module.NoBuiltin || own != nil && own.Func != nil:
		l.loopBlock(v, unit) // a program's own memcpy must not come to call itself
	default:
		l.call(b, &ir.Symbol{Name: name, IsFunc: true}, ir.Void, v.Args[0], v.Args[1], b.Word(v.Int))
	}
	v.Remove()
	return true
}

// unrollBlock does the part of a Copy or a Fill from an offset on.
func (l *Legalizer) unrollBlock(b *ir.Builder, v *ir.Value, offset, unit int64) {
	for ; offset < v.Int; offset += unit {
		for offset+unit > v.Int {
			unit /= 2
		}
		moveUnit(b, v, v.Mem.Offset(offset, unsignedOfSize(unit)), b.Word(offset))
	}
}

func (l *Legalizer) loopBlock(v *ir.Value, unit int64) {
	head, b := v.Block, ir.Before(v)
	rest, body, end := head.SplitBefore(v), l.Func.NewBlock(), v.Int/unit*unit
	b.Enter(head)
	b.Jump(body)
	b.Enter(body)
	offset := body.NewPhi(l.model.Word(), b.Word(0))
	moveUnit(b, v, v.Mem.Offset(unit, unsignedOfSize(unit)), offset)
	next := b.Imm(ir.Add, offset, unit)
	b.Branch(b.Compare(ir.Ne, next, b.Word(end)), body, rest)
	offset.AddArg(next)
	l.unrollBlock(ir.Before(v), v, end, unit)
}

// moveUnit does one access's worth of a Copy or a Fill.
func moveUnit(b *ir.Builder, v *ir.Value, access ir.Access, offset *ir.Value) {
	var data *ir.Value
	switch {
	case v.Op == ir.Copy:
		data = b.Load(access, b.Binary(ir.PtrAdd, v.Args[1], offset))
	case access.Type == ir.MemU8:
		data = v.Args[1]
	default:
		data = b.Imm(ir.Mul, resize(b, access.Type.Value(), b.Narrow(ir.MemU8, v.Args[1])), 0x0101010101010101)
	}
	b.Store(access, b.Binary(ir.PtrAdd, v.Args[0], offset), data)
}
