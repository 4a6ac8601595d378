package mir

import "slices"

// LiveBefore returns the machine's registers that are live before in, given those live after it.
func (in *Instr) LiveBefore(after RegSet) RegSet {
	if !in.Predicated {
		after &^= in.Writes()
	}
	return after | in.Reads()
}

// Liveness tells, after allocation, which registers are live at the ends of blocks.
type Liveness struct{ in []RegSet }

// Liveness analyses an allocated function. A saved register counts as live
// only once the frame's code is there to read it.
func (f *Func) Liveness() Liveness {
	l := Liveness{make([]RegSet, f.numBlocks)}
	needs, keeps := make([]RegSet, f.numBlocks), make([]RegSet, f.numBlocks)
	for _, b := range f.Blocks {
		keeps[b.ID] = ^RegSet(0)
		for _, in := range slices.Backward(b.Instrs) {
			needs[b.ID], keeps[b.ID] = in.LiveBefore(needs[b.ID]), in.LiveBefore(keeps[b.ID])
		}
	}
	for changed := true; changed; {
		changed = false
		for _, b := range slices.Backward(f.Blocks) {
			live := needs[b.ID] | keeps[b.ID]&l.Out(b)
			changed = changed || live != l.in[b.ID]
			l.in[b.ID] = live
		}
	}
	return l
}

// In returns the registers that are live at the start of b.
func (l Liveness) In(b *Block) RegSet { return l.in[b.ID] }

// Out returns the registers that are live at the end of b.
func (l Liveness) Out(b *Block) RegSet {
	var live RegSet
	for _, s := range b.Succs {
		live |= l.in[s.ID]
	}
	return live
}

// After returns, for each instruction of b, the registers that are live after it.
func (l Liveness) After(b *Block) []RegSet { return b.LiveAfter(l.Out(b)) }

// LiveAfter is Liveness.After, given the registers that are live at the end of b.
func (b *Block) LiveAfter(live RegSet) []RegSet {
	after := make([]RegSet, len(b.Instrs))
	for i, in := range slices.Backward(b.Instrs) {
		after[i], live = live, in.LiveBefore(live)
	}
	return after
}

// RewriteSome is Rewrite for the few instructions that are wanted, in an
// allocated function. It tells expand which registers are live after each.
func (f *Func) RewriteSome(wanted func(*Instr) bool, expand func(out []*Instr, in *Instr, live RegSet) []*Instr) {
	if !slices.ContainsFunc(f.Blocks, func(b *Block) bool { return slices.ContainsFunc(b.Instrs, wanted) }) {
		return
	}
	liveness := f.Liveness()
	for _, b := range f.Blocks {
		var out []*Instr
		for i, live := range liveness.After(b) {
			if in := b.Instrs[i]; wanted(in) {
				out = expand(out, in, live)
			} else {
				out = append(out, in)
			}
		}
		b.Instrs = out
	}
}
