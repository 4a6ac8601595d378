package tree

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Writer appends structured code. Its counters and counts are words.
type Writer struct {
	*ir.Builder
	word    ir.Type
	outside map[*ir.Value]*ir.Value // the new values that stand for old ones between and after nests
	kept    map[*ir.Value]Cell
	totals  map[*reduction]Cell
}

// A Cell is a variable of the new code.
type Cell struct {
	address *ir.Value
	access  ir.Access
}

// NewCell returns the first of so many variables of type t.
func (w *Writer) NewCell(t ir.Type, count int64) Cell {
	size := w.Module.Model.Size(t.Mem())
	return Cell{w.SlotAddr(w.NewSlot("", size*count, size)), ir.Access{Type: t.Mem(), Align: uint8(size)}}
}

// Element returns the variable that lies so many after c.
func (w *Writer) Element(c Cell, index induction.Form) Cell {
	c.address = w.Form(induction.Opaque(c.address).Plus(index.Times(int64(c.access.Align))))
	return c
}

// Get reads a variable.
func (w *Writer) Get(c Cell) *ir.Value { return w.Load(c.access, c.address) }

// Put sets a variable.
func (w *Writer) Put(c Cell, v *ir.Value) { w.Store(c.access, c.address, v) }

func (w *Writer) outer(v *ir.Value) *ir.Value { return cmp.Or(w.outside[v], v) }

// Form computes f. Newer values vary more often and so come later, and the constant last of all.
func (w *Writer) Form(f induction.Form) *ir.Value {
	newest := func(t induction.Term) int32 { return w.outer(t.Atoms()[len(t.Atoms())-1].Value).ID }
	terms := slices.Clone(f.Terms)
	slices.SortStableFunc(terms, func(s, t induction.Term) int { return cmp.Compare(newest(s), newest(t)) })
	sum := w.Const(f.Type, 0)
	if f.Base != nil {
		sum = w.outer(f.Base)
	}
	for _, t := range terms {
		product := w.Const(f.Type, 1)
		for _, a := range t.Atoms() {
			product = w.Binary(ir.Mul, product, induction.Convert(w.Builder, w.outer(a.Value), f.Type, a.Unsigned))
		}
		sum = induction.AddScaled(w.Builder, sum, product, t.Coeff)
	}
	if f.Base != nil {
		return w.Imm(ir.PtrAdd, sum, f.Const)
	}
	return w.Imm(ir.Add, sum, f.Const)
}

// Extent computes the extent of l.
func (w *Writer) Extent(l *dependence.Loop) *ir.Value {
	e := &l.Extent
	count := w.Form(e.Distance)
	if e.Divisor&(e.Divisor-1) == 0 {
		count = w.Imm(ir.LShr, count, int64(bits.TrailingZeros64(e.Divisor)))
	} else {
		count = w.Imm(ir.UDiv, count, int64(e.Divisor))
	}
	if e.Guarded {
		count = w.Select(w.Compare(e.Stay, w.Form(e.Tested.Start.AsInt()), w.Form(e.Limit.AsInt())), count, w.Const(count.Type, 0))
	}
	return induction.Convert(w.Builder, count, w.word, l.Slope == 0)
}

// Trips computes the number of trips of a loop without a slope.
func (w *Writer) Trips(l *Loop) *ir.Value { return w.Imm(ir.Add, w.Extent(l.Loop), 1) }

// Repeat writes a loop that counts from 0. A count of 0 stands for 2 to the power of the word's width.
func (w *Writer) Repeat(count *ir.Value, body func(trip induction.Form)) {
	if count.IsConst(1) {
		body(induction.Constant(w.word, 0))
		return
	}
	header, exit := w.NewBlock(), w.NewBlock()
	w.Jump(header)
	w.Enter(header)
	trip := header.NewPhi(w.word, w.Word(0))
	body(induction.Opaque(trip))
	known, stay := count.Op == ir.Const && count.Int > 0, ir.Ne
	if known {
		stay = ir.Lt
	}
	next := w.Insert(ir.Add, w.word, ir.Attrs{NoWrap: known}, trip, w.Word(1))
	w.Branch(w.Compare(stay, next, count), header, exit)
	trip.AddArg(next)
	w.Enter(exit)
}

// Range writes a loop over the small numbers from lo to hi, of which there may be none.
func (w *Writer) Range(lo, hi *ir.Value, body func(x induction.Form)) {
	w.If(w.Compare(ir.Le, lo, hi), func() {
		w.Repeat(w.Imm(ir.Add, w.Binary(ir.Sub, hi, lo), 1), func(trip induction.Form) { body(trip.Plus(induction.Opaque(lo))) })
	})
}

// If writes code that runs if c is not 0. What it computes is not available afterwards.
func (w *Writer) If(c *ir.Value, body func()) {
	if c.Op == ir.Const {
		if c.Int != 0 {
			body()
		}
		return
	}
	then, join := w.NewBlock(), w.NewBlock()
	w.Branch(c, then, join)
	w.Enter(then)
	body()
	w.Jump(join)
	w.Enter(join)
}

// Min returns the lesser of two signed numbers.
func (w *Writer) Min(x, y *ir.Value) *ir.Value { return w.Select(w.Compare(ir.Lt, x, y), x, y) }

// Max returns the greater of two signed numbers.
func (w *Writer) Max(x, y *ir.Value) *ir.Value { return w.Select(w.Compare(ir.Gt, x, y), x, y) }

// Strips writes a loop over the stretches of a small positive count. Each but
// the last is size long, which is a power of two.
func (w *Writer) Strips(count *ir.Value, size int64, body func(start induction.Form, length *ir.Value)) {
	w.Repeat(w.Imm(ir.LShr, w.Imm(ir.Add, count, size-1), int64(bits.TrailingZeros64(uint64(size)))), func(strip induction.Form) {
		start, length := strip.Times(size), w.Word(size)
		if count.Op != ir.Const || count.Int%size != 0 {
			length = w.Min(w.Binary(ir.Sub, count, w.Form(start)), length)
		}
		body(start, length)
	})
}
