package lower

import (
	"fmt"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

const standardError = 2

// subscriptedLength returns the length of the array that e indexes, or 0 if that is not known.
func subscriptedLength(e *tree.Advance) int64 {
	decayed, ok := e.Pointer.(*tree.Address)
	if !ok || e.Backward {
		return 0
	}
	t := decayed.X.Type()
	if t.Kind != types.Array || t.HasVariableSize() || t.Elem.Size() != e.T.Elem.Size() || t.Len <= 0 || mayRunOn(decayed.X, t.Len) {
		return 0
	}
	return t.Len
}

// mayRunOn reports whether an array of some length ends a record that is reached
// through a pointer, and so may be a flexible member in the older style.
func mayRunOn(array tree.Expr, length int64) bool {
	member, isMember := array.(*tree.Member)
	if !isMember || length > 1 {
		return false
	}
	for m := member; isMember; m, isMember = array.(*tree.Member) {
		if r := m.X.Type().Record; !r.Union && r.Fields[len(r.Fields)-1] != m.Field {
			return false
		}
		array = m.X
	}
	_, throughPointer := array.(*tree.Deref)
	return throughPointer
}

// checkSubscript stops the program unless the index of e selects an element, or
// lies just past the last if only its address is taken.
func (f *function) checkSubscript(e *tree.Advance, index *ir.Value, onlyAddress bool) {
	length := subscriptedLength(e)
	if !f.BoundsCheck || length == 0 {
		return
	}
	if length > 1<<31-1 {
		index = f.resize(index, ir.I64, e.Count.Type().IsSigned())
	}
	cond := ir.ULt
	if onlyAddress {
		cond = ir.ULe
	}
	inside := f.b.Compare(cond, index, f.b.Const(index.Type, length))
	if inside.IsConst(1) || !f.reachable() {
		return
	}
	// Even a test that is sure to fail keeps both ways, since the expression goes on.
	pass, fail := f.b.NewBlock(), f.b.NewBlock()
	f.b.Branch(inside, pass, fail)
	f.b.Enter(fail)
	place := f.b.Pos.String() // which starts with the path
	if f.RenameFile != nil {
		place = f.RenameFile(place)
	}
	message := fmt.Appendf(nil, "%s: runtime error: index out of bounds of an array of %d\n", place, length)
	text := f.addLiteral(".Lstr", &ir.Data{Bytes: message}, int64(len(message)+1))
	handler := f.boundsHandler()
	f.b.Call(handler.Func.Sig, f.b.Global(handler), f.b.Global(text), f.b.Word(int64(len(message))))
	f.b.Terminate(ir.Unreachable, ir.Attrs{}, nil)
	f.b.Enter(pass)
}

// boundsHandler returns the unit's own function that prints a message of some
// length, after the program's buffered output, and aborts.
func (u *unit) boundsHandler() *ir.Symbol {
	if u.onBadIndex != nil {
		return u.onBadIndex
	}
	u.onBadIndex = u.addLocal("hoist_bad_index", &ir.Symbol{Linkage: ir.Internal, Traits: ir.NoReturn | ir.Cold | ir.NoInline})
	body := u.module.NewFunc(u.onBadIndex, &ir.Signature{Params: []ir.Param{{Type: ir.Ptr}, {Type: u.Model.Word()}}})
	b, message, length := ir.AtEnd(body.Entry()), body.Params[0], body.Params[1]
	call := func(name string, args ...*ir.Value) {
		sig := &ir.Signature{}
		for _, arg := range args {
			sig.Params = append(sig.Params, ir.Param{Type: arg.Type})
		}
		b.Call(sig, b.Global(u.module.Declare(&ir.Symbol{Name: name, IsFunc: true})), args...)
	}
	call("fflush", b.Const(ir.Ptr, 0))
	if u.ownsWrite { // C does not reserve that name, and stderr is spelt differently by each library
		call("perror", message)
	} else {
		call("write", b.Const(ir.I32, standardError), message, length)
	}
	call("abort")
	b.Terminate(ir.Unreachable, ir.Attrs{}, nil)
	return u.onBadIndex
}
