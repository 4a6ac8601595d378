package simplify

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// narrowLoad reads just the byte or the half that v takes from a load. It waits
// for legalization, since loads of one width are easier to share before.
func narrowLoad(c *pass.Context, v *ir.Value) {
	if len(v.Args) == 0 || v.Args[0].Op != ir.Load {
		return
	}
	load, model := v.Args[0], &v.Block.Func.Module.Model
	t, shift := partTaken(v)
	if t == 0 || !single(load) || load.Mem.Volatile || shift/8+model.Size(t) > model.Size(load.Mem.Type) {
		return
	}
	size := model.Size(t)
	offset := model.PartShift(model.Size(load.Mem.Type), shift/8, size) / 8
	base, start := load.Args[0].SplitOffset()
	address := cost.Address{Offset: start + offset}
	if base.Op == ir.PtrAdd {
		address.Scale = 1
		if index := base.Args[1]; index.Op == ir.Shl && c.Cost.ShiftedOperand > 0 {
			_, address.Scale = scaled(index)
		}
	}
	part := load.Mem.Offset(offset, t)
	part.Align = min(part.Align, uint8(size))
	// A machine may load a word from any address, but not a half.
	if int64(part.Align) < size && !c.Cost.Unaligned || !c.Cost.Addressable(t, address) || !c.Step() {
		return
	}
	old := load.Args[0]
	load.SetArg(0, ir.Before(load).Imm(ir.PtrAdd, base, start+offset))
	load.Mem = part
	v.Replace(load)
	old.RemoveIfDead()
}

// partTaken returns the type of the part of its I32 operand that v yields, and
// the number of bits below it. It returns no type if v is anything else.
func partTaken(v *ir.Value) (t ir.MemType, shift int64) {
	switch last := v.Args[len(v.Args)-1]; {
	case v.Type != ir.I32:
	case v.Op == ir.SExt8:
		return ir.MemS8, 0
	case v.Op == ir.SExt16:
		return ir.MemS16, 0
	case v.Op == ir.And && last.IsConst(0xff):
		return ir.MemU8, 0
	case v.Op == ir.And && last.IsConst(0xffff):
		return ir.MemU16, 0
	case v.Op == ir.LShr && last.IsConst(24):
		return ir.MemU8, 24
	case v.Op == ir.LShr && last.IsConst(16):
		return ir.MemU16, 16
	case v.Op == ir.AShr && last.IsConst(24):
		return ir.MemS8, 24
	case v.Op == ir.AShr && last.IsConst(16):
		return ir.MemS16, 16
	}
	return 0, 0
}
