// Package edit holds the rewriting that passes share: copying blocks, restoring
// SSA form, giving loops their canonical form, and moving values out of them.
package edit

import "github.com/hoistcc/hoist/middle/ir"

// A Clone is one copy of a set of blocks, in the same function or in another.
//
// Within a function, the usual steps are Copy, then Enter and Leave to send
// edges into the copy and back, and at last Repair.
type Clone struct {
	// Values maps originals to their copies. What the caller puts here before
	// Copy is substituted: the parameters of another function, for example.
	Values map[*ir.Value]*ir.Value
	Blocks map[*ir.Block]*ir.Block
	Slots  map[*ir.Slot]*ir.Slot

	to        *ir.Func
	originals []*ir.Value
	origin    map[*ir.Block]*ir.Block // the inverse of Blocks
}

// NewClone returns an empty copy that will lie in the function to.
func NewClone(to *ir.Func) *Clone {
	return &Clone{
		Values: map[*ir.Value]*ir.Value{}, Blocks: map[*ir.Block]*ir.Block{}, Slots: map[*ir.Slot]*ir.Slot{},
		to: to, origin: map[*ir.Block]*ir.Block{},
	}
}

// Copy copies the blocks, which may come in any order, and returns c. An edge
// between two of them joins their copies. An edge out of the set leads from the
// copy to the same place, whose phis get an argument. No edge enters the copy yet.
func (c *Clone) Copy(blocks []*ir.Block) *Clone {
	for _, b := range blocks {
		twin := c.to.NewBlock()
		c.Blocks[b], c.origin[twin] = twin, b
		at := ir.AtEnd(twin)
		for v := range b.Values() {
			at.Pos = v.Pos
			c.Values[v] = at.Insert(v.Op, v.Type, v.Attrs)
			c.originals = append(c.originals, v)
		}
	}
	for _, v := range c.originals {
		if v.Op != ir.Phi {
			for _, a := range v.Args {
				c.Values[v].AddArg(c.Value(a))
			}
		}
	}
	for _, b := range blocks {
		twin := c.Blocks[b]
		for i, e := range b.Succs {
			twin.AddEdge(c.Block(e.Block))
			twin.Succs[i].Weight = e.Weight
			for phi := range e.Block.Phis() {
				if c.Blocks[e.Block] != nil {
					c.Values[phi].AddArg(c.Value(phi.Args[e.Index]))
				} else {
					phi.AddArg(c.Value(phi.Args[e.Index]))
				}
			}
		}
	}
	return c
}

// Block returns the copy of b, or b if it has none.
func (c *Clone) Block(b *ir.Block) *ir.Block {
	if twin := c.Blocks[b]; twin != nil {
		return twin
	}
	return b
}

// Value returns what stands for v in the copy.
func (c *Clone) Value(v *ir.Value) *ir.Value {
	if twin := c.Values[v]; twin != nil {
		return twin
	}
	if v.Block.Func == c.to {
		return v
	}
	switch v.Op {
	case ir.Const, ir.FConst:
		return c.to.FromBits(v.Type, v.Int)
	case ir.Undef:
		return c.to.Undef(v.Type)
	case ir.Global:
		return c.to.Global(v.Sym)
	case ir.SlotAddr:
		if c.Slots[v.Slot] == nil {
			c.Slots[v.Slot] = c.to.NewSlot(v.Slot.Name, v.Slot.Size, v.Slot.Align)
		}
		return c.to.SlotAddr(c.Slots[v.Slot])
	}
	panic("no copy of " + v.String())
}

// Enter sends edge i of from, which leads to a copied block, to the copy instead.
func (c *Clone) Enter(from *ir.Block, i int) {
	e := from.Succs[i]
	for phi := range e.Block.Phis() {
		c.Values[phi].AddArg(phi.Args[e.Index])
	}
	from.Redirect(i, c.Blocks[e.Block])
}

// Leave sends edge i of from, which leads into the copy, to the original instead.
func (c *Clone) Leave(from *ir.Block, i int) {
	e := from.Succs[i]
	original := c.origin[e.Block]
	for phi := range original.Phis() {
		phi.AddArg(c.Values[phi].Args[e.Index])
	}
	from.Redirect(i, original)
}

// CopyFunc gives sym a body that is a copy of f.
func CopyFunc(f *ir.Func, sym *ir.Symbol) *ir.Func {
	twin := f.Module.NewFunc(sym, f.Sig)
	c := NewClone(twin)
	for i, p := range f.Params {
		c.Values[p] = twin.Params[i]
	}
	ir.AtEnd(twin.Entry()).Jump(c.Copy(f.Blocks).Block(f.Entry()))
	twin.Entry().MergeSuccessor()
	twin.RemoveUnreachable()
	return twin
}
