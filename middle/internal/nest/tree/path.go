package tree

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// Path returns the loop that is sure to follow l, if any, and the items on the way to it.
func (s *Survey) Path(l *ir.Loop) (items []*Item, next *ir.Loop) {
	const longest = 6
	exits := l.Exits()
	if len(exits) != 1 {
		return nil, nil
	}
	edge := exits[0].From.Succs[exits[0].Succ]
	for range longest {
		at := edge.Block
		if next = s.loops.Of(at); next != l.Parent || next != nil && next.Header == at {
			if next == nil || next.Parent != l.Parent || next.Header != at {
				break
			}
			return items, next
		}
		for v := range at.Values() {
			if v.Op == ir.Phi {
				items = append(items, &Item{Kind: Same, Value: v, From: v.Args[edge.Index]})
			} else if !v.Op.IsTerminator() {
				items = append(items, &Item{Kind: Compute, Value: v})
			}
		}
		succ := knownSucc(at, l.Preheader())
		if succ < 0 {
			break
		}
		edge = at.Succs[succ]
	}
	return nil, nil
}

// knownSucc returns the way out of b for control that has just come from earlier, or -1.
func knownSucc(b, earlier *ir.Block) int {
	const farthest = 4
	switch b.Terminator().Op {
	case ir.Jump:
		return 0
	case ir.Branch:
		for i := 0; earlier != nil && i < farthest; i, earlier = i+1, b.Func.Dominators().Parent(earlier) {
			if len(earlier.Preds) != 1 || earlier.Preds[0].Block.Terminator().Op != ir.Branch {
				continue
			}
			for succ := range 2 {
				if match.TestOn(b, succ) == match.TestOn(earlier.Preds[0].Block, earlier.Preds[0].Index) {
					return succ
				}
			}
		}
	}
	return -1
}
