package mips

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A comparison is a Cmp in the form that suits the machine. One instruction
// gives its witness: for an ordering 0 or 1, and otherwise a difference. The
// comparison holds if the witness is not 0, or for Eq, Ge and UGe if it is.
type comparison struct {
	cond ir.Cond // Eq, Ne, Lt, Ge, ULt or UGe
	x, y *ir.Value
}

func comparisonOf(v *ir.Value) comparison {
	c := comparison{v.Cond, isel.Origin(v.Args[0]), isel.Origin(v.Args[1])}
	if order := c.cond.Signed(); order != ir.Gt && order != ir.Le {
		return c
	}
	// Against a constant, the neighbouring form needs no register, or no inversion.
	if cond, n, ok := isel.Neighbour(c.cond, c.y.Int); ok && c.y.Op == ir.Const && isSigned16(n) &&
		(c.cond.Signed() == ir.Le || c.y.Int != 0 && isOnlyTested(v)) {
		return comparison{cond, c.x, v.Block.Func.Const(c.y.Type, n)}
	}
	return comparison{c.cond.Swapped(), c.y, c.x}
}

func (c comparison) isEquality() bool { return c.cond == ir.Eq || c.cond == ir.Ne }
func (c comparison) isInverted() bool { return c.cond == ir.Eq || c.cond.Signed() == ir.Ge }

// isOnlyTested reports whether all that matters of the Cmp v is whether it is
// 0. Its register then holds the witness.
func isOnlyTested(v *ir.Value) bool {
	const mostUses = 64
	return v.NumUses() <= mostUses && !slices.ContainsFunc(v.Uses(), func(u ir.Use) bool {
		return u.Index != 0 || u.User.Op != ir.Branch && u.User.Op != ir.Select
	})
}

func (s selector) witness(to mir.Reg, c comparison) mir.Reg {
	x, n, isConstant := s.operand(c.x), c.y.Int, c.y.Op == ir.Const
	byRegister, byConstant := opSlt, opSlti
	if c.cond.IsUnsigned() {
		byRegister, byConstant = opSltu, opSltiu
	}
	switch {
	case c.isEquality() && isConstant && isUnsigned16(n):
		s.Emit(opXori, to, x).WithImm(n)
	case c.isEquality() && isConstant && isSigned16(-n):
		s.Emit(opAddiu, to, x).WithImm(-n)
	case c.isEquality():
		s.Emit(opXor, to, x, s.operand(c.y))
	case isConstant && isSigned16(n):
		s.Emit(byConstant, to, x).WithImm(n)
	default:
		s.Emit(byRegister, to, x, s.operand(c.y))
	}
	return to
}

func (s selector) compare(v *ir.Value) bool {
	c, to := comparisonOf(v), s.Reg(v)
	if isOnlyTested(v) || !c.isEquality() && !c.isInverted() {
		s.witness(to, c)
		return true
	}
	var witness mir.Reg
	if c.isEquality() && c.y.IsConst(0) {
		witness = s.operand(c.x)
	} else {
		witness = s.witness(s.Temp(ir.I32), c)
	}
	if c.isInverted() {
		s.Emit(opSltiu, to, witness).WithImm(1)
	} else {
		s.Emit(opSltu, to, zero, witness)
	}
	return true
}

// truth returns a register, and how it compares with 0 when c is not 0.
func (s selector) truth(c *ir.Value) (mir.Reg, ir.Cond) {
	switch cond, x, y := isel.Test(c); {
	case y == nil && (cond == ir.Eq || cond == ir.Ne):
		return s.Reg(x), cond
	case isOnlyTested(c) && comparisonOf(c).isInverted():
		return s.Reg(c), ir.Eq
	}
	return s.Reg(c), ir.Ne
}

func (s selector) branch(v *ir.Value) bool {
	c := v.Args[0]
	if c.Op == ir.FCmp {
		s.testFloats(mir.New(opBranchFloat, mir.NoReg), c)
		return true
	}
	cond, x, y := isel.Test(c)
	if y != nil && y.Op == ir.Const && cond.IsSigned() {
		if other, n, ok := isel.Neighbour(cond, y.Int); ok && n == 0 {
			cond, y = other, nil
		}
	}
	if cond == ir.Eq || cond == ir.Ne || y == nil && cond.IsSigned() {
		s.Emit(opBranch, mir.NoReg, s.operand(x), s.operand(y)).WithCond(cond)
		return true
	}
	witness, cond := s.truth(c)
	s.Emit(opBranch, mir.NoReg, witness, zero).WithCond(cond)
	return true
}

// choose overwrites one of the two values with the other.
func (s selector) choose(v *ir.Value) bool {
	c, moved, kept := v.Args[0], v.Args[1], v.Args[2]
	exchanged := s.expendability(moved, v) > s.expendability(kept, v)
	if exchanged {
		moved, kept = kept, moved
	}
	if c.Op == ir.FCmp {
		in := s.testFloats(mir.New(opChooseByFloats, s.Reg(v), s.Reg(kept), s.operand(moved)), c)
		if in.Mem.Type = v.Type.Mem(); exchanged {
			in.Cond = in.Cond.Negated()
		}
		return true
	}
	op := opMovn
	test, cond := s.truth(c)
	if exchanged == (cond == ir.Ne) {
		op = opMovz
	}
	s.Emit(op[v.Type], s.Reg(v), s.Reg(kept), s.operand(moved), test)
	return true
}

// expendability rates how likely it is that the select v can overwrite its argument without a copy.
func (s selector) expendability(arg, v *ir.Value) int {
	switch {
	case arg.IsConst(0):
		return 0
	case arg.Op == ir.Phi && slices.Contains(arg.Args[:min(len(arg.Args), 4)], v):
		return 5
	case arg.Op.IsLeaf() && arg.Op != ir.Arg || !s.Near(arg):
		return 1
	case arg.NumUses() > 1:
		return 2
	case arg.Op == ir.Select || arg.Op == ir.Phi:
		return 4
	}
	return 3
}
