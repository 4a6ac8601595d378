package allocator

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

type nodeState uint8

const (
	absent  nodeState = iota // the function does not mention it
	waiting                  // in the graph
	removed                  // simplified, or merged into another
)

type moveState uint8

const (
	ready   moveState = iota // to be tried
	blocked                  // to be tried again once the graph is thinner
	settled                  // coalesced, or given up
)

// longestScan bounds the neighbours and moves that one test looks at.
const longestScan = 600

// A simplifier takes the graph apart.
type simplifier struct {
	*graph
	easy      []mir.Reg      // are sure to get a colour, and have no pending move
	related   queue[mir.Reg] // are sure to get a colour, but have pending moves
	contested queue[mir.Reg]
	tries     queue[int32] // moves
	stack     []mir.Reg
}

// order coalesces what it safely can, and returns the remaining nodes in the
// reverse of the order in which to colour them.
func (g *graph) order() []mir.Reg {
	s := &simplifier{graph: g, stack: make([]mir.Reg, 0, len(g.present))}
	for i, m := range g.moves {
		if m.state == ready {
			s.tries.push(int32(i), -m.gain+s.discord(m.to, m.from))
		}
	}
	for _, r := range g.present {
		s.enlist(r)
	}
	for {
		switch {
		case len(s.easy) > 0:
			if r := pop(&s.easy); g.nodes[r].state == waiting && g.nodes[r].isEasy() {
				s.remove(r)
			}
		case !s.tries.isEmpty():
			i, _ := s.tries.pop()
			s.try(&g.moves[i])
		case !s.related.isEmpty():
			if r, _ := s.related.pop(); g.nodes[r].state == waiting && g.nodes[r].isEasy() {
				s.remove(r)
			}
		case !s.contested.isEmpty():
			r, key := s.contested.pop()
			if n := &g.nodes[r]; n.state == waiting && n.spillKey() > key {
				s.contested.push(r, n.spillKey())
			} else if n.state == waiting {
				s.remove(r)
			}
		default:
			return s.stack
		}
	}
}

// discord returns the gain from hints that two nodes lose by sharing a register.
func (g *graph) discord(a, b mir.Reg) float64 {
	var alone [2]float64
	var together [mir.FirstVirtual]float64
	for i, r := range [...]mir.Reg{a, b} {
		for _, h := range g.nodes[g.find(r)].hints {
			alone[i] = max(alone[i], h.gain)
			together[h.reg] += h.gain
		}
	}
	if alone[0] == 0 || alone[1] == 0 {
		return 0
	}
	return alone[0] + alone[1] - slices.Max(together[:])
}

// isEasy reports whether n gets a colour whatever its neighbours get.
func (n *node) isEasy() bool { return int(n.degree) < n.allowed.Len() }

// spillKey is lowest for the node whose loss costs least for the relief that it brings.
func (n *node) spillKey() float64 { return max(n.cost, 0) / float64(n.degree+1) }

func (s *simplifier) enlist(r mir.Reg) {
	switch n := &s.nodes[r]; {
	case !n.isEasy():
		s.contested.push(r, n.spillKey())
	case n.pending > 0:
		gain := 0.0
		for _, i := range n.moves[:min(len(n.moves), 16)] {
			if s.moves[i].state != settled {
				gain += s.moves[i].gain
			}
		}
		s.related.push(r, gain)
	default:
		s.easy = append(s.easy, r)
	}
}

func (s *simplifier) remove(r mir.Reg) {
	n := &s.nodes[r]
	n.state = removed
	s.stack = append(s.stack, r)
	for _, i := range n.moves {
		s.settle(&s.moves[i])
	}
	for _, t := range n.neighbours {
		s.loseNeighbour(t)
	}
}

func (s *simplifier) loseNeighbour(r mir.Reg) {
	n := &s.nodes[r]
	if n.state != waiting {
		return
	}
	if n.degree--; int(n.degree) != n.allowed.Len()-1 {
		return
	}
	s.enlist(r)
	s.retry(n)
	for _, t := range n.neighbours[:min(len(n.neighbours), longestScan)] {
		s.retry(&s.nodes[t])
	}
}

// retry gives a node's blocked moves another chance.
func (s *simplifier) retry(n *node) {
	if n.state != waiting || n.pending == 0 {
		return
	}
	for _, i := range n.moves[:min(len(n.moves), 32)] {
		if m := &s.moves[i]; m.state == blocked {
			m.state = ready
			s.tries.push(i, -m.gain)
		}
	}
}

func (s *simplifier) settle(m *move) {
	if m.state == settled {
		return
	}
	m.state = settled
	for _, r := range [...]mir.Reg{s.find(m.to), s.find(m.from)} {
		n := &s.nodes[r]
		if n.pending--; n.pending == 0 && n.state == waiting && n.isEasy() {
			s.easy = append(s.easy, r)
		}
	}
}

func (s *simplifier) try(m *move) {
	if m.state != ready {
		return
	}
	large, small := s.bySize(m)
	switch {
	case large == small || s.edges.has(large, small) || s.nodes[large].allowed&s.nodes[small].allowed == 0:
		s.settle(m)
	case s.absorbs(large, small) || s.absorbs(small, large) || s.staysEasy(large, small):
		s.merge(large, small, m, s.loseNeighbour)
		s.settle(m)
		s.enlist(large)
	default:
		m.state = blocked
	}
}

// absorbs is George's test: r gains no troublesome neighbour from t, and loses no colour.
func (s *simplifier) absorbs(r, t mir.Reg) bool {
	if s.nodes[r].allowed&^s.nodes[t].allowed != 0 || len(s.nodes[t].neighbours) > longestScan {
		return false
	}
	for _, u := range s.nodes[t].neighbours {
		if n := &s.nodes[u]; n.state == waiting && !n.isEasy() && !s.edges.has(r, u) {
			return false
		}
	}
	return true
}

// staysEasy is Briggs's test: r and t together have fewer troublesome neighbours than colours.
func (s *simplifier) staysEasy(r, t mir.Reg) bool {
	allowed := s.nodes[r].allowed & s.nodes[t].allowed
	room := allowed.Len()
	if int(s.nodes[r].degree+s.nodes[t].degree) < room {
		return true
	}
	if len(s.nodes[r].neighbours) > longestScan {
		return false
	}
	for _, pair := range [...][2]mir.Reg{{r, t}, {t, r}} {
		for _, u := range s.nodes[pair[0]].neighbours {
			n := &s.nodes[u]
			if n.state != waiting || n.isEasy() || n.allowed&allowed == 0 {
				continue
			}
			// A shared neighbour counts once, and has one neighbour fewer afterwards.
			if s.edges.has(pair[1], u) && (pair[0] == t || int(n.degree) == n.allowed.Len()) {
				continue
			}
			if room--; room == 0 {
				return false
			}
		}
	}
	return true
}

// bySize returns the nodes at the ends of a move, the one with more neighbours first.
func (g *graph) bySize(m *move) (large, small mir.Reg) {
	large, small = g.find(m.to), g.find(m.from)
	if len(g.nodes[large].neighbours) < len(g.nodes[small].neighbours) {
		return small, large
	}
	return large, small
}

// merge makes t a part of r, and calls shared for each neighbour of both.
func (g *graph) merge(r, t mir.Reg, m *move, shared func(mir.Reg)) {
	into, from := &g.nodes[r], &g.nodes[t]
	from.mergedInto, from.state = r, removed
	into.allowed &= from.allowed
	into.operands &= from.operands
	into.cost += from.cost - m.gain*float64(g.m.LoadCost+g.m.StoreCost)
	into.pending += from.pending
	if len(into.moves) < len(from.moves) {
		into.moves, from.moves = from.moves, into.moves
	}
	into.moves = append(into.moves, from.moves...)
	for _, h := range from.hints {
		into.addHint(h)
	}
	for _, u := range from.neighbours {
		n := &g.nodes[u]
		switch {
		case n.mergedInto != mir.NoReg:
		case !g.edges.add(r, u):
			shared(u)
		default:
			into.neighbours, n.neighbours = append(into.neighbours, u), append(n.neighbours, r)
			if n.state == waiting {
				into.degree++
			}
		}
	}
}
