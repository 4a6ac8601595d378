package inline

import (
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// Substitute replaces a call by a copy of the callee's body. What restrict
// promises of the parameters is dropped, as it would hold for just a part of the caller.
func Substitute(call *ir.Value, callee *ir.Func) {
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
	if callee.MovesStack() { // what alloca takes is given back on return
		ir.Before(call).Insert(ir.StackRestore, ir.Void, ir.Attrs{}, at.Insert(ir.StackSave, ir.Ptr, ir.Attrs{}))
	}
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
