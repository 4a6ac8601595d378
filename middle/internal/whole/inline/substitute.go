package inline

import (
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// obstacle says why a direct call must stay, or returns "".
func obstacle(call *ir.Value) string {
	if callsItself(call.Callee().Func) {
		return "it is recursive"
	}
	return hazard(call)
}

// hazard says why inlining a direct call would be wrong, or returns "".
func hazard(call *ir.Value) string {
	caller, sym := call.Block.Func, call.Callee()
	forced := sym.Has(ir.AlwaysInline)
	switch callee := sym.Func; {
	case sym.Has(ir.NoInline):
		return "it is declared noinline"
	case !sym.IsFinal():
		return "it is weak, so another definition may replace it"
	case callee.Sig.Variadic:
		return "it takes variable arguments"
	case !call.Sig.Matches(callee.Sig):
		return "the call does not match its definition"
	case sym.Has(ir.ReturnsTwice) || callee.CallsReturnsTwice() || caller.CallsReturnsTwice():
		return "setjmp needs both functions to keep their frames"
	case !forced && callee.MovesStack():
		return "the size of its frame varies"
	case !forced && sym.Mode != caller.Sym.Mode:
		return "it is compiled for another instruction set"
	case !forced && sym.Section != "" && sym.Section != caller.Sym.Section:
		return "it is placed in another section"
	}
	return ""
}

func callsItself(f *ir.Func) bool {
	for _, u := range f.Global(f.Sym).Uses() {
		if u.User.Callee() == f.Sym {
			return true
		}
	}
	return false
}

// substitute replaces a call by a copy of the callee's body.
func substitute(call *ir.Value, callee *ir.Func) {
	b := call.Block
	body := edit.NewClone(b.Func)
	for i, p := range callee.Params {
		body.Values[p] = call.Args[i+1]
		if shape := callee.Sig.Params[i].Shape; shape != nil {
			body.Values[p] = copyArgument(call, call.Args[i+1], shape)
		}
	}
	body.Copy(callee.Blocks)
	rest := b.SplitBefore(call)
	at := ir.AtEnd(b)
	at.Pos = call.Pos
	at.Jump(body.Block(callee.Entry()))

	var results []*ir.Value
	for _, original := range callee.Blocks {
		exit := body.Block(original)
		for v := range exit.Values() {
			v.Tail = false
		}
		if t := exit.Terminator(); t.Op == ir.Return {
			results = append(results, t.Args...)
			edit.Terminate(exit, ir.Jump, ir.Attrs{}, nil, edit.Arm{To: rest})
		}
	}
	if call.Type != ir.Void {
		call.ReplaceUses(rest.NewPhi(call.Type, results...))
	}
	call.Remove()
}

// copyArgument returns the callee's own copy of a struct that is passed by value.
func copyArgument(call, from *ir.Value, shape *ir.Shape) *ir.Value {
	const maxAccessAlign = 128
	at := ir.Before(call)
	to := at.SlotAddr(at.NewSlot("", shape.Size, shape.Align))
	if shape.Size > 0 {
		at.Insert(ir.Copy, ir.Void, ir.Attrs{Int: shape.Size, Mem: ir.Access{Align: uint8(min(shape.Align, maxAccessAlign))}}, to, from)
	}
	return to
}
