package simplify

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A trimmer drops the work that only sets bits on which nothing depends. Unlike
// the rules it changes what values hold, so it runs between their sweeps.
type trimmer struct {
	c        *pass.Context
	f        *ir.Func
	demanded []uint64
	tainted  []bool // by value ID: its users have lost their NoWrap
}

// dropUndemanded reports whether the rules may now find more to do.
func dropUndemanded(c *pass.Context, f *ir.Func) bool {
	t := trimmer{c: c, f: f, demanded: bits.Demanded(f)}
	for _, b := range slices.Backward(f.Blocks) {
		for v := range b.Backward() {
			if v.Type.IsInt() && t.demanded[v.ID] != allBits(v) && v.NumUses() > 0 {
				t.trim(v, t.demanded[v.ID])
			}
		}
	}
	return t.tainted != nil
}

func (t *trimmer) trim(v *ir.Value, wanted uint64) {
	switch v.Op {
	case ir.And, ir.Or, ir.Xor:
		_, c, ok := withConst(v, v.Op)
		if v.Op == ir.And {
			c = ^c
		}
		if ok && wanted&uint64(c) == 0 && t.allowChange(v) {
			v.Replace(v.Args[0])
		}
	case ir.SExt8, ir.SExt16:
		if wanted>>extendedBits(v.Op) == 0 && t.allowChange(v) {
			v.Replace(v.Args[0])
		}
	case ir.AShr:
		if _, n, ok := withConst(v, ir.AShr); ok && wanted&^(allBits(v)>>n) == 0 && t.allowChange(v) {
			v.Op = ir.LShr
		}
	case ir.Load: // unsigned loads have more addressing modes
		size := t.f.Module.Model.Size(v.Mem.Type)
		if (v.Mem.Type == ir.MemS8 || v.Mem.Type == ir.MemS16) && wanted>>(8*size) == 0 && t.allowChange(v) {
			v.Mem.Type = ir.UnsignedMem(size)
		}
	}
}

// allowChange asks leave to change the unwanted bits of v, and withdraws the
// promises that rest on them.
func (t *trimmer) allowChange(v *ir.Value) bool {
	if !t.c.Step() {
		return false
	}
	if t.tainted == nil {
		t.tainted = make([]bool, len(t.demanded))
	}
	for work := []*ir.Value{v}; len(work) > 0; {
		changed := work[len(work)-1]
		work = work[:len(work)-1]
		for _, u := range changed.Uses() {
			user := u.User
			user.NoWrap = false
			if user.Type.IsInt() && t.demanded[user.ID] != allBits(user) && !t.tainted[user.ID] {
				t.tainted[user.ID] = true
				work = append(work, user)
			}
		}
	}
	return true
}
