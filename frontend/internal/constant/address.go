package constant

import (
	"bytes"

	"github.com/hoistcc/hoist/frontend/internal/tree"
)

// An Address is a value that the linker can compute: an offset from a symbol,
// from a string literal or from nothing.
type Address struct {
	Sym    *tree.Symbol
	String *tree.String
	Offset int64
}

// IsAbsolute reports whether a is a plain number.
func (a Address) IsAbsolute() bool { return a.Sym == nil && a.String == nil }

// AddressOf evaluates an address constant, which may have been cast to an
// integer of the same size.
func AddressOf(e tree.Expr) (Address, bool) {
	switch e := e.(type) {
	case *tree.Int:
		return Address{Offset: e.Value}, true
	case *tree.Address:
		return Locate(e.X)
	case *tree.Convert:
		if from := e.X.Type(); e.T.Size() == from.Size() && !e.T.IsFloat() && !from.IsFloat() {
			return AddressOf(e.X)
		}
	case *tree.Advance:
		return displaced(e.Pointer, e.Count, e.T.Elem.Size(), e.Backward)
	case *tree.Binary:
		if _, ok := e.X.(*tree.Int); ok && e.Op == tree.Add {
			return displaced(e.Y, e.X, 1, false)
		}
		if e.Op == tree.Add || e.Op == tree.Sub {
			return displaced(e.X, e.Y, 1, e.Op == tree.Sub)
		}
	}
	return Address{}, false
}

func displaced(base, count tree.Expr, scale int64, backward bool) (Address, bool) {
	n, ok := count.(*tree.Int)
	if !ok {
		return Address{}, false
	}
	if backward {
		scale = -scale
	}
	a, ok := AddressOf(base)
	if a.Offset += n.Value * scale; a.IsAbsolute() {
		a.Offset = Wrap(a.Offset, base.Type())
	}
	return a, ok
}

// Locate returns the address of what e designates, if that is a constant.
func Locate(e tree.Expr) (Address, bool) {
	switch e := e.(type) {
	case *tree.Var:
		return Address{Sym: e.Sym}, !e.Sym.Automatic && !e.Sym.Has(tree.ThreadLocal)
	case *tree.String:
		return Address{String: e}, true
	case *tree.Deref:
		return AddressOf(e.X)
	case *tree.Member:
		a, ok := Locate(e.X)
		a.Offset += e.Field.Offset
		return a, ok
	}
	return Address{}, false
}

// difference returns x - y in bytes, if both point into the same object.
func difference(x, y tree.Expr) (int64, bool) {
	a, aOK := AddressOf(x)
	b, bOK := AddressOf(y)
	return a.Offset - b.Offset, aOK && bOK && a.Sym == b.Sym && a.String == b.String
}

// isInsideDefinition reports whether e points into something that this unit defines for good.
func isInsideDefinition(e tree.Expr) bool {
	a, ok := AddressOf(e)
	return ok && a.Sym != nil && a.Sym.Defined && !a.Sym.Has(tree.Weak) && 0 <= a.Offset && a.Offset < a.Sym.Type.Size()
}

// StringLength returns the length of the string that e points to, if that is in a literal.
func StringLength(e tree.Expr) (int64, bool) {
	a, ok := AddressOf(e)
	if !ok || a.String == nil || uint64(a.Offset) >= uint64(len(a.String.Data)) {
		return 0, false
	}
	n := bytes.IndexByte(a.String.Data[a.Offset:], 0)
	return int64(n), n >= 0
}

// IsStatic reports whether e can be stored in an object before the program runs.
func IsStatic(e tree.Expr) bool {
	switch e.(type) {
	case *tree.Float, *tree.String:
		return true
	}
	_, ok := AddressOf(e)
	return ok
}

// IsStaticPart is like IsStatic, for a part of an initializer. No address fits in a bit-field.
func IsStaticPart(p tree.Part) bool {
	_, isInt := p.Value.(*tree.Int)
	return isInt || p.BitField == nil && IsStatic(p.Value)
}
