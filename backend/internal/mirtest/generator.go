package mirtest

import (
	"math/rand/v2"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Builder writes a structured function, which has no critical edge.
type Builder struct {
	Func  *mir.Func
	Block *mir.Block // where code goes
	exit  *mir.Block // of the innermost loop
}

// NewBuilder starts a function.
func NewBuilder(m *mir.Machine) *Builder {
	f := NewFunc(m)
	return &Builder{Func: f, Block: f.NewBlock(1, nil)}
}

// Emit appends an instruction.
func (b *Builder) Emit(op *mir.Opcode, def mir.Reg, uses ...mir.Reg) *mir.Instr {
	in := mir.New(op, def, uses...)
	in.Remat = op == Const || op == BigConst
	b.Block.Instrs = append(b.Block.Instrs, in)
	return in
}

// Value appends an instruction that defines a new integer register.
func (b *Builder) Value(op *mir.Opcode, imm int64, uses ...mir.Reg) mir.Reg {
	return b.Emit(op, b.Func.NewReg(ir.I32), uses...).WithImm(imm).Defs[0]
}

// Call calls a function with up to three arguments, and returns its result.
func (b *Builder) Call(args ...mir.Reg) mir.Reg {
	var places []mir.Reg
	for i, r := range args {
		places = append(places, b.Emit(mir.Copy, R1+mir.Reg(i), r).Defs[0])
	}
	b.Emit(Call, R1, places...).Clobbers = Scratch
	return b.Value(mir.Copy, 0, R1)
}

// Return ends the block, and returns the sum of values.
func (b *Builder) Return(values ...mir.Reg) {
	sum := values[0]
	for _, r := range values[1:] {
		sum = b.Value(Add, 0, sum, r)
	}
	b.Emit(mir.Copy, R1, sum)
	b.Emit(Return, mir.NoReg, R1)
}

func (b *Builder) jump(to *mir.Block) {
	b.Emit(mir.Jump, mir.NoReg)
	Link(b.Block, to)
}

// fork ends the block with a branch, which is taken with the given likelihood.
func (b *Builder) fork(cond ir.Cond, x, y mir.Reg, likelihood float64) (taken, other *mir.Block) {
	from := b.Block
	b.Emit(Branch, mir.NoReg, x, y).WithCond(cond)
	Link(from, b.Func.NewBlock(from.Freq*likelihood, from.Loop), b.Func.NewBlock(from.Freq*(1-likelihood), from.Loop))
	return from.Succs[0], from.Succs[1]
}

// If writes a choice between two arms.
func (b *Builder) If(cond ir.Cond, x, y mir.Reg, likelihood float64, then, otherwise func()) {
	from := b.Block
	first, second := b.fork(cond, x, y, likelihood)
	b.Block = first
	then()
	first, b.Block = b.Block, second
	otherwise()
	join := b.Func.NewBlock(from.Freq, from.Loop)
	b.jump(join)
	b.Block = first
	b.jump(join)
	b.Block = join
}

// Repeat writes a loop that tests its counter at the top, and runs body n times.
func (b *Builder) Repeat(n int64, body func()) {
	before, outerExit := b.Block, b.exit
	loop := &mir.Loop{Parent: before.Loop, Depth: 1}
	if before.Loop != nil {
		loop.Depth += before.Loop.Depth
	}
	counter := b.Value(Const, n)
	loop.Header = b.Func.NewBlock(before.Freq*float64(n+1), loop)
	b.jump(loop.Header)
	b.Block, b.exit = loop.Header, b.Func.NewBlock(before.Freq, before.Loop)
	inside := b.leaveIf(ir.Eq, counter, b.Value(Const, 0), 1/float64(n+1))
	b.Block = inside
	body()
	b.Emit(mir.Copy, counter, b.Value(AddImm, -1, counter))
	b.jump(loop.Header)
	b.Block, b.exit = b.exit, outerExit
}

// leaveIf branches out of the innermost loop, and returns the block that stays in it.
func (b *Builder) leaveIf(cond ir.Cond, x, y mir.Reg, likelihood float64) *mir.Block {
	out, in := b.fork(cond, x, y, likelihood)
	out.Loop, b.Block = b.exit.Loop, out
	b.jump(b.exit)
	return in
}

type generator struct {
	*Builder
	*rand.Rand
	variables, constants, floats []mir.Reg
	sometimes                    mir.Reg // defined only on some paths
	local                        *mir.Slot
}

// Random returns a function with so many variables and outermost statements.
// The same arguments give the same function.
func Random(seed uint64, variables, statements int) *mir.Func {
	g := &generator{Builder: NewBuilder(Machine(seed%2 == 0)), Rand: rand.New(rand.NewPCG(seed, 0))}
	g.local, g.sometimes = g.Func.NewSlot(ir.Slot{Size: 4, Align: 4}), g.Func.NewReg(ir.I32)
	argument := g.Value(mir.Copy, 0, R1)
	for range variables {
		g.variables = append(g.variables, g.Value(AddImm, g.Int64N(1<<32), argument))
	}
	for i := range 4 {
		g.constants = append(g.constants, g.Value([]*mir.Opcode{Const, BigConst}[i%2], g.Int64N(3)))
		g.floats = append(g.floats, g.Emit(mir.Copy, g.Func.NewReg(ir.F32), g.operand()).Defs[0])
	}
	g.statements(statements, 3)
	g.Return(append(g.variables[:g.IntN(variables)], g.Value(mir.Copy, 0, g.float()))...)
	return g.Func
}

func (g *generator) variable() mir.Reg { return g.variables[g.IntN(len(g.variables))] }

func (g *generator) float() mir.Reg { return g.floats[g.IntN(len(g.floats))] }

func (g *generator) operand() mir.Reg {
	if g.IntN(6) == 0 {
		return g.constants[g.IntN(len(g.constants))]
	}
	return g.variable()
}

func (g *generator) statements(n, depth int) {
	for range n {
		nested := func() { g.statements(g.IntN(6), depth-1) }
		switch choice := g.IntN(14); {
		case choice == 0 && depth > 0:
			g.Repeat(1+g.Int64N(3), nested)
		case choice == 1 && depth > 0:
			g.If(ir.Lt, g.operand(), g.operand(), g.Float64(), nested, nested)
		case choice == 2 && g.exit != nil:
			g.Block = g.leaveIf(ir.ULt, g.operand(), g.operand(), 0.1)
		case choice < 6:
			g.oddity()
		default:
			g.assign(g.variable(), 2)
		}
	}
}

func (g *generator) assign(to mir.Reg, depth int) {
	operand := func() mir.Reg {
		if depth == 0 || g.IntN(3) > 0 {
			return g.operand()
		}
		temp := g.Func.NewReg(ir.I32)
		g.assign(temp, depth-1)
		return temp
	}
	switch binary := []*mir.Opcode{Add, AddTied, AddHigh, Sub, Sub, Shift, Mul, MulTied}; g.IntN(10) {
	case 0, 1:
		g.Emit(mir.Copy, to, operand())
	case 2:
		g.Emit(Narrow, to, operand())
	case 3:
		g.access(g.Emit(Load, to))
	case 4:
		g.Emit(mir.Copy, to, g.Call([]mir.Reg{operand(), operand(), operand()}[:g.IntN(4)]...))
	default:
		g.Emit(binary[g.IntN(len(binary))], to, operand(), operand())
	}
}

func (g *generator) access(in *mir.Instr) {
	if g.IntN(4) == 0 {
		inSlot(in, g.local)
		return
	}
	in.Mem = ir.Access{Type: ir.MemI32, Volatile: g.IntN(5) == 0}
	in.At(mir.Address{Offset: 4 * g.Int64N(3)}, g.operand(), mir.NoReg)
}

func (g *generator) oddity() {
	switch x, y := g.variable(), g.variable(); g.IntN(12) {
	case 0:
		g.Emit(mir.Copy, g.float(), x)
	case 1:
		g.Emit(mir.Copy, x, g.float())
	case 2:
		g.Emit(Sub, g.float(), g.float(), g.float())
	case 3:
		g.Emit(AddImm, g.sometimes, x)
	case 4:
		g.Emit(Ignore, mir.NoReg, g.sometimes)
	case 5:
		g.Emit(mir.Undefined, g.sometimes)
	case 6:
		g.Emit(Add, x, SP, y)
	case 7, 8:
		in := g.Emit(MulWide, x, g.operand(), g.operand())
		if x == y {
			y = g.Func.NewReg(ir.I32)
		}
		if in.Defs = append(in.Defs, y); g.IntN(2) == 0 {
			in.Op, in.Uses = AddWide, append(in.Uses, g.operand())
		}
	default:
		g.access(g.Emit(Store, mir.NoReg, x))
	}
}
