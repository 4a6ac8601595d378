package ir

import "math"

// Attrs holds what an operation needs beyond its arguments. Fields that the
// operation does not use are zero, so that Attrs can be compared.
type Attrs struct {
	Cond Cond
	// NoWrap promises that whenever the result matters, it did not overflow as
	// a signed number. Computing it when it does not matter is harmless.
	NoWrap bool
	// Tail marks a call that may reuse the caller's frame: the caller returns
	// its result at once, and the callee cannot reach the caller's slots.
	Tail  bool
	Mem   Access
	Int   int64
	Sym   *Symbol
	Slot  *Slot
	Sig   *Signature
	Table *Table
	Asm   *Assembly
}

// A Value is an operation and its result.
type Value struct {
	ID   int32 // dense within the function
	Op   Op
	Type Type
	Attrs
	Args  []*Value
	Pos   Pos
	Block *Block // the entry block for a leaf; nil once removed

	uses       []Use
	useIndex   []int32 // for each argument, the place of that use in its uses
	prev, next *Value

	// Most values need no allocation beyond their own.
	argSpace   [2]*Value
	indexSpace [2]int32
	useSpace   [1]Use
}

// A Use is argument number Index of User.
type Use struct {
	User  *Value
	Index int
}

// Block returns the block in which the use happens. A phi uses its argument at
// the end of the matching predecessor.
func (u Use) Block() *Block {
	if u.User.Op == Phi {
		return u.User.Block.Preds[u.Index].Block
	}
	return u.User.Block
}

// Uses returns the uses of v. Changing one of them reorders the slice.
func (v *Value) Uses() []Use { return v.uses }

// NumUses returns how often v is an argument.
func (v *Value) NumUses() int { return len(v.uses) }

// Next returns the value after v in its block, or nil.
func (v *Value) Next() *Value { return v.next }

// Prev returns the value before v in its block, or nil.
func (v *Value) Prev() *Value { return v.prev }

// AddArg appends an argument.
func (v *Value) AddArg(a *Value) {
	v.Args = append(v.Args, nil)
	v.useIndex = append(v.useIndex, 0)
	v.link(len(v.Args)-1, a)
}

// SetArg replaces argument number i.
func (v *Value) SetArg(i int, a *Value) {
	v.unlink(i)
	v.link(i, a)
}

// SetArgs replaces all the arguments.
func (v *Value) SetArgs(args ...*Value) {
	for i := range v.Args {
		v.unlink(i)
	}
	v.Args, v.useIndex = v.Args[:0], v.useIndex[:0]
	for _, a := range args {
		v.AddArg(a)
	}
}

// Reset makes v another operation, with the same type, place and uses.
func (v *Value) Reset(op Op, attrs Attrs, args ...*Value) {
	v.Op, v.Attrs = op, attrs
	v.SetArgs(args...)
}

// dropArg removes argument number i, and puts the last one in its place.
func (v *Value) dropArg(i int) {
	last := len(v.Args) - 1
	v.SetArg(i, v.Args[last])
	v.unlink(last)
	v.Args, v.useIndex = v.Args[:last], v.useIndex[:last]
}

func (v *Value) link(i int, a *Value) {
	v.Args[i], v.useIndex[i] = a, int32(len(a.uses))
	a.uses = append(a.uses, Use{v, i})
}

func (v *Value) unlink(i int) {
	a, at := v.Args[i], v.useIndex[i]
	last := a.uses[len(a.uses)-1]
	a.uses[at] = last
	last.User.useIndex[last.Index] = at
	a.uses = a.uses[:len(a.uses)-1]
}

// ReplaceUses makes every user of v use w instead.
func (v *Value) ReplaceUses(w *Value) {
	for v != w && len(v.uses) > 0 {
		u := v.uses[len(v.uses)-1]
		u.User.SetArg(u.Index, w)
	}
}

// Replace makes every user of v use w instead, and removes v.
func (v *Value) Replace(w *Value) {
	v.ReplaceUses(w)
	v.Remove()
}

// Absorb replaces w, which computes the same, by v. What v promises shrinks to
// what both did.
func (v *Value) Absorb(w *Value) {
	v.NoWrap = v.NoWrap && w.NoWrap
	if v.Op == Load && w.Op == Load {
		v.Mem.Tag = v.Mem.Tag.Merge(w.Mem.Tag)
		v.Mem.Align = min(v.Mem.Align, w.Mem.Align)
	}
	w.Replace(v)
}

// Remove takes v out of its block. Any remaining users must be removed too.
func (v *Value) Remove() {
	v.SetArgs()
	v.detach()
}

// RemoveIfDead removes v if nothing uses or needs it, and then likewise its arguments.
func (v *Value) RemoveIfDead() {
	for work := []*Value{v}; len(work) > 0; {
		w := work[len(work)-1]
		work = work[:len(work)-1]
		if w.Block != nil && len(w.uses) == 0 && !w.Op.IsLeaf() && !w.HasEffect() {
			work = append(work, w.Args...)
			w.Remove()
		}
	}
}

// MoveBefore moves v to just before w.
func (v *Value) MoveBefore(w *Value) {
	v.detach()
	w.Block.insert(v, w)
}

// MoveToEnd moves v to the end of b, but before its terminator.
func (v *Value) MoveToEnd(b *Block) {
	v.detach()
	b.insert(v, b.Terminator())
}

// detach leaves v.next alone, so that a walk over the block can go on from v.
func (v *Value) detach() {
	if v.prev == nil {
		v.Block.first = v.next
	} else {
		v.prev.next = v.next
	}
	if v.next == nil {
		v.Block.last = v.prev
	} else {
		v.next.prev = v.prev
	}
	v.Block = nil
}

// IsConst reports whether v is the integer or pointer constant n.
func (v *Value) IsConst(n int64) bool { return v.Op == Const && v.Int == n }

// Uint returns the constant v as an unsigned number.
func (v *Value) Uint() uint64 {
	if v.Block.Func.Module.Model.Bits(v.Type) == 32 {
		return uint64(uint32(v.Int))
	}
	return uint64(v.Int)
}

// Float returns the number that the FConst v stands for.
func (v *Value) Float() float64 {
	if v.Type == F32 {
		return float64(math.Float32frombits(uint32(v.Int)))
	}
	return math.Float64frombits(uint64(v.Int))
}

// SplitOffset returns the pointer v as a base plus a constant number of bytes.
func (v *Value) SplitOffset() (base *Value, offset int64) {
	for v.Op == PtrAdd && v.Args[1].Op == Const {
		v, offset = v.Args[0], offset+v.Args[1].Int
	}
	return v, offset
}
