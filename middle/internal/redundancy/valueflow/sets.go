package valueflow

import "slices"

func setOf[T comparable](members []T) map[T]bool {
	set := make(map[T]bool, len(members))
	for _, v := range members {
		set[v] = true
	}
	return set
}

// sets is a union-find forest.
type sets []int32

func newSets(n int) sets {
	s := make(sets, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func (s sets) find(i int32) int32 {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

// unite keeps the lower root, so that keys made earlier mostly stay valid.
func (s sets) unite(i, j int32) {
	i, j = s.find(i), s.find(j)
	s[max(i, j)] = min(i, j)
}

// components returns the strongly connected components of a graph, by Tarjan's
// method. Each comes before those that lead to it.
func components[T comparable](nodes []T, next func(T) []T) (found [][]T) {
	const done = 1 << 30
	inside, low := setOf(nodes), make(map[T]int, len(nodes))
	var stack []T
	var visit func(v T)
	visit = func(v T) {
		number, depth := len(low)+1, len(stack)
		low[v], stack = number, append(stack, v)
		for _, to := range next(v) {
			if inside[to] {
				if low[to] == 0 {
					visit(to)
				}
				low[v] = min(low[v], low[to])
			}
		}
		if low[v] == number {
			for _, member := range stack[depth:] {
				low[member] = done
			}
			found, stack = append(found, slices.Clone(stack[depth:])), stack[:depth]
		}
	}
	for _, v := range nodes {
		if low[v] == 0 {
			visit(v)
		}
	}
	return found
}
