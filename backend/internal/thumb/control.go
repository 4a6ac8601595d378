package thumb

import (
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func (s selector) signBit(v *ir.Value) bool {
	if v.Cond != ir.Lt || !v.Args[1].IsConst(0) {
		return false
	}
	s.Emit(opLsrImm, s.Reg(v), s.Reg(v.Args[0])).WithImm(31)
	return true
}

func (s selector) equality(v *ir.Value) bool {
	if v.Cond != ir.Eq && v.Cond != ir.Ne {
		return false
	}
	difference := s.Reg(v.Args[0])
	if y := v.Args[1]; y.Op != ir.Const || !takesImmediate(ir.Add, y.Int) {
		difference = s.then(opSubs, 0, difference, s.Reg(y))
	} else if y.Int != 0 {
		difference = s.then(opAddByte, -y.Int, difference)
	}
	if v.Cond == ir.Eq {
		s.Emit(opIsZero, s.Reg(v), difference)
	} else {
		s.Emit(opIsNotZero, mir.NoReg, difference).Defs = []mir.Reg{s.Reg(v), s.Temp(ir.I32)}
	}
	return true
}

// below takes an unsigned comparison from the borrow.
func (s selector) below(v *ir.Value) bool {
	if !v.Cond.IsUnsigned() {
		return false
	}
	cond, x, y := v.Cond, s.Reg(v.Args[0]), s.Reg(v.Args[1])
	if cond == ir.UGt || cond == ir.ULe {
		cond, x, y = cond.Swapped(), y, x
	}
	if borrow := s.then(opBorrow, 0, x, y); cond == ir.ULt {
		s.Emit(opNeg, s.Reg(v), borrow)
	} else {
		s.Emit(opAddByte, s.Reg(v), borrow).WithImm(1)
	}
	return true
}

func (s selector) setIf(v *ir.Value) bool {
	s.Emit(opSetIf, s.Reg(v), s.Reg(v.Args[0]), s.Reg(v.Args[1])).WithCond(v.Cond)
	return true
}

func (s selector) setIfPair(v *ir.Value) bool {
	cond, x, y := isel.PairTest(v)
	s.Emit(opSetIfPair, mir.NoReg, s.highsThenLows(x, y)...).WithCond(cond).Defs = []mir.Reg{s.Temp(ir.I32), s.Reg(v)}
	return true
}

func (s selector) branchOnPair(v *ir.Value) bool {
	if v.Args[0].Op != ir.CmpPair {
		return false
	}
	cond, x, y := isel.PairTest(v.Args[0])
	s.CopyTo(arm7.R3, x[1])
	s.Emit(opBranchPair, mir.NoReg, arm7.R3, s.Reg(y[1]), s.Reg(x[0]), s.Reg(y[0])).WithCond(cond).Clobbers = mir.SetOf(arm7.R3)
	return true
}

// branchOnBits tests x & y. A shift, which sets the flags itself, does for one
// bit and for a run of bits at either end.
func (s selector) branchOnBits(v *ir.Value) bool {
	cond, and, zero := isel.Test(v.Args[0])
	if zero != nil || cond != ir.Eq && cond != ir.Ne || !s.Matches(and, ir.And) {
		return false
	}
	x, y := and.Args[0], and.Args[1]
	mask, constant := uint32(y.Int), y.Op == ir.Const && y.Int != 0 && y.Int != -1
	above, below := int64(bits.LeadingZeros32(mask)), int64(bits.TrailingZeros32(mask))
	var tested mir.Reg
	switch {
	case constant && mask&(mask-1) == 0:
		word, start := s.ShiftedFieldOf(x, below+1)
		tested, cond = s.then(opLslImm, above-start, s.Reg(word)), map[ir.Cond]ir.Cond{ir.Ne: ir.Lt, ir.Eq: ir.Ge}[cond]
	case constant && mask&(mask+1) == 0:
		tested = s.then(opLslImm, above, s.Reg(x))
	case constant && y.Int>>below == -1:
		tested = s.then(opLsrImm, below, s.Reg(x))
	default:
		s.Emit(opBranchTst, mir.NoReg, s.Reg(x), s.Reg(y)).WithCond(cond)
		return true
	}
	s.Emit(opBranchCmpImm, mir.NoReg, tested).WithCond(cond)
	return true
}

func (s selector) branch(v *ir.Value) bool {
	cond, x, y := isel.Test(v.Args[0])
	if y == nil {
		y = s.Func.Source.Const(ir.I32, 0)
	}
	other, neighbour, exists := isel.Neighbour(cond, y.Int)
	switch constant := y.Op == ir.Const; {
	case constant && isByte(y.Int):
		s.Emit(opBranchCmpImm, mir.NoReg, s.Reg(x)).WithImm(y.Int).WithCond(cond)
	case constant && exists && isByte(neighbour):
		s.Emit(opBranchCmpImm, mir.NoReg, s.Reg(x)).WithImm(neighbour).WithCond(other)
	case constant && y.Int < 0 && y.Int >= -7 && (cond == ir.Eq || cond == ir.Ne):
		s.Emit(opBranchCmpImm, mir.NoReg, s.then(opAddsImm, -y.Int, s.Reg(x))).WithCond(cond)
	case constant && isByte(-y.Int):
		s.Emit(opBranchCmn, mir.NoReg, s.Reg(x), s.constant(-y.Int)).WithCond(cond)
	default:
		s.Emit(opBranchCmp, mir.NoReg, s.Reg(x), s.Reg(y)).WithCond(cond)
	}
	return true
}

func (s selector) jumpTable(v *ir.Value) bool {
	s.Emit(opLslImm, arm7.R3, s.Reg(v.Args[0])).WithImm(1)
	in := s.Emit(opJumpTable, mir.NoReg, arm7.R3)
	in.Table, in.Clobbers = v.Table, mir.SetOf(arm7.R3)
	return true
}

// jumpsTo reports whether a tail call is best made by a jump. That takes a
// literal, and a low register in the epilogue, so it saves only stack. It is
// worth that where recursion may go deep.
func (s selector) jumpsTo(call *ir.Value) bool {
	callee := call.Callee()
	needsR3 := slices.ContainsFunc(call.Sig.Params, func(p ir.Param) bool { return mir.Reg(p.Place.Reg) == arm7.R3 })
	return !needsR3 && (callee == nil || callee.Func != nil) && !s.Passes.ForSize()
}

func (s selector) call(v *ir.Value) bool {
	if !isel.IsTailCall(v) || !s.jumpsTo(v) {
		s.CallOr(v, opCallRegister)
	}
	return true
}

func (s selector) tailCall(v *ir.Value) bool {
	call := isel.TailCall(v)
	if call == nil || !s.jumpsTo(call) {
		return false
	}
	s.Emit(mir.Copy, arm7.IP, s.Reg(call.Args[0]))
	s.Pass(call.Sig.Params, call.Args[1:], mir.New(arm7.JumpThroughIP, mir.NoReg, arm7.IP))
	return true
}

func (s selector) ret(v *ir.Value) bool {
	s.Return(v, mir.New(opReturn, mir.NoReg))
	return true
}
