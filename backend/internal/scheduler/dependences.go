package scheduler

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A region is a run of instructions with the order that they must keep.
type region struct {
	nodes    []node
	regs     []regState // by register
	touched  []mir.Reg
	accesses []int // the nodes that touch memory
}

type node struct {
	in           *mir.Instr
	preds, succs []dependence
	baseWriter   int // the regState.writer of its address's base
}

type dependence struct {
	node    int
	latency int
}

type regState struct {
	writer  int // one more than the node that last wrote it; 0 for none
	readers []int
}

// build finds the dependences among instrs.
func (s *scheduler) build(instrs []*mir.Instr) {
	g := &s.region
	for _, r := range g.touched {
		g.regs[r] = regState{readers: g.regs[r].readers[:0]}
	}
	g.touched, g.accesses = g.touched[:0], g.accesses[:0]
	g.nodes = slices.Grow(g.nodes[:0], len(instrs))[:len(instrs)]
	for i, in := range instrs {
		n := &g.nodes[i]
		*n = node{in: in, preds: n.preds[:0], succs: n.succs[:0], baseWriter: g.regs[in.Base()].writer}
		s.addRegisters(i, in)
		if in.Op.Is(mir.Loads|mir.Stores) && !in.Remat || in.Mem.Volatile {
			for _, j := range g.accesses {
				if s.conflict(&g.nodes[j], n) {
					g.depend(j, i, 1)
				}
			}
			g.accesses = append(g.accesses, i)
		}
	}
	for i, last := 0, len(instrs)-1; i < last; i++ {
		if len(g.nodes[i].succs) == 0 {
			g.depend(i, last, 1)
		}
	}
}

func (g *region) depend(first, second, latency int) {
	if first != second {
		g.nodes[first].succs = append(g.nodes[first].succs, dependence{second, latency})
		g.nodes[second].preds = append(g.nodes[second].preds, dependence{first, latency})
	}
}

func (s *scheduler) addRegisters(i int, in *mir.Instr) {
	g := &s.region
	implicit := in.Clobbers
	if s.allocated {
		implicit = in.Writes() &^ mir.SetOf(in.Defs...)
		if in.Reads().Has(mir.Flags) {
			g.read(i, mir.Flags)
		}
	}
	for j, r := range in.Uses {
		// An update stays below the readers of the old value, so that both can have one register.
		if !s.allocated && (j < in.Op.Tied || slices.ContainsFunc(in.Defs, func(def mir.Reg) bool { return s.copied[[2]mir.Reg{r, def}] })) {
			g.followReaders(i, r)
		}
		g.read(i, r)
	}
	for _, r := range in.Defs {
		g.write(i, r)
	}
	for r := range implicit.All() {
		if s.allocated || !s.usable.Has(r) && r != mir.Flags {
			g.write(i, r)
		}
	}
}

func (g *region) read(i int, r mir.Reg) {
	state := &g.regs[r]
	if state.writer != 0 {
		g.depend(state.writer-1, i, max(g.nodes[state.writer-1].in.Op.Latency, 1))
	}
	state.readers, g.touched = append(state.readers, i), append(g.touched, r)
}

func (g *region) write(i int, r mir.Reg) {
	state := &g.regs[r]
	if state.writer != 0 {
		g.depend(state.writer-1, i, 1)
	}
	g.followReaders(i, r)
	state.writer, state.readers, g.touched = i+1, state.readers[:0], append(g.touched, r)
}

func (g *region) followReaders(i int, r mir.Reg) {
	for _, reader := range g.regs[r].readers {
		g.depend(reader, i, 1)
	}
}

// conflict reports whether two accesses to memory must keep their order.
func (s *scheduler) conflict(first, second *node) bool {
	x, y := first.in, second.in
	switch {
	case x.Mem.Volatile && y.Mem.Volatile:
		return true
	case !x.Op.Is(mir.Stores) && !y.Op.Is(mir.Stores):
		return false
	}
	a, b := x.Addr, y.Addr
	if a.Slot.IsApartFrom(b.Slot) {
		return false
	}
	xSize, ySize := s.bytesTouched(x), s.bytesTouched(y)
	if xSize == 0 || ySize == 0 {
		return true
	}
	if a.Mode == 0 && b.Mode == 0 && !a.HasIndex && !b.HasIndex && a.Slot == b.Slot && a.Sym == b.Sym &&
		x.Base() == y.Base() && first.baseWriter == second.baseWriter && (a.HasBase || a.Slot != nil || a.Sym != nil) {
		return a.Offset < b.Offset+ySize && b.Offset < a.Offset+xSize
	}
	// A store may give allocated memory a new type, so only a load can go by the tags.
	return y.Op.Is(mir.Stores) || x.Mem.Tag.MayOverlap(y.Mem.Tag)
}

// bytesTouched returns the size of an access, or 0 if it may be more than Mem describes.
func (s *scheduler) bytesTouched(in *mir.Instr) int64 {
	if in.Mem.Type == 0 || len(in.Defs) > 1 || in.Op.Is(mir.Stores) && len(in.Operands()) > 1 {
		return 0
	}
	return s.f.Source.Module.Model.Size(in.Mem.Type)
}
