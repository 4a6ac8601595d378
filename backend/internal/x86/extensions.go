package x86

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// dropExtensions makes use of the registers whose upper halves are clear. Their
// zero extensions go or become copies, which addresses then bypass.
func dropExtensions(f *mir.Func) {
	dirtyIn := findDirty(f)
	for _, b := range f.Blocks {
		dirty := dirtyIn[b.ID]
		var copies []*mir.Instr // whose two registers still hold the same 64 bits
		b.Instrs = slices.DeleteFunc(b.Instrs, func(in *mir.Instr) bool {
			clean := (in.Op == mov.rr || in.Op == movzl.rr) && !dirty.Has(in.Uses[0])
			if clean && in.Defs[0] == in.Uses[0] {
				return true
			}
			dirty, copies = dirtyAfter(in, dirty), bypass(in, copies)
			if clean {
				in.Aux, copies = 4, append(copies, in)
			}
			return false
		})
	}
}

// bypass makes the address of in use the sources of copies, and returns the copies that outlast in.
func bypass(in *mir.Instr, copies []*mir.Instr) []*mir.Instr {
	address := in.Uses[len(in.Operands()):]
	return slices.DeleteFunc(copies, func(c *mir.Instr) bool {
		if at := slices.Index(address, c.Defs[0]); at >= 0 {
			address[at] = c.Uses[0]
		}
		return in.Writes()&mir.SetOf(c.Defs[0], c.Uses[0]) != 0
	})
}

// findDirty returns, by block ID, the registers that may have upper bits at the start.
func findDirty(f *mir.Func) []mir.RegSet {
	dirtyIn := make([]mir.RegSet, f.NumBlocks())
	dirtyIn[f.Blocks[0].ID] = ^mir.RegSet(0)
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			dirty := dirtyIn[b.ID]
			for _, in := range b.Instrs {
				dirty = dirtyAfter(in, dirty)
			}
			for _, s := range b.Succs {
				changed = changed || dirty&^dirtyIn[s.ID] != 0
				dirtyIn[s.ID] |= dirty
			}
		}
	}
	return dirtyIn
}

func dirtyAfter(in *mir.Instr, dirty mir.RegSet) mir.RegSet {
	switch {
	case in.Op == setcc:
		return dirty
	case in.Op == bsf, in.Op == bsr, in.Op.Is(mir.Calls): // a scan of 0 leaves the register alone
	case in.Aux == 4, in.Op == mov.rr && !dirty.Has(in.Uses[0]):
		return dirty &^ mir.SetOf(in.Defs...)
	}
	return dirty | in.Writes()
}
