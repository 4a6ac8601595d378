package splitter

import (
	"cmp"
	"iter"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A segment is a stretch of a block in which a value is live and is not mentioned.
type segment struct {
	value     *value
	block     *mir.Block
	beyond    []*segment // those that follow it in other blocks
	from, to  int32      // the points in which it holds a register, if it is not out
	opener    int32      // the position of the instruction that it follows, unless it starts the block
	closer    int32      // the position of the use that ends it, or -1 at the end of the block
	index     int32      // among the value's segments
	start     start
	out       bool
	useWeight float64 // what the use that ends it pays, in loads, if the value stays out
	arriving  float64 // the weight of the loads that bring the value in here

	// The state of the latest search that reached it.
	searched int32
	taken    bool
	pending  float64
}

type start uint8

const (
	atEntry start = iota
	afterDef
	afterUse
)

// A segmenter walks blocks backwards.
type segmenter struct {
	*splitter
	open    []*segment // by register
	opened  []*segment
	storage []segment
}

func (s *splitter) findSegments(ranges *live.Ranges) {
	f := s.f
	s.blocks, s.values = make([]block, f.NumBlocks()), make([]*value, f.NumRegs())
	points := 0
	for _, b := range f.Blocks {
		s.blocks[b.ID] = block{weight: s.model.Weight(b), first: int32(points)}
		points += 2 * len(b.Instrs)
	}
	s.excess = make([]int32, points)
	w := segmenter{splitter: s, open: make([]*segment, f.NumRegs())}
	changes := make([]int32, points+1)
	for _, b := range f.Blocks {
		w.walk(b, ranges.Out[b.ID])
		for _, seg := range s.blocks[b.ID].segments {
			seg.index = int32(len(seg.value.segments))
			seg.value.segments = append(seg.value.segments, seg)
			changes[seg.from]++
			changes[seg.to]--
		}
	}
	passing := int32(0)
	for _, b := range f.Blocks {
		w.link(b)
		info := &s.blocks[b.ID]
		for p := info.first; p < info.first+int32(2*len(b.Instrs)); p++ {
			passing += changes[p]
			s.excess[p] += passing
			info.crowded = info.crowded || s.excess[p] > 0
		}
	}
}

func (s *splitter) competes(r mir.Reg) bool { return r.IsVirtual() && s.model.Bank(r) == s.bank }

func (w *segmenter) walk(b *mir.Block, liveOut []mir.Reg) {
	info := &w.blocks[b.ID]
	w.opened = w.opened[:0]
	for _, r := range liveOut {
		if w.competes(r) {
			w.begin(r, b, info.first+int32(2*len(b.Instrs)), -1)
		}
	}
	var fixed mir.RegSet // the machine's registers that are live
	for i, in := range slices.Backward(b.Instrs) {
		reads := info.first + int32(2*i)
		// A def may have a register that the instruction clobbers.
		lost := (fixed | in.Writes()) & w.usable
		reusable := lost &^ fixed &^ mir.SetOf(in.Defs...)
		w.excess[reads+1] = int32(lost.Len() + max(w.addDefs(b, i)-reusable.Len(), 0) - w.usable.Len())
		fixed = in.LiveBefore(fixed)
		w.excess[reads] = int32((fixed & w.usable).Len() - w.usable.Len())
		w.addUses(b, i)
	}
	for _, seg := range w.opened {
		w.open[seg.value.reg] = nil
	}
	info.segments = slices.Clone(w.opened)
	slices.Reverse(info.segments)
	slices.SortStableFunc(info.segments, func(x, y *segment) int { return cmp.Compare(x.from, y.from) })
}

// addDefs returns the number of defs that compete.
func (w *segmenter) addDefs(b *mir.Block, i int) (count int) {
	in, info := b.Instrs[i], &w.blocks[b.ID]
	for _, r := range in.Defs {
		if !w.competes(r) {
			continue
		}
		count++
		if seg := w.finish(r, afterDef, i, info.first+int32(2*i+2)); seg != nil && in.Op != mir.Undefined {
			v := seg.value
			v.defs, v.pinned = v.defs+info.weight, v.pinned || in.Op.Is(mir.Terminates)
			if v.price.Remade {
				seg.arriving = info.weight
			}
		}
	}
	return count
}

func (w *segmenter) addUses(b *mir.Block, i int) {
	in, reads := b.Instrs[i], w.blocks[b.ID].first+int32(2*i)
	lingering := w.model.Lingering(in)
	direct, share := w.model.Direct(in)
	for j, r := range in.Uses {
		if !w.competes(r) || slices.Contains(in.Uses[:j], r) {
			continue
		}
		until, resume, price := reads, reads+1, w.blocks[b.ID].weight
		if j == direct {
			until, price = until+1, price*share
		} else {
			w.excess[reads]++
			if lingering>>j&1 != 0 {
				w.excess[resume]++
				resume++
			}
		}
		w.finish(r, afterUse, i, resume)
		w.begin(r, b, until, int32(i))
		w.open[r].useWeight = price
	}
}

// begin opens a segment at its end. Unless it is finished, it starts its block.
func (w *segmenter) begin(r mir.Reg, b *mir.Block, to, closer int32) {
	if w.values[r] == nil {
		w.values[r] = &value{reg: r, price: w.model.Price(r)}
	}
	if len(w.storage) == 0 {
		w.storage = make([]segment, 64)
	}
	seg := &w.storage[0]
	*seg = segment{value: w.values[r], block: b, from: w.blocks[b.ID].first, to: to, closer: closer}
	w.storage, w.open[r], w.opened = w.storage[1:], seg, append(w.opened, seg)
}

func (w *segmenter) finish(r mir.Reg, how start, opener int, from int32) *segment {
	seg := w.open[r]
	if seg != nil {
		seg.start, seg.opener, seg.from, w.open[r] = how, int32(opener), from, nil
	}
	return seg
}

func (seg *segment) endsInUse() bool { return seg.closer >= 0 }

// sequel returns the segment that goes on after the use which ends seg, or nil.
func (seg *segment) sequel() *segment {
	if rest := seg.value.segments[seg.index+1:]; len(rest) > 0 && rest[0].start == afterUse {
		return rest[0]
	}
	return nil
}

// successors yields the segments that the value can reach from seg with no
// load, each with the weight of a load on the way there.
func (s *splitter) successors(seg *segment) iter.Seq2[*segment, float64] {
	return func(yield func(*segment, float64) bool) {
		if seg.endsInUse() {
			if next, rest := seg.sequel(), s.weightOf(seg)-seg.useWeight; next != nil && rest > 0 {
				yield(next, rest)
			}
			return
		}
		for _, next := range seg.beyond {
			if !yield(next, s.edgeWeight(seg.block, next.block)) {
				return
			}
		}
	}
}

// link joins the segments that end a block to those that start its successors.
func (w *segmenter) link(b *mir.Block) {
	var ending []*segment
	for _, seg := range w.blocks[b.ID].segments {
		if !seg.endsInUse() {
			w.open[seg.value.reg], ending = seg, append(ending, seg)
		}
	}
	room := min(len(b.Succs), 2)
	storage := make([]*segment, room*len(ending))
	for i, seg := range ending {
		seg.beyond = storage[room*i : room*i : room*(i+1)]
	}
	for _, to := range b.Succs {
		for _, next := range w.blocks[to.ID].segments {
			if next.start != atEntry {
				break
			}
			seg := w.open[next.value.reg]
			seg.beyond = append(seg.beyond, next)
		}
	}
}

// hostOf returns the block that holds the code for an edge.
func hostOf(from, to *mir.Block) *mir.Block {
	if len(to.Preds) == 1 {
		return to
	}
	return from
}

func (s *splitter) edgeWeight(from, to *mir.Block) float64 {
	return s.blocks[hostOf(from, to).ID].weight
}

func (s *splitter) weightOf(seg *segment) float64 { return s.blocks[seg.block.ID].weight }

// setOut moves a value out of its register in a segment, or back.
func (s *splitter) setOut(seg *segment, out bool) {
	if seg.out == out {
		return
	}
	change := int32(1)
	if seg.out = out; out {
		change = -1
	}
	for p := seg.from; p < seg.to; p++ {
		s.excess[p] += change
	}
}
