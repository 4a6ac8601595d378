package splitter

import (
	"math/rand/v2"
	"testing"
)

// TestMinimumCuts compares both cuts with the least of all that there are.
func TestMinimumCuts(t *testing.T) {
	const nodes = 6
	random := rand.New(rand.NewPCG(1, 1))
	var n network
	for range 300 {
		n.reset(nodes)
		var rooms [nodes + 2][nodes + 2]int64
		for range 20 {
			from, to, room := random.Int32N(nodes+2), random.Int32N(nodes+2), 1+random.Int64N(5)
			n.add(from, to, room)
			rooms[from][to] += room
		}
		size := func(before func(node int) bool) (sum int64) {
			for from := range rooms {
				for to, room := range rooms[from] {
					if before(from) && !before(to) {
						sum += room
					}
				}
			}
			return sum
		}
		least := int64(infinite)
		for subset := range 1 << nodes {
			least = min(least, size(func(node int) bool { return (subset|1<<n.source())>>node&1 != 0 }))
		}
		if !n.saturate() {
			t.Fatalf("gave up on %v", rooms)
		}
		for _, side := range [][]bool{n.smallestSourceSide(), n.largestSourceSide()} {
			if got := size(func(node int) bool { return side[node] }); got != least || side[n.sink()] {
				t.Fatalf("cut %v has size %d, want %d, in %v", side, got, least, rooms)
			}
		}
	}
}
