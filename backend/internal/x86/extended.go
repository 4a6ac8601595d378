package x86

import (
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	loadFirst   = "fldt\t%a1\n\t"
	loadBoth    = "fldt\t%a2\n\t" + loadFirst
	storeResult = "\n\tfstpt\t%a0"
	dropSecond  = "\n\tfstp\t%%st(0)"
)

// extendedCode has the instructions for each operation on 80-bit numbers. They leave the x87's stack empty.
var extendedCode = map[string]string{
	ir.ExtendedAdd:     loadBoth + "fadd\t%%st(1), %%st" + storeResult + dropSecond,
	ir.ExtendedSub:     loadBoth + "fsub\t%%st(1), %%st" + storeResult + dropSecond,
	ir.ExtendedMul:     loadBoth + "fmul\t%%st(1), %%st" + storeResult + dropSecond,
	ir.ExtendedDiv:     loadBoth + "fdiv\t%%st(1), %%st" + storeResult + dropSecond,
	ir.ExtendedNeg:     loadFirst + "fchs" + storeResult,
	ir.ExtendedAbs:     loadFirst + "fabs" + storeResult,
	ir.ExtendedCompare: loadBoth + "fucomip\t%%st(1), %%st\n\tseta\t%a0\n\tsetae\t1%a0" + dropSecond,

	ir.ExtendedFrom + "i64": "fildll\t%a1" + storeResult,
	ir.ExtendedFrom + "f32": "flds\t%a1" + storeResult,
	ir.ExtendedFrom + "f64": "fldl\t%a1" + storeResult,
	ir.ExtendedTo + "f32":   loadFirst + "fstps\t%a0",
	ir.ExtendedTo + "f64":   loadFirst + "fstpl\t%a0",
	// The control word is kept beyond the result while it says to round towards zero.
	ir.ExtendedTo + "i64": loadFirst + "fnstcw\t8%a0\n\tfnstcw\t10%a0\n\torw\t$0xc00, 10%a0\n\tfldcw\t10%a0\n\tfistpll\t%a0\n\tfldcw\t8%a0",
}

func emitX87(b *ir.Builder, text string, addresses ...*ir.Value) {
	a := &ir.Assembly{Text: text, Clobbers: []string{"memory"}}
	for range addresses {
		a.Operands = append(a.Operands, ir.AsmOperand{Constraint: "r", Type: ir.MemPtr})
	}
	b.Asm(a, ir.Void, addresses...)
}

func comesBackInX87(sig *ir.Signature) bool { return sig.Returned != nil && sig.Returned.X87 }

// lowerExtended reports whether it has replaced v. Around a call or a return,
// which stay, it moves a result between st(0) and memory.
func lowerExtended(l *legalizer.Legalizer, v *ir.Value) bool {
	switch callee := v.Callee(); {
	case callee != nil && extendedCode[callee.Name] != "":
		emitX87(ir.Before(v), extendedCode[callee.Name], v.Args[1:]...)
		v.Remove()
		return true
	case v.Op == ir.Call && comesBackInX87(v.Sig):
		emitX87(ir.After(v), "fstpt\t%a0", v.Args[1])
	case v.Op == ir.Return && comesBackInX87(l.Declared):
		emitX87(ir.Before(v), "fldt\t%a0", l.Result)
	}
	return false
}
