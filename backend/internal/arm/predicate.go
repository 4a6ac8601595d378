package arm

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// An instruction whose condition fails takes one cycle, as does a branch that
// is not taken. A taken branch takes three.
const takenBranch = 3

// predicate makes the short sides of branches conditional, where that is
// faster than branching around them.
func predicate(f *mir.Func, passes mir.Passes) {
	for _, b := range slices.Backward(f.Blocks) {
		if b.Last().Op == arm7.Branch && b.Succs[0] != b.Succs[1] && !predicateTable(b, passes) {
			predicateSides(f, b, passes)
		}
	}
	f.RemoveUnreachable()
	layout.Simplify(f)
}

// predicateTable joins a jump table to the check of its range, which then costs
// a cycle only when it fails. It reports whether it did.
func predicateTable(head *mir.Block, passes mir.Passes) bool {
	for i, b := range head.Succs {
		if jump := b.Instrs[0]; jump.Op == opJumpTable && len(b.Preds) == 1 && (b.Freq >= 0.75*head.Freq || passes.ForSize()) {
			jump.Op, jump.Cond = opCheckedTable, leadingTo(head, i)
			head.Instrs, head.Succs = append(head.Body(), jump), append(b.Succs, head.Succs[1-i])
			return true
		}
	}
	return false
}

// leadingTo returns the condition under which head goes to its successor number i.
func leadingTo(head *mir.Block, i int) ir.Cond {
	if i == 1 {
		return head.Last().Cond.Negated()
	}
	return head.Last().Cond
}

// A side is one way out of a branch.
type side struct {
	code   []*mir.Instr // that can be made conditional; empty if none can
	then   *mir.Block   // where it goes after that
	chance float64
}

func sideOf(head *mir.Block, i int) side {
	b := head.Succs[i]
	if len(b.Preds) != 1 || b.Last().Op != mir.Jump || slices.ContainsFunc(b.Body(), unconditional) {
		return side{then: b}
	}
	return side{b.Body(), b.Succs[0], min(1, b.Freq/max(head.Freq, 1e-9))}
}

// unconditional also holds for a move of the stack pointer, which no debugger could follow otherwise.
func unconditional(in *mir.Instr) bool {
	return (in.Reads() | in.Writes()).Has(mir.Flags) || in.Writes().Has(arm7.SP)
}

func (s side) wasted() float64 { return (1 - s.chance) * float64(len(s.code)) }

func predicateSides(f *mir.Func, head *mir.Block, passes mir.Passes) {
	sides := [2]side{sideOf(head, 0), sideOf(head, 1)}
	for i, s := range sides {
		other := sides[1-i]
		if len(s.code) > 0 && s.then == head.Succs[1-i] {
			other = side{then: s.then}
		}
		// With branches a side is in line, and jumps or is jumped over; or it is out of the way.
		inLine := s.chance + (1-s.chance)*takenBranch
		if len(other.code) > 0 {
			inLine += s.chance * takenBranch
		}
		saved := min(inLine, 2*takenBranch*s.chance+1-s.chance, 2*takenBranch*(1-s.chance)+s.chance+s.wasted())
		switch {
		case len(s.code) == 0:
			continue
		case s.then == other.then && (s.wasted()+other.wasted() <= saved || passes.ForSize()):
			absorb(head, i, s)
			absorb(head, 1-i, other)
			passes.Remark("peephole", f.Source, head.Last().Pos, false,
				fmt.Sprintf("a branch became %d conditional instructions", len(s.code)+len(other.code)))
			head.Instrs, head.Succs = append(head.Body(), mir.New(mir.Jump, mir.NoReg)), head.Succs[:1]
			return
		case s.then != other.then && len(s.then.Preds) > 1 && s.wasted() < min(s.chance*takenBranch, 1):
			absorb(head, i, s) // the branch stays, but goes straight to where the side would jump
			return
		}
	}
}

// absorb moves a side's code into the block that branches to it.
func absorb(head *mir.Block, i int, s side) {
	cond := leadingTo(head, i)
	for _, in := range s.code {
		head.Append(predicated(cond, in))
	}
	head.Succs[i] = s.then
}
