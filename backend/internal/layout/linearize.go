package layout

import "github.com/hoistcc/hoist/backend/internal/mir"

// Linearize makes the order of the blocks final. A branch gets its Target and
// otherwise falls through, to a Jump if neither successor is next. A jump to
// the next block goes, which may leave its block empty.
func Linearize(f *mir.Func) {
	frequency := findEdgeFrequencies(f)
	for i, b := range f.Blocks {
		var next *mir.Block
		if i+1 < len(f.Blocks) {
			next = f.Blocks[i+1]
		}
		switch last := b.Last(); {
		case last.Op == mir.Jump && b.Succs[0] == next:
			b.Instrs = b.Body()
		case last.Op == mir.Jump:
			last.Target = b.Succs[0]
		case last.Op.Is(mir.Branches):
			// With neither next, the likelier one is reached without the jump.
			b.Taken = (frequency.of(b, 0) + 1e-9) / (b.Freq + 2e-9)
			if b.Succs[0] == next || b.Succs[1] != next && b.Taken < 0.5 {
				last.Cond, b.Taken = last.Cond.Negated(), 1-b.Taken
				b.Succs[0], b.Succs[1] = b.Succs[1], b.Succs[0]
			}
			last.Target = b.Succs[0]
			if b.Succs[1] != next {
				jump := jumpAt(last)
				jump.Target = b.Succs[1]
				b.Instrs = append(b.Instrs, jump)
			}
		}
	}
}
