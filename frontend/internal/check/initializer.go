package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

const (
	maxRepeats = 1 << 22 // elements that the ranges of one initializer may fill
	maxImage   = 1 << 30 // bytes from the start of a static object to the last part that has a value
)

// An initialization checks the initializer of one object.
type initialization struct {
	*checker
	sym     *tree.Symbol
	repeats int64
	parts   []tree.Part
}

// initialize gives sym its initializer, and to an array of unknown length its length.
func (c *checker) initialize(sym *tree.Symbol, init ast.Expr) {
	if !sym.Type.IsComplete() && !isOpenArray(sym.Type) {
		sym.Type = c.badType(sym.Pos, "cannot initialize an object of incomplete type %s", sym.Type.Quoted())
	}
	if sym.Type.HasVariableSize() {
		sym.Type = c.badType(sym.Pos, "a variable-length array cannot have an initializer")
	}
	outer := c.staticInit
	c.staticInit = outer || !sym.Automatic
	in := &initialization{checker: c, sym: sym}
	root := in.whole(sym.Type, init)
	c.staticInit = outer

	if isOpenArray(sym.Type) {
		sym.Type = types.ArrayOf(sym.Type.Elem, root.length())
	}
	in.flatten(root, sym.Type, tree.Part{}, !sym.Automatic)
	if n := len(in.parts); n > 0 && !sym.Automatic && in.parts[n-1].Offset >= maxImage {
		c.errorf(sym.Pos, "an initializer may set only the first %d bytes of a static object", maxImage)
	}
	sym.Init = &tree.Initializer{Parts: in.parts}
}

// whole returns the contents that init gives to an entire object of type t.
func (in *initialization) whole(t *types.Type, init ast.Expr) *contents {
	if list, ok := init.(*ast.InitList); ok {
		return in.braced(t, list)
	}
	if t == in.sym.Type && t.Kind != types.Array {
		return in.single(t, in.expr(init), in.sym.Pos)
	}
	return in.single(t, in.expr(init), ast.Start(init))
}

// single returns the contents of an object that the expression x initializes entirely.
func (in *initialization) single(t *types.Type, x tree.Expr, pos source.Pos) *contents {
	switch {
	case isStringFor(t, x):
		return &contents{value: in.fitString(x.(*tree.String), t)}
	case t.Kind != types.Array:
		return &contents{value: in.assignableAt(in.rvalue(x), t, initializing, pos)}
	case !in.sym.Automatic && isCompoundLiteral(x) && types.CompatibleUnqualified(t, x.Type()): // as in gcc
		return &contents{value: &tree.Load{Typed: typed(x.Type(), pos), X: x}}
	case !isBad(x):
		in.errorf(x.Pos(), "an array of %s needs an initializer in braces", t.Elem.Quoted())
	}
	return &contents{}
}

func isStringFor(t *types.Type, x tree.Expr) bool {
	s, ok := x.(*tree.String)
	return ok && t.Kind == types.Array &&
		(t.Elem.IsCharacter() && s.T.Elem.IsCharacter() || types.CompatibleUnqualified(t.Elem, s.T.Elem))
}

// fitString cuts s down to the length of the array t.
func (in *initialization) fitString(s *tree.String, t *types.Type) *tree.String {
	n := s.T.Len
	if t.Len != types.UnknownLen {
		if n-1 > t.Len {
			in.warnf(warn.ExcessInitializers, s.At, "string is too long for %s", t.Quoted())
		}
		n = min(n, t.Len)
	}
	return &tree.String{Typed: typed(types.ArrayOf(t.Elem.Unqualified(), n), s.At), Data: s.Data[:n*t.Elem.Size()]}
}

func (in *initialization) braced(t *types.Type, list *ast.InitList) *contents {
	if table := in.table(t, list); table != nil {
		return &contents{value: table}
	}
	items := unpacked(list.Items)
	switch {
	case len(items) == 0 || isInvalid(t):
		return &contents{}
	case t.IsAggregate() && !isBracedString(t, items[0]):
		return in.aggregate(t, items)
	case len(items[0].Designators) > 0:
		in.errorf(items[0].Designators[0].Pos(), "designator in the initializer of scalar type %s", t.Quoted())
	case len(items) > 1:
		in.warnf(warn.ExcessInitializers, items[1].Value.Pos(), "excess elements in the initializer of %s", t.Quoted())
	}
	return in.whole(t, items[0].Value)
}

func isBracedString(t *types.Type, first ast.InitItem) bool {
	_, isString := first.Value.(*ast.StringLit)
	return isString && len(first.Designators) == 0 && t.Kind == types.Array && t.Elem.IsInteger() && t.Elem.Kind != types.Bool
}

// A place is an element or a field of an aggregate that is being initialized.
type place struct {
	typ      *types.Type // of the aggregate
	contents *contents
	index    int64
}

func (p *place) elementType() *types.Type { return elementType(p.typ, p.index) }

func elementType(aggregate *types.Type, index int64) *types.Type {
	if aggregate.Kind == types.Array {
		return aggregate.Elem
	}
	return aggregate.Record.Fields[index].Type
}

// advance moves to the next element, and reports whether there is one.
func (p *place) advance() bool {
	if p.typ.Kind == types.Union && p.index >= 0 {
		return false
	}
	p.index++
	if p.typ.Kind == types.Array {
		return p.index < p.typ.Len || p.typ.Len == types.UnknownLen
	}
	fields := p.typ.Record.Fields
	for p.index < int64(len(fields)) && fields[p.index].IsPadding() {
		p.index++
	}
	return p.index < int64(len(fields))
}

// A cursor leads from the object in braces down to the subobject that was
// initialized last. Designators and elided braces make it longer.
type cursor []place

func (cur cursor) innermost() *place { return &cur[len(cur)-1] }

// next moves to the following subobject, and reports whether there is one.
func (cur *cursor) next() bool {
	for !cur.innermost().advance() {
		if len(*cur) == 1 {
			return false
		}
		*cur = (*cur)[:len(*cur)-1]
	}
	return true
}

// descend moves to just before the first element of the current subobject.
func (in *initialization) descend(cur *cursor) {
	p := cur.innermost()
	*cur = append(*cur, place{p.elementType(), in.open(p.element()), -1})
}

// An item is a value in an initializer list. Ranges use it many times, but it
// is checked once.
type item struct {
	syntax  ast.Expr
	checked tree.Expr // nil for a nested list
	result  *contents
}

func (in *initialization) aggregate(t *types.Type, items []ast.InitItem) *contents {
	root := &contents{}
	cur := cursor{{t, root, -1}}
	warned := false
	for _, syntax := range items {
		it := item{syntax: syntax.Value}
		if _, nested := syntax.Value.(*ast.InitList); !nested {
			it.checked = in.expr(syntax.Value)
		}
		switch {
		case len(syntax.Designators) > 0:
			path := in.designation(t, syntax.Designators)
			if path == nil {
				return root
			}
			cur = cur[:1]
			in.follow(&cur, path, &it)
		case cur.next():
			in.fill(&cur, &it)
		case !warned:
			warned = true
			in.warnf(warn.ExcessInitializers, syntax.Value.Pos(), "excess elements in the initializer of %s", t.Quoted())
		}
	}
	return root
}

// fill initializes the current subobject or, if braces were elided, its first part.
func (in *initialization) fill(cur *cursor, it *item) {
	for it.checked != nil && !initializesWhole(cur.innermost().elementType(), it.checked) {
		in.descend(cur)
		if !cur.innermost().advance() {
			in.warnf(warn.ExcessInitializers, it.syntax.Pos(), "excess elements in the initializer of %s", cur.innermost().typ.Quoted())
			return
		}
	}
	p := cur.innermost()
	switch {
	case it.result != nil:
		it.result = in.repeat(it.result, it.syntax.Pos())
	case it.checked != nil:
		it.result = in.single(p.elementType(), it.checked, ast.Start(it.syntax))
	default:
		it.result = in.whole(p.elementType(), it.syntax)
	}
	p.element().replace(it.result)
}

func initializesWhole(t *types.Type, x tree.Expr) bool {
	return !t.IsAggregate() || isStringFor(t, x) || t.IsRecord() && types.CompatibleUnqualified(t, x.Type())
}

// A span is the range of indexes that one designator selects.
type span struct{ first, last int64 }

// follow initializes every subobject that a path selects.
func (in *initialization) follow(cur *cursor, path []span, it *item) {
	depth := len(*cur)
	for i := path[0].first; i <= path[0].last && in.repeats <= maxRepeats; i++ {
		*cur = (*cur)[:depth]
		cur.innermost().index = i
		if len(path) == 1 {
			in.fill(cur, it)
		} else {
			in.descend(cur)
			in.follow(cur, path[1:], it)
		}
		if it.result == nil {
			return // there was nothing to initialize
		}
	}
}

// repeat returns a copy of contents, for another element of a range.
func (in *initialization) repeat(original *contents, pos source.Pos) *contents {
	if in.repeats++; in.repeats == maxRepeats+1 {
		in.tooManyRepeats(pos)
	}
	clone := &contents{value: original.value, index: original.index}
	for _, element := range original.sorted() {
		clone.elements = append(clone.elements, in.repeat(element, pos))
	}
	return clone
}

func (c *checker) tooManyRepeats(pos source.Pos) {
	c.errorf(pos, "ranges in an initializer may fill at most %d elements", maxRepeats)
}

// designation resolves designators within t. After a mistake it returns nil.
func (in *initialization) designation(t *types.Type, designators []*ast.Designator) []span {
	var path []span
	for _, d := range designators {
		if d.Index != nil {
			s, ok := in.indexes(t, d)
			if !ok {
				return nil
			}
			path, t = append(path, s), t.Elem
			continue
		}
		fields := in.memberPath(t, d.Field, d.Pos())
		if fields == nil {
			return nil
		}
		for _, i := range fields {
			path, t = append(path, span{int64(i), int64(i)}), t.Record.Fields[i].Type
		}
	}
	return path
}

func (in *initialization) indexes(t *types.Type, d *ast.Designator) (span, bool) {
	first := in.integerConstant(d.Index, "an array designator")
	last := first
	if d.Last != nil {
		last = in.integerConstant(d.Last, "an array designator")
	}
	switch {
	case first == nil || last == nil || isInvalid(t):
	case t.Kind != types.Array:
		in.errorf(d.Pos(), "array designator in the initializer of %s, which is not an array", t.Quoted())
	case first.Value < 0 || last.Value < 0 || last.Value >= in.maxLength(t.Elem) || t.IsComplete() && last.Value >= t.Len:
		in.errorf(d.Pos(), "array designator is outside the bounds of %s", t.Quoted())
	case first.Value > last.Value:
		in.errorf(d.Pos(), "the range of an array designator is empty")
	case last.Value-first.Value > maxRepeats:
		in.tooManyRepeats(d.Pos())
	default:
		return span{first.Value, last.Value}, true
	}
	return span{}, false
}
