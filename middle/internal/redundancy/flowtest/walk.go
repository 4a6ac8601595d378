package flowtest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Walk is what happened along one path.
type Walk struct {
	Shown []int64
	// Counts has the sums of variables, multiplications, divisions, loads and pure calls.
	Counts map[ir.Op]int
	Cycles int // of all computations
	// Repeats counts those of Counts whose value had been computed before, and had not changed.
	Repeats int

	risks int // computations that may trap
}

type computation struct {
	op   ir.Op
	x, y int64
}

type walker struct {
	Walk
	path   uint64 // the choices left, above a leading 1
	random *rand.Rand
	values map[*ir.Value]int64
	memory map[int64]int64 // a cell holds this, plus its address, plus stops
	stops  int64
	done   map[computation]bool
	model  *cost.Model
}

// walk follows the path whose choices are the bits of path below its leading 1.
// It ends early at a call of stop if stops is set, and fails if the choices run out.
func walk(f *ir.Func, path uint64, stops bool) (result Walk, ok bool) {
	w := &walker{
		Walk: Walk{Counts: map[ir.Op]int{}}, path: path, random: rand.New(rand.NewPCG(path, 2)),
		values: map[*ir.Value]int64{}, memory: map[int64]int64{}, done: map[computation]bool{}, model: cost.Generic(),
	}
	for v := f.Entry().First(); v.Op != ir.Return; {
		switch {
		case v.Op.IsTerminator():
			v = w.leave(v)
			continue
		case v.Op == ir.Call && v.Callee().Name == "choose" && w.path == 1:
			return Walk{}, false
		case v.Op == ir.Call && v.Callee().Name == "stop" && stops:
			return w.Walk, true
		}
		w.values[v], v = w.execute(v), v.Next()
	}
	return w.Walk, true
}

func (w *walker) value(v *ir.Value) int64 {
	if v.Op == ir.Const {
		return v.Int
	}
	return w.values[v] // which puts the only object at address 0
}

func (w *walker) leave(terminator *ir.Value) *ir.Value {
	e := terminator.Block.Succs[0]
	if terminator.Op == ir.Branch && w.value(terminator.Args[0]) == 0 {
		e = terminator.Block.Succs[1]
	}
	incoming := map[*ir.Value]int64{}
	for phi := range e.Block.Phis() {
		incoming[phi] = w.value(phi.Args[e.Index])
	}
	for phi, x := range incoming {
		w.values[phi] = x
	}
	return e.Block.FirstAfterPhis()
}

func (w *walker) execute(v *ir.Value) int64 {
	x, y := w.value(v.Args[0]), w.value(v.Args[len(v.Args)-1])
	switch v.Op {
	case ir.Call:
		return w.call(v, y)
	case ir.Store:
		w.memory[x] = y - x - w.stops
		w.forgetLoads()
		return 0
	case ir.Load:
		w.count(v, x, 0)
		return w.memory[x] + x + w.stops
	case ir.PtrAdd:
		w.count(v, x, y)
		return int64(int32(x + y))
	}
	w.count(v, x, y)
	result, _ := ir.Evaluate(v.Op, 32, x, y)
	return result
}

func (w *walker) call(v *ir.Value, last int64) int64 {
	switch v.Callee().Name {
	case "choose":
		choice := w.path & 1
		w.path >>= 1
		return int64(choice)
	case "fresh":
		return int64(w.random.Int32())
	case "show":
		w.Shown = append(w.Shown, last)
	case "hash":
		w.count(v, w.value(v.Args[1]), last)
		return int64(int32(w.value(v.Args[1])*31 + last))
	case "stop":
		w.stops++
		w.forgetLoads()
	}
	return 0
}

func (w *walker) forgetLoads() {
	for c := range w.done {
		if c.op == ir.Load {
			delete(w.done, c)
		}
	}
}

func (w *walker) count(v *ir.Value, x, y int64) {
	if v.MayTrap() {
		w.risks++
	}
	if !w.model.IsFree(v) {
		w.Cycles += w.model.Of(v)
	}
	if v.Op == ir.Add && v.Args[1].Op != ir.Const || v.Op == ir.Mul || v.Op == ir.UDiv || v.Op == ir.Load || v.Op == ir.Call {
		c := computation{v.Op, x, y}
		if w.Counts[v.Op]++; w.done[c] {
			w.Repeats++
		}
		w.done[c] = true
	}
}

// A Trial is a function, before and after a pass.
type Trial struct {
	Before, After *ir.Func

	t *testing.T
}

// Try runs a pass on the function f in a text.
func Try(t *testing.T, text string, run func(*ir.Func)) Trial {
	t.Helper()
	trial := Trial{parse(t, text), parse(t, text), t}
	run(trial.After)
	trial.After.RemoveUnreachable()
	if err := trial.After.Verify(); err != nil {
		trial.Fail(err.Error())
	}
	return trial
}

// Fail ends the test.
func (r Trial) Fail(problem string) {
	r.t.Helper()
	r.t.Fatalf("%s\n%v\nbecame\n%v", problem, r.Before, r.After)
}

// maxChoices is the length up to which every path is walked.
const maxChoices = 7

// Paths walks every short path and some long ones, checks that they show the
// same before and after, and calls compare, which returns a problem or "".
// A path that a call cuts short may have done harmless work in vain.
func (r Trial) Paths(compare func(before, after Walk) string) {
	r.t.Helper()
	random := rand.New(rand.NewPCG(1, 3))
	for i := range uint64(1<<maxChoices + 32) {
		path := 1<<maxChoices | i
		if i >= 1<<maxChoices {
			path = 1<<63 | random.Uint64()
		}
		stops := random.IntN(4) == 0
		before, ends := walk(r.Before, path, stops)
		if !ends {
			continue
		}
		after, ends := walk(r.After, path, stops)
		if !ends || !slices.Equal(before.Shown, after.Shown) {
			r.Fail("a path has other results")
		}
		if after.risks > before.risks {
			r.Fail("a path does more that may trap")
		}
		if problem := compare(before, after); problem != "" && !stops {
			r.Fail(problem)
		}
	}
}
