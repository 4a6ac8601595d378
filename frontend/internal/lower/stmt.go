package lower

import (
	"cmp"
	"math"
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// stmt lowers s. Where control cannot arrive, it only looks for labels.
func (f *function) stmt(s tree.Stmt) {
	switch s := s.(type) {
	case *tree.Block:
		for _, inner := range s.Stmts {
			f.stmt(inner)
		}
	case *tree.Eval:
		f.discard(s.X)
	case *tree.Initialize:
		if f.reachable() {
			f.initializeVariable(s.Sym)
		}
	case *tree.If:
		f.choose(s.Cond, func() { f.stmt(s.Then) }, func() { f.stmt(s.Else) })
	case *tree.Loop:
		f.loop(s)
	case *tree.Switch:
		f.switchStmt(s)
	case *tree.Label:
		f.label(s)
	case *tree.Jump:
		f.at(s.Pos)
		f.jump(f.target(s.To))
	case *tree.Asm:
		if f.reachable() {
			f.asm(s)
		}
	case *tree.Return:
		if f.reachable() {
			f.returnStmt(s)
		}
	}
}

func (f *function) returnStmt(s *tree.Return) {
	var result *ir.Value
	switch {
	case s.X == nil:
	case f.result.IsRecord():
		to := f.placeAt(f.b.Params[0], f.result.Unqualified())
		to.align = f.b.Sig.Returned.Align
		f.recordInto(to, s.X)
	case f.result.IsExtended():
		f.store(f.extendedAt(f.b.Params[0], f.result), f.value(s.X))
	default:
		result = f.value(s.X)
	}
	f.at(s.Pos)
	f.leave(result)
}

// target returns the block that a jump to l enters.
func (f *function) target(l *tree.Label) *ir.Block {
	block := f.labels[l]
	if block == nil {
		block = f.b.NewBlock()
		f.labels[l] = block
	}
	return block
}

func (f *function) label(l *tree.Label) {
	f.passedLabel = f.passedLabel || l.Name != ""
	block, wanted := f.labels[l]
	switch {
	case wanted && block == nil && f.reachable() && f.b.Block.First() == nil:
		f.labels[l] = f.b.Block // so that adjacent cases can merge
	case wanted || l.Name != "":
		f.open(f.target(l))
	}
}

func (f *function) loop(s *tree.Loop) {
	if !f.reachable() && !f.holdsLabel(s) {
		return
	}
	f.at(s.Pos)
	head, exit := f.b.NewBlock(), f.target(s.Break)
	f.open(head)
	if s.Cond != nil && !s.BodyFirst {
		body := f.b.NewBlock()
		f.branch(s.Cond, body, exit, even)
		f.flowInto(body)
	}
	f.stmt(s.Body)
	if next := f.labels[s.Continue]; next != nil {
		f.flowInto(next)
	}
	if s.Step != nil {
		f.discard(s.Step)
	}
	if s.Cond != nil && s.BodyFirst {
		f.branch(s.Cond, head, exit, even)
	}
	f.at(s.Pos)
	f.jump(head)
	f.flowInto(exit)
}

// holdsLabel reports whether there is a label in s.
func (f *function) holdsLabel(s tree.Stmt) bool {
	switch s := s.(type) {
	case *tree.Label:
		return true
	case *tree.Block:
		return slices.ContainsFunc(s.Stmts, f.holdsLabel)
	case *tree.If:
		return f.holdsLabel(s.Then) || f.holdsLabel(s.Else)
	case *tree.Switch:
		return f.holdsLabel(s.Body)
	case *tree.Loop:
		holds, known := f.enterable[s]
		if !known {
			holds = f.holdsLabel(s.Body)
			f.enterable[s] = holds
		}
		return holds
	}
	return false
}

// A span is a range of cases, in the signed order of the IR.
type span struct {
	lo, hi int64
	label  *tree.Label
}

func (f *function) switchStmt(s *tree.Switch) {
	exit := f.target(s.Break)
	var x *ir.Value
	if f.reachable() {
		x = f.value(s.X)
	}
	switch otherwise := cmp.Or(s.Default, s.Break); {
	case !f.reachable():
		f.stmt(s.Body)
	case x.Op == ir.Const:
		spans := spansOf(s.Cases, x.Type)
		if i := slices.IndexFunc(spans, func(c span) bool { return c.lo <= x.Int && x.Int <= c.hi }); i >= 0 {
			otherwise = spans[i].label
		}
		f.jump(f.target(otherwise))
		f.stmt(s.Body)
	default:
		f.dispatch(s, x, otherwise)
	}
	f.flowInto(exit)
}

// dispatch lowers the body of s, which decides the blocks of its labels, and
// then the choice among them.
func (f *function) dispatch(s *tree.Switch, x *ir.Value, otherwise *tree.Label) {
	head, spans := f.b.Block, spansOf(s.Cases, x.Type)
	for _, c := range spans {
		f.labels[c.label] = nil
	}
	if s.Default != nil {
		f.labels[s.Default] = nil
	}
	f.b.Enter(f.limbo)
	f.stmt(s.Body)
	f.jump(f.target(s.Break))

	succs := []*ir.Block{f.target(otherwise)}
	index := map[*ir.Block]int{succs[0]: 0}
	var cases []ir.Case
	for _, c := range spans {
		to := f.target(c.label)
		succ, seen := index[to]
		if !seen {
			succ, index[to], succs = len(succs), len(succs), append(succs, to)
		}
		switch last := len(cases) - 1; {
		case succ == 0:
		case last >= 0 && cases[last].Succ == succ && cases[last].Hi+1 == c.lo:
			cases[last].Hi = c.hi
		default:
			cases = append(cases, ir.Case{Lo: c.lo, Hi: c.hi, Succ: succ})
		}
	}
	f.b.Enter(head)
	f.at(s.X.Pos())
	if len(cases) == 0 {
		f.b.Jump(succs[0])
	} else {
		f.b.Terminate(ir.Switch, ir.Attrs{Table: &ir.Table{Cases: cases}}, []*ir.Value{x}, succs...)
	}
	f.b.Enter(f.limbo)
}

// spansOf sorts cases as signed numbers of type t.
func spansOf(cases []tree.Case, t ir.Type) []span {
	spare := 0
	if t == ir.I32 {
		spare = 32
	}
	spans := make([]span, 0, len(cases))
	for _, c := range cases {
		lo, hi := c.Low<<spare>>spare, c.High<<spare>>spare
		if lo > hi { // an unsigned range across the sign bit
			spans = append(spans, span{lo, math.MaxInt64 >> spare, c.Label})
			lo = math.MinInt64 >> spare
		}
		spans = append(spans, span{lo, hi, c.Label})
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.lo, b.lo) })
	return spans
}
