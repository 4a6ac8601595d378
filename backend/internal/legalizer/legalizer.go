// Package legalizer rewrites a function, still as IR, into what one machine
// can do. The scalar passes then clean up the pieces.
//
// What is left for instruction selection:
//   - no Switch, VaStart, VaArg, Alloca, ReturnAddress or FrameAddress,
//     and no slot aligned more strictly than the stack;
//   - on a 32-bit machine no I64, and with soft float no F32 or F64;
//   - every parameter, argument and result is a scalar with a Place;
//   - Add, Sub, Mul, And, Or, Xor, the three shifts, SExt8, SExt16, Cmp, the
//     conversions among integers and pointers, loads, stores, calls and terminators;
//   - with hard float, its arithmetic, FCmp, FConvert, Bitcast, SToF and FToS,
//     and on a 32-bit machine FJoin and FHalf;
//   - on a 32-bit machine SMulWide and UMulWide, and with Rules.Carry the other
//     operations on pairs;
//   - StackSave and StackRestore, which now read and set the stack pointer itself;
//   - whatever else Rules.Native accepts.
package legalizer

import "github.com/hoistcc/hoist/middle/ir"

// Rules describe a machine to the legalizer.
type Rules struct {
	// Convention places the arguments and results of a signature.
	Convention func(*ir.Signature) Assignment
	// ExtendsNarrow says that the convention extends a char or a short to a
	// word, so that the receiver need not.
	ExtendsNarrow bool
	// StructAlign returns how it aligns a struct, where a va_list is a plain pointer.
	StructAlign func(*ir.Shape) int64
	// CallArea is the bytes at the stack pointer that any callee may use.
	CallArea int64
	// ReturnAddress is where a function finds that on entry.
	ReturnAddress ir.Place

	SoftFloat bool
	Carry     bool // there is a carry flag, to do AddPair, SubPair and CmpPair with
	Unaligned bool // loads and stores work at any address
	// Accumulates asks, even without Carry, for an AddPair or a SubPair of a wide product.
	Accumulates bool
	// UnalignedWords says that loads and stores of 4-byte integers and pointers work at any address.
	UnalignedWords bool

	// Native reports whether the target selects v itself. It is asked about
	// divisions, RotR, SMulHi, UMulHi, Clz, Ctz, Popcount and Bswap that fit a
	// register, and about Copy, Fill and Select.
	Native func(v *ir.Value) bool
	// Custom, if not nil, sees every value first, and reports whether it has
	// replaced it. What it inserts before v is legalized in turn.
	Custom func(l *Legalizer, v *ir.Value) bool
}

// An Assignment is where a calling convention puts everything.
type Assignment struct {
	// Params has the pieces of each parameter. It has none for the pointer to a
	// struct result that comes back in registers.
	Params [][]Piece
	// Results has the pieces of the result. If a struct comes back in memory,
	// it is empty, or has the place where the callee returns its address.
	Results []Piece

	// Spare lists, for a variadic function, the registers that may hold unnamed
	// arguments. They are stored at their Offsets in a save area. Where va_list
	// is a pointer, that area starts at Unnamed.
	Spare []Piece
	// Unnamed is where the unnamed arguments start, from the first argument on
	// the stack. It is negative if the save area lies below that.
	Unnamed int64
	// StackAlign is the strictest alignment of an argument on the stack. It may
	// exceed the stack's own only in a call from a function that moves its stack.
	StackAlign int64
}

// A Piece is the part of a value that goes to one place.
type Piece struct {
	// Type is what the place holds. It is Void for the part of a struct that is
	// on the stack, which runs to the struct's end.
	Type   ir.Type
	Offset int64 // in the value as it lies in memory
	Place  ir.Place
}

// A Legalizer works on one function.
type Legalizer struct {
	Func *ir.Func
	// Own is the assignment of the function's own signature. For a variadic
	// function, SaveArea points to where Own.Spare is stored, and Unnamed to Own.Unnamed.
	Own               Assignment
	SaveArea, Unnamed *ir.Value
	ForSize           bool
	// Declared is its signature as it was. Result is where a struct result is built
	// if it goes back in registers, and otherwise the address that the caller gave.
	Declared *ir.Signature
	Result   *ir.Value

	rules  *Rules
	model  *ir.DataModel
	placed map[*ir.Signature]bool // the signatures made here, whose parameters have places
	link   *ir.Value              // the return address, if it is needed and comes in a register

	movesStack bool
	staged     int64 // if so, the bytes of outgoing arguments that copies of structs reach
	stackAlign int64 // and the alignment that its calls need
}

// Run legalizes f.
func Run(f *ir.Func, rules *Rules, forSize bool) {
	l := &Legalizer{Func: f, Declared: f.Sig, Own: rules.Convention(f.Sig), rules: rules, model: &f.Module.Model, ForSize: forSize}
	l.placed, l.movesStack = map[*ir.Signature]bool{}, f.MovesStack()
	l.realignSlots()
	l.receiveArguments()
	l.expandAll()
	if l.movesStack {
		l.expandAllocas()
	}
	l.returnResults()
	if l.model.PointerSize == 4 {
		l.splitPairs()
	}
	l.branchForSelects()
	f.RemoveUnreachable()
}

// expandAll expands each value, and then whatever took its place.
func (l *Legalizer) expandAll() {
	for i := 0; i < len(l.Func.Blocks); i++ { // expansion appends blocks
		b := l.Func.Blocks[i]
		for v := b.First(); v != nil; {
			switch before := v.Prev(); {
			case !l.expand(v):
				v = v.Next()
			case before == nil:
				v = b.First()
			default:
				v = before.Next()
			}
		}
	}
}

// expand replaces v if the machine cannot do it, and reports whether it did.
func (l *Legalizer) expand(v *ir.Value) bool {
	if l.rules.Custom != nil && l.rules.Custom(l, v) {
		return true
	}
	switch v.Op {
	case ir.Call:
		return l.passArguments(v)
	case ir.VaStart:
		ir.Before(v).Store(l.whole(ir.Ptr), v.Args[0], l.Unnamed)
		v.Remove()
		return true
	case ir.VaArg:
		l.nextArgument(v)
		return true
	case ir.ReturnAddress, ir.FrameAddress:
		v.Replace(l.describeFrame(v))
		return true
	case ir.Switch:
		chainCases(v)
		return true
	case ir.Load, ir.Store:
		return l.splitMisaligned(v)
	case ir.Copy, ir.Fill:
		return l.expandBlock(v)
	}
	if v.Op >= ir.FAdd && v.Op <= ir.FConvert {
		return l.expandFloat(v)
	}
	return l.expandInteger(v)
}

// isPair reports whether an integer of type t needs two registers.
func (l *Legalizer) isPair(t ir.Type) bool { return t == ir.I64 && l.model.PointerSize == 4 }

// whole returns an aligned access to a value of type t.
func (l *Legalizer) whole(t ir.Type) ir.Access {
	return ir.Access{Type: t.Mem(), Align: uint8(l.model.Size(t.Mem()))}
}

// CallHelper replaces v by a call of a run-time routine that only computes.
func (l *Legalizer) CallHelper(v *ir.Value, name string, args ...*ir.Value) {
	v.Replace(l.Helper(ir.Before(v), name, v.Type, args...))
}

// Helper calls a run-time routine that only computes. It may trap, as division does.
func (l *Legalizer) Helper(b *ir.Builder, name string, result ir.Type, args ...*ir.Value) *ir.Value {
	return l.call(b, &ir.Symbol{Name: name, IsFunc: true, Traits: ir.ConstFunc}, result, args...)
}

func (l *Legalizer) call(b *ir.Builder, callee *ir.Symbol, result ir.Type, args ...*ir.Value) *ir.Value {
	sig := &ir.Signature{}
	for _, a := range args {
		sig.Params = append(sig.Params, ir.Param{Type: a.Type})
	}
	if result != ir.Void {
		sig.Results = []ir.Param{{Type: result}}
	}
	return b.Call(sig, b.Global(b.Module.Declare(callee)), args...)
}
