package specpre

const infinite = 1 << 61

// capacity makes cycles a whole number. Each computation also has a small fixed price, for its size.
func capacity(cycles float64) int64 { return int64(min(cycles, 1e9)*1e5) + 1000 }

// A network finds a minimum cut, by the method of Edmonds and Karp.
type network struct {
	source, sink int
	pipes        []pipe  // a pipe and its reverse are a pair, the even one first
	leaving      [][]int // by node
	work         int
}

type pipe struct {
	to   int
	room int64
}

func newNetwork(nodes int) *network {
	return &network{source: nodes, sink: nodes + 1, leaving: make([][]int, nodes+2)}
}

func (n *network) connect(from, to int, capacity int64) {
	n.leaving[from] = append(n.leaving[from], len(n.pipes))
	n.leaving[to] = append(n.leaving[to], len(n.pipes)+1)
	n.pipes = append(n.pipes, pipe{to, capacity}, pipe{from, 0})
}

// sinkSide returns the smallest set of nodes that a minimum cut leaves with the sink.
func (n *network) sinkSide() []bool {
	reached, onward := make([]bool, len(n.leaving)), make([]int, len(n.leaving))
	for n.searchBack(reached, onward) {
		flow := int64(infinite)
		for at := n.source; at != n.sink; at = n.pipes[onward[at]].to {
			flow = min(flow, n.pipes[onward[at]].room)
		}
		for at := n.source; at != n.sink; at = n.pipes[onward[at]].to {
			n.pipes[onward[at]].room -= flow
			n.pipes[onward[at]^1].room += flow
		}
	}
	return reached[:n.source]
}

// searchBack finds the nodes from which there is room to the sink, and the pipe
// that each should take. It stops early, and reports true, at the source.
func (n *network) searchBack(reached []bool, onward []int) bool {
	clear(reached)
	reached[n.sink] = true
	for queue := []int{n.sink}; len(queue) > 0 && !reached[n.source]; queue = queue[1:] {
		n.work++
		for _, i := range n.leaving[queue[0]] {
			if from := n.pipes[i].to; !reached[from] && n.pipes[i^1].room > 0 {
				reached[from], onward[from], queue = true, i^1, append(queue, from)
			}
		}
	}
	return reached[n.source]
}
