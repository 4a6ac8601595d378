package allocator

import "github.com/hoistcc/hoist/backend/internal/mir"

func pop[T any](stack *[]T) T {
	last := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return last
}

// A pairSet is a set of unordered pairs of virtual registers: a triangle of
// bits while that is small, and beyond that a hash table of the triangle's words.
type pairSet struct {
	bits  []uint64
	table map[uint64]uint64
}

func newPairSet(numRegs int) pairSet {
	const largestTriangle = 8192
	n := numRegs - int(mir.FirstVirtual)
	if n > largestTriangle {
		return pairSet{table: make(map[uint64]uint64, n)}
	}
	return pairSet{bits: make([]uint64, n*(n+1)/2/64+1)}
}

func pairIndex(r, s mir.Reg) uint64 {
	high, low := uint64(max(r, s)-mir.FirstVirtual), uint64(min(r, s)-mir.FirstVirtual)
	return high*(high+1)/2 + low
}

func (p pairSet) has(r, s mir.Reg) bool {
	i := pairIndex(r, s)
	if p.table != nil {
		return p.table[i/64]>>(i%64)&1 != 0
	}
	return p.bits[i/64]>>(i%64)&1 != 0
}

// add reports whether the pair is new.
func (p pairSet) add(r, s mir.Reg) bool {
	i := pairIndex(r, s)
	if p.table != nil {
		old := p.table[i/64]
		p.table[i/64] = old | 1<<(i%64)
		return old>>(i%64)&1 == 0
	}
	old := p.bits[i/64]
	p.bits[i/64] |= 1 << (i % 64)
	return p.bits[i/64] != old
}

// A queue yields its items in ascending order of their keys.
type queue[T any] struct{ heap []keyed[T] }

type keyed[T any] struct {
	item T
	key  float64
}

func (q *queue[T]) isEmpty() bool { return len(q.heap) == 0 }

func (q *queue[T]) push(item T, key float64) {
	q.heap = append(q.heap, keyed[T]{item, key})
	for h, i := q.heap, len(q.heap)-1; i > 0 && h[i].key < h[(i-1)/2].key; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

func (q *queue[T]) pop() (item T, key float64) {
	first := q.heap[0]
	q.heap[0] = q.heap[len(q.heap)-1]
	pop(&q.heap)
	for h, i := q.heap, 1; i < len(h); i = 2*i + 1 {
		if i+1 < len(h) && h[i+1].key < h[i].key {
			i++
		}
		if h[i].key >= h[(i-1)/2].key {
			break
		}
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	return first.item, first.key
}
