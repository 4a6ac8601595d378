// Package legalizer rewrites a function, still as IR, into what one machine
// can do. The scalar passes then clean up the pieces.
//
// What is left for instruction selection:
//   - no Switch, VaStart or VaArg, and no slot aligned more strictly than the stack;
//   - on a 32-bit machine no I64, and with soft float no F32 or F64;
//   - every parameter, argument and result is a scalar with a Place;
//   - Add, Sub, Mul, And, Or, Xor, the three shifts, SExt8, SExt16, Cmp, the
//     conversions among integers and pointers, loads, stores, calls and terminators;
//   - with hard float, its arithmetic, FCmp, FConvert and Bitcast, and on a
//     32-bit machine FJoin and FHalf;
//   - on a 32-bit machine SMulWide and UMulWide, and with Rules.Carry the other
//     operations on pairs;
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

	SoftFloat bool
	Carry     bool // there is a carry flag, to do AddPair, SubPair and CmpPair with
	Unaligned bool // loads and stores work at any address

	// Native reports whether the target selects v itself. It is asked about
	// divisions, RotR, SMulHi, UMulHi, Clz, Ctz, Popcount and Bswap that fit a
	// register, about Copy, Fill and Select, and about conversions between
	// integers and hard floats.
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

	rules   *Rules
	model   *ir.DataModel
	forSize bool
}

