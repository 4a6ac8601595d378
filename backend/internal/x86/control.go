package x86

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// jumpTable uses offsets from the table in position-independent code, which need no relocation at load time.
func (s *selector) jumpTable(v *ir.Value) bool {
	op, r, number := jumpAbsolute, s.reg(v.Args[0]), int64(v.Block.ID)
	if s.is64() || s.isPIC32(s.module()) {
		find, fetch := tableAddress, movsl.rm
		if !s.is64() {
			find, fetch = tableAddress32, mov.rm
		}
		table, offset := s.Shared(ir.Ptr, sized(find, s.word, mir.NoReg).WithImm(number)), s.Temp(s.module().Model.Word())
		s.Add(sized(fetch, s.word, offset).At(mir.Address{Shift: 2}, table, r)).Mem = ir.Access{Type: ir.MemI32, Align: 4}
		op, r = jumpRelative, s.Temp(ir.Ptr)
		s.Add(sized(sum.rr, s.word, r, offset, table))
	}
	s.Emit(op, mir.NoReg, r).WithImm(number).Table = v.Table
	return true
}

// transfer returns the direct or the indirect instruction for the call v.
func (s *selector) transfer(v *ir.Value, direct, indirect *mir.Opcode) *mir.Instr {
	in := mir.New(direct, mir.NoReg)
	if in.Sym = v.Callee(); !s.callsDirectly(in.Sym) {
		in.Sym, in.Op, in.Uses = nil, indirect, append(in.Uses, s.reg(v.Args[0]))
	}
	if s.is64() && v.Sig.Variadic { // al tells how many vector registers hold arguments
		count := s.Add(sized(mov.ri, 4, ax))
		for _, p := range v.Sig.Params {
			if floatRegs.Has(mir.Reg(p.Place.Reg)) {
				count.Imm++
			}
		}
		in.Uses = append(in.Uses, ax)
	}
	return in
}

// resultPlace returns the place of the first result, if there is one.
func resultPlace(sig *ir.Signature) ir.Place {
	if len(sig.Results) == 0 {
		return ir.Place{}
	}
	return sig.Results[0].Place
}

func returnsInX87(sig *ir.Signature) bool { return mir.Reg(resultPlace(sig).Reg) == st0 }

// tailCallOf is like isel.TailCall, but refuses to leave a result on the x87 stack that nobody will pop.
func tailCallOf(ret *ir.Value) *ir.Value {
	v := isel.TailCall(ret)
	if v == nil || returnsInX87(v.Sig) != returnsInX87(ret.Block.Func.Sig) {
		return nil
	}
	return v
}

func (s *selector) call(v *ir.Value) bool {
	if v.Tail && tailCallOf(v.Block.Terminator()) == v {
		return true
	}
	in := s.transfer(v, call, callIndirect)
	in.Clobbers = (s.machine.General | s.machine.Float) &^ s.machine.Saved
	in.Aux = resultPlace(v.Sig).Offset
	if !returnsInX87(v.Sig) {
		s.Call(v, in)
		return true
	}
	s.Pass(v.Sig.Params, v.Args[1:], in)
	if v.NumUses() == 0 {
		s.Emit(dropX87, mir.NoReg)
		return true
	}
	s.accessX87(v.Type, popX87, popX87F64)
	s.Add(s.loadSlot(s.Reg(v), v.Type, s.x87Slot))
	return true
}

func (s *selector) needX87Slot() *mir.Slot {
	if s.x87Slot == nil {
		s.x87Slot = s.Func.NewSlot(ir.Slot{Size: 8, Align: 8})
	}
	return s.x87Slot
}

func (s *selector) accessX87(t ir.Type, single, double *mir.Opcode) {
	op := single
	if t == ir.F64 {
		op = double
	}
	s.Add(atSlot(mir.New(op, mir.NoReg), t, s.needX87Slot()))
}

func (s *selector) tailCall(ret *ir.Value) bool {
	v := tailCallOf(ret)
	if v != nil {
		s.Pass(v.Sig.Params, v.Args[1:], s.transfer(v, tailCall, tailCallIndirect))
	}
	return v != nil
}

func (s *selector) ret(v *ir.Value) bool {
	switch sig := s.Func.Source.Sig; {
	case returnsInX87(sig):
		x := v.Args[0]
		s.Add(s.storeSlot(s.reg(x), x.Type, s.needX87Slot()))
		s.accessX87(x.Type, pushX87, pushX87F64)
		s.Emit(ret, mir.NoReg)
	case resultPlace(sig).Offset != 0:
		s.Return(v, mir.New(retPopping, mir.NoReg).WithImm(int64(resultPlace(sig).Offset)))
	default:
		s.Return(v, mir.New(ret, mir.NoReg))
	}
	return true
}
