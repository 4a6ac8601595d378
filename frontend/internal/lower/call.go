package lower

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// call evaluates a call whose result is no record.
func (f *function) call(e *tree.Call) *ir.Value {
	if v := f.expandLibraryCall(e); v != nil {
		return v
	}
	if e.T.IsExtended() {
		result := f.extendedSlot()
		f.emitCall(e, f.operands(e), result)
		return result
	}
	return f.emitCall(e, f.operands(e), nil)
}

// operands evaluates the callee of e, and then its arguments.
func (f *function) operands(e *tree.Call) []*ir.Value {
	operands := append(make([]*ir.Value, 0, len(e.Args)+2), f.value(e.Func))
	for _, arg := range e.Args {
		if !arg.Type().IsRecord() {
			operands = append(operands, f.value(arg))
			continue
		}
		p := f.record(arg)
		if p.isVolatile() || p.align < p.typ.Record.Align {
			plain := f.temporary(p.typ)
			f.copy(plain, p)
			p = plain
		}
		operands = append(operands, p.addr)
	}
	return operands
}

// emitCall makes the call e. A result that is a record goes to the address result.
func (f *function) emitCall(e *tree.Call, operands []*ir.Value, result *ir.Value) *ir.Value {
	if result != nil {
		operands = slices.Insert(operands, 1, result)
	}
	f.at(e.At)
	return f.invoke(f.callSignature(e), operands[0], operands[1:]...)
}

func (f *function) invoke(sig *ir.Signature, callee *ir.Value, args ...*ir.Value) *ir.Value {
	v := f.b.Call(sig, callee, args...)
	if v.Calls(ir.NoReturn) {
		f.terminate(ir.Unreachable)
	}
	return v
}

func (f *function) callSignature(e *tree.Call) *ir.Signature {
	args := make([]*types.Type, len(e.Args))
	for i, arg := range e.Args {
		args[i] = arg.Type()
	}
	sig := f.signature(e.T, args)
	switch t, callee := e.Func.Type().Elem, e.Callee(); {
	case t.Variadic:
		sig.Variadic, sig.Fixed = true, len(sig.Params)-len(args)+len(t.Params)
	case !t.Prototype && f.Model.VaListRecord && (callee == nil || !callee.Defined):
		// That ABI has every such call allow for a variadic callee.
		sig.Variadic, sig.Fixed = true, len(sig.Params)
	}
	return sig
}
