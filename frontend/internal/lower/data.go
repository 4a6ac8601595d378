package lower

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	// wordAlign lets aggregates and strings be moved a word at a time.
	wordAlign = 4
	// vectorAlign is what 64-bit System V promises of arrays at least that large.
	vectorAlign = 16
)

func partsOf(s *tree.Symbol) []tree.Part {
	if s.Init == nil {
		return nil
	}
	return s.Init.Parts
}

// objectSize returns the size of s, with the elements that its initializer
// gives to a flexible array member.
func objectSize(s *tree.Symbol) int64 {
	if parts := partsOf(s); len(parts) > 0 && isOpenEnded(s.Type) {
		return max(s.Type.Size(), parts[len(parts)-1].End())
	}
	return s.Type.Size()
}

// isOpenEnded reports whether an object of type t may be larger than t.
func isOpenEnded(t *types.Type) bool {
	if t.Kind == types.Union {
		return slices.ContainsFunc(t.Record.Fields, func(f *types.Field) bool { return isOpenEnded(f.Type) })
	}
	if t.Kind == types.Struct && len(t.Record.Fields) > 0 {
		return isOpenEnded(t.Record.Fields[len(t.Record.Fields)-1].Type)
	}
	return t.Kind == types.Array && t.Len <= 0
}

// generousAlign returns the alignment that we give to an object of our own.
func generousAlign(t *types.Type) int64 {
	if t.IsAggregate() && t.Size() >= wordAlign {
		return max(t.Align(), wordAlign)
	}
	return t.Align()
}

func (u *unit) staticAlign(s *tree.Symbol) int64 {
	switch {
	case s.Section != "": // the program controls the layout
		return 1
	case s.MinAlign != 0:
		return s.Type.Align()
	case u.Model.PointerSize == 8 && s.Type.Kind == types.Array && s.Type.Size() >= vectorAlign:
		return vectorAlign
	}
	return generousAlign(s.Type)
}

// stringLiteral returns the object that s designates.
func (u *unit) stringLiteral(s *tree.String) *ir.Symbol {
	sym := u.literals[string(s.Data)]
	if sym == nil {
		sym = u.addLiteral(".Lstr", &ir.Data{Bytes: s.Data}, int64(len(s.Data)))
		u.literals[string(s.Data)] = sym
	}
	sym.Align = max(sym.Align, generousAlign(s.T))
	return sym
}

func (u *unit) addLiteral(stem string, data *ir.Data, size int64) *ir.Symbol {
	return u.addLocal(stem, &ir.Symbol{Linkage: ir.Internal, Data: data, Size: size, Align: 1, ReadOnly: true, Literal: true})
}

// image returns the first size bytes of an object whose parts are constants.
func (u *unit) image(parts []tree.Part, size int64) *ir.Data {
	d := &ir.Data{}
	for _, p := range parts {
		switch e := p.Value.(type) {
		case *tree.String:
			for i, b := range e.Data[:min(p.End(), size)-p.Offset] {
				setBits(d, p.Offset+int64(i), b)
			}
		case *tree.Float:
			u.putFloat(d, p, e)
		default:
			u.putAddress(d, p)
		}
	}
	return d
}

func (u *unit) putFloat(d *ir.Data, p tree.Part, e *tree.Float) {
	if !e.T.IsExtended() {
		u.putNumber(d, p, u.floatBits(e))
		return
	}
	for i, b := range constant.ExtendedBytes(e) {
		setBits(d, p.Offset+int64(i), b)
	}
}

// floatBits returns how the target writes a float or a double.
func (u *unit) floatBits(e *tree.Float) uint64 {
	bits, fraction := math.Float64bits(e.Value), uint64(1<<52-1)
	if e.T.Kind == types.Float {
		bits, fraction = uint64(math.Float32bits(float32(e.Value))), 1<<23-1
	}
	if u.Model.LegacyNaN && math.IsNaN(e.Value) {
		return bits&^fraction | fraction>>1
	}
	return bits
}

// putAddress stores a part that is an address or an integer.
func (u *unit) putAddress(d *ir.Data, p tree.Part) {
	a, _ := constant.AddressOf(p.Value)
	if a.IsAbsolute() {
		u.putNumber(d, p, uint64(a.Offset))
		return
	}
	r := ir.Reloc{Offset: p.Offset, Addend: a.Offset}
	if u.Model.PointerSize == 4 {
		r.Addend = int64(int32(r.Addend))
	}
	if a.Sym != nil {
		r.Sym = u.symbol(a.Sym)
	} else {
		r.Sym = u.stringLiteral(a.String)
	}
	d.Relocs = append(d.Relocs, r)
}

func (u *unit) putNumber(d *ir.Data, p tree.Part, n uint64) {
	if field := p.BitField; field != nil {
		for i := range field.Width {
			at := field.Bit + i
			from, to := i, at%8
			if u.Model.BigEndian {
				from, to = field.Width-1-i, 7-to
			}
			setBits(d, p.Offset+int64(at/8), byte(n>>from&1)<<to)
		}
		return
	}
	size := p.Value.Type().Size()
	for i := range size {
		from := i
		if u.Model.BigEndian {
			from = size - 1 - i
		}
		setBits(d, p.Offset+i, byte(n>>(8*from)))
	}
}

// setBits sets bits in one byte, and leaves trailing zeros implicit.
func setBits(d *ir.Data, offset int64, bits byte) {
	if bits == 0 {
		return
	}
	if missing := offset + 1 - int64(len(d.Bytes)); missing > 0 {
		d.Bytes = append(d.Bytes, make([]byte, missing)...)
	}
	d.Bytes[offset] |= bits
}
