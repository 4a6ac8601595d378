package ir

import (
	"fmt"
	"strings"
)

// typings gives the types of each operation's arguments and, after a colon, of
// its result. A digit stands for the type of that argument, and a letter for
// what typeFits says. Operations with any number of arguments are not listed.
var typings = [NumOps]string{
	Add: "n0:0", Sub: "n0:0", Mul: "n0:0", SDiv: "n0:0", UDiv: "n0:0", SRem: "n0:0", URem: "n0:0",
	And: "n0:0", Or: "n0:0", Xor: "n0:0", SMulHi: "n0:0", UMulHi: "n0:0",
	Shl: "ni:0", LShr: "ni:0", AShr: "ni:0", RotR: "ni:0",
	SExt8: "i:i", SExt16: "i:i", SExt: "i:l", ZExt: "i:l", Trunc: "l:i",
	Clz: "n:0", Ctz: "n:0", Popcount: "n:0", Bswap: "n:0",
	Cmp: "o0:i", Select: "is1:1",

	FAdd: "f0:0", FSub: "f0:0", FMul: "f0:0", FDiv: "f0:0", FNeg: "f:0", FAbs: "f:0", FCmp: "f0:i",
	SToF: "n:f", UToF: "n:f", FToS: "f:n", FToU: "f:n", FConvert: "f:f", Bitcast: "s:s",

	PtrAdd: "pw:p", PtrToInt: "p:w", IntToPtr: "w:p",
	Load: "p:m", Store: "pm:v", Copy: "pp:v", Fill: "pi:v", VaStart: "p:v", VaArg: "p:p", Prefetch: "p:v",

	Alloca: "w:p", StackSave: ":p", StackRestore: "p:v", ReturnAddress: ":p", FrameAddress: ":p",
	AddPair: "iiii:t", SubPair: "iiii:t", CmpPair: "iiii:i", SMulWide: "ii:t", UMulWide: "ii:t",
	FJoin: "ii:d", FHalf: "d:i", Extract: "t:s",

	Jump: ":v", Branch: "i:v", Switch: "n:v", JumpTable: "w:v", Unreachable: ":v",
}

func (t Type) isScalar() bool { return t != Void && t < Tuple }

func (c *verifier) typeFits(v *Value, rule byte, t Type) bool {
	switch rule {
	case '0', '1':
		return t == v.Args[rule-'0'].Type
	case 'n': // any integer
		return t.IsInt()
	case 'o': // anything that Cmp orders
		return t.IsInt() || t == Ptr
	case 'f':
		return t.IsFloat()
	case 's':
		return t.isScalar()
	case 'w':
		return t == c.Module.Model.Word()
	case 'm': // what is accessed
		return t != Void && t == v.Mem.Type.Value()
	}
	return t == Type(strings.IndexByte("vil_dpt", rule)) // in the order of the Type constants
}

// operationFault checks v's types and attributes.
func (c *verifier) operationFault(v *Value) string {
	if args, result, listed := strings.Cut(typings[v.Op], ":"); listed {
		if len(v.Args) != len(args) {
			return fmt.Sprintf("it needs %d arguments", len(args))
		}
		for i, a := range v.Args {
			if !c.typeFits(v, args[i], a.Type) {
				return fmt.Sprintf("argument %d cannot be %v", i, a.Type)
			}
		}
		if !c.typeFits(v, result[0], v.Type) {
			return fmt.Sprintf("the result cannot be %v", v.Type)
		}
	}
	if v.Attrs != v.usedAttrs() {
		return "it has an attribute that its operation does not use"
	}
	if v.Op.IsTerminator() {
		return c.terminatorFault(v)
	}
	return c.specialFault(v)
}

// usedAttrs returns those of v's attributes that its operation has.
func (v *Value) usedAttrs() Attrs {
	switch v.Op {
	case Const, FConst, Arg, FHalf, Extract, Prefetch:
		return Attrs{Int: v.Int}
	case Global:
		return Attrs{Sym: v.Sym}
	case SlotAddr:
		return Attrs{Slot: v.Slot}
	case Add, Sub, Mul, Shl:
		return Attrs{NoWrap: v.NoWrap}
	case Cmp, FCmp, CmpPair:
		return Attrs{Cond: v.Cond}
	case Load, Store:
		return Attrs{Mem: v.Mem}
	case Copy, Fill:
		return Attrs{Mem: v.Mem, Int: v.Int}
	case Call:
		return Attrs{Sig: v.Sig, Tail: v.Tail}
	case VaArg:
		return Attrs{Sig: v.Sig}
	case Asm:
		return Attrs{Asm: v.Asm, Mem: Access{Volatile: v.Mem.Volatile}}
	case Switch, JumpTable:
		return Attrs{Table: v.Table}
	}
	return Attrs{}
}

// unless returns text if a rule does not hold.
func unless(holds bool, text string) string {
	if holds {
		return ""
	}
	return text
}

func (c *verifier) specialFault(v *Value) string {
	model := &c.Module.Model
	switch v.Op {
	case Const:
		return unless(v.Type.IsInt() || v.Type == Ptr, "it is no integer or pointer")
	case Global:
		return unless(len(v.uses) == 0 || c.Module.holds(v.Sym), "the symbol is not in the module")
	case SlotAddr:
		return unless(len(v.uses) == 0 || registered(c.slots, v.Slot.ID, v.Slot), "the slot is not in the function")
	case Phi:
		for _, a := range v.Args {
			if a.Type != v.Type {
				return fmt.Sprintf("%s is %v", a.Name(), a.Type)
			}
		}
		return unless(v.Type.isScalar() && len(v.Args) == len(v.Block.Preds), "it needs a scalar for each predecessor")
	case FCmp:
		return unless(!v.Cond.IsUnsigned(), "floats have no unsigned order")
	case FConvert:
		return unless(v.Type != v.Args[0].Type, "it converts nothing")
	case Bitcast:
		from := v.Args[0].Type
		mixed := from.IsInt() && v.Type.IsFloat() || from.IsFloat() && v.Type.IsInt()
		return unless(mixed && model.Bits(from) == model.Bits(v.Type), "it needs an integer and a float of one size")
	case Load, Store, Copy, Fill:
		return unless(v.Mem.Align != 0 && v.Mem.Align&(v.Mem.Align-1) == 0 && v.Int >= 0, "impossible size or alignment")
	case Call:
		return callFault(v)
	case VaArg:
		return unless(v.Sig != nil && len(v.Sig.Params) == 1, "it needs a signature with one parameter")
	case Asm:
		return assemblyFault(v)
	case Prefetch:
		return unless(v.Int&^(PrefetchSkips|PrefetchToWrite) == 0, "there is no such hint")
	case FHalf:
		return unless(v.Int == 0 || v.Int == 1, "there is no such half")
	case Extract:
		if asm := v.Args[0]; asm.Asm != nil {
			return unless(v.Int >= 0 && v.Int < int64(asm.NumResults()) && asm.Asm.Operands[v.Int].Type.Value() == v.Type, "the asm has no such result")
		}
		if sig := v.Args[0].Sig; sig != nil {
			return unless(v.Int >= 0 && v.Int < int64(len(sig.Results)) && sig.Results[v.Int].Type == v.Type, "the call has no such result")
		}
		return unless((v.Int == 0 || v.Int == 1) && v.Type == I32, "a pair has no such part")
	}
	return ""
}

func callFault(v *Value) string {
	switch {
	case v.Sig == nil || len(v.Args) == 0 || v.Args[0].Type != Ptr:
		return "it needs a signature and a callee"
	case v.Type != v.Sig.ResultType() || !passes(v.Args[1:], v.Sig.Params):
		return "it differs from its signature"
	}
	return signatureFault(v.Sig)
}

func passes(values []*Value, params []Param) bool {
	for i, p := range params {
		if i >= len(values) || values[i].Type != p.Type {
			return false
		}
	}
	return len(values) == len(params)
}

func signatureFault(sig *Signature) string {
	for _, params := range [][]Param{sig.Params, sig.Results} {
		for _, p := range params {
			if !p.Type.isScalar() || p.Shape != nil && p.Type != Ptr || p.Narrow.IsNarrow() && p.Type != I32 {
				return "the signature has an impossible parameter or result"
			}
		}
	}
	return unless(sig.Returned == nil || len(sig.Params) > 0 && sig.Params[0].Type == Ptr, "a returned struct needs a pointer as the first parameter")
}

func (c *verifier) terminatorFault(v *Value) string {
	succs := len(v.Block.Succs)
	switch v.Op {
	case Jump:
		return unless(succs == 1, "it needs one successor")
	case Branch:
		return unless(succs == 2, "it needs two successors")
	case Switch, JumpTable:
		return tableFault(v)
	case Return:
		if v.Type != Void || !passes(v.Args, c.Sig.Results) {
			return "it differs from the function's results"
		}
	}
	return unless(succs == 0, "it can have no successor")
}

func tableFault(v *Value) string {
	if v.Table == nil || len(v.Block.Succs) == 0 || v.Op == JumpTable && len(v.Table.Cases) == 0 {
		return "it needs a table and a successor"
	}
	last := int64(-1)
	for i, k := range v.Table.Cases {
		switch {
		case k.Succ < 0 || k.Succ >= len(v.Block.Succs):
			return fmt.Sprintf("case %d has no successor", k.Lo)
		case k.Lo > k.Hi || i > 0 && k.Lo <= last:
			return fmt.Sprintf("case %d is out of order", k.Lo)
		case v.Op == JumpTable && k.Lo != last+1:
			return fmt.Sprintf("there is a gap before case %d", k.Lo)
		case v.Args[0].Type == I32 && (k.Lo != int64(int32(k.Lo)) || k.Hi != int64(int32(k.Hi))):
			return fmt.Sprintf("case %d is no sign-extended i32", k.Lo)
		}
		last = k.Hi
	}
	return ""
}
