package arm

import (
	"fmt"
	"math/bits"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// An operand is ARM's flexible second operand: a constant, or a register that may be shifted.
type operand struct {
	form form
	imm  int64
	regs []mir.Reg // the value, and then the count if that is a register
}

// A form is an operand without its values. An instruction keeps it in Aux.
type form uint8

// A form is immediate, or a kind of shift plus a count, or byRegister plus a kind's number.
const (
	lsl form = iota << 5
	lsr
	asr
	ror
	byRegister
	immediate form = 0xff
)

func imm(n int64) operand   { return operand{form: immediate, imm: int64(int32(n))} }
func reg(r mir.Reg) operand { return shifted(r, lsl, 0) }

func shifted(r mir.Reg, kind form, count int64) operand {
	if count &= 31; count == 0 {
		kind = lsl
	}
	return operand{form: kind + form(count), regs: []mir.Reg{r}}
}

func (f form) numRegs() int {
	switch {
	case f == immediate:
		return 0
	case f >= byRegister:
		return 2
	}
	return 1
}

func (f form) kind() string {
	if f >= byRegister {
		f <<= 5
	}
	return [...]string{"lsl", "lsr", "asr", "ror"}[f>>5&3]
}

// data returns a data-processing instruction. Its first operand may be NoReg, as may its def.
func data(op *mir.Opcode, def, first mir.Reg, o operand) *mir.Instr {
	in := mir.New(op, def).WithImm(o.imm)
	if first != mir.NoReg {
		in.Uses = append(in.Uses, first)
	}
	in.Aux, in.Uses = int32(o.form), append(in.Uses, o.regs...)
	return in
}

func move(to mir.Reg, o operand) *mir.Instr { return data(opMov, to, mir.NoReg, o) }

func setsFlags(in *mir.Instr) *mir.Instr {
	in.Clobbers |= mir.SetOf(mir.Flags)
	return in
}

func predicated(c ir.Cond, in *mir.Instr) *mir.Instr {
	in.Predicated = true
	return in.WithCond(c)
}

// operandOf returns the flexible operand of in.
func operandOf(in *mir.Instr) operand {
	f := form(in.Aux)
	return operand{f, in.Imm, in.Uses[len(in.Uses)-f.numRegs():]}
}

// withTwo gives in a pair and two operands, for its low and its high word.
func withTwo(in *mir.Instr, first [2]mir.Reg, lo, hi operand) *mir.Instr {
	in.Uses = append(append(append(in.Uses, first[:]...), lo.regs...), hi.regs...)
	in.Aux, in.Imm = int32(lo.form)|int32(hi.form)<<8, int64(uint32(lo.imm))|hi.imm<<32
	return in
}

func twoOf(in *mir.Instr) (lo, hi operand) {
	split := 2 + form(in.Aux).numRegs()
	return operand{form(in.Aux), int64(int32(in.Imm)), in.Uses[2:split]}, operand{form(in.Aux >> 8), in.Imm >> 32, in.Uses[split:]}
}

func (o operand) String() string {
	switch {
	case o.form == immediate:
		return fmt.Sprintf("#%d", uint32(o.imm))
	case o.form == lsl:
		return arm7.Names[o.regs[0]]
	case o.form >= byRegister:
		return fmt.Sprintf("%s, %s %s", arm7.Names[o.regs[0]], o.form.kind(), arm7.Names[o.regs[1]])
	}
	return fmt.Sprintf("%s, %s #%d", arm7.Names[o.regs[0]], o.form.kind(), o.form&31)
}

// encodable reports whether n is a byte rotated by an even count.
func encodable(n int64) bool {
	for count := 0; count < 32; count += 2 {
		if bits.RotateLeft32(uint32(n), count) <= 0xff {
			return true
		}
	}
	return false
}

// halves returns two encodable constants with no bit in common that make up n.
func halves(n int64) (first, second int64, ok bool) {
	for count := 0; count < 32; count += 2 {
		first = n & int64(bits.RotateLeft32(0xff, count))
		if encodable(n &^ first) {
			return first, n &^ first, true
		}
	}
	return 0, 0, false
}

// constant returns the cheapest instruction, without its def, that makes n.
func constant(n int64) *mir.Instr {
	_, _, direct := halves(n)
	_, _, inverted := halves(^n)
	switch {
	case encodable(n):
		return move(mir.NoReg, imm(n))
	case encodable(^n):
		return data(opMvn, mir.NoReg, mir.NoReg, imm(^n))
	case direct || inverted:
		return mir.New(arm7.TwoStepConstant, mir.NoReg).WithImm(n)
	}
	return mir.New(arm7.LoadLiteral, mir.NoReg).WithImm(n)
}

// A spelling is an instruction and a constant that together apply an operation.
type spelling struct {
	op *mir.Opcode
	n  int64
}

// spellings lists the ways to apply op with the constant n, which need not be encodable.
func spellings(op ir.Op, n int64) []spelling {
	switch op {
	case ir.Add, ir.PtrAdd:
		return []spelling{{opAdd, n}, {opSub, -n}}
	case ir.Sub:
		return []spelling{{opSub, n}, {opAdd, -n}}
	case ir.And:
		return []spelling{{opAnd, n}, {opBic, ^n}}
	case ir.Or:
		return []spelling{{opOrr, n}}
	case ir.Xor:
		return []spelling{{opEor, n}}
	case ir.Cmp: // they set the flags alike, as 0 and the least integer are encodable
		return []spelling{{opCmp, n}, {opCmn, -n}}
	}
	return nil
}

func spell(op ir.Op, n int64) (spelling, bool) {
	for _, s := range spellings(op, n) {
		if encodable(s.n) {
			return s, true
		}
	}
	return spelling{}, false
}

func takesImmediate(op ir.Op, n int64) bool {
	_, ok := spell(op, n)
	return ok || op.IsShift() || op == ir.Xor && n == -1
}

// addConstant appends instructions that set to = from + n, for any n.
func addConstant(out []*mir.Instr, to, from mir.Reg, n int64) []*mir.Instr {
	op := opAdd
	if n < 0 {
		op, n = opSub, -n
	}
	if n == 0 && to != from {
		return append(out, move(to, reg(from)))
	}
	for ; n != 0; from = to {
		part := n & (0xff << (bits.TrailingZeros64(uint64(n)) &^ 1))
		out = append(out, data(op, to, from, imm(part)))
		n -= part
	}
	return out
}
