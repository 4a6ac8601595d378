package ir

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A fault is a broken rule, with the place where it was found.
type fault struct {
	sym   *Symbol
	block *Block // may be nil
	value *Value // may be nil
	text  string
}

func (e *fault) Error() string {
	switch {
	case e.value != nil:
		return fmt.Sprintf("%v: %v: %v: %s", e.sym, e.block, e.value, e.text)
	case e.block != nil:
		return fmt.Sprintf("%v: %v: %s", e.sym, e.block, e.text)
	}
	return fmt.Sprintf("%v: %s", e.sym, e.text)
}

// Verify returns the first breach of the IR's rules in m, or nil.
func (m *Module) Verify() error {
	if m.Model.PointerSize != 4 && m.Model.PointerSize != 8 {
		return errors.New("a pointer must have 4 or 8 bytes")
	}
	for _, s := range m.Symbols {
		if text := m.symbolFault(s); text != "" {
			return &fault{sym: s, text: text}
		}
		if s.Func != nil {
			if err := s.Func.Verify(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Module) holds(s *Symbol) bool { return s != nil && m.Lookup(s.Name) == s }

func (m *Module) symbolFault(s *Symbol) string {
	switch {
	case !m.holds(s):
		return "the module does not know it by its name"
	case s.Func != nil && (s.Func.Sym != s || s.Func.Module != m || !s.IsFunc):
		return "its body belongs elsewhere"
	case s.Data != nil && s.IsFunc, s.AliasOf != nil && (s.Func != nil || s.Data != nil):
		return "it has two kinds of definition"
	case s.Size < 0 || s.Align < 0 || s.Align&(s.Align-1) != 0:
		return "impossible size or alignment"
	case s.Data != nil:
		return m.dataFault(s)
	}
	for steps, a := 0, s.AliasOf; a != nil; steps, a = steps+1, a.AliasOf {
		if !m.holds(a) || steps > len(m.Symbols) {
			return "the alias leads to no symbol of the module"
		}
	}
	return ""
}

func (m *Module) dataFault(s *Symbol) string {
	if int64(len(s.Data.Bytes)) > s.Size {
		return "it has more bytes than its size"
	}
	for _, l := range s.Data.Labels {
		if !s.Used || l.Offset < 0 || l.Size < 0 || l.Offset > s.Size-l.Size {
			return fmt.Sprintf("the label %q must lie in an object that is marked used", l.Name)
		}
	}
	end, width := int64(0), int64(m.Model.PointerSize)
	for _, r := range s.Data.Relocs {
		if r.Offset < end || r.Offset > s.Size-width {
			return fmt.Sprintf("the address at offset %d is out of order or outside the object", r.Offset)
		}
		if !m.holds(r.Sym) {
			return fmt.Sprintf("%v is not in the module", r.Sym)
		}
		if r.Sym.ThreadLocal {
			return fmt.Sprintf("the address of %v is no constant", r.Sym)
		}
		end = r.Offset + width
	}
	return ""
}

type verifier struct {
	*Func
	blocks []*Block // by ID
	values []*Value // by ID
	slots  []*Slot  // by ID
	place  []int32  // by value ID, the place in its block
}

// Verify returns the first breach of the IR's rules in f, or nil. Dominance is
// not asked of unreachable blocks.
func (f *Func) Verify() error {
	c := verifier{f, make([]*Block, f.numBlocks), make([]*Value, f.numValues), make([]*Slot, f.numSlots), make([]int32, f.numValues)}
	if text := c.frameFault(); text != "" {
		return &fault{sym: f.Sym, text: text}
	}
	for _, check := range []func(*Block) string{c.listFault, c.edgeFault} {
		for _, b := range f.Blocks {
			if text := check(b); text != "" {
				return &fault{sym: f.Sym, block: b, text: text}
			}
		}
	}
	dom := newDomTree(f)
	for _, v := range c.values {
		if v == nil {
			continue
		}
		text := c.linkFault(v)
		if text == "" {
			text = c.operationFault(v)
		}
		if text == "" {
			text = c.dominanceFault(dom, v)
		}
		if text != "" {
			return &fault{f.Sym, v.Block, v, text}
		}
	}
	return nil
}

// register puts x in its place in a table, and reports whether that was free.
func register[T any](table []*T, id int, x *T) bool {
	if id < 0 || id >= len(table) || table[id] != nil {
		return false
	}
	table[id] = x
	return true
}

func registered[T any](table []*T, id int, x *T) bool {
	return id >= 0 && id < len(table) && table[id] == x
}

// frameFault checks and registers all that is in no block.
func (c *verifier) frameFault() string {
	switch {
	case len(c.Blocks) == 0 || len(c.Entry().Preds) > 0:
		return "it needs an entry block without predecessors"
	case len(c.Params) != len(c.Sig.Params):
		return "its parameters differ from its signature"
	}
	if text := signatureFault(c.Sig); text != "" {
		return text
	}
	for i, p := range c.Params {
		if p.Op != Arg || p.Int != int64(i) || p.Type != c.Sig.Params[i].Type {
			return fmt.Sprintf("parameter %d differs from the signature", i)
		}
	}
	for _, s := range c.Slots {
		if !register(c.slots, s.ID, s) || s.Size < 0 || s.Align <= 0 || s.Align&(s.Align-1) != 0 {
			return fmt.Sprintf("slot %s has an impossible ID, size or alignment", c.slotName(s))
		}
	}
	for _, v := range slices.Concat(c.Params, c.leafList) {
		if !register(c.values, int(v.ID), v) || !v.Op.IsLeaf() || v.Block != c.Entry() {
			return fmt.Sprintf("the leaf %v has been changed", v)
		}
	}
	return ""
}

// listFault checks and registers b and its values.
func (c *verifier) listFault(b *Block) string {
	if b.Func != c.Func || !register(c.blocks, int(b.ID), b) {
		return "the block is removed, or listed twice"
	}
	if b.Terminator() == nil {
		return "the block has no terminator"
	}
	var prev *Value
	for v, place := b.first, int32(1); v != nil; prev, v, place = v, v.next, place+1 {
		switch {
		case v.Block != b || v.prev != prev || !register(c.values, int(v.ID), v):
			return "the list of values is broken"
		case v.Op.IsLeaf() || v.Op == Invalid || v.Op >= NumOps:
			return fmt.Sprintf("%%%d is no instruction", v.ID)
		case v.Op == Phi && prev != nil && prev.Op != Phi:
			return fmt.Sprintf("the phi %s follows another operation", v.Name())
		case v.Op.IsTerminator() && v != b.last:
			return fmt.Sprintf("%v is not last", v.Op)
		}
		c.place[v.ID] = place
	}
	return ""
}

func (c *verifier) edgeFault(b *Block) string {
	mirrors := func(e Edge, others []Edge, i int) bool {
		return registered(c.blocks, int(e.Block.ID), e.Block) &&
			e.Index >= 0 && e.Index < len(others) && others[e.Index].Block == b && others[e.Index].Index == i
	}
	for i, e := range b.Succs {
		if !mirrors(e, e.Block.Preds, i) {
			return fmt.Sprintf("its successor %v does not link back", e.Block)
		}
		if !(e.Weight >= 0 && e.Share >= 0 && e.Share <= 1) || math.IsInf(e.Weight, 0) {
			return fmt.Sprintf("the edge to %v has an impossible weight", e.Block)
		}
	}
	for i, e := range b.Preds {
		if !mirrors(e, e.Block.Succs, i) {
			return fmt.Sprintf("its predecessor %v does not link back", e.Block)
		}
	}
	return ""
}

func (c *verifier) linkFault(v *Value) string {
	for i, a := range v.Args {
		if !registered(c.values, int(a.ID), a) {
			return fmt.Sprintf("argument %d is removed, or belongs to another function", i)
		}
		if i >= len(v.useIndex) || int(v.useIndex[i]) >= len(a.uses) || a.uses[v.useIndex[i]] != (Use{v, i}) {
			return fmt.Sprintf("argument %d does not list this use", i)
		}
	}
	for _, u := range v.uses {
		if !registered(c.values, int(u.User.ID), u.User) || u.Index >= len(u.User.Args) || u.User.Args[u.Index] != v {
			return fmt.Sprintf("it lists a use by %s that does not exist", u.User.Name())
		}
	}
	return ""
}

func (c *verifier) dominanceFault(dom *DomTree, v *Value) string {
	for i, a := range v.Args {
		at := Use{v, i}.Block()
		late := v.Op != Phi && a.Block == at && c.place[a.ID] >= c.place[v.ID]
		if dom.Rank(at) >= 0 && (late || !dom.Dominates(a.Block, at)) {
			return fmt.Sprintf("%s, of %v, does not dominate this use", a.Name(), a.Block)
		}
	}
	return ""
}
