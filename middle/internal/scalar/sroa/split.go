package sroa

import (
	"slices"
	"sort"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	// maxCopiedWords is how many registers may carry bytes that are only copied.
	maxCopiedWords = 4
	// maxParts bounds the loads and stores that replace one copy or fill.
	maxParts = 64
)

// A part is a span that is moved by one load or store, or in bulk if it has no type.
type part struct {
	span
	typ ir.MemType
}

// A splitter turns the copies and fills of slots into loads and stores.
type splitter struct {
	c    *pass.Context
	f    *ir.Func
	work []*ir.Value // addresses of slots
	done []bool      // by slot ID
}

// splitBulkAccesses starts with the slots whose own loads and stores show their
// layout. Splitting their copies then shows that of the slots at the other end.
func splitBulkAccesses(c *pass.Context, f *ir.Func) {
	s := &splitter{c: c, f: f, done: make([]bool, f.NumSlots())}
	addresses := localAddresses(f)
	for _, needsLayout := range []bool{true, false} {
		for _, address := range addresses {
			for s.work = append(s.work, address); len(s.work) > 0; {
				next := s.work[len(s.work)-1]
				s.work = s.work[:len(s.work)-1]
				if !s.done[next.Slot.ID] {
					s.done[next.Slot.ID] = s.split(next, needsLayout)
				}
			}
		}
	}
}

// split reports whether it has finished with the slot.
func (s *splitter) split(address *ir.Value, needsLayout bool) bool {
	accesses, ok := accessesOf(address)
	if !ok || !slices.ContainsFunc(accesses, access.isBulk) {
		return true
	}
	var bulk, scalar []access
	for _, a := range accesses {
		switch {
		case !a.isBulk():
			scalar = append(scalar, a)
		case a.value.Op == ir.Copy && baseOf(a.value.Args[0]) == baseOf(a.value.Args[1]):
			return true
		default:
			bulk = append(bulk, a)
		}
	}
	if len(scalar) == 0 && needsLayout {
		return false
	}
	parts := s.layout(address.Slot, piecesOf(scalar), bulk)
	for _, a := range bulk {
		s.rewrite(a, parts)
	}
	return true
}

func baseOf(p *ir.Value) *ir.Value {
	base, _ := p.SplitOffset()
	return base
}

// layout divides the bytes that matter into parts, in order of offset.
func (s *splitter) layout(slot *ir.Slot, pieces []piece, bulk []access) []part {
	written, read, align := span{slot.Size, 0}, span{slot.Size, 0}, s.wordSize()
	for _, a := range bulk {
		hull := &read
		if a.writes {
			hull = &written
		}
		*hull = span{min(hull.start, a.start), max(hull.end, a.end)}
		if !s.c.Cost.Unaligned {
			align = min(align, max(int64(a.value.Mem.Align), 1))
		}
	}
	// Between the pieces, only bytes that are both copied in and out matter.
	carried := written.intersect(read)
	carriedBytes := carried.size()
	for _, p := range pieces {
		carriedBytes -= max(p.intersect(carried).size(), 0)
	}
	var parts []part
	at := int64(0)
	carryUpTo := func(end int64) {
		switch gap := carried.intersect(span{at, end}); {
		case gap.size() <= 0:
		case carriedBytes <= maxCopiedWords*align:
			parts = appendIntegers(parts, gap, align)
		default:
			parts = append(parts, part{span: gap})
		}
	}
	for _, p := range pieces {
		carryUpTo(p.start)
		switch t := p.wholeType(); {
		case t != 0 || p.size() > maxVariableSize:
			parts = append(parts, part{p.span, t})
		default:
			parts = appendIntegers(parts, p.span, s.wordSize())
		}
		at = p.end
	}
	carryUpTo(slot.Size)
	return parts
}

func (s *splitter) wordSize() int64 { return int64(s.f.Module.Model.PointerSize) }

// appendIntegers covers a span with aligned integers of at most a given size.
func appendIntegers(parts []part, rest span, largest int64) []part {
	for rest.size() > 0 {
		size := largest
		for size > rest.size() || rest.start%size != 0 {
			size /= 2
		}
		parts = append(parts, part{span{rest.start, rest.start + size}, ir.UnsignedMem(size)})
		rest.start += size
	}
	return parts
}

// rewrite replaces a copy or a fill by one access for each part that it touches.
func (s *splitter) rewrite(a access, layout []part) {
	var parts []part
	first := sort.Search(len(layout), func(i int) bool { return layout[i].end > a.start })
	for _, p := range layout[first:] {
		if p.start >= a.end || len(parts) > maxParts {
			break
		}
		if common := p.intersect(a.span); common == p.span || p.typ == 0 {
			parts = append(parts, part{common, p.typ})
		} else {
			parts = appendIntegers(parts, common, s.wordSize())
		}
	}
	v := a.value
	unchanged := len(parts) == 1 && parts[0] == part{span: a.span}
	if unchanged || len(parts) > maxParts || !s.canEmit(a, parts) || !s.c.Step() {
		return
	}
	for _, p := range parts {
		emitPart(v, p.start-a.start, p)
	}
	to, from := v.Args[0], v.Args[1]
	for _, end := range v.Args {
		if base := baseOf(end); alias.IsLocal(base) {
			s.work = append(s.work, base)
		}
	}
	v.Remove()
	to.RemoveIfDead()
	from.RemoveIfDead()
}

// canEmit reports whether the accesses of the parts would be valid. Those that
// follow legalization must be aligned, and all fills need a constant.
func (s *splitter) canEmit(a access, parts []part) bool {
	return !slices.ContainsFunc(parts, func(p part) bool {
		misaligned := int64(a.value.Mem.Offset(p.start-a.start, p.typ).Align) < p.size()
		return s.c.Legalized && (p.typ == 0 || misaligned && !s.c.Cost.Unaligned) ||
			a.value.Op == ir.Fill && p.typ != 0 && a.value.Args[1].Op != ir.Const
	})
}

func emitPart(v *ir.Value, offset int64, p part) {
	b := ir.Before(v)
	mem := v.Mem.Offset(offset, p.typ)
	to, from := b.Imm(ir.PtrAdd, v.Args[0], offset), v.Args[1]
	if v.Op == ir.Copy {
		from = b.Imm(ir.PtrAdd, from, offset)
	}
	switch {
	case p.typ == 0:
		b.Insert(v.Op, ir.Void, ir.Attrs{Int: p.size(), Mem: mem}, to, from)
	case v.Op == ir.Copy:
		b.Store(mem, to, b.Load(mem, from))
	default:
		b.Store(mem, to, b.Repeated(p.typ, byte(from.Int)))
	}
}
