package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
)

const (
	minorShare  = 0.001 // of the cycles, below which a library function has no row of its own
	mostChanges = 8
)

// functions has a table for cycles, for code and for frames, with a column for each build.
func functions(s *compare.Subject) []section {
	if !slices.ContainsFunc(s.Results, func(r compare.Result) bool { return r.Functions != nil }) {
		return nil
	}
	cycles, code, frames := newGrid(s), newGrid(s), newGrid(s)
	share := map[string]float64{} // the largest in any build
	for i, r := range s.Results {
		for _, d := range r.Definitions {
			code.add(d.Name, i, d.CodeBytes)
			if d.FrameBytes != nil {
				frames.add(d.Name, i, uint64(*d.FrameBytes))
			}
		}
		for name, n := range r.CyclesByFunction() {
			share[name] = max(share[name], float64(n)/float64(r.Cycles))
		}
	}
	for i, r := range s.Results {
		for _, f := range r.Functions {
			if share[f.Name] >= minorShare || code.cells[f.Name] != nil {
				cycles.add(f.Name, i, f.Cycles)
			} else {
				cycles.add(others, i, f.Cycles)
			}
		}
	}
	hottestFirst := func(a, b string) int { return cmp.Or(cmp.Compare(share[b], share[a]), cmp.Compare(a, b)) }
	return slices.Concat(cycles.sections("cycles by function", hottestFirst),
		code.sections("code bytes by function", hottestFirst), frames.sections("frame bytes by function", hottestFirst))
}

const others = "(others)"

// A grid has a number for some of the pairs of a function and a build.
type grid struct {
	results []compare.Result
	cells   map[string]map[int]uint64
}

func newGrid(s *compare.Subject) grid { return grid{s.Results, map[string]map[int]uint64{}} }

func (g grid) add(function string, build int, n uint64) {
	if g.cells[function] == nil {
		g.cells[function] = map[int]uint64{}
	}
	g.cells[function][build] += n
}

func (g grid) sections(head string, order func(a, b string) int) []section {
	if len(g.cells) == 0 {
		return nil
	}
	heads := []string{head}
	for _, r := range g.results {
		heads = append(heads, r.Name())
	}
	table := NewTable(heads...).AlignRight(1, len(g.results))
	for _, name := range slices.SortedFunc(maps.Keys(g.cells), order) {
		row := append([]string{name}, slices.Repeat([]string{"-"}, len(g.results))...)
		for i, n := range g.cells[name] {
			row[1+i] = Grouped(n)
		}
		table.Add(row...)
	}
	return []section{{table: table}}
}

// changes lists what differs most between hoist's first build and the fastest of its others.
func changes(s *compare.Subject) []section {
	own := slices.DeleteFunc(slices.Clone(s.Results), func(r compare.Result) bool { return r.Compiler != compare.Hoist || r.Functions == nil })
	if len(own) < 2 {
		return nil
	}
	from, to := own[0], slices.MinFunc(own[1:], func(a, b compare.Result) int { return cmp.Compare(a.Cycles, b.Cycles) })
	cycles, code, frame := map[string]int64{}, map[string]int64{}, map[string]int64{}
	holders := map[string]int64{} // -1 if only the first build has the function, and 1 if only the second
	for sign, r := range map[int64]compare.Result{-1: from, 1: to} {
		for _, f := range r.Functions {
			cycles[f.Name] += sign * int64(f.Cycles)
		}
		for _, d := range r.Definitions {
			code[d.Name] += sign * int64(d.CodeBytes)
			holders[d.Name] += sign
			if d.FrameBytes != nil {
				frame[d.Name] += sign * *d.FrameBytes
			}
		}
	}
	maps.DeleteFunc(cycles, func(_ string, n int64) bool { return n == 0 })
	if len(cycles) == 0 {
		return nil
	}
	size := func(name string) int64 { return max(cycles[name], -cycles[name]) }
	names := slices.SortedFunc(maps.Keys(cycles), func(a, b string) int { return cmp.Or(cmp.Compare(size(b), size(a)), cmp.Compare(a, b)) })
	table := NewTable("most changed, -O"+from.Level+" to -O"+to.Level, "cycles", "code bytes", "frame bytes", "note").AlignRight(1, 3)
	for _, name := range names[:min(len(names), mostChanges)] {
		if holder, own := holders[name]; own {
			note := only(holder < 0, "inlined or removed") + only(holder > 0, "new")
			table.Add(name, signed(cycles[name], "+"), signed(code[name], "+"), signed(frame[name], "+"), note)
		} else {
			table.Add(name, signed(cycles[name], "+"), "-", "-", "library")
		}
	}
	return []section{{table: table.dropEmpty()}}
}

func states(s *compare.Subject) []section {
	if s.States == nil {
		return nil
	}
	table := NewTable("state at -O"+s.Focus.String(), "ARM cycles", "Thumb cycles", "ARM bytes", "Thumb bytes", "better").AlignRight(1, 4)
	for _, f := range s.States {
		better := map[string]string{"arm": "ARM", "thumb": "Thumb"}[f.Better]
		table.Add(f.Function, Grouped(f.ARMCycles), Grouped(f.ThumbCycles), Grouped(f.ARMBytes), Grouped(f.ThumbBytes), better)
	}
	return []section{{table: table, notes: []string{
		`The faster state is better where it saves 0.5% of the program's cycles, and the smaller one elsewhere.`,
		`Choose with __attribute__((target("arm"))) or target("thumb").`,
	}}}
}
