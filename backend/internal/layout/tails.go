package layout

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// copyTails replaces the frequent jumps to small blocks, such as returns and
// the tests of loops, by copies of them. next gives, by ID, the block that each
// falls into. It reports whether it copied any.
func copyTails(f *mir.Func, next []*mir.Block) bool {
	var jumpers []*mir.Block
	size := 0
	for _, b := range f.Blocks {
		size += len(b.Instrs)
		if b.Last().Op == mir.Jump && next[b.ID] == nil {
			jumpers = append(jumpers, b)
		}
	}
	slices.SortStableFunc(jumpers, func(a, b *mir.Block) int { return cmp.Compare(b.Freq, a.Freq) })
	budget, copied := 12+size/12, false
	for _, b := range jumpers {
		// A copy of a block that only falls into another is worth it if that one is copied too.
		var tail []*mir.Block
		length, longest := 0, min(longestTail(f, b), budget)
		for s := b.Succs[0]; s != b && len(tail) < 3 && isCopyable(s, longest-length); s = s.Succs[0] {
			tail, length = append(tail, s), length+len(s.Instrs)-1
			if s.Last().Op != mir.Jump || next[s.ID] == nil {
				absorb(b, tail)
				budget, copied = budget-length, true
				break
			}
		}
	}
	if copied {
		Simplify(f)
	}
	return copied
}

// longestTail returns how many instructions it is worth adding to save the jump that ends b.
func longestTail(f *mir.Func, b *mir.Block) int {
	switch share := b.Freq / f.Blocks[0].Freq; {
	case share >= 2:
		return 6
	case share >= 0.25:
		return 3
	case share >= 0.05:
		return 1
	}
	return 0
}

func isCopyable(b *mir.Block, room int) bool {
	last := b.Last()
	return len(b.Instrs)-1 <= room && (last.Op == mir.Jump || last.Op.Is(mir.Branches|mir.Returns)) &&
		!slices.ContainsFunc(b.Body(), func(in *mir.Instr) bool { return in.Op.Is(mir.Calls) || in.Op.Assembly != nil })
}

// absorb replaces the jump that ends b by copies of the blocks that it leads through.
func absorb(b *mir.Block, tail []*mir.Block) {
	for _, s := range tail {
		b.Instrs, b.Succs, s.Freq = b.Body(), slices.Clone(s.Succs), max(s.Freq-b.Freq, 0)
		for _, in := range s.Instrs {
			b.Instrs = append(b.Instrs, in.Clone())
		}
	}
}
