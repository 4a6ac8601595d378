package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxArgs  = 4
	maxDepth = 4  // of the operands that a term looks into
	maxSize  = 12 // the operations in a term
)

// A Term names a value: an atom, which is a value of the function, or an
// operation on terms. Within a graph, equal terms are identical.
type Term struct {
	shape
	id, size int
	known    []*ir.Value // operands in the function that have this value
}

type shape struct {
	atom  *ir.Value
	parts [maxArgs]*Term
	op    ir.Op // Invalid for an atom
	typ   ir.Type
	cond  ir.Cond
	mem   ir.MemType
}

func (t *Term) args() []*Term {
	if n := slices.Index(t.parts[:], nil); n >= 0 {
		return t.parts[:n]
	}
	return t.parts[:]
}

func (t *Term) isConst() bool { return t.atom != nil && t.atom.Op == ir.Const }

// hasAtom reports whether one of the atoms of t has a property.
func (t *Term) hasAtom(has func(*ir.Value) bool) bool {
	if t.atom != nil {
		return has(t.atom)
	}
	return slices.ContainsFunc(t.args(), func(arg *Term) bool { return arg.hasAtom(has) })
}

// split returns t as a term plus a constant. The term is nil if t is a constant.
func (t *Term) split() (core *Term, offset int64) {
	switch {
	case t.isConst():
		return nil, t.atom.Int
	case (t.op == ir.Add || t.op == ir.PtrAdd) && t.parts[1].isConst():
		return t.parts[0], t.parts[1].atom.Int
	}
	return t, 0
}

// A namer makes the terms of one graph.
type namer struct {
	f      *ir.Func
	terms  map[shape]*Term
	inside []*ir.Value // the values that terms have looked into
}

func (n *namer) intern(s shape) *Term {
	t := n.terms[s]
	if t == nil {
		t = &Term{shape: s, id: len(n.terms)}
		if s.atom == nil {
			t.size = 1
			for _, arg := range t.args() {
				t.size += arg.size
			}
		}
		n.terms[s] = t
	}
	return t
}

func (n *namer) atom(v *ir.Value) *Term { return n.intern(shape{atom: v, typ: v.Type}) }

func (n *namer) number(t ir.Type, value int64) *Term { return n.atom(n.f.Const(t, value)) }

func (n *namer) binary(op ir.Op, x, y *Term) *Term {
	return n.operation(shape{op: op, typ: x.typ, parts: [maxArgs]*Term{x, y}})
}

// plus is the inverse of split.
func (n *namer) plus(t ir.Type, core *Term, offset int64) *Term {
	switch {
	case core == nil:
		return n.number(t, offset)
	case t == ir.Ptr:
		return n.binary(ir.PtrAdd, core, n.atom(n.f.Word(offset)))
	}
	return n.binary(ir.Add, core, n.number(t, offset))
}

// operation returns the term with a shape, folded and with its operands in order.
func (n *namer) operation(s shape) *Term {
	if s.op.IsCommutative() && comesAfter(s.parts[0], s.parts[1]) {
		s.parts[0], s.parts[1] = s.parts[1], s.parts[0]
	}
	if folded := n.fold(s); folded != nil {
		return folded
	}
	return n.intern(s)
}

func comesAfter(x, y *Term) bool {
	xCore, xOffset := x.split()
	yCore, yOffset := y.split()
	switch {
	case xCore == yCore:
		return xOffset > yOffset
	case xCore == nil || yCore == nil:
		return xCore == nil
	}
	return xCore.id > yCore.id
}

func (n *namer) fold(s shape) *Term {
	x, y := s.parts[0], s.parts[1]
	switch {
	case s.op == ir.Load:
		if base, offset := x.split(); base != nil && base.atom != nil {
			if leaf, addend := n.f.ReadOnlyPart(base.atom, offset, s.mem); leaf != nil && addend == 0 {
				return n.atom(leaf)
			}
		}
		return nil
	case s.op == ir.Call || s.op == ir.Select || x.atom == nil && (y == nil || !y.isConst()) || y != nil && y.atom == nil:
		return nil
	}
	args := []*ir.Value{x.atom, nil}[:1]
	if x.atom == nil {
		args[0] = n.f.Undef(x.typ) // Fold never looks inside it
	}
	if y != nil {
		args = append(args, y.atom)
	}
	switch result := n.f.Fold(s.op, s.typ, ir.Attrs{Cond: s.cond}, args...); result {
	case nil:
		return nil
	case args[0]:
		return x
	default:
		return n.atom(result)
	}
}

// operand is like operation, but brings all added constants to the top, where
// those of a[i+1] and of the next trip's a[i] can be compared.
func (n *namer) operand(s shape) *Term {
	if s.op != ir.Add && s.op != ir.Sub && s.op != ir.PtrAdd && s.op != ir.Shl && s.op != ir.Mul {
		return n.operation(s)
	}
	x, a := s.parts[0].split()
	y, b := s.parts[1].split()
	switch {
	case x == nil && s.op != ir.Add:
	case s.op == ir.Shl || s.op == ir.Mul:
		if offset, ok := ir.Evaluate(s.op, n.f.Module.Model.Bits(s.typ), a, b); ok && y == nil {
			if scaled := n.binary(s.op, x, s.parts[1]); !scaled.isConst() {
				return n.plus(s.typ, scaled, offset)
			}
		}
	default:
		if s.op == ir.Sub {
			b = -b
		}
		if x == nil {
			x = y
		} else if y != nil {
			x = n.binary(s.op, x, y)
		}
		return n.plus(s.typ, x, a+b)
	}
	return n.operation(s)
}

// isLinear reports whether v is the kind of arithmetic that makes up an address.
func isLinear(v, _ *ir.Value) bool {
	switch v.Op {
	case ir.Shl, ir.Mul:
		return v.Args[1].Op == ir.Const
	}
	return v.Op == ir.Add || v.Op == ir.Sub || v.Op == ir.PtrAdd || v.Op == ir.SExt || v.Op == ir.ZExt
}

// An opener says whether a term looks into v, an argument of user. Nil never does.
type opener func(v, user *ir.Value) bool

func (n *namer) shapeOf(v *ir.Value, open opener, depth int) shape {
	n.inside = append(n.inside, v)
	s := shape{op: v.Op, typ: v.Type, cond: v.Cond, mem: v.Mem.Type}
	for i, arg := range v.Args {
		s.parts[i] = n.argument(arg, v, open, depth)
	}
	return s
}

func (n *namer) argument(v, user *ir.Value, open opener, depth int) *Term {
	if open == nil || depth == 0 || !open(v, user) {
		return n.atom(v)
	}
	t := n.operand(n.shapeOf(v, open, depth-1))
	if !slices.Contains(t.known, v) {
		t.known = append(t.known, v)
	}
	return t
}

// translate returns the name, at the end of predecessor i, of what t names at
// the start of b. The function finish is operation or operand.
func (n *namer) translate(t *Term, b *ir.Block, i int, open opener, finish func(shape) *Term) *Term {
	if v := t.atom; v != nil {
		if v.Op == ir.Phi && v.Block == b {
			return n.argument(v.Args[i], v, open, maxDepth-1)
		}
		return t
	}
	s := t.shape
	for j, arg := range t.args() {
		s.parts[j] = n.translate(arg, b, i, open, n.operand)
	}
	if s == t.shape {
		return t
	}
	return finish(s)
}
