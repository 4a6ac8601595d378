package live

import (
	"iter"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Lists holds a list for each register, all in one array.
type Lists[T any] struct {
	heads []int32 // one more than the index of a link; 0 ends a list
	links []link[T]
}

type link[T any] struct {
	item T
	next int32
}

// Add puts an item on the list of r.
func (l *Lists[T]) Add(r mir.Reg, item T) {
	if missing := int(r) + 1 - len(l.heads); missing > 0 {
		l.heads = append(l.heads, make([]int32, missing)...)
	}
	l.links = append(l.links, link[T]{item, l.heads[r]})
	l.heads[r] = int32(len(l.links))
}

// Has reports whether r has any item.
func (l *Lists[T]) Has(r mir.Reg) bool { return int(r) < len(l.heads) && l.heads[r] != 0 }

// Of yields r's items, the latest first.
func (l *Lists[T]) Of(r mir.Reg) iter.Seq[T] {
	return func(yield func(T) bool) {
		if !l.Has(r) {
			return
		}
		for at := l.heads[r]; at != 0 && yield(l.links[at-1].item); at = l.links[at-1].next {
		}
	}
}

// A Set is a set of registers that is quick to clear and to walk.
type Set struct {
	Members []mir.Reg
	place   []int32
}

// NewSet returns an empty set for the registers below numRegs.
func NewSet(numRegs int) *Set { return &Set{place: make([]int32, numRegs)} }

// Has reports whether r is a member.
func (s *Set) Has(r mir.Reg) bool {
	i := s.place[r]
	return int(i) < len(s.Members) && s.Members[i] == r
}

// Add makes r a member.
func (s *Set) Add(r mir.Reg) {
	if !s.Has(r) {
		s.place[r] = int32(len(s.Members))
		s.Members = append(s.Members, r)
	}
}

// Remove takes r out, if it is a member.
func (s *Set) Remove(r mir.Reg) {
	if s.Has(r) {
		last := s.Members[len(s.Members)-1]
		s.Members[s.place[r]], s.place[last] = last, s.place[r]
		s.Members = s.Members[:len(s.Members)-1]
	}
}

// Reset makes regs the only members.
func (s *Set) Reset(regs []mir.Reg) {
	s.Members = s.Members[:0]
	for _, r := range regs {
		s.Add(r)
	}
}

// StepBack turns the virtual registers that are live after in into those live before it.
func (s *Set) StepBack(in *mir.Instr) {
	for _, r := range in.Defs {
		s.Remove(r)
	}
	for _, r := range in.Uses {
		if r.IsVirtual() {
			s.Add(r)
		}
	}
}
