package x86

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func (s *selector) branch(v *ir.Value) bool {
	s.Add(fuse(s.comparison(v.Args[0], true), branching, nil, nil))
	return true
}

func (s *selector) set(v *ir.Value) bool {
	s.Add(fuse(s.compare(v, true), setting, []mir.Reg{s.Reg(v)}, nil))
	return true
}

func (s *selector) choose(v *ir.Value) bool {
	in := s.comparison(v.Args[0], false)
	kept, moved := v.Args[2], v.Args[1]
	if !s.diesAt(kept, v) && s.diesAt(moved, v) {
		kept, moved, in.Cond = moved, kept, in.Cond.Negated()
	}
	r := choosing32
	if s.sizeOf(v.Type) == 8 {
		r = choosing64
	}
	s.Add(fuse(in, r, []mir.Reg{s.Reg(v)}, []mir.Reg{s.reg(kept), s.reg(moved)}))
	return true
}

// diesAt guesses whether the register of x is free for the result of its user v.
func (s *selector) diesAt(x, v *ir.Value) bool {
	for _, u := range v.Uses() {
		if u.User == x {
			return true // a loop carries the result back to x
		}
	}
	return x.Block == v.Block && x.NumUses() == 1 && x.Op != ir.Const
}

// comparison returns an instruction, not yet emitted, after which its Cond
// holds if c is not 0.
func (s *selector) comparison(c *ir.Value, forBranch bool) *mir.Instr {
	switch {
	case c.Op == ir.Cmp && (c.Block.Freq >= s.block.Freq/2 || c.NumUses() == 1),
		c.Op == ir.FCmp && (forBranch || !isFloatEquality(c)),
		c.Op == ir.CmpPair && forBranch:
		return s.compare(c, s.Covers(c))
	}
	if in := s.bitTest(c, ir.Ne); in != nil {
		return in
	}
	if s.Matches(c, ir.Load) {
		return s.accessing(sized(compare.mi, s.accessSize(c.Mem.Type), mir.NoReg), c).WithCond(ir.Ne)
	}
	return s.compareWithZero(c, true).WithCond(ir.Ne)
}

// compare returns the instruction that does the comparison c. If that is done
// here alone, it may absorb its operands.
func (s *selector) compare(c *ir.Value, alone bool) *mir.Instr {
	switch c.Op {
	case ir.FCmp:
		return s.compareFloats(c, alone)
	case ir.CmpPair:
		return s.comparePairs(c)
	}
	cond, x, y := isel.Test(c)
	if y == nil {
		if in := s.bitTest(x, cond); in != nil {
			return in
		}
		if !alone || !s.Matches(x, ir.Load) {
			return s.compareWithZero(x, alone).WithCond(cond)
		}
		y = c.Args[1]
	}
	if alone && isImm(y) && s.Matches(x, ir.Load) && holds(x.Mem.Type, y.Int) {
		if x.Mem.Type == ir.MemU8 || x.Mem.Type == ir.MemU16 {
			cond = cond.Unsigned()
		}
		return s.accessing(sized(compare.mi, s.accessSize(x.Mem.Type), mir.NoReg), x).WithImm(y.Int).WithCond(cond)
	}
	if first, _ := s.ordered(x, y); first != x {
		x, y, cond = y, x, cond.Swapped()
	}
	return s.against(compare, x, y, alone).WithCond(cond)
}

// against returns the form of the comparison f that suits x and y.
func (s *selector) against(f *family, x, y *ir.Value, alone bool) *mir.Instr {
	in := sized(f.rr, s.sizeOf(x.Type), mir.NoReg, s.reg(x))
	if alone || y.Op != ir.Load {
		return s.from(in, f, y)
	}
	in.Uses = append(in.Uses, s.reg(y))
	return in
}

// holds reports whether a load of type t can give n.
func holds(t ir.MemType, n int64) bool {
	switch t {
	case ir.MemS8:
		return n == int64(int8(n))
	case ir.MemU8:
		return n == int64(uint8(n))
	case ir.MemS16:
		return n == int64(int16(n))
	case ir.MemU16:
		return n == int64(uint16(n))
	}
	return true
}

// compareWithZero sets the flags as a comparison of x with 0 does.
func (s *selector) compareWithZero(x *ir.Value, alone bool) *mir.Instr {
	if alone && s.Matches(x, ir.And) {
		a, b := s.ordered(x.Args[0], x.Args[1])
		// A byte's top bit would pass for the sign.
		if isImm(b) && s.Matches(a, ir.Load) && (!a.Mem.Type.IsNarrow() || holds(ir.MemS8, b.Int) && b.Int >= 0) {
			size := s.accessSize(a.Mem.Type)
			if a.Mem.Type.IsNarrow() {
				size = 1
			}
			return s.accessing(sized(test.mi, size, mir.NoReg), a).WithImm(b.Int)
		}
		return s.against(test, a, b, true)
	}
	r := s.reg(x)
	return sized(test.rr, s.sizeOf(x.Type), mir.NoReg, r, r)
}

// testedBit returns a and n if x is a>>n & 1 or a & 1<<n.
func (s *selector) testedBit(x *ir.Value) (a, n *ir.Value) {
	if !s.Matches(x, ir.And) {
		return nil, nil
	}
	for i, shift := range x.Args {
		switch other := x.Args[1-i]; {
		case !s.Covers(shift) || !shift.Op.IsShift() || shift.Args[1].Op == ir.Const:
		case other.IsConst(1) && (shift.Op == ir.LShr || shift.Op == ir.AShr):
			return shift.Args[0], shift.Args[1]
		case shift.Op == ir.Shl && shift.Args[0].IsConst(1):
			return other, shift.Args[1]
		}
	}
	return nil, nil
}

// bitTest returns the instruction that compares the single bit x with 0, or nil.
func (s *selector) bitTest(x *ir.Value, cond ir.Cond) *mir.Instr {
	a, n := s.testedBit(x)
	if a == nil || cond != ir.Eq && cond != ir.Ne {
		return nil
	}
	carry := ir.ULt
	if cond == ir.Eq {
		carry = ir.UGe
	}
	return sized(testBit, s.sizeOf(x.Type), mir.NoReg, s.reg(a), s.reg(n)).WithCond(carry)
}

// compareFloats tests only "above" and "above or equal", which a NaN makes false.
func (s *selector) compareFloats(c *ir.Value, alone bool) *mir.Instr {
	x, y, cond := c.Args[0], c.Args[1], c.Cond
	switch cond {
	case ir.Eq, ir.Ne:
		x, y = s.ordered(x, y)
		cond += floatEqual - ir.Eq
	case ir.Lt, ir.Le:
		x, y, cond = y, x, cond.Swapped().Unsigned()
	default:
		cond = cond.Unsigned()
	}
	return s.against(compareFloat, x, y, alone).WithCond(cond)
}

// comparePairs tests only "less" and its negation, as the zero flag tells of the high halves alone.
func (s *selector) comparePairs(c *ir.Value) *mir.Instr {
	cond, x, y := isel.PairTest(c)
	s.CopyTo(ax, x[1])
	in := s.fromPair(sized(nil, 4, mir.NoReg, s.reg(x[0]), ax), comparePair, y)
	in.Clobbers = mir.SetOf(ax)
	return in.WithCond(cond)
}
