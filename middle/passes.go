package middle

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/scalar/simplify"
	"github.com/hoistcc/hoist/middle/internal/scalar/sroa"
)

// table lists every optional pass.
var table = []entry{
	// Scalar
	{sroa.Pass, scalar, optimized, "keeps local variables, and the members of local structs, in registers"},
	{simplify.Pass, scalar, optimized, "applies algebraic identities, and drops needless extensions and masks"},

	// Whole program

	// Loop

	// Machine
	{pass.Def{Name: "peephole"}, machine, optimized, "replaces short runs of instructions by cheaper ones"},
	{pass.Def{Name: "sched"}, machine, fromO2, "orders the instructions of a block to hide latencies"},
	{pass.Def{Name: "layout"}, machine, optimized, "orders blocks so that the likely path falls through"},
}

// tidy cleans up after other passes. Each of these is skipped if the function
// has not changed since it last ran.
var tidy = []pass.Def{sroa.Pass, simplify.Pass}

// sequence is the order in which passes run. Those that the level lacks are left out.
var sequence = slices.Concat(
	// Make each function small before looking at calls.
	tidy,

	// The whole program.

	// Scalars and loops.
	tidy,

	// Shape the code for the machine.
	tidy,
)

// afterLegalizing cleans up the pieces into which the back end has cut wide
// values, floating point and calls.
var afterLegalizing = []pass.Def{sroa.Pass, simplify.Pass}
