// Package simplify rewrites each value by local algebraic rules, until none applies:
//
//	(x + 3) - 1   =>   x + 2        (unsigned char)c & 255   =>   c
//
// It also chooses one spelling for each computation, on which other passes rely:
//
//   - A constant is the right operand, and x - c is x + -c.
//   - Powers of two multiply and divide by shifts and masks.
//   - The constant part of an address is its outermost PtrAdd.
//   - The condition of a branch or a select is a comparison.
//
// Legality: a rule returns a value that equals the old one whenever that
// matters. It builds new values rather than change old ones, so no NoWrap and
// no known bit goes stale. Floating-point rules are exact. A new rule needs a
// shape in rules_test.go.
//
// Profitability: a rule adds no work. One that would duplicate an operand's
// computation asks that the operand have no other use.
package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass also removes the edges that a constant condition never takes.
var Pass = pass.Def{Name: "simplify", Run: run}

const (
	maxRounds        = 4
	rewritesPerValue = 32
)

func run(c *pass.Context, f *ir.Func) {
	for round := range maxRounds {
		s := newSimplifier(c, f)
		if !s.sweep() {
			c.Missed(ir.Pos{}, "simplification stopped: it was taking too long")
			return
		}
		again := round == 0 && dropUndemanded(c, f)
		if c.Legalized {
			for v := range f.Values() {
				narrowLoad(c, v)
			}
		}
		if foldBranches(c, f) {
			f.RemoveUnreachable()
		} else if !again {
			return
		}
	}
}

// A simplifier applies the rules to one function, whose flow graph stays fixed.
// Its builder inserts before the value in hand.
type simplifier struct {
	ir.Builder
	c      *pass.Context
	bits   *bits.Analysis
	work   []*ir.Value
	idle   []bool // by value ID: visited, and not in work
	budget int

	unconditional *bits.Analysis // nil until needed
}

func newSimplifier(c *pass.Context, f *ir.Func) *simplifier {
	return &simplifier{
		Builder: ir.Builder{Func: f}, c: c, bits: bits.New(f),
		idle: make([]bool, f.NumValues()), budget: rewritesPerValue * f.NumValues(),
	}
}

// sweep visits definitions before their uses. It fails if the budget runs out.
func (s *simplifier) sweep() bool {
	for v := range s.Values() {
		for s.work = append(s.work, v); len(s.work) > 0; {
			next := s.work[len(s.work)-1]
			s.work = s.work[:len(s.work)-1]
			if next.Block != nil {
				s.visit(next)
			}
			if s.budget < 0 {
				return false
			}
		}
	}
	return true
}

func (s *simplifier) visit(v *ir.Value) {
	for int(v.ID) >= len(s.idle) {
		s.idle = append(s.idle, false)
	}
	s.idle[v.ID] = true
	if v.NumUses() == 0 && !v.HasEffect() {
		s.remove(v)
		return
	}
	s.Builder = *ir.Before(v)
	old := v.Prev()
	result := s.rewrite(v)
	accepted := result != nil && s.isLegal(v, old) && s.c.Step()
	// What the rule built goes on top of the work, or away.
	if accepted {
		s.budget--
		s.revisitUsers(v)
	}
	for built := v.Prev(); built != old; {
		next := built.Prev()
		if accepted {
			s.work = append(s.work, built)
			if built.Op == ir.Phi {
				built.MoveBefore(v.Block.First())
			}
		} else {
			built.Remove()
		}
		built = next
	}
	if accepted {
		s.replace(v, result)
	}
}

// replace carries out what a rule has returned.
func (s *simplifier) replace(v, result *ir.Value) {
	switch {
	case v.Op == ir.Branch:
		s.setCondition(v, result)
	case result == v:
		s.remove(v)
	default:
		v.ReplaceUses(result)
		s.remove(v)
	}
}

// remove removes v, and looks again at what may now have one use or none.
func (s *simplifier) remove(v *ir.Value) {
	for i, arg := range v.Args {
		v.SetArg(i, v)
		s.released(arg)
	}
	v.Remove()
}

func (s *simplifier) released(v *ir.Value) {
	switch {
	case v.Op.IsLeaf():
	case v.NumUses() == 0:
		s.revisit(v)
	case v.NumUses() == 1:
		s.revisitUsers(v)
	}
}

func (s *simplifier) revisit(v *ir.Value) {
	if int(v.ID) < len(s.idle) && s.idle[v.ID] {
		s.idle[v.ID] = false
		s.work = append(s.work, v)
	}
}

func (s *simplifier) revisitUsers(v *ir.Value) {
	for _, u := range v.Uses() {
		s.revisit(u.User)
	}
}

// isLegal reports whether the machine has all that was built between old and v.
func (s *simplifier) isLegal(v, old *ir.Value) bool {
	for built := v.Prev(); s.c.Legalized && built != old; built = built.Prev() {
		switch built.Op {
		case ir.Add, ir.Sub, ir.And, ir.Or, ir.Xor, ir.Shl, ir.LShr, ir.AShr, ir.SExt8, ir.SExt16, ir.Cmp, ir.PtrAdd, ir.Load:
		default:
			if built.Op != v.Op && (built.Op != ir.Mul || v.Op != ir.Extract) {
				return false
			}
		}
	}
	return true
}

// rewrite returns a better value for v, or nil. For a branch that is its new
// condition, and for an effect that is not needed it is v itself.
func (s *simplifier) rewrite(v *ir.Value) *ir.Value {
	if v.Op > ir.Phi && v.Op <= ir.IntToPtr {
		if w := s.anyArithmetic(v); w != nil {
			return w
		}
	}
	switch v.Op {
	case ir.Phi:
		return s.phi(v)
	case ir.Add:
		return s.add(v)
	case ir.Sub:
		return s.sub(v)
	case ir.Mul:
		return s.mul(v)
	case ir.SDiv, ir.SRem:
		return s.signedDivision(v)
	case ir.UDiv, ir.URem:
		return s.unsignedDivision(v)
	case ir.And, ir.Or, ir.Xor:
		return s.logic(v)
	case ir.Shl, ir.LShr, ir.AShr:
		return s.shift(v)
	case ir.SExt8, ir.SExt16:
		return s.extendNarrow(v)
	case ir.SExt, ir.ZExt:
		return s.extendWord(v)
	case ir.Trunc:
		return s.truncate(v)
	case ir.Bswap, ir.Bitcast, ir.PtrToInt, ir.IntToPtr, ir.FNeg:
		return undoInverse(v)
	case ir.Cmp:
		return s.compare(v)
	case ir.Select:
		return s.selection(v)
	case ir.Branch:
		return s.condition(v.Args[0])
	case ir.PtrAdd:
		return s.address(v)
	case ir.Load, ir.Store, ir.Copy, ir.Fill:
		return s.access(v)
	case ir.Call:
		return s.libraryCall(v)
	case ir.FAdd, ir.FSub, ir.FMul, ir.FDiv, ir.FAbs, ir.FCmp, ir.FConvert, ir.SToF, ir.UToF, ir.FToS:
		return s.floating(v)
	case ir.Extract, ir.CmpPair, ir.FHalf, ir.FJoin:
		return s.pair(v)
	}
	return nil
}

// anyArithmetic holds the rules that do not depend on the operation.
func (s *simplifier) anyArithmetic(v *ir.Value) *ir.Value {
	if w := s.Fold(v.Op, v.Type, v.Attrs, v.Args...); w != nil {
		return w
	}
	if v.Type.IsInt() {
		if n, ok := s.bits.Of(v).Constant(); ok {
			return s.Const(v.Type, n)
		}
	}
	if w := s.overChoices(v); w != nil {
		return w
	}
	if len(v.Args) != 2 {
		return nil
	}
	switch x, y := v.Args[0], v.Args[1]; {
	case !isLiteral(x) || isLiteral(y):
	case v.Op.IsCommutative():
		return s.Insert(v.Op, v.Type, v.Attrs, y, x)
	case v.Op == ir.Cmp || v.Op == ir.FCmp:
		return s.Compare(v.Cond.Swapped(), y, x)
	}
	return nil
}
