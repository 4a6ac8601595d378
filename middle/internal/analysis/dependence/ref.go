package dependence

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Ref is a load or a store in a nest.
type Ref struct {
	Value       *ir.Value
	Loop        *Loop // the innermost around it
	Size        int64
	Conditional bool // some trips may skip it
	Affine      bool // Linear is its address
	Linear
	Indices []Index // of an affine ref: these must be checked before the nest
}

// NewRef describes the access v of l. Call Settle once all are described.
func NewRef(l *Loop, v *ir.Value, conditional bool) *Ref {
	r := &Ref{Value: v, Loop: l, Size: alias.Of(v).Size, Conditional: conditional}
	if r.Linear, r.Affine = l.Of(v.Args[0]); !r.Affine {
		r.Linear, r.Indices, r.Affine = l.ofIndexed(v.Args[0])
	}
	r.Affine = r.Affine && r.hasModestSteps()
	return r
}

func modest(n int64) bool { return n > -1<<28 && n < 1<<28 }

// Settle withdraws Affine from the refs that might go round the address space.
// One that every trip makes cannot, as it stays in its object all the way.
func Settle(refs []*Ref) {
	for _, r := range refs {
		indexed := len(r.Indices) > 0 // its check might well fail, for trips that skip it
		escorts := func(s *Ref) bool {
			return s.Affine && !s.Conditional && s.Loop == r.Loop && s.SameSteps(&r.Linear) && (!indexed || s.Start.Equal(r.Start))
		}
		if r.Affine && r.Conditional && (indexed || !r.staysNear()) && !slices.ContainsFunc(refs, escorts) {
			r.Affine = false
		}
	}
}

func (r *Ref) staysNear() bool {
	reach := 0.0
	for l := r.Loop; l != nil; l = l.Outer {
		if !r.Steps[l.Level].IsConst() || l.First != 0 {
			return false
		}
		reach += float64(abs(r.Steps[l.Level].Const)) * float64(l.Extent.Max)
	}
	return reach < math.Ldexp(1, 8*r.Value.Block.Func.Module.Model.PointerSize-2)
}

// Writes reports whether r is a store.
func (r *Ref) Writes() bool { return r.Value.Op == ir.Store }

// Moves reports whether the address of r may change with the counter of a level.
func (r *Ref) Moves(level int) bool { return !r.Affine || moves(r.Steps[level]) }

// Object returns all that r might reach, on any trip.
func (r *Ref) Object() alias.Location { return ObjectOf(r.Value) }

// ObjectOf is like Object, for any load or store.
func ObjectOf(v *ir.Value) alias.Location {
	return alias.Location{Base: v.Args[0], Size: math.MaxInt32, Tag: v.Mem.Tag}
}

// Distance returns how many trips of their loop after r the ref s comes to the
// same address, if that is a constant.
func (r *Ref) Distance(s *Ref) (trips int64, ok bool) {
	if !r.Affine || !s.Affine || r.Loop != s.Loop || !r.SameSteps(&s.Linear) || r.Start.Base != s.Start.Base {
		return 0, false
	}
	gap := r.Start.Minus(s.Start)
	if gap.IsZero() {
		return 0, r.Moves(r.Loop.Level)
	}
	return gap.Ratio(r.Steps[r.Loop.Level])
}
