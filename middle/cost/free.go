package cost

import "github.com/hoistcc/hoist/middle/ir"

// IsCall reports whether v is done by a call, if only of the compiler's library.
func (m *Model) IsCall(v *ir.Value) bool {
	switch v.Op {
	case ir.FAdd, ir.FSub, ir.FMul, ir.FDiv, ir.FCmp, ir.SToF, ir.UToF, ir.FToS, ir.FToU, ir.FConvert:
		return m.FloatRegisters == 0
	case ir.SDiv, ir.UDiv, ir.SRem, ir.URem:
		return m.Words(v.Type) > 1 && v.Args[1].Op != ir.Const
	}
	return v.Op == ir.Call
}

// FoldsInto reports whether a user computes its argument as part of its own
// instruction, so that nothing is gained by computing that elsewhere.
func (m *Model) FoldsInto(u ir.Use) bool {
	user := u.User
	switch v := user.Args[u.Index]; v.Op {
	case ir.Cmp, ir.FCmp, ir.CmpPair:
		return u.Index == 0 && (user.Op == ir.Branch || user.Op == ir.Select) && !m.IsCall(v)
	case ir.PtrAdd:
		isAddress := u.Index == 0 && (user.Op == ir.Load || user.Op == ir.Store || user.Op == ir.Prefetch)
		return isAddress && v.Args[1].Op == ir.Const && m.Addressable(user.Mem.Type, Address{Offset: v.Args[1].Int})
	case ir.Shl:
		count := v.Args[1]
		return count.Op == ir.Const && count.Int <= int64(m.ShiftedOperand) && m.Words(v.Type) == 1 &&
			(user.Op == ir.Add || user.Op == ir.PtrAdd)
	case ir.SExt, ir.ZExt:
		return user.Op == ir.Mul && m.Words(v.Type) > 1
	case ir.PtrToInt, ir.IntToPtr:
		return true
	}
	return false
}

// IsFree reports whether v folds into all of its users.
func (m *Model) IsFree(v *ir.Value) bool {
	for _, u := range v.Uses() {
		if !m.FoldsInto(u) {
			return false
		}
	}
	return true
}
