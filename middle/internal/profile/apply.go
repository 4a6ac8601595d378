package profile

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/whole/callcache"
	"github.com/hoistcc/hoist/middle/ir"
)

// benefitOfDoubt is added to the count of each edge, since one that a few runs
// have not taken may yet be.
const benefitOfDoubt = 0.1

// Apply makes the counts of a profile the weights of m's edges and the Runs of its
// functions. It returns the functions that it has no counts for, since they have
// changed, and what it knows of indirect calls.
func Apply(m *ir.Module, data []byte) (stale []*ir.Symbol, guesses []callcache.Guess, err error) {
	records, err := decode(data)
	if err != nil {
		return nil, nil, err
	}
	for _, l := range layoutsOf(m) {
		if r := records[l.name]; r.checksum == l.checksum() && len(r.counts) == l.counters() {
			guesses = append(guesses, l.apply(r.counts)...)
		} else {
			stale = append(stale, l.f.Sym)
		}
	}
	return stale, guesses, nil
}

func (l *layout) apply(counts []uint64) (guesses []callcache.Guess) {
	take := func(n int) (taken []uint64, total float64) {
		taken, counts = counts[:n], counts[n:]
		for _, count := range taken {
			total += float64(count)
		}
		return taken, total
	}
	calls, _ := take(1)
	s := l.f.Sym
	if s.Runs = int64(min(calls[0], math.MaxInt64)); s.Runs == 0 && s.IsFinal() {
		s.Traits |= ir.Cold
	}
	for _, b := range l.forks {
		if taken, total := take(len(b.Succs)); total > 0 {
			for i, count := range taken {
				b.Succs[i].Weight = float64(count) + benefitOfDoubt
			}
		}
	}
	for _, site := range l.sites {
		taken, total := take(len(site.targets) + 1)
		if most := slices.Max(taken[:len(site.targets)]); most > 0 {
			guesses = append(guesses, callcache.Guess{Call: site.call, Target: site.targets[slices.Index(taken, most)], Chance: float64(most) / (total + benefitOfDoubt)})
		}
	}
	return guesses
}
