// Package exprtest checks the passes that rewrite arithmetic: on every instance
// of some shapes of expression, and on random functions.
package exprtest

import (
	"go/parser"
	"math"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Suite checks that a pass keeps the result of every instance of some shapes,
// for all arguments of a small width. A shape is an expression such as
// COND(add(x, A), B), made of:
//
//	x y z                  variables that are I32, and then I64
//	i j k, l m             I32 and I64 variables
//	p q, f g, d            pointers, floats and a double
//	slot, nextSlot         the addresses of two small variables
//	A B C                  each constant
//	N M, TOP               some counts of a shift, and the greatest
//	COND, LOGIC, ...       each choice that words lists
//	add(a, b), ...         the operations of the IR, with and without NoWrap; a relation compares
//	low(a), high(a)        the halves of a pair or of a double
//	choose(c, a, b)        a select
//	when(c && e, a, b)     a choice made by branches; also cases and loop
//
// Equal texts are one value.
//
// The IR has no small integers, and rules know its widths. So a small number is
// stretched: each of its bits fills a run of the real ones. It then overflows,
// changes its sign and carries where a real number does. Numbers have 5 bits, or
// fewer where a shape has many variables or constants.
type Suite struct {
	Pass      pass.Def
	Cost      *cost.Model
	Legalized bool
	// Narrow, if not 0, is the width of the narrow type that the shapes are about.
	// Its sign bit then has a run of its own, which otherwise the second highest bit has.
	Narrow int
}

// Check tries the shapes, which stand one to a line or between semicolons. The
// pass must change some instance of each.
func (s Suite) Check(t *testing.T, shapes string) {
	t.Helper()
	for text := range strings.FieldsFuncSeq(shapes, func(r rune) bool { return r == '\n' || r == ';' }) {
		if text = strings.TrimSpace(text); text == "" {
			continue
		}
		root, err := parser.ParseExpr(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		s.checkShape(t, newShape(root))
	}
}

func (s *Suite) checkShape(t *testing.T, shape *shape) {
	t.Helper()
	text, changed := shape.texts[shape.root], false
	for o, more := new(odometer), true; more; more = o.turn() {
		after := shape.build(s, o)
		c := &pass.Context{Func: after, Cost: s.Cost, Legalized: s.Legalized, Goal: pass.Speed}
		if s.Pass.Run(c, after); !c.Changed {
			continue
		}
		after.RemoveUnreachable()
		before := shape.build(s, o)
		if err := after.Verify(); err != nil {
			t.Errorf("%s: %v\n%v", text, err, before)
			return
		}
		if args := s.counterexample(before, after); args != nil {
			t.Errorf("%s: with the arguments %d,\n%vdiffers from\n%v", text, args, after, before)
			return
		}
		changed = true
	}
	if !changed {
		t.Errorf("%s: no rule applies", text)
	}
}

func (s *Suite) counterexample(before, after *ir.Func) []int64 {
	old, changed := NewEvaluator(before), NewEvaluator(after)
	args, domains := make([]int64, len(before.Params)), make([][]int64, len(before.Params))
	for i, p := range before.Params {
		domains[i] = s.numbers(p.Type, before.Module.Model.Bits(p.Type), len(args))
	}
	var differs func(i int) bool
	differs = func(i int) bool {
		if i == len(args) {
			return !changed.Run(args...).Refines(old.Run(args...))
		}
		for _, args[i] = range domains[i] {
			if differs(i + 1) {
				return true
			}
		}
		return false
	}
	if differs(0) {
		return args
	}
	return nil
}

// numbers returns the values of one among so many variables, or so many constants.
func (s *Suite) numbers(t ir.Type, width, among int) []int64 {
	if t.IsFloat() {
		return floats(t)
	}
	starts := [][]int{{0, 1, 2, width - 2, width - 1}, {0, 1, 2, width - 1}, {0, 1, width - 1}}
	if n := s.Narrow; n != 0 && n < width {
		starts = [][]int{{0, 1, n - 1, n, width - 1}, {0, n - 1, n, width - 1}, {0, n, width - 1}}
	}
	return stretched(starts[min(among, len(starts))-1], width)
}

// stretched returns all the numbers whose bits are equal within the runs that begin at starts.
func stretched(starts []int, width int) []int64 {
	all := make([]int64, 1<<len(starts))
	for small := range all {
		var n int64
		for i, start := range starts {
			n = n&(1<<start-1) | -int64(small>>i&1)<<start
		}
		all[small] = signExtend(n, width)
	}
	return all
}

// floats returns the bits of some floats of every kind.
func floats(t ir.Type) (all []int64) {
	for _, x := range []float64{0, math.Copysign(0, -1), 1, 2, -4, 0.1, 3, 1<<24 - 1, 1e-40, 3e38, math.Inf(1), math.Inf(-1), math.NaN()} {
		if t == ir.F32 {
			all = append(all, int64(math.Float32bits(float32(x))))
		} else {
			all = append(all, int64(math.Float64bits(x)))
		}
	}
	return all
}
