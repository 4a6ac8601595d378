package check

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/hint"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

type label struct {
	*tree.Label
	defined bool
	used    bool // or allowed not to be
	region  *region
	number  int64 // stands for its address; zero until that is taken
}

type jump struct {
	pos     source.Pos
	to      *label
	from    *region
	isGoto  bool          // rather than the address of the label
	dynamic *dynamicScope // that the goto is in
}

// A dispatcher is the one switch through which all the computed gotos of a
// function go. The address of a label is just its case number.
type dispatcher struct {
	entry  *tree.Label
	target *tree.Symbol
}

func (c *checker) label(name string) *label {
	if b := c.visible[localLabel(name)]; b != nil {
		return b.label
	}
	l := c.fn.labels[name]
	if l == nil {
		l = &label{Label: &tree.Label{Name: name}}
		c.fn.labels[name] = l
	}
	return l
}

func (c *checker) declareLabels(s *ast.LocalLabels) {
	for _, n := range s.Names {
		c.declare(&binding{name: localLabel(n.Name), pos: n.Pos(), label: &label{Label: &tree.Label{Name: n.Name}}})
	}
}

func (c *checker) defineLabel(s *ast.Labeled) tree.Stmt {
	l := c.label(s.Label)
	if l.defined {
		c.conflict(s.Pos(), l.Pos, "redefinition of label '%s'", s.Label)
	}
	l.defined, l.Pos, l.region = true, s.Pos(), c.fn.region
	l.used = l.used || s.Attributed
	c.fn.placed = append(c.fn.placed, l)
	c.placeLabels(l.Label)
	c.fn.entries++
	return l.Label
}

func (c *checker) gotoStatement(s *ast.Goto) tree.Stmt {
	to := c.label(s.Label)
	to.Pos = cmp.Or(to.Pos, s.LabelPos) // until it is defined
	c.fn.gotos = append(c.fn.gotos, jump{s.Pos(), to, c.fn.region, true, c.fn.owed.dynamicScope()})
	return c.withCleanups(&tree.Jump{Pos: s.Pos(), To: to.Label})
}

func (c *checker) checkGotos() {
	for _, j := range c.fn.gotos {
		j.to.used = true
		r := j.from
		for r != nil && r != j.to.region {
			r = r.outer
		}
		switch {
		case !j.to.defined && c.doubtful[j.to.Name]:
		case !j.to.defined:
			c.errorf(cmp.Or(j.to.Pos, j.pos), "use of undeclared label '%s'%s", j.to.Name, hint.Near(j.to.Name, slices.Sorted(maps.Keys(c.fn.labels))))
			j.to.defined = true
		case r != j.to.region:
			c.errorf(j.pos, "cannot jump into a statement expression")
		case j.isGoto:
			c.checkGotoEntry(j)
		}
	}
}

func (c *checker) labelAddress(e *ast.LabelAddr) tree.Expr {
	if c.fn == nil {
		return c.mistake(e.Pos(), "the address of a label can be taken only inside its function")
	}
	l := c.label(e.Label)
	if l.number == 0 {
		c.fn.addressed = append(c.fn.addressed, l)
		c.fn.gotos = append(c.fn.gotos, jump{pos: e.Pos(), to: l})
		l.number = int64(len(c.fn.addressed))
	}
	return constant.Int(typed(c.u.PointerTo(c.u.Void), e.Pos()), l.number)
}

func (c *checker) computedGoto(s *ast.ComputedGoto) tree.Stmt {
	pos := s.Pos()
	if c.fn.dispatcher == nil {
		c.fn.dispatcher = &dispatcher{
			entry:  &tree.Label{Name: "*", Pos: pos},
			target: automatic(declared{name: "target", pos: pos, typ: c.u.Int}),
		}
	}
	d := c.fn.dispatcher
	address := c.assignable(c.value(s.Target), c.u.PointerTo(c.u.Void.Qualified(types.Const)), passing)
	store := &tree.Assign{Typed: typed(c.u.Int, pos), Target: variable(d.target, pos), Value: c.convert(address, c.u.Int)}
	return sequence(&tree.Eval{X: store}, &tree.Jump{Pos: pos, To: d.entry})
}

// dispatch returns the code of the dispatcher, which control passes by unless it jumps there.
func (c *checker) dispatch(d *dispatcher) tree.Stmt {
	pos := d.entry.Pos
	body := &tree.Block{}
	sw := &tree.Switch{X: c.rvalue(variable(d.target, pos)), Body: body, Break: &tree.Label{Pos: pos}}
	for _, l := range c.fn.addressed {
		arm := tree.Case{Low: l.number, High: l.number, Label: &tree.Label{Pos: pos}}
		sw.Cases = append(sw.Cases, arm)
		body.Stmts = append(body.Stmts, arm.Label, &tree.Jump{Pos: pos, To: l.Label})
	}
	past := &tree.Label{Pos: pos}
	noSuchLabel := &tree.Eval{X: c.intrinsic(tree.Unreachable, c.u.Void, pos)}
	return sequence(&tree.Jump{Pos: pos, To: past}, d.entry, sw, noSuchLabel, past)
}
