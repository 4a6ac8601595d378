package alias

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// A State is a version of all memory: the one that a writer leaves, the one
// where paths with different versions meet, or the one on entry.
type State struct {
	Writer *ir.Value // nil unless a writer leaves it
	Join   *ir.Block // nil unless paths meet

	// before is the state before the writer, or at the end of the join's dominator.
	before *State
	seen   int32 // the last search that passed it
}

// Memory is a view of a function's memory in SSA form. It stays right while the
// flow graph is fixed, and no writer is added or moved. Writers may be removed.
type Memory struct {
	*Analysis
	before         []*State // by value ID
	atStart, atEnd []*State // by block ID
	search         int32
	budget         int
	work           []*State
}

// maxSteps bounds the states that one walk looks at.
const maxSteps = 160

// NewMemory takes time in proportion to the size of the function.
func NewMemory(a *Analysis) *Memory {
	m := &Memory{Analysis: a, before: make([]*State, a.f.NumValues())}
	m.atStart, m.atEnd = make([]*State, a.f.NumBlocks()), make([]*State, a.f.NumBlocks())
	dom := a.f.Dominators()
	for _, b := range dom.Order {
		state := m.entering(b, dom.Parent(b))
		m.atStart[b.ID] = state
		for v := range b.Values() {
			m.before[v.ID] = state
			if v.WritesMemory() || v.Op == ir.Call {
				state = &State{Writer: v, before: state}
			}
		}
		m.atEnd[b.ID] = state
	}
	return m
}

func (m *Memory) entering(b, dominator *ir.Block) *State {
	if dominator == nil {
		return &State{}
	}
	state := m.atEnd[dominator.ID]
	for _, e := range b.Preds {
		if m.atEnd[e.Block.ID] != state {
			return &State{Join: b, before: state}
		}
	}
	return state
}

// Before returns the state in which v runs, or nil if v is newer than the view.
func (m *Memory) Before(v *ir.Value) *State {
	if int(v.ID) >= len(m.before) {
		return nil
	}
	return m.before[v.ID]
}

// AtStart returns the state at the start of b.
func (m *Memory) AtStart(b *ir.Block) *State { return m.atStart[b.ID] }

// AtEnd returns the state at the end of b.
func (m *Memory) AtEnd(b *ir.Block) *State { return m.atEnd[b.ID] }

// Origin walks back from a state, through those that dominate it, to the
// earliest in which l surely holds the same. It goes no further than stop,
// which may be nil. A long walk is cut short, so the result's Writer need not write l.
func (m *Memory) Origin(from *State, l Location, stop *State) *State {
	for m.budget = maxSteps; from != stop && from.before != nil && m.budget > 0; from = from.before {
		if from.Join != nil && m.changedOnTheWay(from, l) || m.clobbers(from, l) {
			break
		}
	}
	return from
}

// Unchanged reports whether l surely holds the same when the values first and
// then second are about to run. The first dominates the second.
func (m *Memory) Unchanged(l Location, first, second *ir.Value) bool {
	start, end := m.Before(first), m.Before(second)
	return start != nil && end != nil && m.Origin(end, l, start) == start
}

func (m *Memory) clobbers(s *State, l Location) bool {
	m.budget--
	return s.Writer != nil && s.Writer.Block != nil && m.Writes(s.Writer, l)
}

// changedOnTheWay reports whether l may change between a join's dominator and the join.
func (m *Memory) changedOnTheWay(join *State, l Location) bool {
	if base := l.Base; !base.Op.IsLeaf() && (base.Block == join.Join || !m.f.Dominators().Dominates(base.Block, join.Join)) {
		if m.isCyclic(join.Join) {
			return !m.IsReadOnly(l) // on the way, the base had other values
		}
	}
	m.search++
	join.seen, join.before.seen = m.search, m.search
	for m.work = append(m.work[:0], join); len(m.work) > 0; {
		s := m.work[len(m.work)-1]
		m.work = m.work[:len(m.work)-1]
		if m.clobbers(s, l) || m.budget < 0 {
			return true
		}
		if s.Join == nil {
			m.push(s.before)
			continue
		}
		for _, e := range s.Join.Preds {
			m.push(m.atEnd[e.Block.ID])
		}
	}
	return false
}

// isCyclic reports whether a way from b's dominator to b may run b first.
func (m *Memory) isCyclic(b *ir.Block) bool {
	return m.f.Loops().Irreducible || match.LoopAt(b) != nil
}

func (m *Memory) push(s *State) {
	if s != nil && s.seen != m.search {
		s.seen = m.search
		m.work = append(m.work, s)
	}
}

// NothingWritten reports whether all memory is surely the same when the values
// first and then second are about to run. The first dominates the second.
func (m *Memory) NothingWritten(first, second *ir.Value) bool {
	s := m.Before(second)
	for range maxSteps {
		if s == m.Before(first) {
			return true
		}
		if s.Writer == nil || s.Writer.Block != nil && s.Writer.WritesMemory() {
			break
		}
		s = s.before
	}
	return false
}
