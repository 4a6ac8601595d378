// Package unswitch takes a test that never changes out of an innermost loop:
//
//	for (...) if (c) a; else b;   =>   if (c) for (...) a; else for (...) b;
//
// Legality: the condition has no effect and cannot trap, and each copy is the
// loop as it runs for one outcome.
//
// Profitability: the test is a fair share of a trip, and what the two loops
// have in common is small.
package unswitch

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass takes one test out of each loop in a round.
var Pass = pass.Def{Name: "unswitch", Run: run}

// maxDepth bounds the operations in a row that move out with a condition.
const maxDepth = 3

type limits struct {
	rounds, growth, budget int
	share                  float64
}

var limitsFor = [...]limits{
	pass.Size: {1, 4, 8, 0.2}, pass.Quick: {1, 8, 16, 0.2}, pass.Speed: {2, 36, 100, 0.08}, pass.MaxSpeed: {3, 120, 600, 0.02},
}

// A choice is a condition, with the branches and selects of a loop that test it.
type choice struct {
	loop      *ir.Loop
	condition *ir.Value
	users     []*ir.Value
	saving    float64
}

func run(c *pass.Context, f *ir.Func) {
	if len(f.Loops().All) == 0 || f.CallsReturnsTwice() || f.Sym.Has(ir.Cold) {
		return
	}
	left := limitsFor[c.Goal]
	for range left.rounds {
		loops, freq := edit.CanonicalLoops(f), frequency.Estimate(f)
		var chosen []*choice
		for _, l := range loops.All {
			if k := best(c, l, freq); k != nil && left.allow(c, k, freq) {
				chosen = append(chosen, k)
			}
		}
		if len(chosen) == 0 {
			return
		}
		apply(f, chosen)
	}
}

// best returns the unchanging condition that l spends most on, or nil.
func best(c *pass.Context, l *ir.Loop, freq *frequency.Frequencies) (top *choice) {
	if len(l.Children) > 0 {
		return nil
	}
	choices := map[*ir.Value]*choice{}
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if v.Op != ir.Branch && v.Op != ir.Select || v.Args[0].Op == ir.Const || v.Args[0].Op == ir.Undef || !edit.CanHoist(l, v.Args[0], maxDepth) {
				continue
			}
			k := choices[v.Args[0]]
			if k == nil {
				k = &choice{loop: l, condition: v.Args[0]}
				choices[k.condition] = k
			}
			k.users = append(k.users, v)
			if k.saving += float64(1+c.Cost.Of(v)) * freq.PerTrip(l, b); top == nil || k.saving > top.saving {
				top = k
			}
		}
	}
	return top
}

func (left *limits) allow(c *pass.Context, k *choice, freq *frequency.Frequencies) bool {
	pos, growth := k.users[0].Pos, 0
	yes, no := k.reached(0), k.reached(1)
	for _, b := range k.loop.Blocks {
		if yes[b] && no[b] {
			growth += size.OfBlocks(c.Cost, b)
		}
	}
	switch {
	case growth > min(left.growth, left.budget):
		c.TooLarge(pos, "unchanging test left in the loop: too much code would be copied")
	case k.saving < left.share*freq.TripCycles(c.Cost, k.loop):
		c.Missed(pos, "unchanging test left in the loop: too little would be saved")
	case c.Step():
		c.Applied(pos, "unchanging test made once, with a copy of the loop for each outcome")
		left.budget -= growth
		return true
	}
	return false
}

// reached returns the blocks that can run if the branches take successor i.
func (k *choice) reached(i int) map[*ir.Block]bool {
	seen := map[*ir.Block]bool{k.loop.Header: true}
	for _, b := range k.loop.Blocks {
		for j, e := range b.Succs {
			if t := b.Terminator(); seen[b] && (j == i || t.Op != ir.Branch || t.Args[0] != k.condition) {
				seen[e.Block] = true
			}
		}
	}
	return seen
}

func apply(f *ir.Func, chosen []*choice) {
	for _, k := range chosen {
		edit.ForgetPromises(k.condition)
	}
	var clones []*edit.Clone
	for _, k := range chosen {
		preheader := k.loop.Preheader()
		edit.Hoist(k.loop, k.condition)
		yes := edit.ArmOf(preheader, 0)
		no := yes
		if v := k.users[0]; v.Op == ir.Branch {
			yes.Weight, no.Weight = v.Block.Succs[0].Weight, v.Block.Succs[1].Weight
		}
		c := edit.NewClone(f).Copy(k.loop.Blocks)
		edit.Terminate(preheader, ir.Branch, ir.Attrs{}, []*ir.Value{k.condition}, yes, no)
		c.Enter(preheader, 1)
		clones = append(clones, c)
	}
	edit.Repair(f, clones...)
	for i, k := range chosen {
		for _, v := range k.users {
			decide(clones[i].Value(v), 1)
			decide(v, 0)
		}
	}
	f.RemoveUnreachable()
}

func decide(v *ir.Value, i int) {
	if v.Op == ir.Branch {
		v.Block.JumpOnly(i)
	} else {
		v.Replace(v.Args[1+i])
	}
}
