package regroup

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/storage"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	// offsetCycles is for an offset that an access cannot hold, and for the register that it takes.
	offsetCycles = 2
	// A new layout may cost at most this share of the old one, and must save so many cycles.
	greatestShare, leastSaving = 0.75, 1000
)

func pays(before, after float64) bool {
	return after <= greatestShare*before && before-after >= leastSaving
}

// price estimates the cycles that the accesses to some records spend on misses
// and on addresses, in a run of the program. The data has so many bytes in all.
func price(bytes int64, records ...record) (cycles float64) {
	for _, r := range records {
		// The places of one walk share their line and their pointer.
		var walks []storage.Walk
		leaders := map[storage.Walk]*storage.Place{}
		for _, m := range r {
			for i := range m.Places {
				p := &m.Places[i]
				w := p.Walk()
				if leaders[w] == nil {
					walks = append(walks, w)
				}
				if leaders[w] == nil || p.Runs > leaders[w].Runs {
					leaders[w] = p
				}
				if len(r) > 1 && m.Stride > m.Period && !holdsOffset(p, m.At) {
					cycles += offsetCycles * p.Runs
				}
			}
		}
		for _, w := range walks {
			if p := leaders[w]; !w.IsFixed() {
				cycles += p.Runs * (reuse.MissCycles*misses(p, r[0].Stride, bytes) + addressing(p, r[0].Stride))
			}
		}
	}
	return cycles
}

// holdsOffset reports whether the access at p can add an offset to its pointer for free.
func holdsOffset(p *storage.Place, offset int64) bool {
	m, t := p.Cost(), p.User.Mem.Type
	if m.SignedLoadsNeedIndex && p.User.Op == ir.Load && (t == ir.MemS8 || t == ir.MemS16) {
		return false
	}
	return t == 0 || m.Addressable(t, cost.Address{Offset: offset})
}

// pace returns by how many rows p moves on each trip of its loop, if that is a constant.
func pace(p *storage.Place) (rows float64, regular bool) {
	if p.Loop == nil {
		return 0, false
	}
	step, regular := p.Step(p.Loop)
	return float64(step) / float64(p.Period), regular
}

// misses returns on what share of its runs p needs a new line.
func misses(p *storage.Place, stride, bytes int64) float64 {
	m := p.Cost()
	if m.CacheBytes == 0 || bytes <= int64(m.CacheBytes) {
		return 0
	}
	if rows, regular := pace(p); regular {
		return min(rows*float64(stride)/float64(m.CacheLine), 1)
	}
	return 1 - float64(m.CacheBytes)/float64(bytes)
}

// addressing returns the cycles that it takes to reach the row of p.
func addressing(p *storage.Place, stride int64) (cycles float64) {
	m := p.Cost()
	rows, regular := pace(p)
	switch {
	case regular && rows == 0:
		return 0
	case stride > p.Period: // it takes an addition that the access used to make by itself
		cycles++
	case !regular && !m.Addressable(ir.MemU8, cost.Address{Scale: 1}):
		cycles++
	}
	if stride != p.Period {
		cycles += p.Overhead(stride)
	}
	if !regular && stride&(stride-1) != 0 {
		cycles++
	}
	// A pointer that has no register is loaded for each use.
	switch {
	case !regular && (!m.DistantGlobals || p.Object.IsLocal()):
	case p.Loop == nil:
		cycles += float64(m.Load)
	case m.DistantGlobals:
		cycles += float64(m.Load*min(p.Shortage(), 2)) / 2
	}
	return cycles
}
