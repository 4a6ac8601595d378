package ir

// A Builder inserts values at one place. Its methods fold constants and plain
// identities, so a result may be a value that already existed.
type Builder struct {
	*Func
	Block *Block
	Pos   Pos // given to each new value

	next *Value // nil to append
}

// AtEnd returns a builder that appends to b, before its terminator if it has one.
func AtEnd(b *Block) *Builder {
	if t := b.Terminator(); t != nil {
		return Before(t)
	}
	return &Builder{Func: b.Func, Block: b}
}

// Before returns a builder that inserts before v, with v's source position.
func Before(v *Value) *Builder {
	return &Builder{Func: v.Block.Func, Block: v.Block, Pos: v.Pos, next: v}
}

// After returns a builder that inserts at the first place where v is available.
func After(v *Value) *Builder {
	next := v.next
	if v.Op == Phi || v.Op.IsLeaf() {
		next = v.Block.FirstAfterPhis()
	}
	return &Builder{Func: v.Block.Func, Block: v.Block, Pos: v.Pos, next: next}
}

// Enter makes b append to a block that has no terminator yet.
func (b *Builder) Enter(block *Block) { b.Block, b.next = block, nil }

// Insert adds exactly the value described.
func (b *Builder) Insert(op Op, t Type, attrs Attrs, args ...*Value) *Value {
	v := b.newValue(op, t, attrs, args)
	v.Pos = b.Pos
	b.Block.insert(v, b.next)
	return v
}

// Emit returns the value described, and adds it unless it folds.
func (b *Builder) Emit(op Op, t Type, attrs Attrs, args ...*Value) *Value {
	if v := b.Fold(op, t, attrs, args...); v != nil {
		return v
	}
	if op.IsCommutative() && args[0].Op == Const {
		return b.Insert(op, t, attrs, args[1], args[0])
	}
	return b.Insert(op, t, attrs, args...)
}

// Unary returns op applied to x, with a result of type t.
func (b *Builder) Unary(op Op, t Type, x *Value) *Value { return b.Emit(op, t, Attrs{}, x) }

// Binary returns x op y, which has the type of x.
func (b *Builder) Binary(op Op, x, y *Value) *Value { return b.Emit(op, x.Type, Attrs{}, x, y) }

// Imm returns x op n.
func (b *Builder) Imm(op Op, x *Value, n int64) *Value {
	switch {
	case op.IsShift():
		return b.Binary(op, x, b.Const(I32, n))
	case op == PtrAdd:
		return b.Binary(op, x, b.Word(n))
	}
	return b.Binary(op, x, b.Const(x.Type, n))
}

// Neg returns the integer -x.
func (b *Builder) Neg(x *Value) *Value { return b.Binary(Sub, b.Const(x.Type, 0), x) }

// Narrow returns what a load of type t gives after a store of x.
func (b *Builder) Narrow(t MemType, x *Value) *Value {
	switch t {
	case MemS8:
		return b.Unary(SExt8, I32, x)
	case MemS16:
		return b.Unary(SExt16, I32, x)
	case MemU8:
		return b.Imm(And, x, 0xff)
	case MemU16:
		return b.Imm(And, x, 0xffff)
	}
	return x
}

// Compare returns 1 if x and y are in relation c, and otherwise 0.
func (b *Builder) Compare(c Cond, x, y *Value) *Value {
	switch {
	case x.Type.IsFloat():
		return b.Emit(FCmp, I32, Attrs{Cond: c}, x, y)
	case x.Op == Const:
		return b.Emit(Cmp, I32, Attrs{Cond: c.Swapped()}, y, x)
	}
	return b.Emit(Cmp, I32, Attrs{Cond: c}, x, y)
}

// Select returns x if c is not 0, and otherwise y.
func (b *Builder) Select(c, x, y *Value) *Value { return b.Emit(Select, x.Type, Attrs{}, c, x, y) }

// Extract returns part i, of type t, of a tuple.
func (b *Builder) Extract(t Type, tuple *Value, i int) *Value {
	return b.Insert(Extract, t, Attrs{Int: int64(i)}, tuple)
}

// Load reads the memory at p.
func (b *Builder) Load(a Access, p *Value) *Value {
	return b.Insert(Load, a.Type.Value(), Attrs{Mem: a}, p)
}

// Store writes x to the memory at p.
func (b *Builder) Store(a Access, p, x *Value) *Value {
	return b.Insert(Store, Void, Attrs{Mem: a}, p, x)
}

// Call calls the function at callee.
func (b *Builder) Call(sig *Signature, callee *Value, args ...*Value) *Value {
	v := b.Insert(Call, sig.ResultType(), Attrs{Sig: sig}, callee)
	for _, a := range args {
		v.AddArg(a)
	}
	return v
}

// Jump ends the block with a jump.
func (b *Builder) Jump(to *Block) { b.Terminate(Jump, Attrs{}, nil, to) }

// Branch ends the block with a test of c.
func (b *Builder) Branch(c *Value, ifNonzero, ifZero *Block) {
	b.Terminate(Branch, Attrs{}, []*Value{c}, ifNonzero, ifZero)
}

// Return ends the block with a return.
func (b *Builder) Return(results ...*Value) { b.Terminate(Return, Attrs{}, results) }

// Terminate ends the block with any terminator. The caller adds an argument to
// the successors' phis.
func (b *Builder) Terminate(op Op, attrs Attrs, args []*Value, succs ...*Block) {
	b.Insert(op, Void, attrs, args...)
	for _, to := range succs {
		b.Block.AddEdge(to)
	}
}
