// Package switches chooses how each switch finds its case.
//
// One that only picks constants becomes a lookup in a read-only table. In any
// other, dense runs of cases become jump tables, runs with few destinations
// become tests of a bit mask, and a search tree, balanced by probability, chooses
// among these clusters. With -fno-jump-tables there are no tables of either kind.
package switches

import (
	"cmp"
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves no Switch.
var Pass = pass.Def{Name: "switch", Run: run}

// longestChain is how many clusters are tried in turn, without halving them.
const longestChain = 3

// A span is the signed numbers from lo to hi.
type span struct{ lo, hi int64 }

// width returns hi - lo, which cannot overflow.
func (s span) width() uint64 { return uint64(s.hi - s.lo) }

type lowering struct {
	*pass.Context
	pos      ir.Pos
	x        *ir.Value
	targets  []*ir.Block // by successor of the switch; they have no phis
	chance   []float64   // of one case, by successor
	complete bool        // the default is never taken
}

func run(c *pass.Context, f *ir.Func) {
	var freq *frequency.Frequencies
	for _, b := range f.Blocks {
		t := b.Terminator()
		if t.Op != ir.Switch || len(t.Table.Cases) == 0 || !c.Step() {
			continue
		}
		if freq == nil {
			freq = frequency.Estimate(f)
		}
		if f.Module.NoJumpTables || !lookUp(c, t) {
			lower(c, t, freq)
		}
	}
}

func lower(c *pass.Context, t *ir.Value, freq *frequency.Frequencies) {
	b := t.Block
	l := &lowering{Context: c, pos: t.Pos, x: t.Args[0], complete: edit.IsDeadEnd(b.Succs[0].Block)}
	shares := make([]float64, len(b.Succs))
	for _, k := range t.Table.Cases {
		shares[k.Succ]++
	}
	for i := range b.Succs {
		l.chance = append(l.chance, freq.Probability(b, i)/max(shares[i], 1))
		l.targets = append(l.targets, b.SplitEdge(i))
	}
	clusters, known := l.clusters(t.Table.Cases), bounds(l.x)
	b.RemoveTerminator()
	l.search(b, clusters, known, l.chance[0])
}

// bounds returns what the operation that computes x says about its value.
func bounds(x *ir.Value) span {
	switch {
	case x.Op == ir.And && x.Args[1].Op == ir.Const && x.Args[1].Int >= 0:
		return span{0, x.Args[1].Int}
	case x.Op == ir.URem && x.Args[1].Op == ir.Const && x.Args[1].Int > 0:
		return span{0, x.Args[1].Int - 1}
	case x.Op == ir.LShr && x.Type == ir.I32 && x.Args[1].Op == ir.Const && x.Args[1].Int > 0 && x.Args[1].Int < 32:
		return span{0, math.MaxUint32 >> x.Args[1].Int}
	case x.Op == ir.Load && x.Mem.Type == ir.MemU8:
		return span{0, math.MaxUint8}
	case x.Type == ir.I32:
		return span{math.MinInt32, math.MaxInt32}
	}
	return span{math.MinInt64, math.MaxInt64}
}

func (l *lowering) at(b *ir.Block) *ir.Builder {
	at := ir.AtEnd(b)
	at.Pos = l.pos
	return at
}

func (l *lowering) branch(b *ir.Block, test *ir.Value, yes, no *ir.Block, yesChance, noChance float64) {
	l.at(b).Branch(test, yes, no)
	b.Succs[0].Weight, b.Succs[1].Weight = yesChance, noChance
}

func chanceOf(clusters []cluster) (total float64) {
	for _, k := range clusters {
		total += k.chance
	}
	return total
}

// search ends b with the search among some clusters, given what is known of x
// and the chance that the default is reached from here.
func (l *lowering) search(b *ir.Block, clusters []cluster, known span, missChance float64) {
	if len(clusters) <= longestChain || l.Goal == pass.Size && len(clusters) <= 3*longestChain {
		l.chain(b, clusters, known, missChance)
		return
	}
	// Keeping a quarter on each side bounds the depth, whatever the chances are.
	half, quarter := chanceOf(clusters)/2, len(clusters)/4
	cut := quarter
	for below := chanceOf(clusters[:cut]); cut < len(clusters)-quarter && below+clusters[cut].chance/2 < half; cut++ {
		below += clusters[cut].chance
	}
	low, high, pivot := b.Func.NewBlock(), b.Func.NewBlock(), clusters[cut].lo
	test := l.at(b).Compare(ir.Lt, l.x, b.Func.Const(l.x.Type, pivot))
	l.branch(b, test, low, high, chanceOf(clusters[:cut])+missChance/2, chanceOf(clusters[cut:])+missChance/2)
	l.search(low, clusters[:cut], span{known.lo, min(known.hi, pivot-1)}, missChance/2)
	l.search(high, clusters[cut:], span{max(known.lo, pivot), known.hi}, missChance/2)
}

// chain tries the clusters in turn, the likeliest first.
func (l *lowering) chain(b *ir.Block, clusters []cluster, known span, missChance float64) {
	clusters = slices.Clone(clusters)
	slices.SortStableFunc(clusters, func(p, q cluster) int { return cmp.Compare(q.chance, p.chance) })
	for i, k := range clusters {
		if k.lo <= known.lo && known.hi <= k.hi || l.complete && i == len(clusters)-1 {
			l.dispatch(b, k, l.offset(b, k))
			return
		}
		hit, miss := b.Func.NewBlock(), b.Func.NewBlock()
		offset := l.offset(b, k)
		l.branch(b, l.test(b, k, offset, known), hit, miss, k.chance, chanceOf(clusters[i+1:])+missChance)
		l.dispatch(hit, k, offset)
		if b = miss; k.lo <= known.lo {
			known.lo = max(known.lo, k.hi+1)
		} else if k.hi >= known.hi {
			known.hi = min(known.hi, k.lo-1)
		}
	}
	l.at(b).Jump(l.targets[0])
}

// offset returns x less the start of k.
func (l *lowering) offset(b *ir.Block, k cluster) *ir.Value { return l.at(b).Imm(ir.Add, l.x, -k.lo) }

func (l *lowering) test(b *ir.Block, k cluster, offset *ir.Value, known span) *ir.Value {
	at := l.at(b)
	switch {
	case k.lo == k.hi:
		return at.Compare(ir.Eq, l.x, at.Const(l.x.Type, k.lo))
	case k.lo <= known.lo && k.kind == plain:
		return at.Compare(ir.Le, l.x, at.Const(l.x.Type, k.hi))
	case k.hi >= known.hi && k.kind == plain:
		return at.Compare(ir.Ge, l.x, at.Const(l.x.Type, k.lo))
	}
	return at.Compare(ir.ULe, offset, at.Const(l.x.Type, k.hi-k.lo))
}
