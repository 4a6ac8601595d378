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
