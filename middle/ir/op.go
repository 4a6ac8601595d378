package ir

// An Op is the operation that computes a value.
type Op uint8

// The operations. Each comment gives the arguments, and then the fields of
// Attrs that matter.
const (
	Invalid Op = iota

	// Leaves belong to no instruction list and are available everywhere.
	Const    // Int, sign-extended; an integer or a pointer
	FConst   // Int holds the bits of the float or the double
	Undef    // any value, perhaps another at each use
	Global   // the address of Sym
	SlotAddr // the address of Slot
	Arg      // parameter number Int

	Phi // one argument for each of the block's Preds

	Add // a, b; NoWrap
	Sub // a, b; NoWrap
	Mul // a, b; NoWrap
	SDiv
	UDiv
	SRem
	URem
	And
	Or
	Xor
	Shl    // a, count; NoWrap, as for a product; counts are I32, and one out of range gives an unspecified result
	LShr   // a, count
	AShr   // a, count
	RotR   // a, count; the count is taken modulo the width
	SMulHi // the upper half of the full signed product
	UMulHi
	SExt8  // extends the low byte of an I32
	SExt16 // extends the low half of an I32
	SExt   // I32 to I64
	ZExt   // I32 to I64
	Trunc  // I64 to I32
	Clz    // has its argument's type, and is unspecified for 0
	Ctz    // likewise
	Popcount
	Bswap
	Cmp    // a, b, integers or pointers; Cond; an I32 that is 0 or 1
	Select // c, a, b; a if the I32 c is not 0, otherwise b

	FAdd
	FSub
	FMul
	FDiv
	FNeg
	FAbs
	FCmp     // a, b; Cond; an I32 that is 0 or 1
	SToF     // from I32 or I64
	UToF     // from I32 or I64
	FToS     // to I32 or I64, towards zero; unspecified if out of range
	FToU     // likewise
	FConvert // between F32 and F64
	Bitcast  // between an integer and a float of one size

	PtrAdd   // p, a word-sized offset; the result is used only to reach p's object
	PtrToInt // to a word
	IntToPtr // from a word

	Load    // p; Mem
	Store   // p, value; Mem
	Copy    // to, from, which are equal or do not overlap; Int bytes, Mem
	Fill    // to, an I32 whose low byte is stored; Int bytes, Mem
	Call    // callee, arguments; Sig, Tail
	VaStart // the address of a va_list
	VaArg   // the address of a va_list; the address of the next argument, which Sig.Params[0] describes

	Alloca       // a word; the address of that many new bytes of stack, aligned for any type
	StackSave    // a mark, for StackRestore
	StackRestore // a mark; gives back what Alloca has taken since

	Asm // the operands of inline assembly; Asm, and Mem, which is volatile

	ReturnAddress // where the function will return to
	FrameAddress  // where its frame meets that of its caller

	// Only legalization makes these. A pair is a low and then a high I32.
	AddPair  // two pairs; a Tuple that is a pair
	SubPair  // likewise
	CmpPair  // two pairs; Cond, an ordering; an I32 that is 0 or 1
	SMulWide // a, b; their full product, a Tuple that is a pair
	UMulWide // likewise
	FJoin    // a pair; the F64 with those bits
	FHalf    // an F64; the low word of its bits if Int is 0, otherwise the high one
	Extract  // a Tuple; its part number Int

	// Terminators end a block, and choose among its Succs.
	Jump
	Branch    // an I32; the first successor if it is not 0, otherwise the second
	Switch    // an integer; Table; the first successor is the default
	JumpTable // a word; Table, whose cases leave no gap from 0 up and cover the argument
	Return    // the results
	Unreachable

	// Prefetch asks the cache for the line at p, which may be any address. It is no
	// access and never traps. Int is a hint: see PrefetchSkips and PrefetchToWrite.
	Prefetch

	// NumOps is the size of a table indexed by Op.
	NumOps
)

// The parts of the hint of a Prefetch.
const (
	// PrefetchSkips masks how many levels of cache need not keep the line, from the nearest on.
	PrefetchSkips = 3
	// PrefetchToWrite is set if the line will be written.
	PrefetchToWrite = 4
)

type opTraits uint8

const (
	commutative opTraits = 1 << iota
	associative
)

type opInfo struct {
	name   string
	traits opTraits
}

var opInfos = [NumOps]opInfo{
	Invalid: {name: "invalid"}, Const: {name: "const"}, FConst: {name: "fconst"}, Undef: {name: "undef"},
	Global: {name: "global"}, SlotAddr: {name: "slot"}, Arg: {name: "arg"}, Phi: {name: "phi"},

	Add: {"add", commutative | associative}, Sub: {name: "sub"}, Mul: {"mul", commutative | associative},
	SDiv: {name: "sdiv"}, UDiv: {name: "udiv"}, SRem: {name: "srem"}, URem: {name: "urem"},
	And: {"and", commutative | associative}, Or: {"or", commutative | associative}, Xor: {"xor", commutative | associative},
	Shl: {name: "shl"}, LShr: {name: "lshr"}, AShr: {name: "ashr"}, RotR: {name: "rotr"},
	SMulHi: {"smulhi", commutative}, UMulHi: {"umulhi", commutative},
	SExt8: {name: "sext8"}, SExt16: {name: "sext16"}, SExt: {name: "sext"}, ZExt: {name: "zext"}, Trunc: {name: "trunc"},
	Clz: {name: "clz"}, Ctz: {name: "ctz"}, Popcount: {name: "popcount"}, Bswap: {name: "bswap"},
	Cmp: {name: "cmp"}, Select: {name: "select"},

	FAdd: {"fadd", commutative}, FSub: {name: "fsub"}, FMul: {"fmul", commutative}, FDiv: {name: "fdiv"},
	FNeg: {name: "fneg"}, FAbs: {name: "fabs"}, FCmp: {name: "fcmp"},
	SToF: {name: "stof"}, UToF: {name: "utof"}, FToS: {name: "ftos"}, FToU: {name: "ftou"},
	FConvert: {name: "fconvert"}, Bitcast: {name: "bitcast"},

	PtrAdd: {name: "ptradd"}, PtrToInt: {name: "ptrtoint"}, IntToPtr: {name: "inttoptr"},
	Load: {name: "load"}, Store: {name: "store"}, Copy: {name: "copy"}, Fill: {name: "fill"},
	Call: {name: "call"}, VaStart: {name: "vastart"}, VaArg: {name: "vaarg"}, Prefetch: {name: "prefetch"},

	ReturnAddress: {name: "returnaddress"}, FrameAddress: {name: "frameaddress"},
	Asm: {name: "asm"}, Alloca: {name: "alloca"}, StackSave: {name: "stacksave"}, StackRestore: {name: "stackrestore"},
	AddPair: {name: "addpair"}, SubPair: {name: "subpair"}, CmpPair: {name: "cmppair"},
	SMulWide: {"smulwide", commutative}, UMulWide: {"umulwide", commutative},
	FJoin: {name: "fjoin"}, FHalf: {name: "fhalf"}, Extract: {name: "extract"},

	Jump: {name: "jump"}, Branch: {name: "branch"}, Switch: {name: "switch"}, JumpTable: {name: "jumptable"},
	Return: {name: "return"}, Unreachable: {name: "unreachable"},
}

func (op Op) String() string { return opInfos[op].name }

// IsLeaf reports whether op is a constant, an address or a parameter.
func (op Op) IsLeaf() bool { return op >= Const && op <= Arg }

// IsTerminator reports whether op ends a block.
func (op Op) IsTerminator() bool { return op >= Jump && op <= Unreachable }

// IsCommutative reports whether op's two arguments may be exchanged.
func (op Op) IsCommutative() bool { return opInfos[op].traits&commutative != 0 }

// IsAssociative reports whether a chain of op may be regrouped, once NoWrap is cleared.
func (op Op) IsAssociative() bool { return opInfos[op].traits&associative != 0 }

// IsDivision reports whether op is an integer quotient or remainder.
func (op Op) IsDivision() bool { return op >= SDiv && op <= URem }

// IsShift reports whether op is a shift or a rotation.
func (op Op) IsShift() bool { return op >= Shl && op <= RotR }

// ConcernsFrame reports whether op reads or changes the state of its function's frame.
func (op Op) ConcernsFrame() bool {
	return op == Alloca || op == StackSave || op == StackRestore || op == ReturnAddress || op == FrameAddress
}
