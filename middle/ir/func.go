package ir

import (
	"iter"
	"math"
	"slices"
)

// A Func is the body of a function.
type Func struct {
	Sym    *Symbol
	Module *Module
	Sig    *Signature
	Params []*Value
	Blocks []*Block // the first is the entry, and has no predecessor
	Slots  []*Slot

	dom       *DomTree // nil once the flow graph changes
	leaves    map[leafKey]*Value
	leafList  []*Value
	numValues int32
	numBlocks int32
	numSlots  int
	labels    labels
}

type leafKey struct {
	op   Op
	typ  Type
	bits int64
	sym  *Symbol
	slot *Slot
}

// NewFunc gives sym a body, which so far is an empty entry block.
func (m *Module) NewFunc(sym *Symbol, sig *Signature) *Func {
	f := &Func{Sym: sym, Module: m, leaves: map[leafKey]*Value{}}
	sym.Func, sym.IsFunc = f, true
	f.NewBlock()
	f.SetSignature(sig)
	return f
}

// SetSignature gives f a new signature and new Params. The caller replaces the
// uses of the old ones.
func (f *Func) SetSignature(sig *Signature) {
	f.Sig, f.Params = sig, make([]*Value, len(sig.Params))
	for i, p := range sig.Params {
		f.Params[i] = f.newValue(Arg, p.Type, Attrs{Int: int64(i)}, nil)
		f.Params[i].Block = f.Entry()
	}
}

// Entry returns the block in which f starts.
func (f *Func) Entry() *Block { return f.Blocks[0] }

// NumValues returns the size of a table indexed by the IDs of f's values.
func (f *Func) NumValues() int { return int(f.numValues) }

// NumBlocks returns the size of a table indexed by the IDs of f's blocks.
func (f *Func) NumBlocks() int { return int(f.numBlocks) }

// NumSlots returns the size of a table indexed by the IDs of f's slots.
func (f *Func) NumSlots() int { return f.numSlots }

// NewBlock adds an empty block.
func (f *Func) NewBlock() *Block {
	b := &Block{ID: f.numBlocks, Func: f}
	f.numBlocks++
	f.dom = nil
	f.Blocks = append(f.Blocks, b)
	return b
}

// NewSlot adds a local slot.
func (f *Func) NewSlot(name string, size, align int64) *Slot {
	s := &Slot{ID: f.numSlots, Name: name, Size: size, Align: align}
	f.numSlots++
	f.Slots = append(f.Slots, s)
	return s
}

func (f *Func) newValue(op Op, t Type, attrs Attrs, args []*Value) *Value {
	v := &Value{ID: f.numValues, Op: op, Type: t, Attrs: attrs}
	f.numValues++
	v.Args, v.useIndex, v.uses = v.argSpace[:0], v.indexSpace[:0], v.useSpace[:0]
	for _, a := range args {
		v.AddArg(a)
	}
	return v
}

// leaf returns the one value that f has for a key, so that equal leaves are identical.
func (f *Func) leaf(k leafKey) *Value {
	v := f.leaves[k]
	if v == nil {
		v = f.newValue(k.op, k.typ, Attrs{Int: k.bits, Sym: k.sym, Slot: k.slot}, nil)
		v.Block = f.Entry()
		f.leaves[k] = v
		f.leafList = append(f.leafList, v)
	}
	return v
}

// Leaves returns every leaf made for f, used or not, except its Params.
func (f *Func) Leaves() []*Value { return f.leafList }

// Const returns the integer or pointer n, cut to the width of t.
func (f *Func) Const(t Type, n int64) *Value {
	if t == I32 || t == Ptr && f.Module.Model.PointerSize == 4 {
		n = int64(int32(n))
	}
	return f.leaf(leafKey{op: Const, typ: t, bits: n})
}

// Word returns n as an integer that is as wide as a pointer.
func (f *Func) Word(n int64) *Value { return f.Const(f.Module.Model.Word(), n) }

// Bool returns the I32 1 or 0.
func (f *Func) Bool(b bool) *Value {
	if b {
		return f.Const(I32, 1)
	}
	return f.Const(I32, 0)
}

// Float returns x, rounded to t.
func (f *Func) Float(t Type, x float64) *Value {
	if t == F32 {
		return f.FromBits(t, int64(math.Float32bits(float32(x))))
	}
	return f.FromBits(t, int64(math.Float64bits(x)))
}

// FromBits returns the constant of any scalar type t that has the given bits.
func (f *Func) FromBits(t Type, bits int64) *Value {
	if !t.IsFloat() {
		return f.Const(t, bits)
	}
	if t == F32 {
		bits = int64(int32(bits))
	}
	return f.leaf(leafKey{op: FConst, typ: t, bits: bits})
}

// Undef returns an arbitrary value of type t.
func (f *Func) Undef(t Type) *Value { return f.leaf(leafKey{op: Undef, typ: t}) }

// Global returns the address of s.
func (f *Func) Global(s *Symbol) *Value { return f.leaf(leafKey{op: Global, typ: Ptr, sym: s}) }

// SlotAddr returns the address of s.
func (f *Func) SlotAddr(s *Slot) *Value { return f.leaf(leafKey{op: SlotAddr, typ: Ptr, slot: s}) }

// Values yields every value in f's blocks, with the same freedom as Block.Values.
func (f *Func) Values() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for _, b := range f.Blocks {
			for v := range b.Values() {
				if !yield(v) {
					return
				}
			}
		}
	}
}

// ReversePostorder returns the reachable blocks, each before its successors
// unless the edge closes a cycle.
func (f *Func) ReversePostorder() []*Block {
	type visit struct {
		block *Block
		left  int
	}
	order := make([]*Block, 0, len(f.Blocks))
	seen := make([]bool, f.numBlocks)
	for stack := []visit{{f.Entry(), len(f.Entry().Succs)}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		if top.left == 0 {
			order = append(order, top.block)
			stack = stack[:len(stack)-1]
			continue
		}
		top.left-- // last successor first, which keeps the order of the source
		if next := top.block.Succs[top.left].Block; !seen[next.ID] {
			seen[next.ID] = true
			stack = append(stack, visit{next, len(next.Succs)})
		}
	}
	slices.Reverse(order)
	return order
}

// RemoveUnreachable removes the blocks that the entry does not reach, and puts
// the others in reverse postorder. It reports whether it removed any.
func (f *Func) RemoveUnreachable() bool {
	order := f.ReversePostorder()
	all := f.Blocks
	f.Blocks = order
	if len(order) == len(all) {
		return false
	}
	reached := make([]bool, f.numBlocks)
	for _, b := range order {
		reached[b.ID] = true
	}
	dead := slices.DeleteFunc(slices.Clone(all), func(b *Block) bool { return reached[b.ID] })
	for _, b := range dead {
		b.RemoveTerminator()
	}
	for _, b := range dead {
		for v := range b.Values() {
			v.Remove()
		}
		b.Func = nil
	}
	return true
}

// SplitCriticalEdges puts a block on each edge that leaves a block with several
// successors and enters one with several predecessors.
func (f *Func) SplitCriticalEdges() {
	for _, b := range f.Blocks {
		for i, e := range b.Succs {
			if len(b.Succs) > 1 && len(e.Block.Preds) > 1 {
				b.SplitEdge(i)
			}
		}
	}
}

// Compact forgets unused leaves and slots, and makes all IDs dense again, with
// values numbered in the order of f.Blocks. Tables indexed by ID go stale.
func (f *Func) Compact() {
	usedSlots := make([]bool, f.numSlots)
	f.leafList = slices.DeleteFunc(f.leafList, func(v *Value) bool {
		if len(v.uses) == 0 {
			delete(f.leaves, leafKey{v.Op, v.Type, v.Int, v.Sym, v.Slot})
		} else if v.Op == SlotAddr {
			usedSlots[v.Slot.ID] = true
		}
		return len(v.uses) == 0
	})
	f.Slots = slices.DeleteFunc(f.Slots, func(s *Slot) bool { return !usedSlots[s.ID] })
	for i, s := range f.Slots {
		s.ID = i
	}
	f.numSlots, f.numBlocks, f.numValues = len(f.Slots), int32(len(f.Blocks)), 0
	number := func(v *Value) {
		v.ID = f.numValues
		f.numValues++
	}
	for _, v := range slices.Concat(f.Params, f.leafList) {
		number(v)
	}
	for i, b := range f.Blocks {
		if b.ID != int32(i) {
			b.ID, f.dom = int32(i), nil
		}
		for v := range b.Values() {
			number(v)
		}
	}
}
