// Package cycles turns the counts of executed blocks into modelled cycles.
//
// The models have no cache and no wait states. Each is a decoder that gives
// the timing of one instruction; what depends on the path taken comes from the
// counts of the edges between blocks.
package cycles

import (
	"cmp"
	"maps"
	"slices"
)

// A Machine is a processor whose timing is modelled.
type Machine uint8

// The machines.
const (
	ARM7 Machine = iota
	MIPS32
	I386
	AMD64
)

// Model says in a few words what the machine's cycles stand for.
func (m Machine) Model() string {
	switch m {
	case ARM7:
		return "an ARM7TDMI with no wait states"
	case MIPS32:
		return "a single-issue MIPS32 with no cache misses"
	}
	return "one cycle for each instruction"
}

// A Block is a run of instructions that executed as a unit. Only the last can
// jump, or the one before a delay slot. Blocks may overlap.
type Block struct {
	Address, Bytes uint64
	Instructions   int
	Count          uint64
	// Edges counts the runs by the index of the block that came next.
	Edges map[int]uint64
	// Passed counts, by address, the runs in which a conditional load or store
	// took place. One that is not listed is taken to have always done so.
	Passed map[uint64]uint64
}

// A Cost is an exact count of instructions and a modelled count of cycles.
type Cost struct {
	Instructions uint64 `json:"instructions"`
	Cycles       uint64 `json:"cycles"`
}

// Add increases c by d.
func (c *Cost) Add(d Cost) {
	c.Instructions += d.Instructions
	c.Cycles += d.Cycles
}

// A Function is the cost of one function's own instructions, without its callees.
type Function struct {
	Name string `json:"name"`
	Cost
	CodeBytes uint64 `json:"code_bytes"`
}

// A Profile is the cost of one run of a program.
type Profile struct {
	Cost
	// Functions has those that ran, the costliest first. They add up to the whole.
	Functions []Function
	// ByAddress has each instruction that ran.
	ByAddress map[uint64]Cost
}

// A timing is what a decoder knows about one instruction.
type timing struct {
	size   uint64
	cycles uint64 // when it executes; a failed condition takes 1

	conditional, jumps, accessesMemory bool
	// annuls marks a branch whose delay slot executes only if it is taken. The slot then counts as a conditional jump.
	annuls bool

	// loads and reads are sets of registers, on machines where a use must wait for a load.
	loads, reads uint64
}

// A decoder returns the timing of the instruction that code starts with.
type decoder func(code []byte) timing

// Price applies the machine's model to the blocks of one run of an executable.
func (m Machine) Price(executable string, blocks []Block) (*Profile, error) {
	img, err := readImage(executable)
	if err != nil {
		return nil, err
	}
	timings := make([][]timing, len(blocks))
	for i, b := range blocks {
		timings[i] = decodeBlock(m.decoder(img, b.Address), img.code(b.Address, b.Bytes), b.Instructions)
	}

	costs := map[uint64]Cost{}
	charge := func(address uint64, c Cost) {
		c.Add(costs[address])
		costs[address] = c
	}
	for i, b := range blocks {
		if b.Count == 0 {
			continue
		}
		address, last := b.Address, timing{}
		for _, t := range timings[i] {
			executed := timesExecuted(blocks, i, address, t)
			c := Cost{Instructions: b.Count, Cycles: executed*t.cycles + (b.Count - executed)}
			if last.loads&t.reads != 0 {
				c.Cycles += b.Count
			}
			charge(address, c)
			address, last = address+t.size, t
		}
		for next, count := range b.Edges {
			annulled := last.conditional && blocks[next].Address == address
			if last.loads&timings[next][0].reads != 0 && !annulled {
				charge(blocks[next].Address, Cost{Cycles: count})
			}
		}
	}
	return newProfile(img, costs), nil
}

func (m Machine) decoder(img *image, address uint64) decoder {
	switch m {
	case ARM7:
		if img.isThumb(address) {
			return decodeThumb
		}
		return decodeARM
	case MIPS32:
		return mipsDecoder(img.order)
	case I386:
		return x86Decoder(32)
	}
	return x86Decoder(64)
}

// decodeBlock returns the timings of n instructions. Those that are not in
// code, such as the kernel's own, take one cycle.
func decodeBlock(decode decoder, code []byte, n int) []timing {
	timings := make([]timing, n)
	for i := range timings {
		timings[i] = timing{cycles: 1}
		if len(code) > 0 {
			timings[i] = decode(code)
			code = code[min(timings[i].size, uint64(len(code))):]
		}
		if i > 0 && timings[i-1].annuls {
			timings[i].conditional, timings[i].jumps = true, true
		}
	}
	return timings
}

// timesExecuted returns how often an instruction of blocks[i] passed its
// condition. Where the counts cannot tell, it assumes always.
func timesExecuted(blocks []Block, i int, address uint64, t timing) uint64 {
	b := &blocks[i]
	if !t.conditional {
		return b.Count
	}
	if passed, ok := b.Passed[address]; ok && t.accessesMemory {
		return passed
	}
	executed := b.Count
	if t.jumps {
		for next, count := range b.Edges {
			if blocks[next].Address == address+t.size {
				executed -= min(count, executed)
			}
		}
	}
	return executed
}

func newProfile(img *image, byAddress map[uint64]Cost) *Profile {
	p := &Profile{ByAddress: byAddress}
	costs := map[symbol]Cost{}
	for address, c := range byAddress {
		function := img.functionAt(address)
		c.Add(costs[function])
		costs[function] = c
	}
	costliestFirst := func(a, b symbol) int {
		return cmp.Or(cmp.Compare(costs[b].Cycles, costs[a].Cycles), cmp.Compare(a.address, b.address))
	}
	for _, s := range slices.SortedFunc(maps.Keys(costs), costliestFirst) {
		p.Add(costs[s])
		p.Functions = append(p.Functions, Function{Name: s.name, Cost: costs[s], CodeBytes: s.size})
	}
	return p
}
