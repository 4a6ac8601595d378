package splitter

import "slices"

// A network finds minimum cuts, by Dinitz's algorithm.
type network struct {
	arcs    []arc   // an arc and its reverse are a pair, the even one first
	first   []int32 // each node's latest arc, or -1
	current []int32
	level   []int32
	queue   []int32
}

type arc struct {
	to, next int32
	room     int64
}

const infinite = 1 << 61

// capacity turns a weight into a whole number. Each instruction also has a small
// fixed price, for its size.
func capacity(weight float64) int64 { return int64(min(weight, 1e8)*1e5) + 300 }

// reset leaves so many nodes, a source, a sink and no arcs.
func (n *network) reset(nodes int) {
	n.arcs, n.first = n.arcs[:0], n.first[:0]
	for range nodes + 2 {
		n.first = append(n.first, -1)
	}
}

func (n *network) source() int32 { return int32(len(n.first) - 2) }
func (n *network) sink() int32   { return int32(len(n.first) - 1) }

func (n *network) add(from, to int32, room int64) {
	if from != to {
		n.arcs = append(n.arcs, arc{to, n.first[from], room}, arc{from, n.first[to], 0})
		n.first[from], n.first[to] = int32(len(n.arcs)-2), int32(len(n.arcs)-1)
	}
}

// saturate sends the greatest flow, and reports false if that takes too long.
func (n *network) saturate() bool {
	for phases := 30 + 100_000/(len(n.arcs)+1); phases > 0; phases-- {
		if n.spread(n.source(), func(a int32) bool { return n.arcs[a].room > 0 }); n.level[n.sink()] == 0 {
			return true
		}
		n.current = append(n.current[:0], n.first...)
		n.push(n.source(), infinite)
	}
	return false
}

// spread sets the level of each node that from reaches over open arcs, to one
// more than its distance. The others get 0.
func (n *network) spread(from int32, open func(arc int32) bool) {
	n.level = slices.Grow(n.level[:0], len(n.first))[:len(n.first)]
	clear(n.level)
	n.level[from], n.queue = 1, append(n.queue[:0], from)
	for i := 0; i < len(n.queue); i++ {
		at := n.queue[i]
		for a := n.first[at]; a >= 0; a = n.arcs[a].next {
			if to := n.arcs[a].to; n.level[to] == 0 && open(a) {
				n.level[to], n.queue = n.level[at]+1, append(n.queue, to)
			}
		}
	}
}

// push sends up to limit from a node to the sink, and returns how much.
func (n *network) push(at int32, limit int64) int64 {
	if at == n.sink() {
		return limit
	}
	sent := int64(0)
	for ; n.current[at] >= 0; n.current[at] = n.arcs[n.current[at]].next {
		a := n.current[at]
		if to := n.arcs[a].to; n.arcs[a].room > 0 && n.level[to] == n.level[at]+1 {
			flow := n.push(to, min(limit-sent, n.arcs[a].room))
			n.arcs[a].room -= flow
			n.arcs[a^1].room += flow
			if sent += flow; sent == limit {
				break
			}
		}
	}
	return sent
}

func (n *network) reached() []bool {
	reached := make([]bool, len(n.level))
	for i, level := range n.level {
		reached[i] = level != 0
	}
	return reached
}

// smallestSourceSide returns the nodes before the minimum cut that is nearest to the source.
func (n *network) smallestSourceSide() []bool {
	n.spread(n.source(), func(a int32) bool { return n.arcs[a].room > 0 })
	return n.reached()
}

// largestSourceSide returns the nodes between the source and the minimum cut that is nearest to the sink.
func (n *network) largestSourceSide() []bool {
	n.spread(n.sink(), func(a int32) bool { return n.arcs[a^1].room > 0 })
	beyond := n.reached()
	n.spread(n.source(), func(a int32) bool { return a&1 == 0 && !beyond[n.arcs[a].to] })
	return n.reached()
}
