package jam

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// A sharing says how the copies may share an access of the innermost loop. The
// scalar passes know nothing of the checks of pointers, and would keep every copy.
type sharing uint8

const (
	unshared sharing = iota
	eachTrip         // each address is loaded once and stored once on a trip
	allTrips         // each address is loaded once, before the loop
)

func (j *jammer) findSharing() {
	j.sharing = map[*tree.Ref]sharing{}
	inner := j.innermost()
	refs, sameTrip := inner.Refs(), dependence.Order{}.Same(inner.Level)
	for _, r := range refs {
		isUndisturbed := func(order dependence.Order) bool {
			return j.Trial(func() bool { return !j.AnyDepends(refs, []*tree.Ref{r}, order) })
		}
		switch {
		case !r.Affine || r.Conditional || j.sharing[r] != unshared:
		case r.Writes():
			j.shareUpdates(r, refs)
		case j.shape.preloads && !r.Moves(inner.Level) && isUndisturbed(nil):
			j.sharing[r] = allTrips
		case isUndisturbed(sameTrip):
			j.sharing[r] = eachTrip
		}
	}
}

// shareUpdates lets an element that several copies update pass between them in a
// register, if on that trip no other access, and no other copy, can reach it.
func (j *jammer) shareUpdates(store *tree.Ref, refs []*tree.Ref) {
	var own, others []*tree.Ref
	for _, r := range refs {
		if r.Affine && !r.Conditional && r.SameSteps(&store.Linear) && r.Start.Equal(store.Start) &&
			r.Size == store.Size && r.Value.Mem.Type.Value() == store.Value.Mem.Type.Value() {
			own = append(own, r)
		} else {
			others = append(others, r)
		}
	}
	outer, sameTrip := j.chain[:len(j.chain)-1], dependence.Order{}.Same(j.innermost().Level)
	isRepeated := func(l *tree.Loop) bool { return j.shape.factors[l.Level] > 1 && store.Steps[l.Level].IsZero() }
	mayCollide := func(l *tree.Loop) bool {
		return !store.Steps[l.Level].IsZero() && j.AnyDepends(own, own, sameTrip.AtLeast(l.Level, 1))
	}
	isPrivate := func() bool {
		return !j.AnyDepends(own, others, sameTrip) && !j.AnyDepends(others, own, sameTrip) && !slices.ContainsFunc(outer, mayCollide)
	}
	if slices.ContainsFunc(outer, isRepeated) && j.Trial(isPrivate) {
		for _, r := range own {
			j.sharing[r] = eachTrip
		}
	}
}

// A known is the value that a load or a store has found or left at an address.
type known struct {
	address induction.Form
	access  *ir.Value
	value   *ir.Value
}

// preload writes the loads that serve all the trips of the innermost loop.
func (j *jammer) preload(w *tree.Writer, copies []*tree.Trip) {
	var memory []known
	for _, t := range copies {
		for _, it := range j.innermost().Body {
			if j.sharingOf(it) == allTrips {
				memory = load(w, t, it, memory)
			}
		}
	}
}

// share writes the innermost body.
func (j *jammer) share(w *tree.Writer, copies []*tree.Trip) {
	var memory []known
	for k, t := range copies {
		for _, it := range j.innermost().Body {
			switch how := j.sharingOf(it); {
			case how == unshared:
				t.Run(it)
			case how == allTrips:
			case it.Value.Op == ir.Load:
				memory = load(w, t, it, memory)
			default:
				address := t.Address(it.Refs[0])
				memory = append(memory, known{address, it.Value, t.Value(it.Value.Args[1])})
				if !slices.ContainsFunc(copies[k+1:], func(later *tree.Trip) bool { return later.Address(it.Refs[0]).Equal(address) }) {
					t.Run(it)
				}
			}
		}
	}
}

func (j *jammer) sharingOf(it *tree.Item) sharing {
	if it.Kind != tree.Compute || len(it.Refs) == 0 {
		return unshared
	}
	return j.sharing[it.Refs[0]]
}

// load writes a load unless its value is known, and returns what is known then.
func load(w *tree.Writer, t *tree.Trip, it *tree.Item, memory []known) []known {
	address := t.Address(it.Refs[0])
	for _, k := range slices.Backward(memory) {
		switch {
		case !k.address.Equal(address):
		case k.access.Op == ir.Store && k.access.Mem.Type.Value() == it.Value.Type:
			t.Set(it.Value, w.Narrow(it.Value.Mem.Type, k.value))
			return memory
		case k.access.Mem == it.Value.Mem:
			t.Set(it.Value, k.value)
			return memory
		}
	}
	t.Run(it)
	return append(memory, known{address, it.Value, t.Value(it.Value)})
}
