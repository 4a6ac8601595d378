package x86

import "github.com/hoistcc/hoist/backend/internal/mir"

// An instruction's Aux is the size of its operands in bytes.
//
// In a Name, ? stands for the suffix of that size, # for the s or d of a float
// of that size, and @ for the condition. Formats have these verbs beside mir's:
//
//	%D %A %B   the def, and the first and second use, at the operand size
//	%b %w %l   the first use as a byte, a word or a long
//	%s         the def as a byte
//	%m         the address
//	%y         Sym
//	%t         Target
//	%j         the label of jump table number Imm

// sized returns an instruction whose operands have a size.
func sized(op *mir.Opcode, size int32, def mir.Reg, uses ...mir.Reg) *mir.Instr {
	in := mir.New(op, def, uses...)
	in.Aux = size
	return in
}

// A family is one operation in each of its forms, which are named for the
// destination and the source: a register, an immediate or memory. A form that
// the operation lacks is nil.
type family struct {
	rr, ri, rm, mr, mi *mir.Opcode
	mr8                *mir.Opcode // mr for a byte
}

func (f *family) forms() []*mir.Opcode {
	var forms []*mir.Opcode
	for _, op := range []*mir.Opcode{f.rr, f.ri, f.rm, f.mr, f.mi, f.mr8} {
		if op != nil {
			forms = append(forms, op)
		}
	}
	return forms
}

// toMemory returns the form that has a register of a size as its source.
func (f *family) toMemory(size int32) *mir.Opcode {
	if size == 1 {
		return f.mr8
	}
	return f.mr
}

const (
	loadLatency = 4
	updates     = mir.Loads | mir.Stores | mir.SetsFlags
)

var firstIsByte = []mir.RegSet{byteRegs}

func arithmetic(name string, traits mir.Traits) *family {
	return &family{
		rr:  &mir.Opcode{Name: name, Format: "%B, %D", Traits: mir.SetsFlags | traits, Tied: 1},
		ri:  &mir.Opcode{Name: name, Format: "$%i, %D", Traits: mir.SetsFlags, Tied: 1},
		rm:  &mir.Opcode{Name: name, Format: "%m, %D", Traits: mir.SetsFlags | mir.Loads, Tied: 1, Latency: loadLatency},
		mr:  &mir.Opcode{Name: name, Format: "%A, %m", Traits: updates},
		mr8: &mir.Opcode{Name: name, Format: "%A, %m", Traits: updates, UseRegs: firstIsByte},
		mi:  &mir.Opcode{Name: name, Format: "$%i, %m", Traits: updates},
	}
}

// shift returns a family whose second register is always cx.
func shift(name string) *family {
	return &family{
		rr: &mir.Opcode{Name: name, Format: "%%cl, %D", Traits: mir.SetsFlags, Tied: 1},
		ri: &mir.Opcode{Name: name, Format: "$%i, %D", Traits: mir.SetsFlags, Tied: 1},
		mi: &mir.Opcode{Name: name, Format: "$%i, %m", Traits: updates},
	}
}

// conversion returns a family with one operand, which source formats.
func conversion(name, source string, latency int, regs ...mir.RegSet) *family {
	return &family{
		rr: &mir.Opcode{Name: name, Format: source + ", %D", Traits: mir.PrefersTied, Latency: latency, UseRegs: regs},
		rm: &mir.Opcode{Name: name, Format: "%m, %D", Traits: mir.Loads, Latency: latency + loadLatency - 1},
	}
}

// accumulating returns a family whose other operands and results are in ax and dx.
func accumulating(name string, latency int) *family {
	return &family{
		rr: &mir.Opcode{Name: name, Format: "%A", Traits: mir.SetsFlags, Latency: latency},
		rm: &mir.Opcode{Name: name, Format: "%m", Traits: mir.SetsFlags | mir.Loads, Latency: latency + loadLatency},
	}
}

func floating(name string, traits mir.Traits, latency int) *family {
	return &family{
		rr: &mir.Opcode{Name: name, Format: "%B, %D", Traits: traits, Tied: 1, Latency: latency},
		rm: &mir.Opcode{Name: name, Format: "%m, %D", Traits: mir.Loads, Tied: 1, Latency: latency + loadLatency},
	}
}

func comparing(name string) *family {
	return &family{
		rr: &mir.Opcode{Name: name, Format: "%B, %A", Traits: mir.SetsFlags},
		ri: &mir.Opcode{Name: name, Format: "$%i, %A", Traits: mir.SetsFlags},
		rm: &mir.Opcode{Name: name, Format: "%m, %A", Traits: mir.SetsFlags | mir.Loads},
		mr: &mir.Opcode{Name: name, Format: "%A, %m", Traits: mir.SetsFlags | mir.Loads},
		mi: &mir.Opcode{Name: name, Format: "$%i, %m", Traits: mir.SetsFlags | mir.Loads},
	}
}

// Moves and conversions.
var (
	mov = &family{
		rr:  &mir.Opcode{Name: "mov?", Format: "%A, %D"},
		ri:  &mir.Opcode{Name: "mov?", Format: "$%i, %D"},
		rm:  &mir.Opcode{Name: "mov?", Format: "%m, %D", Traits: mir.Loads, Latency: loadLatency},
		mr:  &mir.Opcode{Name: "mov?", Format: "%A, %m", Traits: mir.Stores},
		mr8: &mir.Opcode{Name: "mov?", Format: "%A, %m", Traits: mir.Stores, UseRegs: firstIsByte},
		mi:  &mir.Opcode{Name: "mov?", Format: "$%i, %m", Traits: mir.Stores},
	}
	movFloat = &family{
		rr: &mir.Opcode{Name: "movaps", Format: "%u0, %d0"},
		rm: &mir.Opcode{Name: "movs#", Format: "%m, %d0", Traits: mir.Loads, Latency: loadLatency},
		mr: &mir.Opcode{Name: "movs#", Format: "%u0, %m", Traits: mir.Stores},
	}
	movVector = &family{
		rm: &mir.Opcode{Name: "movups", Format: "%m, %d0", Traits: mir.Loads, Latency: loadLatency},
		mr: &mir.Opcode{Name: "movups", Format: "%u0, %m", Traits: mir.Stores},
	}

	zero         = &mir.Opcode{Name: "xor?", Format: "%D, %D", Traits: mir.SetsFlags}
	zeroFloat    = &mir.Opcode{Name: "xorps", Format: "%d0, %d0"}
	loadLiteral  = &mir.Opcode{Name: "movs#", Format: "%m, %d0", Latency: loadLatency}
	lea          = &mir.Opcode{Name: "lea?", Format: "%m, %D", Traits: mir.Addresses}
	movAddress   = &mir.Opcode{Name: "movl", Format: "$%m, %d0", Traits: mir.Addresses}
	storeAddress = &mir.Opcode{Name: "movl", Format: "$%y, %m", Traits: mir.Stores}
	loadGOT      = &mir.Opcode{Name: "movq", Format: "%y@GOTPCREL(%%rip), %d0"}
	tableAddress = &mir.Opcode{Name: "leaq", Format: "%j(%%rip), %d0"}

	movzb = conversion("movzb?", "%b", 1, byteRegs)
	movsb = conversion("movsb?", "%b", 1, byteRegs)
	movzw = conversion("movzw?", "%w", 1)
	movsw = conversion("movsw?", "%w", 1)
	movzl = conversion("mov?", "%l", 1)
	movsl = conversion("movsl?", "%l", 1)

	// The size of these is that of the integer.
	intToSingle = conversion("cvtsi2ss?", "%A", 5)
	intToDouble = conversion("cvtsi2sd?", "%A", 5)
	singleToInt = conversion("cvttss2si", "%A", 5)
	doubleToInt = conversion("cvttsd2si", "%A", 5)
	moveBits    = &mir.Opcode{Name: "movd", Format: "%A, %D", Latency: 2}

	singleToDouble = conversion("cvtss2sd", "%A", 4)
	doubleToSingle = conversion("cvtsd2ss", "%A", 4)
)

// prefetches are in order of the levels of cache that they pass by.
var prefetches = [...]*mir.Opcode{hint("prefetcht0"), hint("prefetcht1"), hint("prefetcht2"), hint("prefetchnta")}

func hint(name string) *mir.Opcode { return &mir.Opcode{Name: name, Format: "%m", Traits: mir.Hints} }

// Integer arithmetic.
var (
	add = arithmetic("add?", mir.Commutes)
	sub = arithmetic("sub?", 0)
	and = arithmetic("and?", mir.Commutes)
	or  = arithmetic("or?", mir.Commutes)
	xor = arithmetic("xor?", mir.Commutes)
	adc = arithmetic("adc?", 0).readingFlags()
	sbb = arithmetic("sbb?", 0).readingFlags()

	// sum becomes add if its result shares a register with an operand, and otherwise lea.
	sum = &family{
		rr: &mir.Opcode{Name: "sum", Traits: mir.SetsFlags | mir.Commutes | mir.PrefersTied},
		ri: &mir.Opcode{Name: "sum", Traits: mir.SetsFlags | mir.PrefersTied},
		rm: add.rm, mr: add.mr, mr8: add.mr8, mi: add.mi,
	}

	imul = &family{
		rr: &mir.Opcode{Name: "imul?", Format: "%B, %D", Traits: mir.SetsFlags | mir.Commutes, Tied: 1, Latency: 3},
		ri: &mir.Opcode{Name: "imul?", Format: "$%i, %A, %D", Traits: mir.SetsFlags, Latency: 3},
		rm: &mir.Opcode{Name: "imul?", Format: "%m, %D", Traits: mir.SetsFlags | mir.Loads, Tied: 1, Latency: 3 + loadLatency},
	}
	imulMemory = &mir.Opcode{Name: "imul?", Format: "$%i, %m, %D", Traits: mir.SetsFlags | mir.Loads, Latency: 3 + loadLatency}

	shl = shift("shl?")
	shr = shift("shr?")
	sar = shift("sar?")
	ror = shift("ror?")
	rol = shift("rol?")
	// shrd fills its result with bits of the second use.
	shrd = &mir.Opcode{Name: "shrd?", Format: "$%i, %B, %D", Traits: mir.SetsFlags, Tied: 1, Latency: 3}

	neg   = &mir.Opcode{Name: "neg?", Format: "%D", Traits: mir.SetsFlags, Tied: 1}
	not   = &mir.Opcode{Name: "not?", Format: "%D", Tied: 1}
	bswap = &mir.Opcode{Name: "bswap", Format: "%D", Tied: 1}
	bsr   = &mir.Opcode{Name: "bsr?", Format: "%A, %D", Traits: mir.SetsFlags | mir.PrefersTied, Latency: 3}
	// With the prefix, newer processors run the faster tzcnt.
	bsf = &mir.Opcode{Name: "rep bsf?", Format: "%A, %D", Traits: mir.SetsFlags | mir.PrefersTied, Latency: 3}

	mulSigned   = accumulating("imul?", 4)
	mulUnsigned = accumulating("mul?", 4)
	divSigned   = accumulating("idiv?", 24)
	divUnsigned = accumulating("div?", 24)
	cltd        = &mir.Opcode{Name: "cltd"}
	cqto        = &mir.Opcode{Name: "cqto"}

	addPair = pairArithmetic("addpair")
	subPair = pairArithmetic("subpair")
)

func (f *family) readingFlags() *family {
	for _, op := range f.forms() {
		op.Traits |= mir.ReadsFlags
	}
	return f
}

// pairArithmetic returns a family that works on two registers, with a carry
// between them. Its immediate has 64 bits.
func pairArithmetic(name string) *family {
	const secondHighHalf = 1 << 3
	return &family{
		rr: &mir.Opcode{Name: name, Traits: mir.SetsFlags, Tied: 2, Apart: []uint8{secondHighHalf}, Latency: 2},
		ri: &mir.Opcode{Name: name, Traits: mir.SetsFlags, Tied: 2, Latency: 2},
	}
}

// Floating-point arithmetic.
var (
	addFloat = floating("adds#", mir.Commutes, 4)
	subFloat = floating("subs#", 0, 4)
	mulFloat = floating("muls#", mir.Commutes, 4)
	divFloat = floating("divs#", 0, 13)
	minFloat = floating("mins#", 0, 4)
	maxFloat = floating("maxs#", 0, 4)
	// These two give a mask of ones or of zeros.
	equalFloat   = floating("cmpeqs#", mir.Commutes, 4)
	unequalFloat = floating("cmpneqs#", mir.Commutes, 4)

	andps    = &mir.Opcode{Name: "andps", Format: "%u1, %d0", Traits: mir.Commutes, Tied: 1}
	xorps    = &mir.Opcode{Name: "xorps", Format: "%u1, %d0", Traits: mir.Commutes, Tied: 1}
	unpcklps = &mir.Opcode{Name: "unpcklps", Format: "%u1, %d0", Tied: 1}
	pshufd   = &mir.Opcode{Name: "pshufd", Format: "$%i, %u0, %d0"}

	pushX87    = &mir.Opcode{Name: "flds", Format: "%m", Traits: mir.Loads | mir.Pinned}
	pushX87F64 = &mir.Opcode{Name: "fldl", Format: "%m", Traits: mir.Loads | mir.Pinned}
	popX87     = &mir.Opcode{Name: "fstps", Format: "%m", Traits: mir.Stores | mir.Pinned}
	popX87F64  = &mir.Opcode{Name: "fstpl", Format: "%m", Traits: mir.Stores | mir.Pinned}
	dropX87    = &mir.Opcode{Name: "fstp", Format: "%%st(0)", Traits: mir.Pinned}
)

// Comparisons, and the instructions that read their flags.
var (
	compare      = comparing("cmp?")
	test         = comparing("test?")
	compareFloat = comparing("ucomis#")
	testBit      = &mir.Opcode{Name: "bt?", Format: "%B, %A", Traits: mir.SetsFlags}
	// comparePair subtracts one pair from another. The high half of the first is in ax, which it changes.
	comparePair = &family{
		rr: &mir.Opcode{Name: "cmppair", Traits: mir.SetsFlags},
		ri: &mir.Opcode{Name: "cmppair", Traits: mir.SetsFlags},
	}

	jcc   = &mir.Opcode{Name: "j@", Format: "%t", Traits: mir.Terminates | mir.Branches | mir.ReadsFlags}
	setcc = &mir.Opcode{Name: "set@", Format: "%s", Traits: mir.ReadsFlags}
	cmov  = &mir.Opcode{Name: "cmov@", Format: "%B, %D", Traits: mir.ReadsFlags, Tied: 1}
)

// Calls and frames. The Aux of a call is the bytes that the callee pops.
var (
	call             = &mir.Opcode{Name: "call", Format: "%y", Traits: mir.Calls}
	callIndirect     = &mir.Opcode{Name: "call", Format: "*%u0", Traits: mir.Calls}
	tailCall         = &mir.Opcode{Name: "jmp", Format: "%y", Traits: mir.Terminates | mir.Returns}
	tailCallIndirect = &mir.Opcode{Name: "jmp", Format: "*%u0", Traits: mir.Terminates | mir.Returns, UseRegs: []mir.RegSet{scratchRegs}}
	ret              = &mir.Opcode{Name: "ret", Traits: mir.Terminates | mir.Returns}
	retPopping       = &mir.Opcode{Name: "ret", Format: "$%i", Traits: mir.Terminates | mir.Returns}

	jumpRelative = &mir.Opcode{Name: "jmp", Format: "*%u0", Traits: mir.Terminates}
	jumpAbsolute = &mir.Opcode{Name: "jmp", Format: "*%j(,%u0,4)", Traits: mir.Terminates}

	push        = &mir.Opcode{Name: "push?", Format: "%u0", Traits: mir.Pinned}
	pop         = &mir.Opcode{Name: "pop?", Format: "%d0", Traits: mir.Pinned}
	moveStack   = &mir.Opcode{Name: "mov", Format: "%u0, %d0", Traits: mir.Pinned}
	growStack   = &mir.Opcode{Name: "sub?", Format: "$%i, %d0", Traits: mir.Pinned | mir.SetsFlags}
	shrinkStack = &mir.Opcode{Name: "add?", Format: "$%i, %d0", Traits: mir.Pinned | mir.SetsFlags}
)
