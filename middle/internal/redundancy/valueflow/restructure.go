package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Version is a block, or a copy of it that is planned.
type Version struct {
	Block *ir.Block
	// Succs has a version of each of the block's successors. Nil stands for the block itself.
	Succs []*Version

	made *ir.Block
}

// A Restructuring is a plan to copy blocks, whose size is known before anything changes.
type Restructuring struct {
	Growth int // in instructions

	o         *Optimizer
	versions  []*Version
	originals map[*ir.Block]*Version
}

// NewRestructuring returns a plan that copies nothing.
func (o *Optimizer) NewRestructuring() *Restructuring {
	return &Restructuring{o: o, originals: map[*ir.Block]*Version{}}
}

// Original returns the version that is b itself.
func (r *Restructuring) Original(b *ir.Block) *Version {
	if r.originals[b] == nil {
		r.originals[b] = &Version{Block: b, Succs: make([]*Version, len(b.Succs)), made: b}
		r.versions = append(r.versions, r.originals[b])
	}
	return r.originals[b]
}

// Copy plans a copy of b, which nothing enters yet.
func (r *Restructuring) Copy(b *ir.Block) *Version {
	v := &Version{Block: b, Succs: make([]*Version, len(b.Succs))}
	r.versions = append(r.versions, v)
	r.Growth += max(size.OfBlocks(r.o.Cost, b), 1)
	return v
}

// GrowthBudget returns how many instructions a pass may add to c.Func.
func GrowthBudget(c *pass.Context) int {
	switch c.Goal {
	case pass.Size:
		return 0
	case pass.MaxSpeed:
		return 200 + size.OfBlocks(c.Cost, c.Func.Blocks...)/2
	}
	return 60 + size.OfBlocks(c.Cost, c.Func.Blocks...)/5
}

// Pays reports whether so many cycles saved in each call are worth the growth.
func (r *Restructuring) Pays(gain float64) bool {
	perInstruction := 0.5
	if r.o.Goal == pass.MaxSpeed {
		perInstruction = 0.15
	}
	return gain >= perInstruction*float64(r.Growth) && !r.o.Func.Sym.Has(ir.Cold)
}

// Apply makes the copies. All graphs go stale.
func (r *Restructuring) Apply() {
	o := r.o
	r.keepProbabilities()
	var clones []*edit.Clone
	copies := map[*ir.Value][]*ir.Value{}
	for _, v := range r.versions {
		if v.made == nil {
			clone := edit.NewClone(o.Func).Copy([]*ir.Block{v.Block})
			v.made, clones = clone.Block(v.Block), append(clones, clone)
			for value := range v.Block.Values() {
				copies[value] = append(copies[value], clone.Value(value))
			}
		}
	}
	// Redirecting an original hides where its copies lead, so look first.
	targets := make([][]*ir.Block, len(r.versions))
	for i, v := range r.versions {
		for j, to := range v.Succs {
			targets[i] = append(targets[i], v.Block.Succs[j].Block)
			if to != nil {
				targets[i][j] = to.made
			}
		}
	}
	for i, v := range r.versions {
		for j, to := range targets[i] {
			if v.made.Succs[j].Block != to {
				args := edit.PhiArgs(v.made, j)
				v.made.Redirect(j, to)
				edit.AddPhiArgs(to, args)
			}
		}
	}
	edit.Repair(o.Func, clones...)
	o.Func.RemoveUnreachable()
	var phis []*ir.Value
	for _, b := range o.Func.Blocks {
		phis = slices.AppendSeq(phis, b.Phis())
	}
	removeTrivial(phis)
	for _, k := range o.classes {
		for _, v := range k.members {
			k.members = append(k.members, copies[v]...)
		}
	}
	o.Spend(o.Func.NumValues())
	clear(o.settled)
	o.alias, o.freq, o.registers = nil, nil, nil
}

// keepProbabilities writes down the estimates for the branches of copied loops.
// A test that comes to leave a loop would otherwise be guessed anew.
func (r *Restructuring) keepProbabilities() {
	freq := r.o.Frequencies()
	if !slices.ContainsFunc(r.versions, func(v *Version) bool { return v.made == nil && match.LoopAt(v.Block) != nil }) {
		return
	}
	for _, v := range r.versions {
		if b := v.Block; v.made == nil && len(b.Succs) > 1 && !slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return e.Weight > 0 }) {
			for i := range b.Succs {
				b.Succs[i].Weight = freq.Probability(b, i)
			}
		}
	}
}
