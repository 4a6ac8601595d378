package check

import (
	"math"
	"math/bits"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// taggedType finds the struct, union or enum with a tag, or declares it.
// If local is set, outer scopes do not count.
func (c *checker) taggedType(kind types.Kind, text string, pos source.Pos, local bool) *binding {
	if b := c.visible[tag(text)]; b != nil && (!local || b.depth == c.depth) {
		if b.typ.Kind == kind {
			return b
		}
		c.conflict(pos, b.pos, "'%s' is the tag of %s, and cannot follow '%v'", text, b.typ.Quoted(), kind)
		return &binding{typ: c.u.Invalid}
	}
	b := &binding{name: tag(text), pos: pos, typ: newTaggedType(kind, text)}
	if text != "" {
		c.bind(b)
	}
	return b
}

// namedTag returns the type that a tag without braces stands for.
func (c *checker) namedTag(kind types.Kind, text string, pos source.Pos) *types.Type {
	t := c.taggedType(kind, text, pos, false).typ
	if c.doubtful[text] && !t.IsComplete() {
		return c.u.Invalid
	}
	return t
}

func newTaggedType(kind types.Kind, text string) *types.Type {
	if kind == types.Enum {
		return &types.Type{Kind: kind, Enum: &types.Enumeration{Tag: text}}
	}
	return &types.Type{Kind: kind, Record: &types.Record{Tag: text, Union: kind == types.Union}}
}

// typeToDefine returns the binding of the incomplete type that a pair of braces defines.
func (c *checker) typeToDefine(kind types.Kind, text string, pos source.Pos) *binding {
	b := c.taggedType(kind, text, pos, true)
	if !b.typ.IsComplete() && !c.defining[b.typ.Record] {
		b.pos = pos
		return b
	}
	if !isInvalid(b.typ) {
		c.conflict(pos, b.pos, "redefinition of %s", b.typ.Quoted())
	}
	return &binding{typ: newTaggedType(kind, text)}
}

func recordKind(r *ast.Record) types.Kind {
	if r.Union {
		return types.Union
	}
	return types.Struct
}

func (c *checker) record(spec *ast.Record) *types.Type {
	if !spec.Defined {
		return c.namedTag(recordKind(spec), spec.Tag, spec.Pos())
	}
	b := c.typeToDefine(recordKind(spec), spec.Tag, spec.Pos())
	r := b.typ.Record
	c.defining[r] = true
	r.Fields = c.fields(spec)
	delete(c.defining, r)

	attrs := c.withAttributes(attributes{}, spec.Attrs)
	c.refuse(attrs.gap)
	c.u.LayOut(r, types.Packing{Packed: attrs.Has(tree.Packed), MinAlign: attrs.MinAlign, MaxAlign: int64(spec.Pack)})
	if r.Size > c.u.MaxObjectSize() {
		c.errorf(spec.Pos(), "%s is too large", b.typ.Quoted())
	}
	r.MayAlias = attrs.Has(tree.MayAlias)
	r.Transparent = attrs.Has(tree.TransparentUnion) && c.canBeTransparent(b.typ, spec.Pos())
	return b.typ
}

// A member is a field with the place where it was declared.
type member struct {
	*types.Field
	pos source.Pos
}

func (c *checker) fields(spec *ast.Record) []*types.Field {
	var members []member
	for _, d := range spec.Members {
		switch d := d.(type) {
		case *ast.StaticAssert:
			c.staticAssert(d)
		case *ast.Declaration:
			members = append(members, c.members(d)...)
		}
	}
	fields := make([]*types.Field, len(members))
	seen := map[string]source.Pos{}
	for i, m := range members {
		fields[i] = m.Field
		for _, name := range m.Names() {
			if previous, ok := seen[name]; ok {
				c.conflict(m.pos, previous, "duplicate member '%s'", name)
			}
			seen[name] = m.pos
		}
		if isOpenArray(m.Type) && (spec.Union || i < len(members)-1) {
			m.Type = c.badType(m.pos, "flexible array member '%s' is not at the end of a struct", m.Name)
		}
	}
	return fields
}

func isOpenArray(t *types.Type) bool { return t.Kind == types.Array && t.Len == types.UnknownLen }

func (c *checker) members(d *ast.Declaration) []member {
	if d.Specs.Storage != ast.NoStorage {
		c.errorf(d.Specs.Pos(), "a member cannot be '%v'", d.Specs.Storage)
	}
	s := c.specifiers(d.Specs)
	if len(d.Declarators) == 0 {
		if r, ok := s.Type.(*ast.Record); ok && r.Defined && r.Tag == "" {
			onlyAlignas := attributes{Traits: tree.Traits{MinAlign: s.attrs.alignas}, gap: s.attrs.gap} // as in gcc
			return []member{c.memberOf(declared{pos: r.Pos(), typ: s.base, attrs: onlyAlignas}, nil)}
		}
		c.warnf(warn.OddDeclaration, d.Pos(), "declaration does not declare a member")
	}
	var members []member
	for _, declarator := range d.Declarators {
		if declarator.Init != nil {
			c.errorf(declarator.Init.Pos(), "a member cannot have an initializer")
		}
		if declarator.Name == "" && declarator.Width == nil {
			c.errorf(d.Pos(), "member has no name")
			continue
		}
		members = append(members, c.memberOf(c.declarator(s, declarator.Declarator), declarator.Width))
	}
	return members
}

func (c *checker) memberOf(d declared, width ast.Expr) member {
	c.refuse(d.attrs.gap)
	f := &types.Field{Name: d.name, Type: d.typ, Packed: d.attrs.Has(tree.Packed), MinAlign: d.attrs.MinAlign}
	switch {
	case d.typ.Kind == types.Function:
		f.Type = c.badType(d.pos, "member '%s' is declared as a function", d.name)
	case d.typ.IsVariablyModified():
		f.Type = c.badType(d.pos, "the type of member '%s' cannot have a variable length", d.name)
	case !d.typ.IsComplete() && !isOpenArray(d.typ):
		f.Type = c.badType(d.pos, "member '%s' has incomplete type %s", d.name, d.typ.Quoted())
	}
	if width != nil {
		f.BitField = true
		if f.Width = c.bitFieldWidth(f, width); f.Width < 0 {
			f.Type, f.Width = c.u.Invalid, 1
		}
	}
	return member{f, d.pos}
}

// bitFieldWidth returns a negative number after a mistake.
func (c *checker) bitFieldWidth(f *types.Field, width ast.Expr) int {
	n := c.integerConstant(width, "the width of a bit-field")
	limit := f.Type.Bits()
	if f.Type.Kind == types.Bool {
		limit = 1
	}
	switch {
	case n == nil || isInvalid(f.Type):
	case !f.Type.IsInteger():
		c.errorf(width.Pos(), "bit-field has non-integer type %s", f.Type.Quoted())
	case isNegative(n):
		c.errorf(width.Pos(), "bit-field has negative width %d", n.Value)
	case uint64(n.Value) > uint64(limit):
		c.errorf(width.Pos(), "a bit-field of type %s cannot be wider than %d", f.Type.Quoted(), limit)
	case n.Value == 0 && f.Name != "":
		c.errorf(width.Pos(), "named bit-field '%s' has zero width", f.Name)
	default:
		return int(n.Value)
	}
	return -1
}

func (c *checker) enum(spec *ast.Enum) *types.Type {
	if !spec.Defined {
		return c.namedTag(types.Enum, spec.Tag, spec.Pos())
	}
	b := c.typeToDefine(types.Enum, spec.Tag, spec.Pos())
	t := b.typ
	values := make([]*tree.Int, len(spec.Enumerators))
	previous := constant.Int(typed(c.u.Int, 0), -1)
	for i, e := range spec.Enumerators {
		values[i] = c.enumerator(e, previous)
		previous = values[i]
		t.Enum.Constants = append(t.Enum.Constants, types.Enumerator{Name: e.Name, Value: previous.Value})
		c.declare(&binding{name: ordinary(e.Name), pos: e.Pos(), enumerator: previous})
	}

	attrs := c.withAttributes(attributes{}, spec.Attrs)
	c.refuse(attrs.gap)
	if attrs.MinAlign != 0 {
		c.errorf(spec.Pos(), "attribute 'aligned' is not supported on an enum")
	}
	base := c.enumBase(values, c.u.Model.ShortEnums || attrs.Has(tree.Packed))
	if base == nil {
		c.errorf(spec.Pos(), "no integer type can hold all the values of %s", t.Quoted())
		base = c.u.Basic(types.LongLong)
	}
	t.Enum.Base = c.applyMode(base, attrs.mode)
	for _, v := range values {
		if v.T != c.u.Int {
			*v = *constant.Int(typed(base, v.At), v.Value)
		}
	}
	b.typ = attrs.aliasing(t)
	return b.typ
}

// enumerator returns the value of e, as an int if it fits in one.
func (c *checker) enumerator(e *ast.Enumerator, previous *tree.Int) *tree.Int {
	var n *tree.Int
	if e.Value != nil {
		n = c.integerConstant(e.Value, "the value of an enumerator")
	}
	if n == nil {
		n = constant.Int(previous.Typed, previous.Value+1)
		if constant.Compare(n.Value, previous.Value, n.T) < 0 {
			c.errorf(e.Pos(), "the value of '%s' overflows %s", e.Name, n.T.Quoted())
		}
	}
	if isNegative(n) && n.Value >= math.MinInt32 || uint64(n.Value) <= math.MaxInt32 {
		return constant.Int(typed(c.u.Int, e.Pos()), n.Value)
	}
	return constant.Int(typed(n.T, e.Pos()), n.Value)
}

// enumBase returns the integer type that holds some values, or nil.
func (c *checker) enumBase(values []*tree.Int, short bool) *types.Type {
	width, signed := 0, false
	for _, v := range values {
		magnitude := uint64(v.Value)
		if isNegative(v) {
			magnitude, signed = ^magnitude, true
		}
		width = max(width, bits.Len64(magnitude))
	}
	if signed {
		width++
	}
	size := 4
	if short {
		size = 1
	}
	for size*8 < width {
		size *= 2
	}
	return c.u.Integer(size, signed)
}
