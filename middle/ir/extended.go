package ir

// The IR has no type for x87's 80-bit numbers. They stay in memory, and calls of
// these functions, which the x86 back end expands in place, work on them. All
// arguments are addresses: that of the result, and then those of the operands.
const (
	ExtendedAdd = "x87.add"
	ExtendedSub = "x87.sub"
	ExtendedMul = "x87.mul"
	ExtendedDiv = "x87.div"
	ExtendedNeg = "x87.neg"
	ExtendedAbs = "x87.abs"
	// ExtendedCompare gives two bytes: whether the first is greater, and whether it is greater or equal.
	ExtendedCompare = "x87.compare"
	// ExtendedFrom and ExtendedTo are followed by i64, f32 or f64. The result
	// needs room for an 80-bit number in either case.
	ExtendedFrom = "x87.from."
	ExtendedTo   = "x87.to."
)
