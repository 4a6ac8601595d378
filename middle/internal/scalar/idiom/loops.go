package idiom

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Loops turns loops that only fill or copy memory into memset, memcpy or memmove.
//
// Such a loop is one block with a known trip count, and its stores touch
// different objects. A copy either joins different objects too, or runs in the
// direction that reads each byte before overwriting it.
var Loops = pass.Def{Name: "idiom", Run: runOnLoops}

// A sweep is a store that covers a range of memory, one element on each trip.
type sweep struct {
	store    *ir.Value
	load     *ir.Value // what it copies, or nil if it fills
	to, from induction.Linear
	filler   *ir.Value // the byte
	routine  string
}

type loopMatcher struct {
	c     *pass.Context
	iv    *induction.Analysis
	alias *alias.Analysis
	loop  *ir.Loop
}

var routines = []string{"memset", "memcpy", "memmove"}

func runOnLoops(c *pass.Context, f *ir.Func) {
	isOwn := func(name string) bool {
		s := f.Module.Lookup(name)
		return s != nil && (!s.IsFunc || s.Func != nil || s.AliasOf != nil || s.Linkage != ir.External)
	}
	if len(f.Loops().All) == 0 || f.Module.NoBuiltin || slices.ContainsFunc(routines, isOwn) {
		return
	}
	loops := edit.CanonicalLoops(f)
	m := &loopMatcher{c: c, iv: induction.New(f), alias: alias.New(f)}
	var done []*ir.Value
	for _, m.loop = range loops.All {
		sweeps := m.sweeps()
		if len(sweeps) == 0 {
			continue
		}
		if slices.ContainsFunc(sweeps, m.isTooShort) {
			c.Missed(sweeps[0].store.Pos, "loop not replaced by %s: the call would not be faster", sweeps[0].routine)
			continue
		}
		for _, s := range sweeps {
			if c.Step() {
				c.Applied(s.store.Pos, "loop replaced by %s", s.routine)
				m.emit(s)
				done = append(done, s.store)
			}
		}
	}
	for _, store := range done {
		store.Remove()
	}
}

// sweeps returns nothing unless they are all that the loop does.
func (m *loopMatcher) sweeps() (found []sweep) {
	const most = 4
	if len(m.loop.Blocks) > 1 {
		return nil
	}
	if e := m.iv.Trips(m.loop).Only; e == nil || e.Divisor&(e.Divisor-1) != 0 {
		return nil
	}
	for v := range m.loop.Header.Values() {
		switch _, isLinear := m.iv.In(m.loop, v); {
		case v.Mem.Volatile:
			return nil
		case v.Op == ir.Store:
			s, ok := m.sweepOf(v)
			if !ok || len(found) == most || slices.ContainsFunc(found, func(t sweep) bool { return m.interfere(s, t) }) {
				return nil
			}
			found = append(found, s)
		case isLinear, v.Op == ir.Branch, v.Op == ir.Cmp && v.NumUses() == 1:
		case v.Op != ir.Load || v.NumUses() != 1 || v.Uses()[0].User.Op != ir.Store || v.Uses()[0].Block() != v.Block:
			return nil
		}
	}
	return found
}

func (m *loopMatcher) size(access *ir.Value) int64 {
	return access.Block.Func.Module.Model.Size(access.Mem.Type)
}

func (m *loopMatcher) sweepOf(store *ir.Value) (s sweep, ok bool) {
	s = sweep{store: store, routine: "memset"}
	size, stored := m.size(store), store.Args[1]
	s.to, ok = m.iv.In(m.loop, store.Args[0])
	if step := s.to.Step; !ok || !step.IsConst() || step.Const != size && step.Const != -size {
		return s, false
	}
	if m.loop.Invariant(stored) {
		s.filler = filler(store)
		return s, s.filler != nil
	}
	if stored.Op != ir.Load || m.size(stored) != size {
		return s, false
	}
	s.load, s.routine = stored, "memcpy"
	if s.from, ok = m.iv.In(m.loop, stored.Args[0]); !ok || !s.from.Step.Equal(s.to.Step) {
		return s, false
	}
	if m.mayMeet(s.to, s.from) {
		s.routine = "memmove"
		lead := s.from.Start.Minus(s.to.Start)
		return s, lead.IsConst() && (lead.Const > 0) == (s.to.Step.Const > 0)
	}
	return s, true
}

// filler returns the byte of which all that a store writes consists, or nil.
func filler(store *ir.Value) *ir.Value {
	f, t, v := store.Block.Func, store.Mem.Type, store.Args[1]
	switch {
	case f.Module.Model.Size(t) == 1:
		return v
	case (v.Op == ir.Const || v.Op == ir.FConst) && f.FromMemory(t, v.Int) == f.Repeated(t, byte(v.Int)):
		return f.Const(ir.I32, v.Int&0xff)
	}
	return nil
}

// mayMeet reports whether two moving pointers may be in one object.
func (m *loopMatcher) mayMeet(p, q induction.Linear) bool {
	whole := func(x induction.Linear) alias.Location { return alias.At(x.Start.Base, 1) }
	return whole(p).Base == whole(q).Base || m.alias.MayOverlap(whole(p), whole(q))
}

func (m *loopMatcher) interfere(s, t sweep) bool {
	return m.mayMeet(s.to, t.to) || s.load != nil && m.mayMeet(s.from, t.to) || t.load != nil && m.mayMeet(t.from, s.to)
}

// isTooShort weighs a call against the loop. A library moves words, or with a
// cache whole lines, so it gains most on narrow elements.
func (m *loopMatcher) isTooShort(s sweep) bool {
	const fewest, fewestWords = 16, 32
	e, size := m.iv.Trips(m.loop).Only, m.size(s.store)
	_, isConstant := e.Constant()
	switch {
	case m.c.Goal == pass.Size:
		return false
	case e.Max < fewest-1:
		return true
	case size == 1 || m.c.Cost.CacheBytes > 0:
		return false
	}
	// A small library's memmove may go byte by byte, as its memcpy does for halves that are out of step.
	return s.routine == "memmove" || size < 4 && s.load != nil || size >= 4 && (!isConstant || e.Max < fewestWords-1)
}

func (m *loopMatcher) emit(s sweep) {
	b, e := ir.AtEnd(m.loop.Preheader()), m.iv.Trips(m.loop).Only
	b.Pos = s.store.Pos
	size, word := m.size(s.store), b.Module.Model.Word()
	lowest := func(x induction.Linear) *ir.Value {
		if x.Step.Const < 0 {
			return m.iv.EmitAtExit(b, x, e)
		}
		return m.iv.Emit(b, x.Start)
	}
	each := induction.Constant(word, size)
	to, source, bytes := lowest(s.to), s.filler, m.iv.EmitAtExit(b, induction.Linear{Start: each, Step: each}, e)
	op, access := ir.Fill, ir.Access{Align: s.store.Mem.Align}
	if s.load != nil {
		op, source, access.Align = ir.Copy, lowest(s.from), min(access.Align, s.load.Mem.Align)
	}
	if bytes.Op == ir.Const && bytes.Int > 0 && s.routine != "memmove" {
		b.Insert(op, ir.Void, ir.Attrs{Int: bytes.Int, Mem: access}, to, source)
		return
	}
	sig := &ir.Signature{Params: []ir.Param{{Type: ir.Ptr}, {Type: source.Type}, {Type: word}}, Results: []ir.Param{{Type: ir.Ptr}}}
	callee := b.Module.Declare(&ir.Symbol{Name: s.routine, IsFunc: true, Traits: ir.AlwaysReturns})
	b.Call(sig, b.Global(callee), to, source, bytes)
}
