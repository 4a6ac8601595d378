package syntax

import (
	"slices"
	"sort"
)

// A setting follows one thing that pragmas choose through the translation unit.
// The parser lags behind the pragmas, so every change is kept with the index of its token.
type setting[T any] struct {
	changes []change[T]
	stack   []saved[T]
}

type change[T any] struct {
	from  int
	value T
}

type saved[T any] struct {
	name  string
	value T
}

// at returns the value in force at a token, which at first is the zero one.
func (s *setting[T]) at(index int) (value T) {
	if n := sort.Search(len(s.changes), func(i int) bool { return s.changes[i].from > index }); n > 0 {
		value = s.changes[n-1].value
	}
	return value
}

func (s *setting[T]) set(index int, value T) { s.changes = append(s.changes, change[T]{index, value}) }

func (s *setting[T]) push(index int, name string) {
	s.stack = append(s.stack, saved[T]{name, s.at(index)})
}

// pop goes back to the last push with a name, or to the very last if that is empty. It reports whether there is one.
func (s *setting[T]) pop(index int, name string) bool {
	for i, old := range slices.Backward(s.stack) {
		if name == "" || old.name == name {
			s.stack = s.stack[:i]
			s.set(index, old.value)
			return true
		}
	}
	return false
}
