package storage

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Access is the address operand of a load, a store, a copy or a fill.
type Access struct {
	ir.Use
	Object *Object
	Size   int64
	Runs   float64  // in a run of the program
	Loop   *ir.Loop // the innermost around it, or nil

	fn    *function
	forms []induction.Form // of the address; all are equal at run time
}

func newAccess(o *Object, fn *function, u ir.Use, forms []induction.Form) *Access {
	v := u.User
	a := &Access{Use: u, Object: o, Size: v.Int, Runs: fn.heat.At(v.Block, fn.freq).Runs(), Loop: fn.freq.LoopOf(v.Block), fn: fn, forms: forms}
	if v.Mem.Type != 0 {
		a.Size = fn.Module.Model.Size(v.Mem.Type)
	}
	return a
}

// Hottest returns the access that runs most often.
func Hottest(accesses []*Access) *Access {
	return slices.MaxFunc(accesses, func(a, b *Access) int { return cmp.Compare(a.Runs, b.Runs) })
}

// Cost returns the model of the machine that makes the access.
func (a *Access) Cost() *cost.Model { return a.fn.cost }

func (a *Access) address() *ir.Value { return a.User.Args[a.Index] }

// Scales returns the numbers of bytes by which the subscripts of the address are multiplied.
func (a *Access) Scales() (scales []int64) {
	for _, t := range a.forms[0].Terms {
		if scale := max(t.Coeff, -t.Coeff); scale > 0 {
			scales = append(scales, scale)
		}
	}
	return scales
}

// Step returns by how many bytes the address moves, either way, from one trip
// of a loop around it to the next, if that is a constant.
func (a *Access) Step(l *ir.Loop) (bytes int64, regular bool) {
	f := a.forms[len(a.forms)-1]
	f.Base = nil
	start, step := f.Split(l)
	varies := func(t induction.Term) bool {
		return slices.ContainsFunc(t.Atoms(), func(x induction.Atom) bool { return !l.Invariant(x.Value) })
	}
	bytes = max(step.Const, -step.Const)
	return bytes, step.IsConst() && bytes >= 0 && !slices.ContainsFunc(start.Terms, varies)
}

// MaxTrips bounds the trips that the access's loop makes each time it is entered.
func (a *Access) MaxTrips() int64 {
	step, _ := a.Step(a.Loop)
	return int64(min(a.fn.induction.Trips(a.Loop).Max, uint64(a.Object.Size/max(step, 1)))) + 1
}

// Shortage returns how many integer registers the access's loop lacks.
func (a *Access) Shortage() int {
	fn := a.fn
	if fn.pressure == nil {
		fn.pressure, fn.shortages = pressure.Measure(fn.Func, fn.cost), map[*ir.Loop]int{}
	}
	n, known := fn.shortages[a.Loop]
	if !known {
		n = max(-fn.pressure.LoopRoom(a.Loop, fn.freq.Often(a.Loop)).Int, 0)
		fn.shortages[a.Loop] = n
	}
	return n
}
