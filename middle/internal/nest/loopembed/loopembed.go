// Package loopembed moves a loop's control across a call that inlining has left
// (Hall, Kennedy and McKinley), in either direction.
//
// Embedding moves a loop that does little but call a function into a copy of it:
//
//	for (x = 0; x < w; x++) column(image, x);   =>   column.loop(image, w);
//
// One call then does for all trips, what they have in common can leave the loop,
// and the callee's loops form a nest with the caller's. Unlike inlining it leaves
// the caller small, and the copy keeps the callee's instruction set and section.
//
// Extraction moves the tests of a function's loop out to the caller, and leaves
// the body behind. A loop that seldom makes a trip then seldom costs a call:
//
//	catch_up(now);   =>   while (next <= now) catch_up.trip();
//
// Legality: both make a function of a region, whose parameters are the values
// that it uses, and then inline one call. So that call must be one that could be
// inlined, and no code that changes its function may depend on the frame.
//
// Profitability: the call is hot. Embedding must save a good share of the
// callee's time, or give the passes for nests something to work on. Extraction
// must halve the calls. The copies have a budget of growth.
package loopembed

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass embeds loops in the functions that they call, and extracts loops from them.
var Pass = pass.Def{Name: "loop-embed", RunModule: run}

const (
	leastRuns = 8 // of the call, in a run of the program
	// maxGlue bounds the instructions that cross the call, and maxCallee those of a function that is copied.
	maxGlue, maxCallee = 32, 2000
	// The module may grow by a percentage and a fixed allowance, in instructions.
	percent, allowance = 30, 1000
)

type mover struct {
	*pass.Context
	graph   *callgraph.Graph
	budget  int
	bodies  map[*ir.Func]*body
	shells  map[*ir.Func]*shell
	changed []*ir.Func // since they were last tidied
}

func run(c *pass.Context, m *ir.Module) {
	if !c.Enabled("inline") { // the user wants every call to stay
		return
	}
	e := mover{Context: c, graph: callgraph.New(m), bodies: map[*ir.Func]*body{}, shells: map[*ir.Func]*shell{}}
	for _, f := range m.Funcs() {
		e.budget += size.OfBlocks(c.CostOf(f), f.Blocks...)
	}
	e.budget = e.budget*percent/100 + allowance
	heats := e.graph.Heats()
	for _, f := range e.graph.BottomUp() {
		if len(e.graph.Calls(f)) > 0 {
			e.improveCallsIn(f, heats[f])
		}
	}
	if c.Changed {
		callgraph.RemoveUnreachable(m)
	}
}

// improveCallsIn decides for all the hot calls in f before it changes any.
func (e *mover) improveCallsIn(f *ir.Func, heat callgraph.Heat) {
	e.Func = f
	edit.CanonicalLoops(f)
	freq := frequency.Estimate(f)
	var embeddings []*embedding
	var extractions []*ir.Value
	for _, call := range e.graph.Calls(f) {
		if heat.At(call.Block, freq).Runs() < leastRuns {
			continue
		}
		if e.choosesExtraction(call) {
			extractions = append(extractions, call)
		} else if chosen := e.chooseEmbedding(call, freq); chosen != nil {
			embeddings = append(embeddings, chosen)
		}
	}
	if len(embeddings)+len(extractions) == 0 {
		return
	}
	// Earlier loops first: a later one may look into the result of one that is still there.
	dom := f.Dominators()
	slices.SortFunc(embeddings, func(a, b *embedding) int { return dom.Rank(a.loop.Header) - dom.Rank(b.loop.Header) })
	for _, chosen := range embeddings {
		e.changed = append(e.changed, chosen.embed())
	}
	for _, call := range extractions {
		e.extract(call)
	}
	e.tidy(append(e.changed, f))
	e.changed = nil
}

func (e *mover) tidy(funcs []*ir.Func) {
	for _, f := range funcs {
		f.RemoveUnreachable()
		for _, leaf := range f.Leaves() { // pointers have become arguments and results
			if leaf.Op == ir.Global && leaf.Sym.Unexposed && alias.Escapes(leaf) {
				leaf.Sym.Unexposed = false
			}
		}
	}
	for _, f := range funcs {
		e.Tidy(f)
	}
}

// obstacleToCopying adds to the hazards of inlining those of dealing out a callee's code to other frames.
func (e *mover) obstacleToCopying(callee *ir.Func) string {
	switch {
	case e.graph.IsRecursive(callee):
		return "it is recursive"
	case e.bodyOf(callee).concernsFrame:
		return "it needs a frame for each call"
	case e.bodyOf(callee).size > maxCallee:
		return "it is too large to copy"
	}
	return ""
}
