package layout

import "github.com/hoistcc/hoist/backend/internal/mir"

// edgeFrequencies tells, by block ID, how often a block that branches goes to its first successor.
type edgeFrequencies []float64

// findEdgeFrequencies derives the frequencies of edges from those of blocks. What
// enters a block also leaves it, so its last unknown edge follows from the
// others. Where that leads no further, a branch is shared out by proportion.
func findEdgeFrequencies(f *mir.Func) edgeFrequencies {
	type balance struct {
		rest    float64
		unknown int
	}
	first, known := make(edgeFrequencies, f.NumBlocks()), make([]bool, f.NumBlocks())
	inflow := make([]balance, f.NumBlocks())
	for _, b := range f.Blocks {
		inflow[b.ID] = balance{b.Freq, len(b.Preds)}
	}
	var solvable []*mir.Block
	settle := func(b *mir.Block, toFirst float64) {
		first[b.ID], known[b.ID] = min(max(toFirst, 0), b.Freq), true
		for i, s := range b.Succs {
			in := &inflow[s.ID]
			if in.rest, in.unknown = in.rest-first.of(b, i), in.unknown-1; in.unknown == 1 {
				solvable = append(solvable, s)
			}
		}
	}
	for _, b := range f.Blocks {
		if len(b.Preds) == 1 {
			solvable = append(solvable, b)
		}
		if len(b.Succs) != 2 {
			settle(b, b.Freq)
		}
	}
	for _, guessed := range f.Blocks {
		for i := 0; i < len(solvable); i++ {
			s := solvable[i]
			for _, p := range s.Preds {
				if rest := inflow[s.ID].rest; !known[p.ID] && p.Succs[0] == s {
					settle(p, rest)
				} else if !known[p.ID] {
					settle(p, p.Freq-rest)
				}
			}
		}
		solvable = solvable[:0]
		if !known[guessed.ID] {
			x, y := max(inflow[guessed.Succs[0].ID].rest, 1e-9), max(inflow[guessed.Succs[1].ID].rest, 1e-9)
			settle(guessed, guessed.Freq*x/(x+y))
		}
	}
	return first
}

// of returns how often b goes to its successor number i.
func (e edgeFrequencies) of(b *mir.Block, i int) float64 {
	switch {
	case len(b.Succs) == 1:
		return b.Freq
	case len(b.Succs) > 2 && len(b.Succs[i].Preds) == 1:
		return b.Succs[i].Freq
	case len(b.Succs) > 2:
		return b.Freq / float64(len(b.Succs))
	case i == 0:
		return e[b.ID]
	}
	return b.Freq - e[b.ID]
}
