package legalizer

import "github.com/hoistcc/hoist/middle/ir"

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
