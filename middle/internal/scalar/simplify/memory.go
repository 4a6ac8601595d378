package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// Past these numbers of accesses, the back end's copies and fills are as good.
const (
	maxCopyPieces = 2
	maxFillPieces = 4
)

// access simplifies a load, a store, a copy or a fill.
func (s *simplifier) access(v *ir.Value) *ir.Value {
	if !v.Mem.Volatile || v.Args[0].Op == ir.Const { // a device's packed register is accessed whole
		s.raiseAlignment(v)
	}
	if v.Mem.Volatile {
		return nil
	}
	switch v.Op {
	case ir.Load:
		return s.load(v)
	case ir.Store:
		return s.store(v)
	}
	return s.bulk(v)
}

func (s *simplifier) raiseAlignment(v *ir.Value) {
	useful := uint8(s.Module.Model.PointerSize)
	if v.Mem.Type != 0 {
		useful = uint8(s.Module.Model.Size(v.Mem.Type))
	}
	if v.Mem.Align >= useful {
		return
	}
	align := min(useful, s.bits.Alignment(v.Args[0]))
	if v.Op == ir.Copy {
		align = min(align, s.bits.Alignment(v.Args[1]))
	}
	if align > v.Mem.Align && s.c.Step() {
		v.Mem.Align = align
	}
}

func (s *simplifier) load(v *ir.Value) *ir.Value {
	base, offset := v.Args[0].SplitOffset()
	if leaf, addend := s.ReadOnlyPart(base, offset, v.Mem.Type); leaf != nil {
		if addend != 0 {
			return s.Imm(ir.PtrAdd, leaf, addend)
		}
		return leaf
	}
	if !single(v) {
		return nil
	}
	mem := v.Mem
	switch user := v.Uses()[0].User; {
	case user.Op == ir.SExt8 && mem.Type == ir.MemU8:
		mem.Type = ir.MemS8
	case user.Op == ir.SExt16 && mem.Type == ir.MemU16:
		mem.Type = ir.MemS16
	default:
		return nil
	}
	// The user drops the mask, and then itself.
	return s.Narrow(v.Mem.Type, s.Load(mem, v.Args[0]))
}

func (s *simplifier) store(v *ir.Value) *ir.Value {
	switch x := v.Args[1]; {
	case x.Op == ir.Undef:
		return v
	case v.Mem.Type.IsNarrow():
		if a := s.forBits(x, bits.DemandOn(v, 1, 0)); a != x {
			return s.Store(v.Mem, v.Args[0], a)
		}
	case x.Op == ir.Bitcast && !s.c.Legalized:
		return s.Store(v.Mem.Offset(0, x.Args[0].Type.Mem()), v.Args[0], x.Args[0])
	}
	return nil
}

// bulk turns a small copy or fill into loads and stores.
func (s *simplifier) bulk(v *ir.Value) *ir.Value {
	to, from := v.Args[0], v.Args[1]
	if v.Int == 0 || to == from {
		return v
	}
	size, limit := min(v.Int&-v.Int, int64(s.Module.Model.PointerSize)), int64(maxCopyPieces)
	if !s.c.Cost.Unaligned {
		size = min(size, max(int64(v.Mem.Align), 1))
	}
	if v.Op == ir.Fill {
		limit = maxFillPieces
	}
	if v.Int > size*limit || v.Op == ir.Fill && from.Op != ir.Const || s.c.Legalized {
		return nil
	}
	var values [maxFillPieces]*ir.Value
	part := func(i int64) ir.Access { return v.Mem.Offset(i*size, ir.UnsignedMem(size)) }
	for i := range v.Int / size {
		if v.Op == ir.Fill {
			values[i] = s.Repeated(part(i).Type, byte(from.Int))
		} else {
			values[i] = s.Load(part(i), s.Imm(ir.PtrAdd, from, i*size))
		}
	}
	for i := range v.Int / size {
		s.Store(part(i), s.Imm(ir.PtrAdd, to, i*size), values[i])
	}
	return v
}

// libraryCall simplifies a call of the C library whose arguments have become constant.
func (s *simplifier) libraryCall(v *ir.Value) *ir.Value {
	callee := v.Callee()
	if callee == nil || callee.Func != nil || callee.AliasOf != nil || callee.Linkage != ir.External || s.Module.NoBuiltin || s.c.Legalized {
		return nil
	}
	word, args := s.Module.Model.Word(), v.Args[1:]
	if callee.Name == "strlen" && len(args) == 1 && v.Type == word && args[0].Type == ir.Ptr {
		return s.stringLength(args[0])
	}
	if len(args) != 3 || v.Type != ir.Ptr || args[0].Type != ir.Ptr || args[2].Op != ir.Const || args[2].Type != word || args[2].Int < 0 {
		return nil
	}
	attrs := ir.Attrs{Int: args[2].Int, Mem: ir.Access{Align: 1}}
	switch {
	case callee.Name == "memcpy" && args[1].Type == ir.Ptr:
		s.Insert(ir.Copy, ir.Void, attrs, args[0], args[1])
	case callee.Name == "memset" && args[1].Type == ir.I32:
		s.Insert(ir.Fill, ir.Void, attrs, args[0], args[1])
	default:
		return nil
	}
	return args[0]
}

func (s *simplifier) stringLength(p *ir.Value) *ir.Value {
	base, offset := p.SplitOffset()
	for n := int64(0); ; n++ {
		switch char, _ := s.ReadOnlyPart(base, offset+n, ir.MemU8); {
		case char == nil:
			return nil
		case char.Int == 0:
			return s.Word(n)
		}
	}
}
