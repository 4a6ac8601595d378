package check

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// declared is what specifiers and one declarator say together.
type declared struct {
	name    string
	pos     source.Pos
	storage ast.Storage
	typ     *types.Type
	attrs   attributes
	params  *parameters // of the function declarator nearest to the name
}

// parameters is what a definition needs of its parameter list.
type parameters struct {
	symbols  []*tree.Symbol
	bindings []*binding  // all that the list declares, tags included
	gaps     []gap       // harmless in a mere declaration
	lengths  []tree.Expr // evaluated on entry
}

func (c *checker) declarator(s specifiers, d *ast.Declarator) declared { return c.derive(s, d, 0) }

// derive applies all the derivations of d but some that are nearest to its name.
func (c *checker) derive(s specifiers, d *ast.Declarator, skipped int) declared {
	result := declared{name: d.Name, pos: d.Pos(), storage: s.Storage, attrs: c.withAttributes(s.attrs, d.Attrs)}
	if result.pos == 0 {
		result.pos = s.Pos()
	}
	t := result.attrs.aliasing(s.base)
	for depth := len(d.Derived); depth > skipped; depth-- {
		t = c.innerAttributes(t, d, depth, &result.attrs)
		switch derivation := d.Derived[depth-1].(type) {
		case *ast.Pointer:
			if !isInvalid(t) {
				t = c.qualify(c.u.PointerTo(t), derivation.Quals, derivation)
			}
		case *ast.Array:
			t = c.arrayType(t, derivation)
		case *ast.Function:
			t, result.params = c.functionType(t, derivation)
		}
	}
	t = c.innerAttributes(t, d, skipped, &result.attrs)
	result.typ = result.attrs.aliasing(c.applyMode(t, result.attrs.mode))
	if a := result.attrs.alignas; a != 0 && a < result.typ.Align() && result.attrs.MinAlign < result.typ.Align() {
		c.errorf(result.pos, "'_Alignas' cannot reduce the alignment of %s", result.typ.Quoted())
	}
	if result.attrs.gap == result.attrs.convention && passesNothing(t) {
		result.attrs.gap = nil
	}
	return result
}

// innerAttributes applies the attributes at some depth in d to t, the type that is derived so far.
// As in gcc, those that need a declaration pass to d's own, unless they are about what a pointer points to.
func (c *checker) innerAttributes(t *types.Type, d *ast.Declarator, depth int, own *attributes) *types.Type {
	isPointee := false
	if depth > 0 {
		_, isPointee = d.Derived[depth-1].(*ast.Pointer)
	}
	for _, inner := range d.Inner {
		switch list := []*ast.Attribute{inner.Attribute}; {
		case inner.Depth != depth:
		case isPointee || slices.Contains([]string{"aligned", "may_alias", "packed"}, inner.Name):
			a := c.withAttributes(attributes{}, list)
			t = a.applyToType(c.applyMode(t, a.mode))
			if a.gap != nil && (a.gap != a.convention || !passesNothing(t)) {
				own.gap = a.gap
			}
		default:
			*own = c.withAttributes(*own, list)
		}
	}
	return t
}

func (c *checker) arrayType(elem *types.Type, a *ast.Array) *types.Type {
	if a.Static || a.Quals != 0 {
		c.errorf(a.Pos(), "only the outermost array of a parameter can have 'static' or qualifiers")
	}
	if !c.isElement(elem, a.Pos()) {
		return c.u.Invalid
	}
	if a.Star {
		return c.variableArray(elem, nil, a.Pos())
	}
	if a.Len == nil {
		return types.ArrayOf(elem, types.UnknownLen)
	}
	length := c.arrayLength(a.Len)
	n, isConstant := length.(*tree.Int)
	switch {
	case isBad(length):
		return c.u.Invalid
	case !isConstant:
		return c.variableArray(elem, length, length.Pos())
	case uint64(n.Value) > uint64(c.maxLength(elem)):
		return c.badType(n.At, "array is too large")
	}
	return types.ArrayOf(elem, n.Value)
}

func (c *checker) maxLength(elem *types.Type) int64 { return c.u.MaxObjectSize() / max(elem.Size(), 1) }

// isElement reports whether there can be arrays of t, and if not, why.
func (c *checker) isElement(t *types.Type, pos source.Pos) bool {
	switch {
	case isInvalid(t):
	case t.Kind == types.Function:
		c.errorf(pos, "array of functions of type %s", t.Quoted())
	case !t.IsComplete():
		c.errorf(pos, "array has incomplete element type %s", t.Quoted())
	case t.Size()%t.Align() != 0:
		c.errorf(pos, "the size of array element %s is not a multiple of its alignment", t.Quoted())
	default:
		return true
	}
	return false
}

func (c *checker) arrayLength(e ast.Expr) tree.Expr {
	length := c.value(e)
	if !isBad(length) && !length.Type().IsInteger() {
		return c.mistake(length.Pos(), "size of array has non-integer type %s", length.Type().Quoted())
	}
	if n, ok := length.(*tree.Int); ok && isNegative(n) {
		return c.mistake(n.At, "size of array is negative")
	}
	return length
}

func (c *checker) functionType(result *types.Type, f *ast.Function) (*types.Type, *parameters) {
	if result.Kind == types.Array || result.Kind == types.Function {
		result = c.badType(f.Pos(), "function cannot return %v type %s", result.Kind, result.Quoted())
	}
	t := &types.Type{Kind: types.Function, Elem: result.Unqualified(), Prototype: len(f.Params) > 0, Variadic: f.Variadic}
	params, outer, pending := &parameters{}, c.prototype, len(c.pending)
	c.prototype = params
	c.openScope()
	for _, p := range f.Params {
		sym := c.parameter(c.specifiers(p.Specs), p.Declarator)
		if sym.Type.Kind == types.Void {
			if len(f.Params) == 1 && !f.Variadic && sym.Name == "" && sym.Type.Quals == 0 {
				break
			}
			sym.Type = c.badType(sym.Pos, "'void' must be the only parameter, with no name or qualifier")
		}
		params.symbols = append(params.symbols, sym)
		t.Params = append(t.Params, sym.Type.Unqualified())
	}
	params.bindings, params.lengths = c.closeScope(), c.takePending(pending)
	c.prototype = outer
	for _, b := range params.bindings {
		if b.name.isTag {
			c.warnf(warn.OddDeclaration, b.pos, "%s will not be visible outside of this function", b.typ.Quoted())
		}
	}
	return t, params
}

// parameter declares a parameter, with arrays and functions turned into pointers.
func (c *checker) parameter(s specifiers, declarator *ast.Declarator) *tree.Symbol {
	if s.Storage != ast.NoStorage && s.Storage != ast.Register {
		c.errorf(s.Pos(), "a parameter cannot be '%v'", s.Storage)
	}
	var array *ast.Array
	skipped := 0
	if len(declarator.Derived) > 0 {
		if array, _ = declarator.Derived[0].(*ast.Array); array != nil {
			skipped = 1
		}
	}
	d := c.derive(s, declarator, skipped)
	c.postpone(d.attrs.gap)
	switch {
	case array != nil:
		d.attrs.Flags |= tree.Decayed
		d.typ = c.arrayParameter(d.typ, array)
	case d.typ.Kind == types.Array:
		d.typ = c.u.PointerTo(d.typ.Elem)
	case d.typ.Kind == types.Function:
		d.typ = c.u.PointerTo(d.typ)
	}
	sym := automatic(d)
	if d.name != "" {
		c.declare(&binding{name: ordinary(d.name), pos: d.pos, sym: sym})
	}
	return sym
}

func (c *checker) arrayParameter(elem *types.Type, a *ast.Array) *types.Type {
	if a.Len != nil {
		c.pending = append(c.pending, c.arrayLength(a.Len))
	}
	if !c.isElement(elem, a.Pos()) {
		return c.u.Invalid
	}
	return c.qualify(c.u.PointerTo(elem), a.Quals, a)
}

func automatic(d declared) *tree.Symbol {
	return &tree.Symbol{
		Name: d.name, Pos: d.pos, Type: d.typ, Traits: d.attrs.Traits,
		Automatic: true, Register: d.storage == ast.Register, Defined: true,
	}
}
