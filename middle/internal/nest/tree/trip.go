package tree

import (
	"maps"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Trip is one copy of a nest's code, being written. It knows which new values stand for the old.
type Trip struct {
	// Homes holds the variable of each carried phi.
	Homes map[*ir.Value]Cell

	w        *Writer
	nest     *Nest
	values   map[*ir.Value]*ir.Value
	counters [dependence.MaxDepth]induction.Form
}

// Begin returns a copy of n that is about to enter its outermost loop.
func (w *Writer) Begin(n *Nest) *Trip {
	t := &Trip{Homes: map[*ir.Value]Cell{}, w: w, nest: n, values: map[*ir.Value]*ir.Value{}}
	for phi := range n.Root.Header.Phis() {
		if r := n.reductions[phi]; r != nil {
			w.totals[r] = w.NewCell(phi.Type, 1)
			w.Put(w.totals[r], w.outer(r.first))
		}
	}
	for _, v := range n.results {
		if r := n.reductions[v]; r != nil {
			w.kept[v] = w.totals[r]
		} else {
			w.kept[v] = w.NewCell(v.Type, 1)
		}
	}
	t.Enter(n.Root)
	return t
}

// Fork returns another copy, which shares the variables that t has so far.
func (t *Trip) Fork() *Trip {
	fork := *t
	fork.values, fork.Homes = maps.Clone(t.values), maps.Clone(t.Homes)
	return &fork
}

// Value returns what stands for v.
func (t *Trip) Value(v *ir.Value) *ir.Value {
	if twin := t.values[v]; twin != nil {
		return twin
	}
	if !t.nest.Root.Invariant(v) {
		panic("a value is needed before it is written: " + v.String())
	}
	return t.w.outer(v)
}

// Set makes twin stand for v.
func (t *Trip) Set(v, twin *ir.Value) { t.values[v] = twin }

// Enter gives the carried values of l their variables and first values.
func (t *Trip) Enter(l *Loop) {
	for _, c := range l.Carried {
		t.Homes[c.Phi] = t.w.NewCell(c.Phi.Type, 1)
		t.w.Put(t.Homes[c.Phi], t.Value(c.First))
	}
}

// Bind starts the trip of l on which its counter is x.
func (t *Trip) Bind(l *Loop, x induction.Form) {
	t.counters[l.Level] = x
	done := t.w.Form(x.Minus(t.counters[0].Times(l.First)))
	for _, s := range l.steppers {
		first, gain := t.Value(s.first), induction.Convert(t.w.Builder, done, s.step.Type, true)
		t.values[s.phi] = induction.AddScaled(t.w.Builder, first, t.w.Binary(ir.Mul, gain, t.w.Form(s.step)), 1)
	}
}

// Address returns that of an affine access.
func (t *Trip) Address(r *Ref) induction.Form {
	address := r.Start
	for level, step := range r.Steps {
		if !step.IsZero() {
			product, _ := step.Mul(t.counters[level]) // a step leaves room for this
			address = address.Plus(product)
		}
	}
	return address
}

// Run writes items, with their inner loops as they were.
func (t *Trip) Run(items ...*Item) {
	for _, it := range items {
		switch it.Kind {
		case Compute:
			t.compute(it.Value)
		case Same:
			if !t.nest.IsReduction(it.Value) {
				t.values[it.Value] = t.Value(it.From)
			}
		case Branches:
			t.branches(it.Blocks)
		case Repeat:
			t.repeat(it.Loop)
		case Fetch:
			t.values[it.Value] = t.w.Get(t.Homes[it.Value])
		case Pass:
			t.w.Put(t.Homes[it.Value], t.Value(it.From))
		case Keep:
			t.w.Put(t.w.kept[it.Value], t.Value(it.Value))
		}
	}
}

func (t *Trip) repeat(l *Loop) {
	t.Enter(l)
	t.w.Repeat(t.w.Form(induction.Opaque(t.w.Trips(l)).Plus(t.counters[0].Times(l.Slope))), func(trip induction.Form) {
		t.Bind(l, trip.Plus(t.counters[0].Times(l.First)))
		t.Run(l.Body...)
	})
}

func (t *Trip) compute(v *ir.Value) {
	w := t.w
	defer func(pos ir.Pos) { w.Pos = pos }(w.Pos)
	w.Pos = v.Pos
	total, args := t.nest.reductions[v], make([]*ir.Value, len(v.Args))
	if total != nil && v.Op == ir.Select {
		t.choose(v)
		return
	}
	for i, a := range v.Args {
		if r := t.nest.refs[v]; i == 0 && r != nil && r.Affine {
			args[i] = w.Form(t.Address(r))
		} else {
			args[i] = t.operand(a)
		}
	}
	if total != nil { // in another order the partial results may wrap
		w.Put(w.totals[total], w.Binary(v.Op, args[0], args[1]))
	} else {
		t.values[v] = w.Insert(v.Op, v.Type, v.Attrs, args...)
	}
}

// operand is like Value, but also reads reductions.
func (t *Trip) operand(v *ir.Value) *ir.Value {
	if total := t.nest.reductions[v]; total != nil {
		return t.w.Get(t.w.totals[total])
	}
	return t.Value(v)
}

// choose writes v if it updates a minimum or a maximum.
func (t *Trip) choose(v *ir.Value) {
	if total := t.nest.reductions[v]; total != nil && total.extrema[v].choice != nil {
		e := total.extrema[v]
		t.w.Put(t.w.totals[total], t.w.Select(t.Value(e.test), t.operand(e.outcomes[0]), t.operand(e.outcomes[1])))
	}
}

func (t *Trip) branches(blocks []*ir.Block) {
	w, twins := t.w, []*ir.Block{t.w.Block}
	for _, b := range blocks[1:] {
		twins = append(twins, w.NewBlock())
		w.Enter(twins[len(twins)-1])
		for phi := range b.Phis() {
			if !t.nest.IsReduction(phi) {
				t.values[phi] = w.Insert(ir.Phi, phi.Type, ir.Attrs{})
			}
		}
	}
	for i, b := range blocks {
		if w.Enter(twins[i]); i > 0 && b.First().Op == ir.Phi {
			t.choose(b.First())
		}
		if i == len(blocks)-1 {
			return
		}
		for v := b.FirstAfterPhis(); i > 0 && !v.Op.IsTerminator(); v = v.Next() {
			t.compute(v)
		}
		t.compute(b.Terminator())
		for k, e := range b.Succs {
			twins[i].AddEdge(twins[slices.Index(blocks, e.Block)])
			twins[i].Succs[k].Weight = e.Weight
			for phi := range e.Block.Phis() {
				if !t.nest.IsReduction(phi) {
					t.values[phi].AddArg(t.Value(phi.Args[e.Index]))
				}
			}
		}
	}
}
