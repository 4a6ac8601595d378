package induction

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A holderKey is a digest of a form without its constant.
type holderKey struct {
	base *ir.Value
	hash int64
}

// keyOf also reports whether computing f takes more than one addition of a constant.
func keyOf(f Form) (key holderKey, worthwhile bool) {
	key.base = f.Base
	for _, t := range f.Terms {
		key.hash = (key.hash*31+t.Coeff)*31 + int64(t.Factors[0].rank())
		worthwhile = worthwhile || t.Coeff != 1 || len(t.Atoms()) > 1
	}
	return key, worthwhile || len(f.Terms) > 1 || len(f.Terms) == 1 && f.Base != nil
}

// holder returns a value that is f plus a constant, and is computed before b
// and outside any loop that b is not in; or nil.
func (a *Analysis) holder(b *ir.Builder, f Form) *ir.Value {
	const maxTried = 8
	key, _ := keyOf(f)
	values := a.holders[key]
	for _, v := range values[max(len(values)-maxTried, 0):] {
		if v.Block == nil || v.Block == b.Block && !a.isPreheader(b.Block) || a.dom.Rank(b.Block) < 0 || !a.dom.Dominates(v.Block, b.Block) {
			continue
		}
		if l := a.loops.Of(v.Block); a.sums[v].Parallel(f) && (l == nil || l.Contains(b.Block)) && !a.promisesNoWrap(v, 4) {
			return v
		}
	}
	return nil
}

func (a *Analysis) isPreheader(b *ir.Block) bool {
	if len(b.Succs) != 1 {
		return false
	}
	l := a.loops.Of(b.Succs[0].Block)
	return l != nil && !l.Contains(b)
}

// promisesNoWrap reports whether the arithmetic of v may rest on a promise that
// held only where v used to matter, and that a compare or an extension could exploit.
func (a *Analysis) promisesNoWrap(v *ir.Value, depth int) bool {
	switch v.Op {
	case ir.Phi:
		sum, seen := a.sums[v]
		return seen && !sum.Equal(Opaque(v)) // each of its arguments has that sum
	case ir.PtrAdd:
		return a.f.Module.Model.PointerSize > 4 && (v.Args[1].Op != ir.Const || a.promisesNoWrap(v.Args[0], depth))
	case ir.Add, ir.Sub, ir.Mul, ir.Shl, ir.Or, ir.Xor, ir.SExt, ir.ZExt, ir.Trunc, ir.PtrToInt:
		return v.NoWrap || depth == 0 || slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return a.promisesNoWrap(arg, depth-1) })
	}
	return false
}

// Emit computes f at b, where its atoms must be available; in a preheader, b
// must be the end. The parts that vary in the fewest loops come first, so that
// they can be hoisted. Each counter becomes a new phi.
func (a *Analysis) Emit(b *ir.Builder, f Form) *ir.Value {
	if v := a.holder(b, f); v != nil {
		return add(b, v, b.Const(f.Type, f.Const-a.sums[v].Const))
	}
	terms := slices.Clone(f.Terms)
	slices.SortStableFunc(terms, func(s, t Term) int {
		return cmp.Or(cmp.Compare(a.depth(s), a.depth(t)), cmp.Compare(t.Coeff>>63, s.Coeff>>63))
	})
	sum := f.Base
	for len(terms) > 0 {
		// Terms of one depth share their scale: 4*i + 4*j is (i + j) << 2.
		n, scale := 1, magnitude(terms[0].Coeff)
		for n < len(terms) && a.depth(terms[n]) == a.depth(terms[0]) && magnitude(terms[n].Coeff) == scale {
			n++
		}
		coeff := terms[0].Coeff
		part := a.product(b, terms[0], f.Type)
		for _, t := range terms[1:n] {
			if t.Coeff == coeff {
				part = b.Binary(ir.Add, part, a.product(b, t, f.Type))
			} else {
				part = b.Binary(ir.Sub, part, a.product(b, t, f.Type))
			}
		}
		if terms = terms[n:]; sum == nil && coeff < 0 {
			sum, f.Const = b.Const(f.Type, f.Const), 0
		}
		sum = AddScaled(b, sum, part, coeff)
	}
	return add(b, sum, b.Const(f.Type, f.Const))
}

// AddScaled returns sum + x * n. The sum is an integer, a pointer or nil.
func AddScaled(b *ir.Builder, sum, x *ir.Value, n int64) *ir.Value {
	scaled := func(n int64) *ir.Value {
		if n > 0 && n&(n-1) == 0 {
			return b.Imm(ir.Shl, x, int64(bits.TrailingZeros64(uint64(n))))
		}
		return b.Imm(ir.Mul, x, n)
	}
	switch {
	case n >= 0:
		return add(b, sum, scaled(n))
	case sum == nil || sum.Type == ir.Ptr:
		return add(b, sum, b.Neg(scaled(-n)))
	}
	return b.Binary(ir.Sub, sum, scaled(-n))
}

func add(b *ir.Builder, sum, x *ir.Value) *ir.Value {
	switch {
	case sum == nil:
		return x
	case sum.Type == ir.Ptr:
		return b.Binary(ir.PtrAdd, sum, x)
	}
	return b.Binary(ir.Add, sum, x)
}

// depth returns that of the innermost loop in which t varies.
func (a *Analysis) depth(t Term) (depth int) {
	if t.Loop != nil {
		depth = t.Loop.Depth
	}
	for _, atom := range t.Atoms() {
		if l := a.loops.Of(atom.Value.Block); l != nil {
			depth = max(depth, l.Depth)
		}
	}
	return depth
}

// product computes t without its coefficient.
func (a *Analysis) product(b *ir.Builder, t Term, typ ir.Type) *ir.Value {
	product := b.Const(typ, 1)
	for _, atom := range t.Atoms() {
		product = b.Binary(ir.Mul, product, Convert(b, atom.Value, typ, atom.Unsigned))
	}
	if t.Loop != nil {
		counter, _ := NewVariable(t.Loop, b.Const(typ, 0), b.Const(typ, 1), t.Loop.Latch().Terminator())
		product = b.Binary(ir.Mul, product, counter)
	}
	return product
}

// Convert returns an integer or a pointer as an integer of type t.
func Convert(b *ir.Builder, v *ir.Value, t ir.Type, unsigned bool) *ir.Value {
	if v.Type == ir.Ptr {
		v = b.Unary(ir.PtrToInt, b.Module.Model.Word(), v)
	}
	switch {
	case v.Type == t:
		return v
	case t == ir.I32:
		return b.Unary(ir.Trunc, t, v)
	case unsigned:
		return b.Unary(ir.ZExt, t, v)
	}
	return b.Unary(ir.SExt, t, v)
}

// NewVariable gives l a phi that begins as start. It grows by step just before
// the value at, which every trip must pass.
func NewVariable(l *ir.Loop, start, step, at *ir.Value) (phi, next *ir.Value) {
	phi = l.Header.NewPhi(start.Type, start, start)
	next = add(ir.Before(at), phi, step)
	phi.SetArg(l.LatchIndex(), next)
	return phi, next
}

// EmitCount computes the count of e, as an unsigned number, at b.
func (a *Analysis) EmitCount(b *ir.Builder, e *Exit) *ir.Value {
	count := a.Emit(b, e.Distance)
	if e.Divisor&(e.Divisor-1) == 0 {
		count = b.Imm(ir.LShr, count, int64(bits.TrailingZeros64(e.Divisor)))
	} else {
		count = b.Imm(ir.UDiv, count, int64(e.Divisor))
	}
	if e.Guarded {
		passes := b.Compare(e.Stay, a.Emit(b, e.Tested.Start.AsInt()), a.Emit(b, e.Limit.AsInt()))
		count = b.Select(passes, count, b.Const(count.Type, 0))
	}
	return count
}

// AtExit returns the value of x on the trip that takes e, if a form can say it.
func (x Linear) AtExit(e *Exit) (Form, bool) {
	if n, ok := e.Constant(); ok {
		return x.After(int64(n)), true
	}
	distance := e.Distance
	if x.Step.Type == ir.I32 {
		distance = distance.Truncated()
	}
	if e.Guarded || !e.Exact || distance.Type != x.Step.Type {
		return Form{}, false
	}
	// The quotient has lost the top bits of the distance, and so must the product.
	perUnit := x.Step
	if e.Divisor > 1 {
		if !perUnit.IsConst() || perUnit.Const%int64(e.Divisor) != 0 {
			return Form{}, false
		}
		perUnit.Const /= int64(e.Divisor)
	}
	gain, ok := perUnit.Mul(distance)
	return x.Start.Plus(gain), ok
}

// EmitAtExit computes at b the value of x on the trip that takes e.
func (a *Analysis) EmitAtExit(b *ir.Builder, x Linear, e *Exit) *ir.Value {
	if f, ok := x.AtExit(e); ok {
		return a.Emit(b, f)
	}
	count := Convert(b, a.EmitCount(b, e), x.Step.Type, true)
	if x.Step.IsConst() {
		return AddScaled(b, a.Emit(b, x.Start), count, x.Step.Const)
	}
	return add(b, a.Emit(b, x.Start), b.Binary(ir.Mul, count, a.Emit(b, x.Step)))
}
