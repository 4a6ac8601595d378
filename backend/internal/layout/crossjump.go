package layout

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// CrossJump merges the equal tails of blocks that jump to one place, or that
// return. Only one of a block's predecessors can fall into it, so the others
// lose no time if they jump a little earlier, into that one's tail. Tails are
// merged at the price of a further jump only in cold code, or for size.
func CrossJump(f *mir.Func, passes mir.Passes) {
	if len(f.Blocks) == 1 || !passes.Runs("crossjump", f.Source) {
		return
	}
	x := &crossJumper{f: f, passes: passes}
	var returns []*mir.Block
	for _, b := range f.Blocks {
		if b.Last().Op.Is(mir.Returns) {
			returns = append(returns, b)
		}
	}
	x.mergeTails(returns, 0)
	f.RemoveUnreachable()
	for i := 0; i < len(f.Blocks); i++ { // the merged tails join the list
		var jumpers []*mir.Block
		for _, p := range f.Blocks[i].Preds {
			if p.Last().Op == mir.Jump && p.Succs[0] == f.Blocks[i] && len(p.Instrs) > 1 {
				jumpers = append(jumpers, p)
			}
		}
		x.mergeTails(jumpers, 1)
	}
	if x.changed {
		Simplify(f)
	}
}

type crossJumper struct {
	f       *mir.Func
	passes  mir.Passes
	changed bool
}

// An ending is what tails must have in common at the least.
type ending struct {
	op            *mir.Opcode
	imm           int64
	address       mir.Address
	reads, writes mir.RegSet
}

// mergeTails merges the tails of blocks, which are compared without their last skip instructions.
func (x *crossJumper) mergeTails(blocks []*mir.Block, skip int) {
	if len(blocks) < 2 {
		return
	}
	slices.SortStableFunc(blocks, func(a, b *mir.Block) int { return cmp.Compare(b.Freq, a.Freq) })
	var groups [][]*mir.Block
	byEnding := map[ending][]int{}
	for _, b := range blocks {
		in := fromEnd(b, skip)
		key := ending{in.Op, in.Imm, in.Addr, in.Reads(), in.Writes()}
		candidates := byEnding[key][:min(len(byEnding[key]), 16)]
		at := slices.IndexFunc(candidates, func(i int) bool { return same(fromEnd(groups[i][0], skip), in) })
		switch {
		case at < 0:
			byEnding[key], groups = append(byEnding[key], len(groups)), append(groups, []*mir.Block{b})
		case x.passes.ForSize() || isCold(x.f, b) || skip > 0 && candidates[at] == 0:
			groups[candidates[at]] = append(groups[candidates[at]], b)
		}
	}
	for _, group := range groups {
		// A jump to a lone return would save nothing, unless more merges behind it.
		if length := commonTail(group, skip); len(group) > 1 && (skip > 0 || length > 1) {
			x.merge(group, length, skip)
		}
	}
}

func fromEnd(b *mir.Block, n int) *mir.Instr { return b.Instrs[len(b.Instrs)-1-n] }

// same reports whether two instructions differ at most in what is known of their memory.
func same(a, b *mir.Instr) bool {
	other := *b
	other.Mem.Tag = a.Mem.Tag
	return a.SameOperation(&other) && slices.Equal(a.Defs, b.Defs) && slices.Equal(a.Uses, b.Uses)
}

// commonTail returns the number of final instructions that the blocks share, the skipped ones included.
func commonTail(blocks []*mir.Block, skip int) int {
	n := skip
	for len(blocks) > 1 && !slices.ContainsFunc(blocks, func(b *mir.Block) bool {
		return n >= len(b.Instrs) || !same(fromEnd(blocks[0], n), fromEnd(b, n))
	}) {
		n++
	}
	return n
}

// merge moves the last instructions of blocks into a new block, to which they jump.
func (x *crossJumper) merge(blocks []*mir.Block, length, skip int) {
	model := blocks[0]
	tail := x.f.NewBlock(0, model.Loop)
	tail.Instrs, tail.Succs, tail.Preds = slices.Clone(model.Instrs[len(model.Instrs)-length:]), model.Succs, blocks
	for _, b := range blocks {
		kept := len(b.Instrs) - length
		for i, in := range tail.Instrs {
			in.Mem.Tag = in.Mem.Tag.Merge(b.Instrs[kept+i].Mem.Tag)
		}
		b.Instrs, b.Succs = append(b.Instrs[:kept], jumpAt(b.Instrs[kept])), []*mir.Block{tail}
		tail.Freq += b.Freq
	}
	x.changed = true
	x.passes.Remark("crossjump", x.f.Source, tail.Instrs[0].Pos, false,
		fmt.Sprintf("%d paths share their last %d instructions", len(blocks), length-skip))
}
