package middle

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
)

// table lists every optional pass.
var table = []entry{
	// Scalar

	// Whole program

	// Loop

	// Machine
	{pass.Def{Name: "peephole"}, machine, optimized, "replaces short runs of instructions by cheaper ones"},
	{pass.Def{Name: "sched"}, machine, fromO2, "orders the instructions of a block to hide latencies"},
	{pass.Def{Name: "layout"}, machine, optimized, "orders blocks so that the likely path falls through"},
}

// tidy cleans up after other passes. Each of these is skipped if the function
// has not changed since it last ran.
var tidy = []pass.Def{}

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
var afterLegalizing = []pass.Def{}
