package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// value evaluates an expression of scalar type.
func (f *function) value(e tree.Expr) *ir.Value {
	switch e := e.(type) {
	case *tree.Int:
		return f.b.Const(valueType(e.T), e.Value)
	case *tree.Float:
		if e.T.IsExtended() {
			return f.extendedConstant(e)
		}
		return f.b.FromBits(valueType(e.T), int64(f.floatBits(e)))
	case *tree.Temp:
		return f.temps[e]
	case *tree.Load:
		from := f.place(e.X)
		f.at(e.At)
		return f.noteRead(e.X, f.load(from))
	case *tree.Address, *tree.Advance:
		return f.pointee(e).addr
	case *tree.Convert:
		x := f.value(e.X)
		f.at(e.At)
		return f.wrapped(f.convert(x, e.X.Type(), e.T), e.T)
	case *tree.Unary:
		return f.wrapped(f.unary(e), e.T)
	case *tree.Binary:
		return f.wrapped(f.binary(e), e.T)
	case *tree.Distance:
		return f.distance(e)
	case *tree.Logical:
		return f.logical(e)
	case *tree.Conditional:
		return f.chooseValue(valueType(e.T), e.Cond,
			func() *ir.Value { return f.value(e.Then) }, func() *ir.Value { return f.value(e.Else) })
	case *tree.Assign:
		v := f.value(e.Value)
		to := f.place(e.Target)
		f.at(e.At)
		f.store(to, v)
		return f.stored(to, v)
	case *tree.Update:
		return f.update(e)
	case *tree.Call:
		return f.call(e)
	case *tree.Intrinsic:
		return f.intrinsic(e)
	}
	if last := f.prelude(e); last != nil {
		return f.value(last)
	}
	f.unexpected(e)
	return f.b.Undef(valueType(e.Type()))
}

// prelude evaluates all of a sequence but the expression that gives its
// result, and returns that. It returns nil if there is none.
func (f *function) prelude(e tree.Expr) tree.Expr {
	switch e := e.(type) {
	case *tree.Comma:
		f.discard(e.X)
		return e.Y
	case *tree.Let:
		f.temps[e.Temp] = f.value(e.Value)
		return e.Body
	case *tree.Compound:
		f.stmt(e.Body)
		return e.Result
	}
	return nil
}

func (f *function) unexpected(e tree.Expr) {
	f.diags.Errorf(e.Pos(), "this expression of type '%v' is not supported here", e.Type())
}

func (f *function) update(e *tree.Update) *ir.Value {
	target := f.place(e.Target)
	f.at(e.At)
	old := f.noteRead(e.Target, f.load(target))
	f.temps[e.Old] = old
	v := f.value(e.Value)
	f.at(e.At)
	f.store(target, v)
	if e.YieldsOld {
		return old
	}
	return f.stored(target, v)
}

// discard evaluates an expression of any type for its effects.
func (f *function) discard(e tree.Expr) {
	if !f.reachable() {
		return
	}
	switch e := e.(type) {
	case *tree.Load:
		f.discardLoad(e)
	case *tree.Convert:
		f.discard(e.X)
	case *tree.Comma, *tree.Let, *tree.Compound:
		if last := f.prelude(e); last != nil {
			f.discard(last)
		}
	case *tree.Conditional:
		f.choose(e.Cond, func() { f.discard(e.Then) }, func() { f.discard(e.Else) })
	case *tree.Logical:
		then, otherwise := func() { f.discard(e.Y) }, func() {}
		if e.Or {
			then, otherwise = otherwise, then
		}
		f.choose(e.X, then, otherwise)
	default:
		f.discardResult(e)
	}
}

func (f *function) discardResult(e tree.Expr) {
	switch assign, ok := e.(*tree.Assign); {
	case !e.Type().IsRecord():
		f.value(e)
	case ok:
		f.assignRecord(assign, f.record(assign.Value))
	default:
		f.record(e)
	}
}

// discardLoad reads an object only if that is an effect.
func (f *function) discardLoad(e *tree.Load) {
	from := f.place(e.X)
	f.at(e.At)
	switch {
	case !from.isVolatile():
	case e.T.IsScalar():
		f.load(from)
	default:
		f.copy(f.temporary(e.T), from)
	}
}

// record evaluates a struct or a union, and returns a place that holds its
// value. That may be an object of the program's own.
func (f *function) record(e tree.Expr) place {
	switch e := e.(type) {
	case *tree.Load:
		return f.place(e.X)
	case *tree.Comma, *tree.Let:
		return f.record(f.prelude(e))
	}
	return f.recordCopy(e)
}

// recordCopy evaluates a struct or a union into a new temporary.
func (f *function) recordCopy(e tree.Expr) place {
	to := f.temporary(e.Type())
	f.recordInto(to, e)
	return to
}

// recordInto evaluates a struct or a union into memory that e cannot reach.
func (f *function) recordInto(to place, e tree.Expr) {
	if !f.reachable() {
		return
	}
	switch e := e.(type) {
	case *tree.Load:
		from := f.place(e.X)
		f.at(e.At)
		f.copy(to, from)
	case *tree.Comma, *tree.Let, *tree.Compound:
		f.recordInto(to, f.prelude(e))
	case *tree.Conditional:
		f.choose(e.Cond, func() { f.recordInto(to, e.Then) }, func() { f.recordInto(to, e.Else) })
	case *tree.Assign:
		f.recordInto(to, e.Value)
		f.assignRecord(e, to)
	case *tree.Call:
		f.emitCall(e, f.operands(e), to.addr)
	case *tree.Intrinsic:
		f.copy(to, f.nextArgument(e))
	default:
		f.unexpected(e)
	}
}

func (f *function) assignRecord(e *tree.Assign, from place) {
	to := f.place(e.Target)
	f.at(e.At)
	f.copy(to, from)
}
