package valueflow

import "slices"

func setOf[T comparable](members []T) map[T]bool {
	set := make(map[T]bool, len(members))
	for _, v := range members {
		set[v] = true
	}
	return set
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
