package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxSlotParam is the size of the largest record parameter that moves to a
// slot, from where its members can go to registers.
const maxSlotParam = 32

// A function is the state of lowering one function body.
type function struct {
	*unit
	b      *ir.Builder
	result *types.Type
	// keepsAccesses makes every load and store volatile, which is what a program can see of optimize("O0").
	keepsAccesses bool

	// limbo is the current block wherever control cannot arrive. It never ends,
	// and goes away with all that was put in it.
	limbo *ir.Block
	// labels holds the block of each label that has been jumped to or passed.
	// A case label has nil there from the head of its switch until it is passed.
	labels      map[*tree.Label]*ir.Block
	enterable   map[*tree.Loop]bool // whether there is a label in the loop
	passedLabel bool                // a goto may lead back to before this point

	locals map[*tree.Symbol]place
	temps  map[*tree.Temp]*ir.Value
	reads  []read // of variables that may be uninitialized
}

func (u *unit) lowerFunction(sym *ir.Symbol, s *tree.Symbol) {
	sig := u.signature(s.Type.Elem, s.Func.Passed)
	if s.Type.Variadic {
		sig.Variadic, sig.Fixed = true, len(sig.Params)
	}
	hidden := len(sig.Params) - len(s.Func.Params)
	for i, p := range s.Func.Params {
		sig.Params[hidden+i].Restrict = p.Type.IsPointer() && p.Type.Is(types.Restrict)
	}
	body := u.module.NewFunc(sym, sig)
	f := &function{
		unit:          u,
		b:             ir.AtEnd(body.Entry()),
		result:        s.Type.Elem,
		keepsAccesses: s.Has(tree.Unoptimized),
		limbo:         body.NewBlock(),
		labels:        map[*tree.Label]*ir.Block{},
		enterable:     map[*tree.Loop]bool{},
		locals:        map[*tree.Symbol]place{},
		temps:         map[*tree.Temp]*ir.Value{},
	}
	f.at(s.Pos)
	for i, p := range s.Func.Params {
		if v := u.variable(p); v != nil && sym.Debug != nil {
			sym.Debug.Params = append(sym.Debug.Params, v)
		}
		if !s.Has(tree.Naked) || mentions(s.Func, p) { // a naked function has no frame to put it in
			f.receive(p, s.Func.Passed[i], body.Params[hidden+i])
		}
	}
	f.stmt(s.Func.Body)

	f.at(s.Func.End)
	last := f.b.Block
	f.leave(nil)
	body.RemoveUnreachable()
	if last.Func != nil && f.result.Kind != types.Void && !s.Has(tree.NoReturn) {
		f.diags.Warnf(warn.ReturnType, s.Func.End, "control can reach the end of '%s', which must return %s", s.Name, f.result.Quoted())
	}
	f.warnOfUninitialized(body)
	body.Compact()
}

// receive makes the parameter p out of an argument of the type in which it was passed.
func (f *function) receive(p *tree.Symbol, passed *types.Type, arg *ir.Value) {
	if !passed.IsRecord() {
		f.store(f.local(p), f.convert(arg, passed, p.Type))
		return
	}
	own := f.placeAt(arg, p.Type)
	own.align = min(passed.Record.Align, int64(f.Model.PointerSize))
	if p.Type.Size() > maxSlotParam && p.Align() <= own.align {
		f.locals[p] = own
		return
	}
	f.copy(f.local(p), own)
}

// leave returns from the function, with an arbitrary result if v is nil.
func (f *function) leave(v *ir.Value) {
	switch {
	case len(f.b.Sig.Results) == 0:
		f.terminate(ir.Return)
	case v == nil:
		f.terminate(ir.Return, f.b.Undef(f.b.Sig.ResultType()))
	default:
		f.terminate(ir.Return, v)
	}
}

// at sets the source position of the values that follow.
func (f *function) at(pos source.Pos) {
	if pos != 0 {
		f.b.Pos = f.diags.Files.Position(pos)
	}
}

func (f *function) reachable() bool { return f.b.Block != f.limbo }

// terminate ends the current block with a terminator that has no successor.
func (f *function) terminate(op ir.Op, args ...*ir.Value) {
	if f.reachable() {
		f.b.Terminate(op, ir.Attrs{}, args)
		f.b.Enter(f.limbo)
	}
}

func (f *function) jump(to *ir.Block) {
	if f.reachable() {
		f.b.Jump(to)
		f.b.Enter(f.limbo)
	}
}

// flowInto goes on in a block whose other predecessors are all known.
func (f *function) flowInto(block *ir.Block) {
	f.jump(block)
	if len(block.Preds) > 0 {
		f.b.Enter(block)
	}
}

// open goes on in a block to which later code may jump.
func (f *function) open(block *ir.Block) {
	f.jump(block)
	f.b.Enter(block)
}

// mentions reports whether a function's body names one of its parameters.
func mentions(f *tree.Function, param *tree.Symbol) (found bool) {
	tree.WalkStmt(f.Body, func(e tree.Expr) {
		v, ok := e.(*tree.Var)
		found = found || ok && v.Sym == param
	})
	return found
}
