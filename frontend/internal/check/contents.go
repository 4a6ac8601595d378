package check

import (
	"cmp"
	"slices"
	"sort"

	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// contents is what an initializer has said so far about a subobject: a value
// for all of it, or contents for some of its elements, or nothing.
type contents struct {
	index    int64 // of the element or field within its aggregate
	value    tree.Expr
	elements []*contents
	// byIndex is nil for as long as the elements have come in order.
	byIndex map[int64]*contents
}

// element returns the contents of the element at p, which it may have to add.
func (p *place) element() *contents {
	all := p.contents
	if n := len(all.elements); n > 0 {
		switch last := all.elements[n-1]; {
		case last.index == p.index:
			return last
		case p.typ.Kind == types.Union:
			all.elements = nil
		case last.index > p.index && all.byIndex == nil:
			all.byIndex = make(map[int64]*contents, n)
			for _, e := range all.elements {
				all.byIndex[e.index] = e
			}
		}
	}
	e := all.byIndex[p.index]
	if e == nil {
		e = &contents{index: p.index}
		all.elements = append(all.elements, e)
		if all.byIndex != nil {
			all.byIndex[p.index] = e
		}
	}
	return e
}

func (c *contents) replace(with *contents) {
	c.value, c.elements, c.byIndex = with.value, with.elements, with.byIndex
}

// open prepares c for a change to one of its elements. As in gcc, the rest of
// a string survives, but not the rest of a struct.
func (in *initialization) open(c *contents) *contents {
	if s, ok := c.value.(*tree.String); ok {
		for i := range s.T.Len {
			c.elements = append(c.elements, &contents{index: i, value: in.stringElement(s, i)})
		}
	}
	c.value = nil
	return c
}

func (c *contents) sorted() []*contents {
	if c.byIndex != nil {
		slices.SortFunc(c.elements, func(a, b *contents) int { return cmp.Compare(a.index, b.index) })
		c.byIndex = nil
	}
	return c.elements
}

// length returns the length of the shortest array that can hold c.
func (c *contents) length() int64 {
	if c.value != nil {
		return c.value.Type().Len
	}
	if elements := c.sorted(); len(elements) > 0 {
		return elements[len(elements)-1].index + 1
	}
	return 0
}

// flatten lists the parts of a subobject of type t. The bit-field may be nil.
func (in *initialization) flatten(c *contents, t *types.Type, offset int64, bitField *types.Field) {
	if isOpenArray(t) && c.length() > 0 && (in.sym.Automatic || !in.isOwnFlexibleArray(t, offset)) {
		in.errorf(in.sym.Pos, "only a static struct's own flexible array member can be initialized")
		return
	}
	if c.value != nil {
		in.addPart(tree.Part{Offset: offset, BitField: bitField, Value: c.value})
	}
	for _, e := range c.sorted() {
		if t.Kind == types.Array {
			in.flatten(e, t.Elem, offset+e.index*t.Elem.Size(), nil)
		} else if f := t.Record.Fields[e.index]; f.BitField {
			in.flatten(e, f.Type, offset+f.Offset, f)
		} else {
			in.flatten(e, f.Type, offset+f.Offset, nil)
		}
	}
}

func (in *initialization) isOwnFlexibleArray(t *types.Type, offset int64) bool {
	if in.sym.Type.Kind != types.Struct {
		return false
	}
	fields := in.sym.Type.Record.Fields
	last := fields[len(fields)-1]
	return last.Type == t && last.Offset == offset
}

func (in *initialization) addPart(part tree.Part) {
	if s, ok := part.Value.(*tree.String); ok && len(s.Data) == 0 {
		return
	}
	if in.sym.Automatic || isConstantPart(part) || hasGap(part.Value) { // a gap is reported if the object is needed
		in.parts = append(in.parts, part)
		return
	}
	if load, ok := part.Value.(*tree.Load); ok && load.T.IsRecord() {
		if init := knownContents(load.X); init != nil {
			for _, inner := range init.Parts {
				if inner.Offset < load.T.Size() {
					inner.Offset += part.Offset
					in.addPart(inner)
				}
			}
			return
		}
	}
	if !isBad(part.Value) {
		in.errorf(part.Value.Pos(), "the initializer of a static object must be a constant")
	}
}

func isConstantPart(part tree.Part) bool {
	if part.BitField != nil {
		_, ok := part.Value.(*tree.Int)
		return ok
	}
	return constant.IsStatic(part.Value)
}

// knownContents returns the initializer of a compound literal or of a variable
// that cannot change, and otherwise nil.
func knownContents(e tree.Expr) *tree.Initializer {
	switch e := e.(type) {
	case *tree.Literal:
		return e.Sym.Init
	case *tree.Var:
		if e.Sym.Name == "" || e.T.Is(types.Const) && !e.T.Holds(types.Volatile) && !e.Sym.Has(tree.Weak) {
			return e.Sym.Init
		}
	}
	return nil
}

// knownValue returns the constant with which the scalar object e was
// initialized, if it cannot change, and otherwise nil.
func (c *checker) knownValue(e tree.Expr) tree.Expr {
	t := e.Type()
	at, located := constant.Locate(e)
	init := knownContents(e)
	switch {
	case init != nil:
	case !located || tree.BitField(e) != nil:
	case at.String != nil:
		init = &tree.Initializer{Parts: []tree.Part{{Value: at.String}}}
	case at.Sym != nil:
		init = knownContents(variable(at.Sym, e.Pos()))
	}
	if init == nil {
		return nil
	}
	i := sort.Search(len(init.Parts), func(i int) bool { return init.Parts[i].Offset > at.Offset })
	if i == 0 || init.Parts[i-1].BitField != nil {
		return nil
	}
	value, offset := init.Parts[i-1].Value, at.Offset-init.Parts[i-1].Offset
	if s, ok := value.(*tree.String); ok && offset < s.T.Size() {
		size := s.T.Elem.Size()
		value, offset = c.stringElement(s, offset/size), offset%size
	}
	if offset != 0 || !types.CompatibleUnqualified(value.Type(), t) || !constant.IsStatic(value) {
		return nil
	}
	return value
}
