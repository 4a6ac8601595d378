package check

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// specifiers is what the declarators of one declaration share.
type specifiers struct {
	*ast.Specifiers
	base  *types.Type
	attrs attributes
}

func (c *checker) specifiers(s *ast.Specifiers) specifiers {
	return c.specifiersOf(s, c.specifiedType(s))
}

// specifiersOf is like specifiers, for a type that is known already.
func (c *checker) specifiersOf(s *ast.Specifiers, t *types.Type) specifiers {
	base := c.qualify(t, s.Quals, s)
	attrs := c.withAttributes(attributes{}, s.Attrs)
	for _, e := range s.Alignas {
		attrs.alignas = max(attrs.alignas, c.alignment(e))
	}
	attrs.MinAlign = max(attrs.MinAlign, attrs.alignas)
	if s.Inline {
		attrs.Flags |= tree.Inline
		if c.standard.HasGNUInline() {
			attrs.Flags |= tree.GNUInline
		}
	}
	if s.Noreturn {
		attrs.Flags |= tree.NoReturn
	}
	if s.ThreadLocal {
		attrs.Flags |= tree.ThreadLocal
	}
	return specifiers{s, base, attrs}
}

func (c *checker) specifiedType(s *ast.Specifiers) *types.Type {
	switch spec := s.Type.(type) {
	case *ast.TypedefName:
		if b := c.visible[ordinary(spec.Name)]; b != nil && b.typ != nil {
			return b.typ
		}
		if spec.Name == "bool" && c.standard.Predeclares() {
			return c.u.Bool
		}
		if c.doubtful[spec.Name] {
			return c.u.Invalid
		}
		return c.badType(spec.Pos(), "unknown type name '%s'", spec.Name)
	case *ast.Record:
		return c.record(spec)
	case *ast.Enum:
		return c.enum(spec)
	case *ast.Typeof:
		t := c.operandType(spec.X, spec.Type, "typeof")
		if spec.Unqualified {
			return t.Unqualified()
		}
		return t
	}
	if len(s.Basic) == 0 {
		c.warnf(warn.ImplicitInt, s.Pos(), "type specifier missing, defaults to 'int'")
		return c.u.Int
	}
	if t := c.basicType(s.Basic); t != nil {
		return t
	}
	words := make([]string, len(s.Basic))
	for i, word := range s.Basic {
		words[i] = word.String()
	}
	return c.badType(s.Pos(), "'%s' is not a valid type", strings.Join(words, " "))
}

// basicType returns the type that some keywords name in any order, or nil.
func (c *checker) basicType(words []ast.Basic) *types.Type {
	words = slices.Sorted(slices.Values(words))
	are := func(want ...ast.Basic) bool { return slices.Equal(words, want) }
	switch {
	case are(ast.Void):
		return c.u.Void
	case are(ast.Bool):
		return c.u.Bool
	case are(ast.Char):
		return c.u.Char
	case are(ast.Float):
		return c.u.Float
	case are(ast.Double):
		return c.u.Double
	case are(ast.Long, ast.Double):
		return c.u.Basic(types.LongDouble)
	case are(ast.VaList):
		return c.u.VaList
	}

	last := words[len(words)-1]
	if last == ast.Signed || last == ast.Unsigned {
		words = words[:len(words)-1]
	}
	var kind types.Kind
	switch {
	case are(ast.Char):
		kind = types.SChar
	case are(ast.Short), are(ast.Short, ast.Int):
		kind = types.Short
	case are(), are(ast.Int):
		kind = types.Int
	case are(ast.Long), are(ast.Int, ast.Long):
		kind = types.Long
	case are(ast.Long, ast.Long), are(ast.Int, ast.Long, ast.Long):
		kind = types.LongLong
	default:
		return nil
	}
	if last == ast.Unsigned {
		kind++
	}
	return c.u.Basic(kind)
}

func (c *checker) qualify(t *types.Type, written ast.Qualifiers, at ast.Node) *types.Type {
	var q types.Quals
	if written&ast.Const != 0 {
		q |= types.Const
	}
	if written&ast.Volatile != 0 {
		q |= types.Volatile
	}
	if written&ast.Restrict != 0 {
		q |= types.Restrict
		if !t.IsPointer() && t.Kind != types.Array && !isInvalid(t) {
			c.errorf(at.Pos(), "restrict requires a pointer, not %s", t.Quoted())
		}
	}
	return t.Qualified(q)
}

// operandType returns the type that an operator such as sizeof is applied to.
// The operand is either x or name.
func (c *checker) operandType(x ast.Expr, name *ast.TypeName, operator string) *types.Type {
	if name != nil {
		return c.typeName(name)
	}
	c.unevaluated++
	e := c.expr(x)
	c.unevaluated--
	if operator == "sizeof" {
		c.suspectSizeof(e)
	}
	if tree.BitField(e) != nil {
		return c.badType(e.Pos(), "invalid application of '%s' to a bit-field", operator)
	}
	if t := e.Type(); t.HasVariableSize() || operator != "sizeof" && t.IsVariablyModified() {
		c.pending = append(c.pending, c.rvalue(e))
	}
	return e.Type()
}

func (c *checker) typeName(n *ast.TypeName) *types.Type {
	if n.Specs.Storage != ast.NoStorage {
		c.errorf(n.Pos(), "a type name cannot be '%v'", n.Specs.Storage)
	}
	return c.definedType(c.declarator(c.specifiers(n.Specs), n.Declarator))
}

// definedType returns the type that a typedef or a type name stands for.
func (c *checker) definedType(d declared) *types.Type {
	c.refuse(d.attrs.gap)
	t := d.attrs.applyToType(d.typ)
	if d.attrs.Has(tree.TransparentUnion) && c.canBeTransparent(t, d.pos) {
		t = t.AsTransparent()
	}
	return t
}
