// Package valueflow is what the redundancy passes share: a graph that follows a
// value, rather than its spelling, back from the places that compute it.
//
// A Term names the value at one place. Going up past a phi, it takes the phi's
// argument as its operand, so one Graph links a*b below a join with a1*b and
// 2*3 above it. A pass chooses the nodes at which the value is to be held in a
// register. Move then computes it on the arcs that enter that set, and removes
// the computations inside.
//
// Legality: two nodes are linked only if their terms have the same value,
// which for a load or a pure call takes unchanged memory. What may trap counts
// as anticipated only if it follows before any call that may not return, any
// volatile access and any cycle.
//
// Profitability: see Move.
package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Style says how deeply terms look into their operands. Addresses are always looked into.
type Style uint8

// The styles.
const (
	// Plain terms are single operations.
	Plain Style = iota
	// Whole terms include the arithmetic that serves nothing else, so that it
	// moves with them and takes no register of its own.
	Whole
	// Stepped terms see the constants that are added to addresses and to the
	// factors of products, even from one trip of a loop to the next.
	Stepped
)

// The time budget, in nodes made and values looked at.
const (
	baseWork     = 20000
	workPerValue = 40
)

// An Optimizer serves one run of one pass.
type Optimizer struct {
	*pass.Context
	// Unlimited lifts the budgets and the tests of profit, so that tests can check what the theory promises.
	Unlimited bool
	// Wants, unless nil, picks the graphs that are worth building. It sees only their Uses and Traps.
	Wants func(*Graph) bool

	work    int
	classes []*class
	settled map[uint64]bool // the fingerprints of classes that a visit has left alone
	graph   Graph           // reused, for its tables

	// These are nil until needed.
	alias     *alias.Analysis
	freq      *frequency.Frequencies
	registers *registers
}

// New returns an optimizer of c.Func.
func New(c *pass.Context) *Optimizer {
	return &Optimizer{Context: c, settled: map[uint64]bool{}, work: baseWork + workPerValue*c.Func.NumValues()}
}

// Each visits the graph of every expression that may be redundant, and reports
// whether any visit did. A graph is valid until it is changed or the visit ends.
func (o *Optimizer) Each(style Style, visit func(*Graph) bool) (changed bool) {
	if o.Func.CallsReturnsTwice() || !o.Spend(o.Func.NumValues()) {
		return false
	}
	o.classes = classify(o.Func, o.Cost, style)
	if style == Whole {
		slices.Reverse(o.classes) // the largest trees first
	}
	for _, k := range o.classes {
		if !o.Spend(1) {
			o.Missed(ir.Pos{}, "some repeated computations not looked at: the function is too large")
			break
		}
		fingerprint := k.fingerprint(style)
		if o.settled[fingerprint] && !o.Unlimited {
			continue
		}
		if g := o.build(k, style); g != nil && visit(g) {
			changed = true
		} else {
			o.settled[fingerprint] = true
		}
	}
	return changed
}

// Spend takes work from the time budget, and reports whether any is left.
func (o *Optimizer) Spend(work int) bool {
	o.work -= work
	return o.work > 0 || o.Unlimited
}

// Frequencies returns those of the flow graph as it is now.
func (o *Optimizer) Frequencies() *frequency.Frequencies {
	if o.freq == nil {
		o.Spend(len(o.Func.Blocks))
		o.freq = frequency.Estimate(o.Func)
	}
	return o.freq
}

func (o *Optimizer) aliases() *alias.Analysis {
	if o.alias == nil {
		o.alias = alias.New(o.Func)
	}
	return o.alias
}

// Noun says what v is, for a remark.
func Noun(v *ir.Value) string {
	switch {
	case v.Op == ir.Load:
		return "load"
	case v.Op == ir.Call:
		return "call of '" + v.Callee().Name + "'"
	case v.Op == ir.Mul || v.Op == ir.FMul:
		return "multiplication"
	case v.Op.IsDivision() || v.Op == ir.FDiv:
		return "division"
	}
	return "computation"
}
