package mips

import "github.com/hoistcc/hoist/backend/internal/mir"

// branchReach is the most instructions that a branch can span, less a margin
// for the targets that move as slots are filled.
const branchReach = 1<<15 - 16

// The most instructions that a transfer becomes, with its slot.
const (
	longestTransfer    = 4  // a branch around a jump
	longestPICTransfer = 11 // a branch around a farJump
)

// length returns the most instructions that code is likely to become.
func length(code []*mir.Instr) int {
	const longestMacro = 4
	n := len(code)
	for _, in := range code {
		if in.Op.Assembly != nil {
			n += longestMacro * in.Op.Assembly.Statements()
		}
	}
	return n
}

// measure returns where each run starts and where the last ends, in instructions at most.
func measure(first *run, perTransfer int) (starts map[*run]int, size int) {
	starts = map[*run]int{}
	for r := first; r != nil; r = r.next {
		starts[r] = size
		size += length(r.body) + perTransfer
	}
	return starts, size
}

// lengthenBranches marks each jump that may be out of reach, and turns each such branch
// into one around a jump. It reports whether the function is long enough to have any.
func lengthenBranches(first *run, pic bool) bool {
	starts, size := measure(first, longestTransfer)
	if size <= branchReach {
		return false
	}
	if pic {
		starts, _ = measure(first, longestPICTransfer)
	}
	for r := first; r != nil; r = r.next {
		t := r.exit
		if t == nil || t.target == nil || t.far {
			continue
		}
		switch span := starts[t.target] - starts[r] - length(r.body); {
		case max(span, -span) <= branchReach:
		case t.fall == nil:
			t.far = true
		default:
			jump := &transfer{Instr: mir.New(mir.Jump, mir.NoReg), target: t.target, far: true, freq: t.freq * t.taken, taken: 1}
			r.next = &run{exit: jump, next: r.next, live: t.target.live}
			t.Cond, t.target, t.fall, t.taken = t.Cond.Negated(), t.fall, r.next, 1-t.taken
		}
	}
	return true
}

// farJump writes a jump over any distance for position-independent code, which cannot use j.
// It finds its own address by a call, and so keeps $ra on the stack meanwhile.
func (e *emitter) farJump(target string) {
	e.farJumps++
	here := e.Label('j', e.farJumps)
	e.Line("addiu\t$sp, $sp, -8")
	e.Line("sw\t$ra, 0($sp)")
	e.Line("lui\t$at, %%hi(%s-%s)", target, here)
	e.Line("bal\t%s", here)
	e.Line("addiu\t$at, $at, %%lo(%s-%s)", target, here)
	e.Define(here)
	e.Line("addu\t$at, $at, $ra")
	e.Line("lw\t$ra, 0($sp)")
	e.Line("jr\t$at")
	e.Line("addiu\t$sp, $sp, 8")
}
