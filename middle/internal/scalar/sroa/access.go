package sroa

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A span is the bytes of a slot from start up to, but not including, end.
type span struct{ start, end int64 }

func (s span) size() int64 { return s.end - s.start }

func (s span) intersect(t span) span { return span{max(s.start, t.start), min(s.end, t.end)} }

// An access is a load, a store, a fill, or one side of a copy.
type access struct {
	span
	value  *ir.Value
	writes bool
}

func (a access) isBulk() bool { return a.value.Op == ir.Copy || a.value.Op == ir.Fill }

// accessesOf returns all that touches a slot, in order of offset. It fails if
// the address has any other use.
func accessesOf(address *ir.Value) ([]access, bool) {
	accesses, ok := gather(make([]access, 0, address.NumUses()), address, 0, address.Slot.Size)
	if !ok {
		return nil, false
	}
	slices.SortFunc(accesses, func(a, b access) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.value.ID, b.value.ID))
	})
	return accesses, true
}

func gather(found []access, pointer *ir.Value, offset, limit int64) (_ []access, ok bool) {
	for _, u := range pointer.Uses() {
		v, size := u.User, u.User.Int
		switch {
		case v.Op == ir.PtrAdd && v.Args[1].Op == ir.Const:
			if found, ok = gather(found, v, offset+v.Args[1].Int, limit); !ok {
				return nil, false
			}
			continue
		case v.Op == ir.Load, v.Op == ir.Store && u.Index == 0:
			size = v.Block.Func.Module.Model.Size(v.Mem.Type)
		case v.Op != ir.Copy && v.Op != ir.Fill:
			return nil, false
		}
		if v.Mem.Volatile || offset < 0 || offset > limit-size {
			return nil, false
		}
		found = append(found, access{span{offset, offset + size}, v, v.Op != ir.Load && u.Index == 0})
	}
	return found, true
}

// A piece is a run of bytes that accesses tie together by overlapping.
type piece struct {
	span
	accesses []access
}

// piecesOf groups accesses that are in order of offset.
func piecesOf(accesses []access) []piece {
	var pieces []piece
	for len(accesses) > 0 {
		covered, n := accesses[0].span, 1
		for ; n < len(accesses) && accesses[n].start < covered.end; n++ {
			covered.end = max(covered.end, accesses[n].end)
		}
		pieces = append(pieces, piece{covered, accesses[:n]})
		accesses = accesses[n:]
	}
	return pieces
}

// wholeType returns the type of a load, or else of a store, that covers all of
// p. It returns no type if there is neither.
func (p piece) wholeType() (t ir.MemType) {
	for _, a := range p.accesses {
		if a.span != p.span {
			continue
		}
		if t = a.value.Mem.Type; !a.writes {
			break
		}
	}
	return t
}
