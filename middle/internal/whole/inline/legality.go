package inline

import "github.com/hoistcc/hoist/middle/ir"

// Hazard says why no copy of the callee's body, wherever it lies, may stand for
// a direct call; or returns "".
func Hazard(call *ir.Value) string {
	sym := call.Callee()
	switch callee := sym.Func; {
	case sym.Has(ir.NoInline):
		return "it is declared noinline"
	case sym.Entry != ir.Called:
		return "it has its own way of entering and returning"
	case !sym.IsFinal():
		return "it is weak or interposable, so another definition may replace it"
	case callee.Sig.Variadic:
		return "it takes variable arguments"
	case !call.Sig.Matches(callee.Sig):
		return "the call does not match its definition"
	case sym.Has(ir.ReturnsTwice) || callee.CallsReturnsTwice():
		return "it calls setjmp, which needs its frame"
	}
	return ""
}

// Obstacle adds to the hazards the reasons to keep the callee's code out of
// this caller. always_inline overrides those that would not break the program.
func Obstacle(call *ir.Value) string {
	caller, sym := call.Block.Func, call.Callee()
	switch why := Hazard(call); {
	case why != "":
		return why
	case sym.Mode != caller.Sym.Mode && (!sym.Has(ir.AlwaysInline) || sym.Mode != ir.DefaultMode && hasAssembly(sym.Func)):
		return "it is compiled for another instruction set"
	case sym.Has(ir.AlwaysInline):
	case caller.CallsReturnsTwice():
		return "the caller uses setjmp, which rules out most passes"
	case sym.Func.MovesStack():
		return "the size of its frame varies"
	case sym.Section != "" && sym.Section != caller.Sym.Section:
		return "it is placed in another section"
	}
	return ""
}

// reasonToStay also leaves to unfold the functions that call themselves.
func reasonToStay(call *ir.Value) string {
	f := call.Callee().Func
	for _, u := range f.Global(f.Sym).Uses() {
		if u.User.Callee() == f.Sym {
			return "it is recursive"
		}
	}
	return Obstacle(call)
}

func hasAssembly(f *ir.Func) bool {
	for v := range f.Values() {
		if v.Op == ir.Asm {
			return true
		}
	}
	return false
}
