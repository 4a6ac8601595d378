package inline

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// limits bounds growth, in instructions.
type limits struct {
	// What one call may add: any that is not cold, one that is hot and saves a
	// good share of the callee's time, and one of a function declared inline.
	warm, hot, hinted int
	// What all calls may add: a percentage of the module, and a fixed allowance.
	percent, allowance int
	// What a recursive function may become by being inlined into itself.
	unfolded int
}

var limitsByGoal = [...]limits{
	pass.Size:     {},
	pass.Quick:    {warm: 4, hot: 8, hinted: 30, percent: 10, allowance: 60},
	pass.Speed:    {warm: 15, hot: 80, hinted: 80, percent: 30, allowance: 200, unfolded: 100},
	pass.MaxSpeed: {warm: 30, hot: 200, hinted: 200, percent: 100, allowance: 1000, unfolded: 140},
}

const (
	// A call is warm or hot if it runs this often in a run of the program.
	warmRuns, hotRuns = 1.5, 6
	// goodShare is the least part of the callee's time that a hot call must save.
	goodShare = 0.06
	// hintBonus multiplies the merit of a function declared inline.
	hintBonus = 4
	// frameSize is the instructions with which a function starts and ends.
	frameSize = 2

	maxCallerSize = 4000
	// A frame above smallFrame bytes may not take the caller's past maxFrame or, if
	// the caller is recursive, past maxRecursiveFrame.
	smallFrame, maxFrame, maxRecursiveFrame = 64, 1024, 256
)

// callsLeft returns how many references keep the callee alive, or 0 if it stays anyway.
func (in *inliner) callsLeft(s *site) int {
	if !in.graph.KnowsAllCallers(s.callee) {
		return 0
	}
	return in.mentions[s.callee.Sym] - s.body.inlined
}

// netGrowth shares among all calls the gain of the callee's going away.
func (in *inliner) netGrowth(s *site) int {
	if in.callsLeft(s) <= 0 {
		return s.growth
	}
	return s.growth - (s.body.size+frameSize)/in.mentions[s.callee.Sym]
}

func (in *inliner) shrinks(s *site) (bool, string) {
	if s.growth > 0 {
		return false, ""
	}
	return true, "its body is no larger than the call"
}

// limit returns how much the call may add.
func (in *inliner) limit(s *site) (limit int) {
	if s.callee.Sym.Has(ir.NoReturn) || s.rare || s.losesRestrict {
		return 0
	}
	if s.heat.Possible >= warmRuns {
		limit = in.warm
	}
	if s.heat.Runs() >= hotRuns && s.saving >= goodShare*s.body.time {
		limit = in.hot
	}
	if s.callee.Sym.Has(ir.InlineHint) && s.heat.Possible >= warmRuns {
		limit = max(limit, in.hinted)
	}
	return limit
}

// merit returns the cycles saved for each instruction added.
func (in *inliner) merit(s *site) float64 {
	merit := s.saving * s.heat.Runs() / float64(max(in.netGrowth(s), 1))
	if s.callee.Sym.Has(ir.InlineHint) {
		return hintBonus * merit
	}
	return merit
}

// setBudget also finds the merit at which the budget would run out, if it went
// to the best calls first.
func (in *inliner) setBudget() {
	var candidates []*site
	total := 0
	for _, f := range in.graph.BottomUp() {
		in.Func = f
		total += in.summarize(f).size
		candidates = append(candidates, slices.DeleteFunc(in.sites(f), func(s *site) bool { return s.growth > in.limit(s) })...)
	}
	in.budget = total*in.percent/100 + in.allowance
	slices.SortStableFunc(candidates, func(a, b *site) int { return cmp.Compare(in.merit(b), in.merit(a)) })
	left := in.budget
	for _, s := range candidates {
		if left -= max(in.netGrowth(s), 0); left < 0 {
			in.minMerit = in.merit(s)
			return
		}
	}
}

func (in *inliner) speedsUp(s *site) (bool, string) {
	switch growth := in.netGrowth(s); {
	case s.growth > in.limit(s):
		return false, ""
	case growth > 0 && (growth > in.budget || in.merit(s) < in.minMerit):
		return false, ""
	}
	return true, fmt.Sprintf("it saves about %.0f cycles a call, for about %d more instructions", s.saving, max(s.growth, 0))
}

// isLastCall takes the calls whose inlining lets the callee go without making
// the program larger, and explains all that stay.
func (in *inliner) isLastCall(s *site) (bool, string) {
	left := in.callsLeft(s)
	switch forSpeed := in.Goal != pass.Size; {
	case s.growth <= 0:
		return in.shrinks(s)
	case forSpeed && s.losesRestrict:
		return false, "its loops would lose what restrict promises"
	case forSpeed && s.rare:
		return false, "the call is rarely reached"
	case left == 1:
		return true, "nothing else calls it"
	case left > 1 && left*s.growth <= s.body.size+frameSize:
		return true, "copies at all its calls are smaller than the function"
	case s.growth <= in.limit(s):
		return false, "the budget for growth went to calls that gain more"
	}
	return false, fmt.Sprintf("it would add about %d instructions, and the limit here is %d", s.growth, in.limit(s))
}

// overflow says how the caller would become too large, or returns "".
func (in *inliner) overflow(s *site) string {
	frameLimit := int64(maxFrame)
	if in.graph.IsRecursive(s.call.Block.Func) {
		frameLimit = maxRecursiveFrame
	}
	switch {
	case s.callee.Sym.Has(ir.AlwaysInline):
	case s.growth > 0 && s.into.size+s.growth > maxCallerSize:
		return "the caller would become too large"
	case s.body.frame > smallFrame && s.into.frame+s.body.frame > frameLimit:
		return "the caller's stack frame would become too large"
	}
	return ""
}
