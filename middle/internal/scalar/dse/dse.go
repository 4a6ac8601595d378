// Package dse removes the stores that nothing can notice, and the temporary
// structs that only pass bytes along:
//
//	p->n = 0; p->n = k;   =>   p->n = k;        t = *p; *q = t;   =>   *q = *p;
//
// Legality: a write goes if, on every path, its bytes are written again or
// their variable ends before anything may read them; or if they hold that value
// already. A volatile write stays. So does one that a loop could leave in
// shared memory for ever, where an interrupt handler may be looking.
//
// Constants that are stored side by side are merged too, if nothing between
// them may touch the earlier one's bytes.
//
// Profitability: work only goes away.
package dse

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves the flow graph alone.
var Pass = pass.Def{Name: "dse", Run: run}

func run(c *pass.Context, f *ir.Func) {
	if !c.Legalized && !f.CallsReturnsTwice() {
		bypassTemporaries(c, f)
	}
	removeUnreadSlots(c, f)
	a := alias.New(f)
	removeRepeatedStores(c, f, a)
	mergeStores(c, f, a)
	s := newSearch(f, a)
	for v := range f.Values() {
		if isPlainWrite(v) {
			trim(c, v, s.neededPart(v))
		}
	}
}

func isPlainWrite(v *ir.Value) bool {
	return (v.Op == ir.Store || v.Op == ir.Fill || v.Op == ir.Copy) && !v.Mem.Volatile
}

func remove(v *ir.Value) {
	address, value := v.Args[0], v.Args[1]
	v.Remove()
	address.RemoveIfDead()
	value.RemoveIfDead()
}

// trim cuts a write down to the part that is needed.
func trim(c *pass.Context, v *ir.Value, needed alias.Location) {
	if needed.Size == 0 {
		if c.Step() {
			c.Applied(v.Pos, "store removed: nothing reads it")
			remove(v)
		}
		return
	}
	// Whole words keep the write as aligned as it was.
	word := int64(c.Cost.WordBits / 8)
	start := needed.Offset - alias.Of(v).Offset
	start, end := start/word*word, min((start+needed.Size+word-1)/word*word, v.Int)
	if v.Op == ir.Store || end-start == v.Int || c.Legalized || !c.Step() {
		return
	}
	b := ir.Before(v)
	v.SetArg(0, b.Imm(ir.PtrAdd, v.Args[0], start))
	if v.Op == ir.Copy {
		v.SetArg(1, b.Imm(ir.PtrAdd, v.Args[1], start))
	}
	v.Int, v.Mem = end-start, v.Mem.Offset(start, 0)
}

// removeUnreadSlots removes the writes to slots that are only written.
func removeUnreadSlots(c *pass.Context, f *ir.Func) {
	for _, leaf := range f.Leaves() {
		if !alias.IsLocal(leaf) {
			continue
		}
		if writes, ok := onlyWrites(leaf, nil); ok && len(writes) > 0 && c.Step() {
			for _, v := range writes {
				remove(v)
			}
		}
	}
}

func onlyWrites(p *ir.Value, writes []*ir.Value) (_ []*ir.Value, ok bool) {
	for _, u := range p.Uses() {
		if isPlainWrite(u.User) && u.Index == 0 {
			writes = append(writes, u.User)
		} else if u.User.Op != ir.PtrAdd {
			return nil, false
		} else if writes, ok = onlyWrites(u.User, writes); !ok {
			return nil, false
		}
	}
	return writes, true
}

// removeRepeatedStores removes the stores of what memory holds already. Types
// prove nothing here, since a store may give allocated memory a new type.
func removeRepeatedStores(c *pass.Context, f *ir.Func, a *alias.Analysis) {
	type content struct {
		location alias.Location
		value    *ir.Value
	}
	var memory *alias.Memory
	latest := map[content]*ir.Value{}
	for v := range f.Values() {
		if v.Op != ir.Store || v.Mem.Volatile {
			continue
		}
		l, x := alias.Of(v).Untyped(), v.Args[1]
		witness := latest[content{l, x}]
		if x.Op == ir.Load && !x.Mem.Volatile && alias.Of(x).Untyped() == l {
			witness = x
		}
		if witness != nil && witness.Mem.Tag == v.Mem.Tag && f.Dominators().Dominates(witness.Block, v.Block) {
			if memory == nil {
				memory = alias.NewMemory(a)
			}
			if after := memory.Before(witness.Next()); after != nil && memory.Origin(memory.Before(v), l, after) == after && c.Step() {
				c.Applied(v.Pos, "store removed: the value is there already")
				remove(v)
				continue
			}
		}
		latest[content{l, x}] = v
	}
}
