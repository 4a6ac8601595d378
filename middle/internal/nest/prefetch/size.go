package prefetch

import (
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// unknown stands for a size of which the program gives no sign. Known ones are
// less, so that the product of two cannot overflow.
const unknown = 1 << 31

// bytesWalked guesses how much of the cache an access with a long, constant stride would fill.
func bytesWalked(n *tree.Nest, r *tree.Ref) int64 {
	line := int64(n.Cost.CacheLine)
	if extent, fixed := n.Root.FixedExtent(); fixed {
		return known((extent + 1) * line)
	}
	if size := objectSize(r.Start.Base); size != unknown {
		return int64(min(uint64(size/reuse.Stride(r, 0)), n.Root.Extent.Max)) * line
	}
	return unknown
}

// bytesIndexed guesses over how much memory an address that is not affine ranges in l.
func bytesIndexed(l *tree.Loop, address *ir.Value) int64 {
	var spread int64
	for ; address.Op == ir.PtrAdd && !l.Invariant(address); address = address.Args[0] {
		spread = max(spread, spreadOf(l, address.Args[1], 0))
	}
	if !l.Invariant(address) {
		return unknown
	}
	return min(objectSize(address), spread)
}

// spreadOf guesses how far apart the values of an offset lie in l. Masks,
// remainders and narrow indices tell that.
func spreadOf(l *tree.Loop, v *ir.Value, depth int) int64 {
	const deepest = 6
	if l.Invariant(v) {
		return 0
	} else if depth == deepest {
		return unknown
	}
	of := func(i int) int64 { return spreadOf(l, v.Args[i], depth+1) }
	times := func(n int64) int64 {
		if spread := of(0); spread != unknown {
			return known(spread * known(n))
		}
		return unknown
	}
	byConstant := len(v.Args) == 2 && v.Args[1].Op == ir.Const && v.Args[1].Int > 0
	switch {
	case v.Op == ir.Load && v.Mem.Type.IsNarrow():
		return 1 << (8 * v.Block.Func.Module.Model.Size(v.Mem.Type))
	case v.Op == ir.SExt, v.Op == ir.ZExt:
		return of(0)
	case v.Op == ir.Add, v.Op == ir.Sub:
		return max(of(0), of(1))
	case !byConstant:
	case v.Op == ir.And:
		return min(of(0), known(v.Args[1].Int)+1)
	case v.Op == ir.URem, v.Op == ir.SRem:
		return min(of(0), known(v.Args[1].Int))
	case v.Op == ir.Mul:
		return times(v.Args[1].Int)
	case v.Op == ir.Shl:
		return times(1 << min(v.Args[1].Int, 31))
	case (v.Op == ir.LShr || v.Op == ir.AShr) && of(0) != unknown:
		return of(0) >> v.Args[1].Int
	}
	return unknown
}

// objectSize returns that of the variable, or of the block from malloc or calloc, into which p points.
func objectSize(p *ir.Value) int64 {
	for p.Op == ir.PtrAdd {
		p = p.Args[0]
	}
	switch s := p.Callee(); {
	case p.Op == ir.Global && p.Sym.Size > 0:
		return known(p.Sym.Size)
	case p.Op == ir.SlotAddr:
		return known(p.Slot.Size)
	case s == nil || s.Name != "malloc" && s.Name != "calloc":
		return unknown
	}
	size := int64(1)
	for _, factor := range p.Args[1:] {
		if factor.Op != ir.Const {
			return unknown
		}
		size = known(size * known(factor.Int))
	}
	return size
}

// known cuts a size short, so that it is not taken for unknown.
func known(size int64) int64 { return int64(min(uint64(size), unknown-2)) }
