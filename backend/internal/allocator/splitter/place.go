package splitter

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// placeLoads chooses anew where v is out: wherever there is no room for it, and
// from there up to the cheapest set of places to load it.
func (s *splitter) placeLoads(v *value) {
	n := &s.network
	n.reset(len(v.segments))
	for _, seg := range v.segments {
		switch {
		case seg.out && slices.ContainsFunc(s.excess[seg.from:seg.to], func(excess int32) bool { return excess >= 0 }):
			n.add(n.source(), seg.index, infinite)
		case seg.start == afterDef && v.price.Remade:
			n.add(n.source(), seg.index, capacity(s.weightOf(seg)))
		}
		if seg.endsInUse() {
			n.add(seg.index, n.sink(), capacity(seg.useWeight))
		}
		s.addEdges(seg)
	}
	if n.saturate() {
		out := n.largestSourceSide()
		for _, seg := range v.segments {
			s.setOut(seg, out[seg.index])
		}
	}
}

// addEdges adds the ways out of the block. Code on an edge is a little worse
// than code next to a mention, where it may be folded, and much worse if it
// keeps a block alive that would only have jumped.
func (s *splitter) addEdges(seg *segment) {
	for next, weight := range s.successors(seg) {
		if weight *= 1.02; !seg.endsInUse() && wouldVanish(hostOf(seg.block, next.block)) {
			weight *= 1.7
		}
		s.network.add(seg.index, next.index, capacity(weight))
	}
}

// wouldVanish reports whether b only splits an edge, other than one that falls into a loop.
func wouldVanish(b *mir.Block) bool {
	if len(b.Instrs) != 1 || len(b.Preds) != 1 || len(b.Succs) != 1 || len(b.Preds[0].Succs) == 1 {
		return false
	}
	loop := b.Succs[0].Loop
	return loop == nil || loop.Header != b.Succs[0] || loop.Contains(b)
}

// unsaved returns, by segment, whether v's register may hold a value there that
// has not been stored. A store goes wherever that stops being so.
func (s *splitter) unsaved(v *value) []bool {
	n := &s.network
	n.reset(len(v.segments))
	if v.price.Remade {
		return make([]bool, len(v.segments))
	}
	for _, seg := range v.segments {
		if seg.followsRealDef() {
			n.add(n.source(), seg.index, capacity(s.weightOf(seg)))
		}
		if seg.out {
			n.add(seg.index, n.sink(), infinite)
			continue
		}
		if next := seg.sequel(); next != nil {
			n.add(seg.index, next.index, capacity(1.01*s.weightOf(seg)))
		} else {
			s.addEdges(seg)
		}
	}
	if !n.saturate() {
		return make([]bool, len(v.segments))
	}
	return n.smallestSourceSide()
}

func (seg *segment) followsRealDef() bool {
	return seg.start == afterDef && seg.block.Instrs[seg.opener].Op != mir.Undefined
}

// An insertion is a copy that goes before the instruction at a position.
type insertion struct {
	at     int32
	isLoad bool // the stores at a position come first, as they free registers
	instr  *mir.Instr
}

type rewriter struct {
	*splitter
	insertions [][]insertion // by block ID
}

func (s *splitter) rewrite() {
	w := rewriter{s, make([][]insertion, len(s.blocks))}
	for _, v := range s.split {
		if slices.ContainsFunc(v.segments, func(seg *segment) bool { return seg.out }) {
			w.rewriteValue(v)
		}
	}
	for _, b := range s.f.Blocks {
		if list := w.insertions[b.ID]; len(list) > 0 {
			b.Instrs = insertAll(b.Instrs, list)
		}
	}
}

func (w rewriter) rewriteValue(v *value) {
	standIn, unsaved := w.model.StandIn(v.reg), w.unsaved(v)
	insert := func(b *mir.Block, at int32, isLoad bool) {
		in := mir.New(mir.Copy, standIn, v.reg)
		if isLoad {
			in.Defs[0], in.Uses[0] = v.reg, standIn
		}
		in.Pos = b.Instrs[at].Pos
		w.insertions[b.ID] = append(w.insertions[b.ID], insertion{at, isLoad, in})
	}
	for _, seg := range v.segments {
		b, next := seg.block, seg.sequel()
		switch {
		case seg.start == afterDef && seg.out:
			replace(b.Instrs[seg.opener].Defs, v.reg, standIn)
		case seg.followsRealDef() && !unsaved[seg.index] && !v.price.Remade:
			insert(b, seg.opener+1, false)
		}
		switch {
		case !seg.endsInUse():
			for next := range w.successors(seg) {
				if isLoad := seg.out && !next.out; isLoad || unsaved[seg.index] && !unsaved[next.index] {
					if hostOf(b, next.block) == next.block {
						insert(next.block, 0, isLoad)
					} else {
						insert(b, int32(len(b.Instrs)-1), isLoad)
					}
				}
			}
		case seg.out && (next == nil || next.out):
			replace(b.Instrs[seg.closer].Uses, v.reg, standIn)
		case seg.out:
			insert(b, seg.closer, true)
		case next != nil && unsaved[seg.index] && !unsaved[next.index]:
			insert(b, seg.closer, false)
		}
	}
}

func replace(regs []mir.Reg, old, with mir.Reg) {
	for i, r := range regs {
		if r == old {
			regs[i] = with
		}
	}
}

func insertAll(instrs []*mir.Instr, list []insertion) []*mir.Instr {
	rank := func(x insertion) int32 {
		if x.isLoad {
			return 2*x.at + 1
		}
		return 2 * x.at
	}
	slices.SortStableFunc(list, func(x, y insertion) int { return int(rank(x) - rank(y)) })
	out, done := make([]*mir.Instr, 0, len(instrs)+len(list)), int32(0)
	for _, x := range list {
		out, done = append(append(out, instrs[done:x.at]...), x.instr), x.at
	}
	return append(out, instrs[done:]...)
}
