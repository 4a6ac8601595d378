// Package layout arranges the blocks of an allocated function.
package layout

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Simplify bypasses the blocks that only jump, turns a branch with equal
// targets into a jump, and merges blocks that always run one after the other.
func Simplify(f *mir.Func) {
	for again := true; again; {
		again = bypassJumps(f)
	}
	f.RemoveUnreachable()
	for _, b := range f.Blocks {
		for len(b.Instrs) > 0 && b.Last().Op == mir.Jump {
			next := b.Succs[0]
			if len(next.Preds) != 1 || next == b || next == f.Blocks[0] {
				break
			}
			b.Instrs, b.Succs = append(b.Instrs[:len(b.Instrs)-1], next.Instrs...), next.Succs
			next.Instrs, next.Succs = nil, nil
		}
	}
	f.RemoveUnreachable()
}

// bypassJumps reports whether a branch became a jump, which may be bypassed in turn.
func bypassJumps(f *mir.Func) bool {
	final := make([]*mir.Block, f.NumBlocks())
	var path []*mir.Block
	destination := func(b *mir.Block) *mir.Block {
		for path = path[:0]; final[b.ID] == nil && onlyJumps(b); b = b.Succs[0] {
			final[b.ID], path = b, append(path, b) // an endless loop stops here
		}
		if final[b.ID] != nil {
			b = final[b.ID]
		}
		for _, passed := range path {
			final[passed.ID] = b
		}
		return b
	}
	changed := false
	for _, b := range slices.Backward(f.Blocks) {
		for i, s := range b.Succs {
			b.Succs[i] = destination(s)
		}
		if last := b.Last(); last.Op.Is(mir.Branches) && b.Succs[0] == b.Succs[1] && onlyTests(last) {
			b.Instrs[len(b.Instrs)-1], b.Succs = jumpAt(last), b.Succs[:1]
			changed = true
		}
	}
	return changed
}

func onlyJumps(b *mir.Block) bool { return len(b.Instrs) == 1 && b.Last().Op == mir.Jump }

// onlyTests reports whether a branch does nothing but choose a successor.
func onlyTests(in *mir.Instr) bool {
	return len(in.Defs) == 0 && !in.Mem.Volatile && !in.Op.Is(mir.Stores|mir.Calls|mir.Pinned)
}

// jumpAt returns a jump with the source position of in.
func jumpAt(in *mir.Instr) *mir.Instr {
	jump := mir.New(mir.Jump, mir.NoReg)
	jump.Pos = in.Pos
	return jump
}
