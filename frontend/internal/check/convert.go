package check

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// rvalue reads an object, and turns an array or a function into a pointer.
func (c *checker) rvalue(e tree.Expr) tree.Expr {
	if _, isMember := e.(*tree.Member); !isMember && !tree.IsLvalue(e) {
		return e
	}
	t, pos := e.Type(), e.Pos()
	deref, isDeref := e.(*tree.Deref)
	switch {
	case isInvalid(t):
		return c.bad(pos)
	case t.Kind == types.Array:
		return &tree.Address{Typed: typed(c.u.PointerTo(t.Elem), pos), X: e}
	case t.Kind == types.Function && isDeref:
		return deref.X
	case t.Kind == types.Function:
		return &tree.Address{Typed: typed(c.u.PointerTo(t), pos), X: e}
	case t.Kind == types.Void && isDeref:
		return c.convert(deref.X, c.u.Void)
	case !t.IsComplete():
		return c.mistake(pos, "cannot use a value of incomplete type %s", t.Quoted())
	}
	if c.staticInit && t.IsScalar() {
		if value := c.knownValue(e); value != nil {
			return value
		}
	}
	return &tree.Load{Typed: typed(t.Unqualified(), pos), X: e}
}

// convert converts a value to a type that the caller knows it can have.
func (c *checker) convert(x tree.Expr, t *types.Type) tree.Expr {
	switch from := x.Type(); {
	case isInvalid(from) || isInvalid(t):
		return c.bad(x.Pos())
	case from.Kind == t.Kind && types.CompatibleUnqualified(from, t) && from.Precision() == t.Precision():
		return x
	}
	return c.folder().Fold(&tree.Convert{Typed: typed(t.Unqualified(), x.Pos()), X: x})
}

// promote applies the integer promotions.
func (c *checker) promote(x tree.Expr) tree.Expr { return c.promoteField(x, sourceBitField(x)) }

// promoteField promotes a value that was read from f, which may be nil.
func (c *checker) promoteField(x tree.Expr, f *types.Field) tree.Expr {
	t := x.Type()
	switch {
	case !t.IsInteger():
		return x
	case f == nil:
		return c.convert(x, c.u.Promote(t))
	case f.Width > c.u.Int.Bits():
		return c.convert(x, c.u.Promote(t).WithPrecision(f.Width))
	case f.Width < c.u.Int.Bits() || t.IsSigned():
		return c.convert(x, c.u.Int)
	}
	return c.convert(x, c.u.UInt)
}

// sourceBitField returns the bit-field whose value x is, or nil.
func sourceBitField(x tree.Expr) *types.Field {
	switch x := x.(type) {
	case *tree.Load:
		return tree.BitField(x.X)
	case *tree.Assign:
		return tree.BitField(x.Target)
	case *tree.Update:
		return tree.BitField(x.Target)
	case *tree.Let:
		return sourceBitField(x.Body)
	case *tree.Comma:
		return sourceBitField(x.Y)
	case *tree.Compound:
		return sourceBitField(x.Result)
	}
	return nil
}

// balance applies the usual arithmetic conversions.
func (c *checker) balance(x, y tree.Expr) (tree.Expr, tree.Expr) {
	x, y = c.promote(x), c.promote(y)
	t := c.u.Common(x.Type(), y.Type())
	return c.convert(x, t), c.convert(y, t)
}

func isNull(x tree.Expr) bool {
	n, ok := x.(*tree.Int)
	return ok && n.Value == 0 && (n.T.IsInteger() || n.T.PointsTo(types.Void) && n.T.Elem.Quals == 0)
}

// A transfer is an occasion for conversion as if by assignment. It is the
// format of a message about the target type and the source type.
type transfer string

const (
	assigning    transfer = "%[3]s: assigning to %[1]s from %[2]s"
	initializing transfer = "%[3]s: initializing %[1]s with %[2]s"
	passing      transfer = "%[3]s: passing %[2]s to a parameter of type %[1]s"
	returning    transfer = "%[3]s: returning %[2]s from a function that returns %[1]s"
)

// assignable converts x as if by assignment to an object of type t. Like gcc,
// it only warns of mismatched pointers.
func (c *checker) assignable(x tree.Expr, t *types.Type, how transfer) tree.Expr {
	return c.assignableAt(x, t, how, x.Pos())
}

// assignableAt is like assignable, with a place for the messages.
func (c *checker) assignableAt(x tree.Expr, t *types.Type, how transfer, pos source.Pos) tree.Expr {
	from, doubt, kind := x.Type(), "", warn.IntConversion
	describe := func(problem string) string {
		return fmt.Sprintf(string(how), t.Quoted(), from.Quoted(), problem) + remedy(t, from)
	}
	switch {
	case isInvalid(from) || isInvalid(t):
	case !t.IsComplete():
		return c.mistake(pos, "%s", describe("incomplete type"))
	case t.IsArithmetic() && from.IsArithmetic(), t.Kind == types.Bool && from.IsPointer():
		c.suspectConstant(x, t)
	case t.IsRecord() && types.CompatibleUnqualified(t, from), t.IsPointer() && isNull(x):
	case t.IsPointer() && from.IsPointer():
		doubt, kind = pointerMismatch(t.Elem, from.Elem)
	case t.IsPointer() && from.IsInteger():
		doubt = "integer becomes a pointer without a cast"
	case t.IsInteger() && from.IsPointer():
		doubt = "pointer becomes an integer without a cast"
	default:
		return c.mistake(pos, "%s", describe("incompatible types"))
	}
	if doubt != "" {
		c.warnf(kind, pos, "%s", describe(doubt))
	}
	return c.convert(x, t)
}

// remedy names the operator that would give a value of type from the type to, if there is one.
func remedy(to, from *types.Type) string {
	switch {
	case to.IsPointer() && from.Kind != types.Void && types.CompatibleUnqualified(to.Elem, from):
		return "; take the address with '&'"
	case from.IsPointer() && !to.IsCharacter() && types.CompatibleUnqualified(to, from.Elem):
		return "; dereference it with '*'"
	}
	return ""
}

// pointerMismatch says what is wrong with using a pointer to from as a pointer to to.
func pointerMismatch(to, from *types.Type) (string, warn.Kind) {
	differInSign := to.IsInteger() && from.IsInteger() && to.Size() == from.Size() &&
		(to.IsSigned() != from.IsSigned() || to.IsCharacter())
	switch {
	case to.Kind != types.Void && from.Kind != types.Void && !differInSign && !types.CompatibleUnqualified(to, from):
		return "incompatible pointer types", warn.IncompatiblePointers
	case from.Quals&^to.Quals != 0:
		return "qualifiers are discarded", warn.DiscardedQualifiers
	}
	return "", 0
}

func (c *checker) cast(t *types.Type, x tree.Expr, pos source.Pos) tree.Expr {
	from := x.Type()
	switch {
	case isInvalid(t) || isInvalid(from):
		return c.bad(pos)
	case t.IsRecord() && types.CompatibleUnqualified(t, from):
		return x
	case t.Kind == types.Void,
		t.IsComplete() && t.IsScalar() && from.IsScalar() && !(t.IsPointer() && from.IsFloat()) && !(t.IsFloat() && from.IsPointer()):
		// The node stays even if it changes nothing, so that a bit-field is no longer one.
		return c.folder().Fold(&tree.Convert{Typed: typed(t.Unqualified(), pos), X: x})
	case t.Kind == types.Union && hasMemberOfType(t, from):
		sym := automatic(declared{pos: pos, typ: t})
		sym.Init = &tree.Initializer{Parts: []tree.Part{{Value: x}}}
		return c.rvalue(&tree.Literal{Typed: typed(t, pos), Sym: sym})
	}
	return c.mistake(pos, "cannot cast %s to %s", from.Quoted(), t.Quoted())
}

func hasMemberOfType(union, t *types.Type) bool {
	return slices.ContainsFunc(union.Record.Fields, func(f *types.Field) bool { return !f.BitField && types.CompatibleUnqualified(f.Type, t) })
}

// let evaluates the scalar x once, for a body that may use its value often or late.
func let(x tree.Expr, body func(x tree.Expr) tree.Expr) tree.Expr {
	if constant.IsStatic(x) {
		return body(x)
	}
	temp := &tree.Temp{Typed: typed(x.Type(), x.Pos())}
	result := body(temp)
	return &tree.Let{Typed: typed(result.Type(), result.Pos()), Temp: temp, Value: x, Body: result}
}

// after evaluates some expressions for their effects, and then yields the value x.
func after(effects []tree.Expr, x tree.Expr) tree.Expr {
	for _, e := range slices.Backward(effects) {
		if !constant.IsStatic(e) {
			x = &tree.Comma{Typed: typed(x.Type(), x.Pos()), X: e, Y: x}
		}
	}
	return x
}
