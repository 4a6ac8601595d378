package storage

import (
	"cmp"
	"hash/crc32"
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Member is the bytes from Lo to Hi of each row of an object. In the new
// object, those of the first row lie at At, and each next row Stride further on.
type Member struct {
	Object         *Object
	Period, Lo, Hi int64
	Places         []Place // all the accesses to those bytes
	At, Stride     int64
}

// Rows returns how many rows the object has. The last may be incomplete.
func (m *Member) Rows() int64 { return (m.Object.Size + m.Period - 1) / m.Period }

// End returns the offset in the new object that follows the member's last byte.
func (m *Member) End() int64 { return m.At + (m.Rows()-1)*m.Stride + m.Hi - m.Lo }

// Align returns the alignment that the member's accesses rely on.
func (m *Member) Align() int64 {
	align := int64(1)
	for _, p := range m.Places {
		align = max(align, min(int64(p.User.Mem.Align), 1<<bits.Len64(uint64(p.Size))>>1))
	}
	return min(align, m.Period&-m.Period)
}

// Whole returns o as one member, with rows of period bytes. It leaves out the
// accesses that it cannot locate, and then gives an obstacle.
func Whole(o *Object, period int64) (*Member, Obstacle) {
	m := &Member{Object: o, Period: period, Hi: period, Stride: period}
	for _, a := range o.Accesses {
		if p, ok := a.Locate(period); ok {
			m.Places = append(m.Places, p)
		}
	}
	if len(m.Places) < len(o.Accesses) || m.CutsAddress() {
		return m, cmp.Or(o.Obstacle, Straddles)
	}
	return m, o.Obstacle
}

// CutsAddress reports whether m holds just a part of an address in the object's initial value.
func (m *Member) CutsAddress() bool {
	if m.Object.IsLocal() || len(m.Object.leaves) == 0 {
		return false
	}
	size := m.Object.leaves[0].Block.Func.Module.Model.Size(ir.MemPtr)
	return slices.ContainsFunc(m.Object.sym.Data.Relocs, func(r ir.Reloc) bool {
		lo := r.Offset % m.Period
		hi := lo + size
		return hi > m.Period || lo < m.Hi && m.Lo < hi && (lo < m.Lo || m.Hi < hi)
	})
}

// Rebuild replaces the objects of the members by one, whose name ends in suffix.
// The objects resemble each other and have no obstacle. If there are several, none is filled.
func (s *Survey) Rebuild(suffix string, members ...*Member) {
	var objects []*Object
	size, align := int64(0), int64(1)
	for _, m := range members {
		if !slices.Contains(objects, m.Object) {
			objects = append(objects, m.Object)
		}
		size, align = max(size, m.End()), max(align, m.Object.Align)
		if m.Object.compared { // its old pointers must still lie in an object
			size = max(size, m.Object.Size)
		}
	}
	first := objects[0]
	var base func(*ir.Func) *ir.Value
	if first.IsLocal() {
		slot := first.owner.NewSlot(first.Name, size, align)
		base = func(f *ir.Func) *ir.Value { return f.SlotAddr(slot) }
	} else {
		sym := s.m.AddUnique(&ir.Symbol{
			Name: first.sym.Name + suffix, Pos: first.Pos, Linkage: ir.Internal, Size: size, Align: align,
			ReadOnly: first.sym.ReadOnly, Unexposed: true, Data: initialValue(members),
		})
		for _, o := range objects {
			s.heirs[o.sym] = sym
		}
		base = func(f *ir.Func) *ir.Value { return f.Global(sym) }
	}
	for i, m := range members {
		for _, p := range m.Places {
			m.redirect(p, base(p.fn.Func), align)
			if len(members) > 1 {
				p.User.Mem.Tag = memberTag(p.User.Mem, first.Name+suffix, i)
			}
		}
	}
	for _, o := range objects {
		for _, fill := range o.fills {
			fill.Int, fill.Mem.Tag = size, ir.AliasTag{}
		}
		for _, leaf := range o.leaves {
			s.changed[leaf.Block.Func] = true
			leaf.ReplaceUses(base(leaf.Block.Func))
		}
	}
}

// memberTag keeps for the alias analysis the fact that the members are apart.
func memberTag(access ir.Access, object string, member int) ir.AliasTag {
	if access.Type == 0 { // a copy has one tag for two addresses
		return ir.AliasTag{}
	}
	return ir.AliasTag{Class: access.Tag.Class, Record: crc32.ChecksumIEEE([]byte(object)) | 1, Field: uint16(member)}
}

// redirect gives an access its address in the new object, which has an alignment.
func (m *Member) redirect(p Place, base *ir.Value, align int64) {
	if p.fn.writer == nil {
		p.fn.writer = induction.New(p.fn.Func)
	}
	at, forms := ir.Before(p.User), p.fn.writer
	row, column, carries := p.split(m.Stride)
	moved := row.Times(m.Stride).Plus(column).Offset(m.At - m.Lo)
	if carries {
		rows := at.Imm(ir.AShr, forms.Emit(at, column), int64(bits.TrailingZeros64(uint64(m.Period))))
		moved = moved.Plus(induction.Opaque(rows).Times(m.Stride - m.Period))
	}
	moved.Base = base
	p.User.SetArg(p.Index, forms.Emit(at, moved))
	shifts := align | (m.At - m.Lo) | (m.Stride - m.Period)
	p.User.Mem.Align = uint8(min(int64(p.User.Mem.Align), shifts&-shifts))
}

// initialValue moves bytes without looking at them, and so serves either byte order.
func initialValue(members []*Member) *ir.Data {
	data := &ir.Data{}
	for _, m := range members {
		old := m.Object.sym.Data
		if isZero(old) {
			continue
		}
		for from, to := m.Lo, m.At; from < int64(len(old.Bytes)); from, to = from+m.Period, to+m.Stride {
			part := old.Bytes[from:min(from+m.Hi-m.Lo, int64(len(old.Bytes)))]
			if lacking := int(to) + len(part) - len(data.Bytes); lacking > 0 {
				data.Bytes = append(data.Bytes, make([]byte, lacking)...)
			}
			copy(data.Bytes[to:], part)
		}
		for _, r := range old.Relocs {
			if column := r.Offset % m.Period; m.Lo <= column && column < m.Hi {
				r.Offset = m.At + r.Offset/m.Period*m.Stride + column - m.Lo
				data.Relocs = append(data.Relocs, r)
			}
		}
	}
	slices.SortFunc(data.Relocs, func(a, b ir.Reloc) int { return cmp.Compare(a.Offset, b.Offset) })
	return data
}

// Extend puts unused bytes after an object that is not pinned.
func (o *Object) Extend(bytes int64) {
	if o.IsLocal() {
		o.slot.Size += bytes
	} else {
		o.sym.Size += bytes
	}
}

// Finish removes the old objects, and tidies the functions that have changed.
func (s *Survey) Finish() {
	s.m.RemoveSymbols(func(sym *ir.Symbol) bool { return s.heirs[sym] != nil })
	for _, f := range s.m.Funcs() {
		if touched := f.Sym.Footprint; touched != nil {
			s.inherit(touched.Reads.Objects)
			s.inherit(touched.Writes.Objects)
		}
	}
	for _, f := range s.m.Funcs() {
		if s.changed[f] {
			s.c.Tidy(f)
		}
	}
}

func (s *Survey) inherit(objects map[*ir.Symbol]bool) {
	for old := range objects {
		if heir := s.heirs[old]; heir != nil {
			delete(objects, old)
			objects[heir] = true
		}
	}
}
