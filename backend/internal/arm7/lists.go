package arm7

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A Lister makes ldm and stm of neighbouring accesses: n words then take n+2 or
// n+1 cycles, and not 3n or 2n. It works on an allocated function that has no
// frame yet, and renames loaded values so that their registers ascend.
type Lister struct {
	Updater
	// Add returns the instruction, and its cycles, that sets to = base + offset; or nil.
	Add func(to, base mir.Reg, offset int64) (*mir.Instr, int)
	// AlwaysAdvances says that a list advances its base, unless it loads it.
	AlwaysAdvances bool
}

const (
	longestList = 8
	// hotEnough is the frequency from which a list pays for saving another register.
	hotEnough = 4
)

type listMaker struct {
	*Lister
	f      *mir.Func
	block  *mir.Block
	out    mir.RegSet   // live at the end of the block
	after  []mir.RegSet // live after each instruction
	usable mir.RegSet
	spent  *mir.Instr // an update that lists have left nothing to do
}

// FormLists works through a function.
func (l *Lister) FormLists(f *mir.Func) {
	const longestBlock = 2000 // each list made costs a walk over its block
	live, paid := f.Liveness(), ^f.Machine.Saved
	for in := range f.Instrs() {
		paid |= in.Writes()
	}
	for _, b := range f.Blocks {
		m := &listMaker{Lister: l, f: f, block: b, out: live.Out(b), usable: f.Machine.General}
		if b.Frameless {
			m.usable &^= f.Machine.Saved
		} else if b.Freq < hotEnough {
			m.usable &= paid
		}
		for i := 0; i < len(b.Instrs) && len(b.Instrs) <= longestBlock; i++ {
			if in := b.Instrs[i]; (in.Op == Ldr || in.Op == Str) && isPlain(in) {
				m.tryAt(i)
			}
		}
	}
}

func isPlain(in *mir.Instr) bool { return !in.Mem.Volatile && !in.Addr.HasIndex }

func sameBase(a, b *mir.Instr) bool { return a.Base() == b.Base() && a.Addr.Slot == b.Addr.Slot }

// independent reports whether, as far as memory goes, a load of a word may move up
// across b, or a store of one down across it. The base of a is the same at both.
func independent(a, b *mir.Instr) bool {
	switch {
	case b.Op.Is(mir.Calls|mir.Pinned) || b.Mem.Volatile:
		return false
	case !b.Op.Is(mir.Stores) && (!b.Op.Is(mir.Loads) || !a.Op.Is(mir.Stores)):
		return true
	case sameBase(a, b) && !b.Addr.HasIndex:
		return b.Addr.Offset >= a.Addr.Offset+4 || b.Addr.Offset+4 <= a.Addr.Offset
	}
	return a.Addr.Slot.IsApartFrom(b.Addr.Slot) ||
		// A store may give allocated memory a new type, so two stores cannot go by their tags.
		a.Op.Is(mir.Stores) != b.Op.Is(mir.Stores) && !a.Mem.Tag.MayOverlap(b.Mem.Tag)
}

// neighbours returns, by ascending address, the places of a run of accesses like
// that at first, which is among them and comes first in the block.
func (m *listMaker) neighbours(first int) []int {
	code, lead := m.block.Instrs, m.block.Instrs[first]
	found := []int{first}
	for i := first + 1; i < min(len(code), first+farthest) && !code[i-1].Writes().Has(lead.Base()); i++ {
		in := code[i]
		if in.Op == lead.Op && isPlain(in) && sameBase(in, lead) &&
			(in.Op == Str || !slices.ContainsFunc(code[first:i], func(b *mir.Instr) bool { return !independent(in, b) })) {
			found = append(found, i)
		}
	}
	at := func(offset int64) int {
		return slices.IndexFunc(found, func(i int) bool { return code[i].Addr.Offset == offset })
	}
	run, offset := []int(nil), lead.Addr.Offset
	for n := 1; n < longestList && at(offset-4) >= 0; n++ {
		offset -= 4
	}
	for ; len(run) < longestList && at(offset) >= 0; offset += 4 {
		run = append(run, found[at(offset)])
	}
	return run
}

func (m *listMaker) tryAt(first int) {
	for run := m.neighbours(first); len(run) > 1; run = run[:len(run)-1] {
		if m.after == nil {
			m.after = m.block.LiveAfter(m.out)
		}
		var made bool
		if m.block.Instrs[first].Op == Ldr {
			made = m.loads(run)
		} else {
			made = m.stores(run)
		}
		if made {
			m.block.Instrs, m.after = slices.DeleteFunc(m.block.Instrs, func(in *mir.Instr) bool { return in == nil || in == m.spent }), nil
			return
		}
	}
}

// loads makes one list of a run of loads, at the place of the earliest.
func (m *listMaker) loads(run []int) bool {
	code, start := m.block.Instrs, slices.Min(run)
	lowest, base := code[run[0]], code[run[0]].Base()
	chosen := m.ascending(run)
	if chosen == nil {
		return false
	}
	regs := mir.SetOf(chosen...)
	var list []*mir.Instr
	switch address, cycles := m.addressOf(regs.First(), lowest); {
	case !regs.Has(base) && m.advances(lowest, start, run):
		list = append(list, Transfer(LoadWords, base, regs))
	case lowest.Addr.Offset == 0 && base != mir.NoReg && (!m.AlwaysAdvances || regs.Has(base)):
		list = append(list, transferList(loadList, base, regs))
	case address != nil && cycles+2 < 2*len(run):
		list = append(list, address, transferList(loadList, regs.First(), regs))
	default:
		return false
	}
	for n, i := range run {
		m.rename(i, chosen[n])
	}
	m.replace(run, start, list)
	return true
}

// stores makes one list of a run of stores, at the place of the latest.
func (m *listMaker) stores(run []int) bool {
	code, end := m.block.Instrs, slices.Max(run)
	lowest, base := code[run[0]], code[run[0]].Base()
	var regs mir.RegSet
	for _, i := range run {
		r := code[i].Uses[0]
		disturbs := func(b *mir.Instr) bool { return b.Writes().Has(r) || !independent(code[i], b) }
		if regs>>r != 0 || r == base || slices.ContainsFunc(code[i+1:end+1], disturbs) {
			return false
		}
		regs |= mir.SetOf(r)
	}
	switch free := (m.usable &^ (m.after[end] | regs)).First(); {
	case m.advances(lowest, end, run):
		m.replace(run, end, []*mir.Instr{Transfer(StoreWords, base, regs)})
	case lowest.Addr.Offset == 0 && base != mir.NoReg && !m.AlwaysAdvances:
		m.replace(run, end, []*mir.Instr{transferList(storeList, base, regs)})
	case free == mir.NoReg:
		return false
	default:
		address, cycles := m.addressOf(free, lowest)
		if address == nil || cycles+1 >= len(run) {
			return false
		}
		m.replace(run, end, []*mir.Instr{address, Transfer(StoreWords, free, regs)})
	}
	return true
}

// addressOf is like Add, for the address of an access.
func (m *listMaker) addressOf(to mir.Reg, access *mir.Instr) (*mir.Instr, int) {
	if access.Addr.Slot != nil {
		return mir.New(SlotAddress, to).At(access.Addr, mir.NoReg, mir.NoReg), 1
	}
	return m.Add(to, access.Base(), access.Addr.Offset)
}

func (m *listMaker) replace(run []int, at int, list []*mir.Instr) {
	for _, in := range list {
		in.Pos = m.block.Instrs[at].Pos
	}
	for _, i := range run {
		m.block.Instrs[i] = nil
	}
	m.block.Instrs = slices.Insert(m.block.Instrs, at, list...)
}

// advances reports whether a list at a place may advance its base: nothing reads
// that later, or only accesses do before an update. It then amends those.
func (m *listMaker) advances(lowest *mir.Instr, at int, run []int) bool {
	base, size := lowest.Base(), 4*int64(len(run))
	if base == mir.NoReg || lowest.Addr.Offset != 0 {
		return false
	}
	var crossed []*mir.Instr
	for i := at + 1; m.after[i-1].Has(base); i++ {
		if i == len(m.block.Instrs) {
			return false
		}
		in := m.block.Instrs[i]
		if slices.Contains(run, i) && in.Writes().Has(base) {
			break
		}
		if slices.Contains(run, i) || !in.Reads().Has(base) {
			continue
		}
		if step := m.Step(in); step >= size && step <= 0xff {
			if in.Imm -= size; in.Imm == 0 {
				m.spent = in
			}
			break
		}
		if in.Base() != base || in.Addr.HasIndex || slices.Contains(in.Operands(), base) || !m.Reaches(in, in.Addr.Offset-size) {
			return false
		}
		if crossed = append(crossed, in); in.Writes().Has(base) {
			break
		}
	}
	for _, in := range crossed {
		in.Addr.Offset -= size
	}
	return true
}
