package allocator

import (
	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// separateWebs gives a register of its own to each set of defs and uses that
// has no value in common with the other mentions of its register.
func (a *allocator) separateWebs() {
	ranges := live.Find(a.f, nil)
	if len(ranges.CrowdedOut) > 0 {
		return
	}
	webs := findWebs(a.f, ranges)
	names, taken := make([]mir.Reg, len(webs.parent)), make([]bool, a.f.NumRegs())
	next := 0
	rename := func(r mir.Reg) mir.Reg {
		web := webs.find(webs.ofMention[next])
		next++
		switch {
		case names[web] != mir.NoReg:
		case !taken[r] || a.regs[r].role == parked:
			names[web], taken[r] = r, true
		default:
			names[web] = a.newReg(a.f.TypeOf(r), a.regs[r].role)
			a.regs[names[web]].retreat = a.regs[r].retreat
		}
		return names[web]
	}
	for in := range a.f.Instrs() {
		renameAll(in.Uses, rename)
		renameAll(in.Defs, rename)
	}
}

// webs is a union-find structure over defs and the entries of blocks.
type webs struct {
	parent    []int32
	ofMention []int32 // for each virtual operand, in order, with an instruction's uses before its defs
}

func findWebs(f *mir.Func, ranges *live.Ranges) *webs {
	w := &webs{}
	atEntry := make([]int32, f.NumBlocks())
	for _, b := range f.Blocks {
		atEntry[b.ID] = int32(len(w.parent))
		for range ranges.In[b.ID] {
			w.add()
		}
	}
	current := make([]int32, f.NumRegs())
	for _, b := range f.Blocks {
		for i, r := range ranges.In[b.ID] {
			current[r] = atEntry[b.ID] + int32(i)
		}
		for _, in := range b.Instrs {
			for _, r := range in.Uses {
				if r.IsVirtual() {
					w.ofMention = append(w.ofMention, current[r])
				}
			}
			for _, r := range in.Defs {
				if r.IsVirtual() {
					current[r] = w.add()
					w.ofMention = append(w.ofMention, current[r])
				}
			}
		}
		for _, next := range b.Succs {
			for i, r := range ranges.In[next.ID] {
				w.parent[w.find(atEntry[next.ID]+int32(i))] = w.find(current[r])
			}
		}
	}
	return w
}

func (w *webs) add() int32 {
	w.parent = append(w.parent, int32(len(w.parent)))
	return int32(len(w.parent) - 1)
}

func (w *webs) find(i int32) int32 {
	for w.parent[i] != i {
		w.parent[i] = w.parent[w.parent[i]]
		i = w.parent[i]
	}
	return i
}
