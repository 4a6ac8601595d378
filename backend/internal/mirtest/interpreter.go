package mirtest

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A Result is what a run of a function did, and what that took.
type Result struct {
	// Trace has the arguments of calls, the volatile accesses, the result, and
	// then the words of global memory.
	Trace []uint32
	// Spills counts accesses to spill slots, and Jumps the jumps and taken
	// branches of a function whose layout is final.
	Spills, Copies, Jumps int
}

// globalWords is the size of the memory that addresses without a slot wrap around in.
const globalWords = 8

const garbage = 0xdeadbeef

type interpreter struct {
	Result
	regs    []uint32
	slots   []uint32
	globals [globalWords]uint32
}

// Run interprets f, before or after allocation. If linear, it goes by the order
// of the blocks and by Target, and ignores Succs.
func Run(f *mir.Func, argument uint32, linear bool) Result {
	x := &interpreter{regs: slices.Repeat([]uint32{garbage}, f.NumRegs()), slots: make([]uint32, len(f.Slots))}
	x.regs[R1], x.regs[SP] = argument, 0x1000
	for b := f.Blocks[0]; b != nil; {
		b = x.runBlock(f, b, linear)
	}
	x.Trace = append(x.Trace, x.globals[:]...)
	return x.Result
}

func (x *interpreter) runBlock(f *mir.Func, b *mir.Block, linear bool) *mir.Block {
	for _, in := range b.Instrs {
		taken := in.Op == mir.Jump
		switch in.Op {
		case Return:
			x.Trace = append(x.Trace, x.regs[in.Uses[0]])
			return nil
		case Branch:
			taken = in.Cond.Holds(int64(int32(x.regs[in.Uses[0]])), int64(int32(x.regs[in.Uses[1]])))
			if !taken && !linear {
				return b.Succs[1]
			}
		default:
			x.execute(in)
		}
		if taken && linear {
			x.Jumps++
			return in.Target
		} else if taken {
			return b.Succs[0]
		}
	}
	return f.Blocks[slices.Index(f.Blocks, b)+1]
}

func (x *interpreter) memory(in *mir.Instr) *uint32 {
	if s := in.Addr.Slot; s != nil {
		if s.Spill {
			x.Spills++
		}
		return &x.slots[s.ID]
	}
	if in.Mem.Volatile {
		x.Trace = append(x.Trace, uint32(in.Addr.Offset))
	}
	return &x.globals[(x.regs[in.Base()]+uint32(in.Addr.Offset/4))%globalWords]
}

func (x *interpreter) execute(in *mir.Instr) {
	var u [4]uint32
	for i, r := range in.Uses {
		u[i] = x.regs[r]
	}
	d := [2]uint32{garbage}
	switch in.Op {
	case mir.Copy:
		d[0] = u[0]
		x.Copies++
	case Const, BigConst, AddImm:
		d[0] = u[0] + uint32(in.Imm)
	case Add, AddTied, AddHigh:
		d[0] = u[0] + u[1]
	case Sub:
		d[0] = u[0] - u[1]
	case Shift:
		d[0] = u[0]<<(u[1]%8) | u[0]>>(32-u[1]%8)
	case Narrow:
		d[0] = u[0] ^ u[0]>>8
	case Mul, MulTied:
		d[0] = (u[0] | 1) * (u[1] | 1)
	case MulWide:
		d = [2]uint32{u[0] * (u[1] | 1), u[0]*3 - u[1]}
	case AddWide:
		d = [2]uint32{u[0] + u[2], u[1] - u[2]}
	case Load:
		d[0] = *x.memory(in)
	case Store:
		*x.memory(in) = u[0]
	case SubMemory:
		d[0] = u[0] - *x.memory(in)
	case SubFrom:
		*x.memory(in) -= u[0]
	case Call:
		x.Trace = append(x.Trace, u[:len(in.Uses)]...)
		d[0] = u[0]*7 + u[1] + x.globals[0]
	}
	for r := range in.Clobbers.All() {
		x.regs[r] = garbage
	}
	for i, r := range in.Defs {
		x.regs[r] = d[i]
	}
}
