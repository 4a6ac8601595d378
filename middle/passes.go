package middle

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/loop/ivdiv"
	"github.com/hoistcc/hoist/middle/internal/loop/licm"
	"github.com/hoistcc/hoist/middle/internal/loop/osr"
	"github.com/hoistcc/hoist/middle/internal/loop/peel"
	"github.com/hoistcc/hoist/middle/internal/loop/promote"
	"github.com/hoistcc/hoist/middle/internal/loop/rotate"
	"github.com/hoistcc/hoist/middle/internal/loop/split"
	"github.com/hoistcc/hoist/middle/internal/loop/unroll"
	"github.com/hoistcc/hoist/middle/internal/loop/unswitch"
	"github.com/hoistcc/hoist/middle/internal/nest/distribute"
	"github.com/hoistcc/hoist/middle/internal/nest/fuse"
	"github.com/hoistcc/hoist/middle/internal/nest/interchange"
	"github.com/hoistcc/hoist/middle/internal/nest/jam"
	"github.com/hoistcc/hoist/middle/internal/nest/loopembed"
	"github.com/hoistcc/hoist/middle/internal/nest/pad"
	"github.com/hoistcc/hoist/middle/internal/nest/prefetch"
	"github.com/hoistcc/hoist/middle/internal/nest/regroup"
	"github.com/hoistcc/hoist/middle/internal/nest/scalarreplace"
	"github.com/hoistcc/hoist/middle/internal/nest/tile"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/redundancy/ach"
	"github.com/hoistcc/hoist/middle/internal/redundancy/compre"
	"github.com/hoistcc/hoist/middle/internal/redundancy/lcm"
	"github.com/hoistcc/hoist/middle/internal/redundancy/specpre"
	"github.com/hoistcc/hoist/middle/internal/redundancy/tcm"
	"github.com/hoistcc/hoist/middle/internal/scalar/busyhoist"
	"github.com/hoistcc/hoist/middle/internal/scalar/cfg"
	"github.com/hoistcc/hoist/middle/internal/scalar/dce"
	"github.com/hoistcc/hoist/middle/internal/scalar/divconst"
	"github.com/hoistcc/hoist/middle/internal/scalar/dse"
	"github.com/hoistcc/hoist/middle/internal/scalar/gvn"
	"github.com/hoistcc/hoist/middle/internal/scalar/idiom"
	"github.com/hoistcc/hoist/middle/internal/scalar/ifconvert"
	"github.com/hoistcc/hoist/middle/internal/scalar/mulconst"
	"github.com/hoistcc/hoist/middle/internal/scalar/pdce"
	"github.com/hoistcc/hoist/middle/internal/scalar/reassociate"
	"github.com/hoistcc/hoist/middle/internal/scalar/sccp"
	"github.com/hoistcc/hoist/middle/internal/scalar/simplify"
	"github.com/hoistcc/hoist/middle/internal/scalar/sroa"
	"github.com/hoistcc/hoist/middle/internal/scalar/switches"
	"github.com/hoistcc/hoist/middle/internal/scalar/tailrec"
	"github.com/hoistcc/hoist/middle/internal/scalar/thread"
	"github.com/hoistcc/hoist/middle/internal/scalar/valuerange"
	"github.com/hoistcc/hoist/middle/internal/whole/callcache"
	"github.com/hoistcc/hoist/middle/internal/whole/clone"
	"github.com/hoistcc/hoist/middle/internal/whole/globals"
	"github.com/hoistcc/hoist/middle/internal/whole/inline"
	"github.com/hoistcc/hoist/middle/internal/whole/ipcp"
	"github.com/hoistcc/hoist/middle/internal/whole/modref"
	"github.com/hoistcc/hoist/middle/internal/whole/placement"
)

// table lists every optional pass.
var table = []entry{
	// Scalar
	{sroa.Pass, scalar, optimized, "keeps local variables, and the members of local structs, in registers"},
	{simplify.Pass, scalar, optimized, "applies algebraic identities, and drops needless extensions and masks"},
	{sccp.Pass, scalar, optimized, "finds constants, even around loops, and the branches that they decide"},
	{gvn.Pass, scalar, optimized, "reuses what has already been computed, loaded, stored or tested"},
	{dse.Pass, scalar, optimized, "removes stores that nothing reads, and needless copies of structs"},
	{pdce.Pass, scalar, optimized, "delays a computation until the path that needs it"},
	{busyhoist.Pass, scalar, fromO2, "computes once, before a branch, what all its arms compute"},
	{dce.Pass, scalar, optimized, "removes computations, calls and loops that nothing needs"},
	{cfg.Pass, scalar, optimized, "decides plain branches, joins blocks, and turns chains of tests into switches"},
	{switches.Pass, scalar, optimized, "turns switches into table lookups, jump tables, bit tests and search trees"},
	{divconst.Pass, scalar, optimized, "divides by a constant with a multiplication or shifts"},
	{mulconst.Pass, scalar, optimized, "multiplies by a constant with shifts and additions"},
	{valuerange.Pass, scalar, optimized, "removes the tests, extensions and masks that the ranges of values decide"},
	{thread.Pass, scalar, optimized, "skips a test on the paths that already know its outcome"},
	{reassociate.Pass, scalar, fromO2, "groups the operands that a loop does not change, and merges constants"},
	{ifconvert.Pass, scalar, optimized, "replaces small conditionals by selects, and merges tests"},
	{idiom.Pass, scalar, optimized, "finds rotations, byte swaps, words moved byte by byte, and choices that are arithmetic"},
	{tailrec.Pass, scalar, fromO2, "turns tail recursion into loops, and other tail calls into jumps"},

	// Whole program
	{inline.Pass, whole, optimized, "replaces calls by the bodies of their functions, where that pays"},
	{ipcp.Pass, whole, fromO2, "carries constants across calls, and drops unused arguments and results"},
	{clone.Pass, whole, forSpeed, "copies a function for the constant arguments of its hot calls"},
	{callcache.Pass, whole, forSpeed, "gives an indirect call a direct way to its likely target"},
	{modref.Pass, whole, optimized, "finds what each function reads and writes, and whether it returns"},
	{globals.Pass, whole, optimized, "finds read-only and dead data, and gives neighbours one base address"},

	// Redundancy
	{lcm.Pass, redundancy, fromO2, "computes a value on the paths that lack it, so that no path repeats it"},
	{tcm.Pass, redundancy, fromO2, "computes a value where constants or an earlier result make it cheapest"},
	{compre.Pass, redundancy, forSpeed, "copies the code that keeps a repeated computation from being removed"},
	{specpre.Pass, redundancy, forSpeed, "computes a value ahead of need on cold paths, to spare the hot ones"},
	{ach.Pass, redundancy, fromO2, "moves an expression to where a loop nest runs it least, by exact counts"},

	// Loop
	{rotate.Pass, loop, optimized, "moves a loop's test to its end"},
	{licm.Pass, loop, optimized, "computes before a loop what is the same on every trip"},
	{split.Pass, loop, forSpeed, "divides a loop's trips into parts that need not test its conditions"},
	{promote.Pass, loop, optimized, "keeps in a register the memory that a loop updates"},
	{unswitch.Pass, loop, forSpeed, "makes a test that never changes once, with a copy of the loop for each outcome"},
	{peel.Pass, loop, forSpeed, "takes a special first or last trip out of a loop"},
	{unroll.Pass, loop, optimized, "repeats a loop's body, so that its test and steps run less often"},
	{ivdiv.Pass, loop, forSpeed, "keeps the quotient and remainder of a loop's counter in counters"},
	{osr.Pass, loop, optimized, "chooses a loop's counters and pointers, so that multiplications become additions"},
	{osr.LFTR, loop, optimized, "ends a loop by testing a pointer, or by counting down to zero"},

	// Nest
	{loopembed.Pass, nest, fromO3, "moves a loop into the function that it calls, or out to the caller"},
	{distribute.Pass, nest, fromO3, "gives the unrelated statements of a loop their own loops"},
	{interchange.Pass, nest, fromO3, "makes innermost the loop that walks memory best"},
	{tile.Pass, nest, fromO3, "works through large arrays in pieces that fit the cache"},
	{tile.Skew, nest, fromO3, "slants a nest whose dependences forbid tiles, and tiles it"},
	{fuse.Pass, nest, fromO3, "joins neighbouring loops that share data"},
	{jam.Pass, nest, fromO3, "unrolls outer loops into the inner one, so that the copies share loads"},
	{scalarreplace.Pass, nest, fromO3, "keeps in registers the array elements that later trips use again"},
	{regroup.Pass, nest, fromO3, "interleaves arrays that are used together, and splits arrays of structs"},
	{pad.Pass, nest, fromO3, "pads rows and arrays that would compete for a few sets of the cache"},
	{prefetch.Pass, nest, fromO3, "asks the cache ahead of time for the scattered parts of large arrays"},

	// Machine
	{pass.Def{Name: "peephole"}, machine, optimized, "replaces short runs of instructions by cheaper ones"},
	{pass.Def{Name: "sched"}, machine, fromO2, "orders the instructions of a block to hide latencies"},
	{pass.Def{Name: "trace-sched"}, machine, fromO2, "fills a wait with an instruction from further along the likely path"},
	{pass.Def{Name: "pipeline"}, machine, forSpeed, "overlaps the trips of a short loop to hide latencies"},
	{pass.Def{Name: "slot-pack"}, machine, optimized, "lets spilled values whose lives are disjoint share stack space"},
	{pass.Def{Name: "crossjump"}, machine, optimized, "merges the equal tails of blocks"},
	{pass.Def{Name: "layout"}, machine, optimized, "orders blocks so that the likely path falls through, and puts hot functions together"},
	{pass.Def{Name: "shrink-wrap"}, machine, forSpeed, "lets early exits run without saving registers"},
}

// tidy cleans up after other passes. Each of these is skipped if the function
// has not changed since it last ran.
var tidy = []pass.Def{sroa.Pass, simplify.Pass, dce.Pass, cfg.Pass}

// followed has other passes run after def, on the functions that it changes.
func followed(def pass.Def, by ...pass.Def) pass.Def {
	def.Then = by
	return def
}

// nests has each pass for loop nests followed, where it acts, by the passes
// that give the new loops the shape which the old ones had.
func nests(defs ...pass.Def) []pass.Def {
	for i := range defs {
		defs[i] = followed(defs[i], slices.Concat(tidy, []pass.Def{gvn.Pass, licm.Pass, promote.Pass, dse.Pass}, tidy)...)
	}
	return append(defs, tidy...)
}

// sequence is the order in which passes run. Those that the level lacks are left out.
var sequence = slices.Concat(
	// Make each function small before looking at calls.
	[]pass.Def{inline.Always},
	tidy,
	tidy,
	[]pass.Def{ach.Early},
	[]pass.Def{sccp.Pass, gvn.Pass, dse.Pass, valuerange.Pass, idiom.Pass},
	tidy,

	// The whole program.
	[]pass.Def{globals.Pass, ipcp.Pass, modref.Pass, tailrec.Pass},
	tidy,
	[]pass.Def{callcache.Pass},
	[]pass.Def{clone.Large, inline.Pass, inline.DropBodies, clone.Pass, ipcp.Pass, inline.Again, loopembed.Pass, globals.Pass, modref.Pass, gvn.Prepare, tailrec.Pass},

	// Scalars and loops.
	tidy,
	[]pass.Def{thread.Pass},
	tidy,
	[]pass.Def{rotate.Pass},
	tidy,
	[]pass.Def{sccp.Pass, gvn.Pass, dse.Pass, valuerange.Pass},
	tidy,
	[]pass.Def{valuerange.Checks},
	tidy,
	[]pass.Def{ach.Recount, licm.Pass, followed(split.Pass, valuerange.Pass)},
	tidy,
	[]pass.Def{unroll.Early},
	tidy,
	[]pass.Def{unroll.Early}, // the loops around those that have just gone
	tidy,
	[]pass.Def{ach.Recount, licm.Pass, promote.Pass, gvn.Pass, dse.Pass},
	tidy,
	[]pass.Def{unswitch.Pass},
	tidy,
	nests(distribute.Pass, interchange.Pass, tile.Skew, tile.Pass, fuse.Pass, fuse.Pass, jam.Pass, scalarreplace.Pass, regroup.Pass, pad.Pass, prefetch.Pass),
	[]pass.Def{peel.Pass},
	tidy,
	[]pass.Def{idiom.Loops},
	tidy,
	[]pass.Def{unroll.Pass},
	tidy,
	[]pass.Def{ivdiv.Pass},
	tidy,

	// Partial redundancy, from the means that cost least.
	[]pass.Def{divconst.Neighbours, ach.Pass, lcm.Pass, tcm.Pass, specpre.Pass, compre.Pass},
	tidy,

	// Shape the code for the machine.
	[]pass.Def{idiom.Pass, ifconvert.Pass, valuerange.Pass, thread.Late},
	tidy,
	[]pass.Def{idiom.Choices, reassociate.Pass},
	tidy,
	[]pass.Def{osr.Products, osr.Pass, osr.LFTR},
	tidy,
	[]pass.Def{unroll.Partial},
	tidy,
	[]pass.Def{osr.Again},
	tidy,
	[]pass.Def{ach.Recount, divconst.Pass, simplify.Pass, mulconst.Pass, gvn.Pass, licm.Pass},
	[]pass.Def{switches.Pass},
	[]pass.Def{busyhoist.Pass, pdce.Pass},
	tidy,
	[]pass.Def{globals.Pass, globals.Merge, modref.Forget},
	tidy,
	[]pass.Def{tailrec.Mark, placement.Pass},
)

// afterLegalizing cleans up the pieces into which the back end has cut wide
// values, floating point and calls.
var afterLegalizing = []pass.Def{sroa.Pass, simplify.Pass, gvn.Pass, dse.Pass, simplify.Pass, dce.Pass, cfg.Pass, osr.Settle}
