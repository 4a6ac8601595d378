package arm7

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// An Updater tells MergeUpdates about an instruction set.
type Updater struct {
	// Step returns what in adds to its one register in place, or 0 if it does anything else.
	Step func(in *mir.Instr) int64
	// Reaches reports whether in is a plain access that could have this offset from its base.
	Reaches func(in *mir.Instr, offset int64) bool
	// Merge returns an instruction that does the access at its base and adds step
	// to the base, first or afterwards; or nil.
	Merge func(access *mir.Instr, step int64, first bool) *mir.Instr
}

// MergeUpdates has loads and stores advance their own pointers. The accesses
// that an update moves across get offsets that make up for it.
func (u *Updater) MergeUpdates(b *mir.Block) {
	for i := len(b.Instrs) - 1; i >= 0; i-- {
		update := b.Instrs[i]
		if step := u.Step(update); step != 0 && !update.Predicated && update.Defs[0] != SP &&
			(u.mergeTowards(b, i, -1, step) || u.mergeTowards(b, i, 1, step)) {
			b.Instrs = slices.Delete(b.Instrs, i, i+1)
		}
	}
}

func (u *Updater) mergeTowards(b *mir.Block, from, direction int, step int64) bool {
	r, shift := b.Instrs[from].Defs[0], int64(direction)*step
	var crossed []*mir.Instr
	for i, n := from+direction, 0; i >= 0 && i < len(b.Instrs) && n < farthest; i, n = i+direction, n+1 {
		in := b.Instrs[i]
		if !(in.Reads() | in.Writes()).Has(r) {
			continue
		}
		if in.Base() != r || in.Addr.HasIndex || slices.Contains(in.Operands(), r) || in.Writes().Has(r) || !u.Reaches(in, in.Addr.Offset) {
			return false
		}
		fromOld := in.Addr.Offset + max(int64(direction), 0)*step
		if (fromOld == 0 || fromOld == step) && !in.Predicated {
			if merged := u.Merge(in, step, fromOld == step); merged != nil {
				b.Instrs[i] = merged
				for _, other := range crossed {
					other.Addr.Offset += shift
				}
				return true
			}
		}
		if !u.Reaches(in, in.Addr.Offset+shift) {
			return false
		}
		crossed = append(crossed, in)
	}
	return false
}
