package check

import (
	"cmp"
	"slices"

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

// flatten lists the parts of the subobject of type t that lies where at says.
// If mayGrow is set, nothing comes after it, so that it can hold a flexible array.
func (in *initialization) flatten(c *contents, t *types.Type, at tree.Part, mayGrow bool) {
	if isOpenArray(t) && c.length() > 0 && !mayGrow {
		in.errorf(in.sym.Pos, "a flexible array member can be initialized only at the end of a static object")
		return
	}
	if at.Value = c.value; c.value != nil {
		in.addPart(at)
	}
	for _, e := range c.sorted() {
		if t.Kind == types.Array {
			in.flatten(e, t.Elem, tree.Part{Offset: at.Offset + e.index*t.Elem.Size()}, false)
			continue
		}
		f := t.Record.Fields[e.index]
		inner := tree.Part{Offset: at.Offset + f.Offset}
		if f.BitField {
			inner.BitField = f
		}
		in.flatten(e, f.Type, inner, mayGrow && (t.Kind == types.Union || int(e.index) == len(t.Record.Fields)-1))
	}
}

func (in *initialization) addPart(part tree.Part) {
	if s, ok := part.Value.(*tree.String); ok && len(s.Data) == 0 {
		return
	}
	if in.sym.Automatic || constant.IsStaticPart(part) || hasGap(part.Value) { // a gap is reported if the object is needed
		in.parts = append(in.parts, part)
		return
	}
	if load, ok := part.Value.(*tree.Load); ok && load.T.IsAggregate() {
		if parts, known := knownParts(load.X); known {
			for _, inner := range parts {
				inner.Offset += part.Offset
				in.addPart(inner)
			}
			return
		}
	}
	if !isBad(part.Value) {
		in.errorf(part.Value.Pos(), "the initializer of a static object must be a constant")
	}
}
