// Package pass defines what a transformation is, and what it is given to work with.
//
// A pass finds a function with no unreachable block, and with Blocks in reverse
// postorder. It may leave either otherwise: the pipeline tidies up after it.
package pass

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Def is a transformation of one function, or of a whole module.
type Def struct {
	Name      string
	Run       func(*Context, *ir.Func) // may run beside other functions' passes
	RunModule func(*Context, *ir.Module)
	Required  bool // it runs at every level, whatever the switches say
	// Then is run on a function after Run has changed it, or as part of Context.Tidy.
	Then []Def
}

// A Goal says what the optimizer is asked for.
type Goal uint8

// The goals, from the least willing to copy code to the most.
const (
	Size     Goal = iota // -Os
	Quick                // -O0 and -O1
	Speed                // -O2
	MaxSpeed             // -O3
)

// A Remark tells the user what a pass did, or why it did not.
type Remark struct {
	Pos              ir.Pos
	Pass, Func, Text string
	Missed           bool
	Advice           string // what the user could change, for a missed chance
	Space            *Space // for a change that divides the trips of loops
}

// A Context is the setting in which one pass runs once.
type Context struct {
	Pass string
	Func *ir.Func // the subject of remarks; a module pass sets it as it goes
	Goal Goal
	Cost *cost.Model // for Func; nil in a module pass, which asks CostOf
	// Legalized says that the back end has already rewritten the function for
	// its machine. A pass may then add only operations on words that every
	// machine has: Add, Sub, And, Or, Xor, the three shifts, SExt8, SExt16, Cmp
	// and PtrAdd.
	Legalized bool

	CostOf   func(*ir.Func) *cost.Model
	Allow    func() bool  // numbers an optional step for bisection; nil allows all
	Report   func(Remark) // nil if nobody listens
	Pictures bool         // the listener wants each remark's Space
	// Enabled reports whether another pass is switched on, for two that share their work.
	Enabled func(name string) bool
	// Tidy runs the cheap scalar passes on a function. A module pass calls it
	// to see what a change has left.
	Tidy func(*ir.Func)

	// Changed is set by Step, and lets the pipeline skip needless cleaning.
	Changed bool
}

// Step asks leave for one change. A pass calls it before every change that it
// could do without, and leaves the function right if the answer is no.
func (c *Context) Step() bool {
	allowed := c.Allow == nil || c.Allow()
	c.Changed = c.Changed || allowed
	return allowed
}

// Applied records a change, in words that a C programmer can follow.
func (c *Context) Applied(pos ir.Pos, format string, args ...any) {
	c.remark(Remark{Pos: pos}, format, args)
}

// Divided is Applied for a change that divides the trips of loops. It calls picture only if Pictures is set.
func (c *Context) Divided(pos ir.Pos, picture func() *Space, format string, args ...any) {
	r := Remark{Pos: pos}
	if c.Pictures {
		r.Space = picture()
	}
	c.remark(r, format, args)
}

// Missed records a chance that was not taken, and why.
func (c *Context) Missed(pos ir.Pos, format string, args ...any) {
	c.remark(Remark{Pos: pos, Missed: true}, format, args)
}

// Advise is Missed for a chance that the user could give the pass, by following the advice.
func (c *Context) Advise(pos ir.Pos, advice, format string, args ...any) {
	c.remark(Remark{Pos: pos, Missed: true, Advice: advice}, format, args)
}

// TooLarge is Missed for a change that would add more code than the level allows.
func (c *Context) TooLarge(pos ir.Pos, format string, args ...any) {
	advice := "-O3 allows more growth"
	if c.Goal == MaxSpeed {
		advice = "move code that seldom runs into a function of its own"
	}
	c.Advise(pos, advice, format, args...)
}

func (c *Context) remark(r Remark, format string, args []any) {
	if c.Report == nil {
		return
	}
	r.Pass, r.Text = c.Pass, fmt.Sprintf(format, args...)
	if c.Func != nil {
		r.Func = c.Func.Sym.Name
		if r.Pos.File == nil {
			r.Pos = c.Func.Sym.Pos
		}
	}
	c.Report(r)
}
