package x86

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Until allocation, a comparison and the reader of its flags are one
// instruction. It has the reader's def and uses, then the comparison's uses, and
// everything else from the comparison.

// Conditions beyond the IR's.
const (
	negative = mir.FirstTargetCond + iota
	notNegative
	floatEqual // zero, and no parity; only a branch can test this pair
	floatUnequal
)

// A reader is a use for a comparison.
type reader uint8

const (
	branching reader = iota
	setting          // its def is 0 or 1
	// These give the second use if the condition holds, and otherwise the first.
	choosing32
	choosing64
)

var readers = [...]mir.Opcode{
	branching:  {Name: "branch", Traits: mir.Terminates | mir.Branches},
	setting:    {Name: "set", DefRegs: firstIsByte, Latency: 2},
	choosing32: {Name: "choose", Traits: mir.PrefersTied, Latency: 2},
	choosing64: {Name: "choose", Traits: mir.PrefersTied, Latency: 2},
}

func (r reader) numUses() int {
	if r >= choosing32 {
		return 2
	}
	return 0
}

type fusion struct {
	reader     reader
	comparison *mir.Opcode
}

var fusedOpcodes, fusions = fuseOpcodes()

func fuseOpcodes() (map[fusion]*mir.Opcode, map[*mir.Opcode]fusion) {
	opcodes, parts := map[fusion]*mir.Opcode{}, map[*mir.Opcode]fusion{}
	for _, comparison := range slices.Concat(compare.forms(), test.forms(), compareFloat.forms(), comparePair.forms(), []*mir.Opcode{testBit}) {
		for r, op := range readers {
			op.Name += "." + comparison.Name
			op.Traits |= comparison.Traits
			f := fusion{reader(r), comparison}
			opcodes[f], parts[&op] = &op, f
		}
	}
	return opcodes, parts
}

// fuse turns a comparison into the instruction that also does what r does.
func fuse(in *mir.Instr, r reader, defs, uses []mir.Reg) *mir.Instr {
	in.Op, in.Defs, in.Uses = fusedOpcodes[fusion{r, in.Op}], defs, slices.Concat(uses, in.Uses)
	return in
}

// split returns the comparison of a fused instruction, and the uses of its reader.
func (f fusion) split(in *mir.Instr) (comparison *mir.Instr, uses []mir.Reg) {
	comparison, n := in.Clone(), f.reader.numUses()
	comparison.Op, comparison.Defs, comparison.Uses = f.comparison, nil, comparison.Uses[n:]
	return comparison, in.Uses[:n]
}
