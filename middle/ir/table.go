package ir

import (
	"iter"
	"sort"
)

// A Table lists the cases of a Switch or a JumpTable, in ascending signed
// order. It never changes once in use.
type Table struct{ Cases []Case }

// A Case sends the values Lo to Hi, inclusive, to successor number Succ.
type Case struct {
	Lo, Hi int64
	Succ   int
}

// Len returns the number of entries in a jump table.
func (t *Table) Len() int64 { return t.Cases[len(t.Cases)-1].Hi + 1 }

// Succs yields the successor's number for each entry of a jump table.
func (t *Table) Succs() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, c := range t.Cases {
			for range c.Hi - c.Lo + 1 {
				if !yield(c.Succ) {
					return
				}
			}
		}
	}
}

// SuccFor returns the number of the successor that the Branch, Switch or
// JumpTable v takes if its argument is n.
func (v *Value) SuccFor(n int64) int {
	if v.Op == Branch {
		if n == 0 {
			return 1
		}
		return 0
	}
	cases := v.Table.Cases
	if i := sort.Search(len(cases), func(i int) bool { return cases[i].Hi >= n }); i < len(cases) && cases[i].Lo <= n {
		return cases[i].Succ
	}
	return 0
}
