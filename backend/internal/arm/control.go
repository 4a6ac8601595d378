package arm

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A test is how opBranchIf and opSetIf set the flags. They keep it in Aux, above the operands' forms.
type test int32

const (
	byCmp test = iota << 16
	byCmn
	byTst
	byTeq
	byPair
)

func testOf(in *mir.Instr) test { return test(in.Aux) &^ 0xffff }

func (t test) of(in *mir.Instr, c ir.Cond) *mir.Instr {
	in.Aux |= int32(t)
	return in.WithCond(c)
}

// test returns the instruction op, which acts on whether c is not 0.
func (s selector) test(op *mir.Opcode, def mir.Reg, c *ir.Value) *mir.Instr {
	if c.Op == ir.CmpPair {
		return s.testPair(mir.New(op, def), c)
	}
	cond, x, y := isel.Test(c)
	how, equality := byCmp, cond == ir.Eq || cond == ir.Ne
	switch {
	case y == nil && equality && s.Matches(x, ir.And) && (x.Args[1].Op != ir.Const || encodable(x.Args[1].Int)):
		how, x, y = byTst, x.Args[0], x.Args[1]
	case y == nil && equality && s.Matches(x, ir.Xor):
		how, x, y = byTeq, x.Args[0], x.Args[1]
	case y == nil:
		return byCmp.of(data(op, def, s.Reg(x), imm(0)), cond)
	case y.Op == ir.Const:
		if c, one, ok := spellComparison(cond, y.Int); ok {
			return map[*mir.Opcode]test{opCmp: byCmp, opCmn: byCmn}[one.op].of(data(op, def, s.Reg(x), imm(one.n)), c)
		}
	}
	if s.flexibleFirst(x, y) {
		cond, x, y = cond.Swapped(), y, x
	}
	return how.of(data(op, def, s.Reg(x), s.operand(y)), cond)
}

func spellComparison(c ir.Cond, n int64) (ir.Cond, spelling, bool) {
	one, ok := spell(ir.Cmp, n)
	if other, neighbour, exists := isel.Neighbour(c, n); !ok && exists {
		one, ok = spell(ir.Cmp, neighbour)
		return other, one, ok
	}
	return c, one, ok
}

// testPair subtracts with borrow, which tells only whether the first is less.
func (s selector) testPair(in *mir.Instr, c *ir.Value) *mir.Instr {
	cond, x, y := isel.PairTest(c)
	in.Clobbers = mir.SetOf(arm7.IP)
	return byPair.of(withTwo(in, [2]mir.Reg{s.Reg(x[0]), s.Reg(x[1])}, s.operand(y[0]), s.operand(y[1])), cond)
}

func (s selector) signBit(v *ir.Value) bool {
	if v.Cond != ir.Lt || !v.Args[1].IsConst(0) {
		return false
	}
	s.Add(move(s.Reg(v), shifted(s.Reg(v.Args[0]), lsr, 31)))
	return true
}

func (s selector) setIf(v *ir.Value) bool {
	s.Add(s.test(opSetIf, s.Reg(v), v))
	return true
}

func (s selector) branch(v *ir.Value) bool {
	s.Add(s.test(opBranchIf, mir.NoReg, v.Args[0]))
	return true
}

func (s selector) jumpTable(v *ir.Value) bool {
	s.Emit(opJumpTable, mir.NoReg, s.Reg(v.Args[0])).Table = v.Table
	return true
}

// jumpsTo reports whether a tail call may be a jump. The linker makes a branch
// to a missing weak function do nothing, and after a jump comes other code.
func jumpsTo(call *ir.Value) bool {
	callee := call.Callee()
	return callee == nil || callee.Linkage != ir.Weak || callee.IsDefined()
}

func (s selector) call(v *ir.Value) bool {
	if !isel.IsTailCall(v) || !jumpsTo(v) {
		s.CallOr(v, opCallRegister)
	}
	return true
}

func (s selector) tailCall(v *ir.Value) bool {
	call := isel.TailCall(v)
	if call == nil || !jumpsTo(call) {
		return false
	}
	in := mir.New(opTailCall, mir.NoReg)
	if in.Sym = arm7.NearCallee(call); in.Sym == nil {
		in = mir.New(arm7.JumpThroughIP, mir.NoReg, arm7.IP)
		s.CopyTo(arm7.IP, call.Args[0])
	}
	s.Pass(call.Sig.Params, call.Args[1:], in)
	return true
}

func (s selector) ret(v *ir.Value) bool {
	s.Return(v, mir.New(opReturn, mir.NoReg))
	return true
}
