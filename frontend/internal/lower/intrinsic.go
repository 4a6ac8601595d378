package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// intrinsic evaluates a built-in operation, and returns nil if it has no result.
func (f *function) intrinsic(e *tree.Intrinsic) *ir.Value {
	if e.Op == tree.VaArg {
		return f.load(f.nextArgument(e))
	}
	args := make([]*ir.Value, len(e.Args))
	for i, arg := range e.Args {
		args[i] = f.value(arg)
	}
	f.at(e.At)
	switch e.Op {
	case tree.VaStart:
		f.b.Insert(ir.VaStart, ir.Void, ir.Attrs{}, args[0])
	case tree.VaCopy:
		list := e.Args[0].Type().Elem
		f.copy(f.placeAt(args[0], list), f.placeAt(args[1], list))
	case tree.Alloca:
		return f.alloca(args[0], args[1].Int)
	case tree.ReturnAddress:
		return f.b.Insert(ir.ReturnAddress, ir.Ptr, ir.Attrs{})
	case tree.FrameAddress:
		return f.b.Insert(ir.FrameAddress, ir.Ptr, ir.Attrs{})
	case tree.Prefetch:
		f.b.Insert(ir.Prefetch, ir.Void, ir.Attrs{Int: prefetchHint(args[1], args[2])}, args[0])
	case tree.StackSave:
		return f.b.Insert(ir.StackSave, ir.Ptr, ir.Attrs{})
	case tree.StackRestore:
		f.b.Insert(ir.StackRestore, ir.Void, ir.Attrs{}, args[0])
	case tree.Trap:
		abort := f.module.Declare(&ir.Symbol{Name: "abort", IsFunc: true, Traits: ir.NoReturn | ir.Cold})
		f.invoke(&ir.Signature{}, f.b.Global(abort))
		f.terminate(ir.Unreachable)
	case tree.Unreachable:
		f.terminate(ir.Unreachable)
	default:
		return f.computeIntrinsic(e, args[0])
	}
	return nil
}

// prefetchHint passes over an argument that is not constant.
func prefetchHint(writes, locality *ir.Value) (hint int64) {
	if writes.IsConst(1) {
		hint = ir.PrefetchToWrite
	}
	if locality.Op == ir.Const {
		hint |= ^locality.Int & ir.PrefetchSkips
	}
	return hint
}

func (f *function) alloca(size *ir.Value, align int64) *ir.Value {
	if align <= int64(f.Model.MaxAlign) {
		return f.b.Insert(ir.Alloca, ir.Ptr, ir.Attrs{}, size)
	}
	room := f.alloca(f.b.Imm(ir.Add, size, align), 1)
	return f.b.Binary(ir.PtrAdd, room, f.b.Imm(ir.And, f.b.Neg(f.b.Unary(ir.PtrToInt, size.Type, room)), align-1))
}

func (f *function) computeIntrinsic(e *tree.Intrinsic, x *ir.Value) *ir.Value {
	count := func(op ir.Op) *ir.Value { return f.resize(f.b.Unary(op, x.Type, x), ir.I32, false) }
	switch e.Op {
	case tree.Expect:
		return x
	case tree.Abs:
		if e.T.IsExtended() {
			return f.extended(ir.ExtendedAbs, x)
		}
		return f.abs(x)
	case tree.SignBit:
		if e.Args[0].Type().IsExtended() {
			return f.extendedSign(x)
		}
		bits := intMemType(f.Model.Size(x.Type.Mem()), true).Value()
		return f.compareWithZero(ir.Lt, f.b.Unary(ir.Bitcast, bits, x))
	case tree.Clz:
		return count(ir.Clz)
	case tree.Ctz:
		return count(ir.Ctz)
	case tree.Popcount:
		return count(ir.Popcount)
	case tree.Bswap:
		return f.b.Imm(ir.LShr, f.b.Unary(ir.Bswap, x.Type, x), int64(f.Model.Bits(x.Type)-e.T.Bits()))
	}
	f.unexpected(e)
	return x
}

func (f *function) abs(x *ir.Value) *ir.Value {
	if x.Type.IsFloat() {
		return f.b.Unary(ir.FAbs, x.Type, x)
	}
	return f.b.Select(f.compareWithZero(ir.Lt, x), f.negate(x), x)
}

// nextArgument steps a va_list over an argument, and returns that.
func (f *function) nextArgument(e *tree.Intrinsic) place {
	list := f.value(e.Args[0])
	f.at(e.At)
	sig := &ir.Signature{Params: []ir.Param{f.param(e.T)}}
	p := f.placeAt(f.b.Insert(ir.VaArg, ir.Ptr, ir.Attrs{Sig: sig}, list), e.T)
	p.align, p.punned = min(p.align, int64(f.Model.PointerSize)), true
	return p
}
