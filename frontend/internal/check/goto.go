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

// An origin is what decides where a jump may go, and what it must undo on the way.
type origin struct {
	region  *region
	dynamic *dynamicScope
}

func (c *checker) origin() origin { return origin{c.fn.region, c.fn.owed.dynamicScope()} }

type jump struct {
	origin
	pos    source.Pos
	to     *label
	isGoto bool // rather than the address of the label
}

// A dispatcher is the one switch through which all the computed gotos of some
// origin go. The address of a label is just its case number.
type dispatcher struct {
	origin
	entry  *tree.Label
	target *tree.Symbol
	code   *tree.Block // empty until all labels are known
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
	c.fn.gotos = append(c.fn.gotos, jump{c.origin(), s.Pos(), to, true})
	return c.withCleanups(&tree.Jump{Pos: s.Pos(), To: to.Label})
}

func (c *checker) checkGotos() {
	for _, j := range c.fn.gotos {
		j.to.used = true
		switch {
		case !j.to.defined && c.doubtful[j.to.Name]:
		case !j.to.defined:
			c.errorf(cmp.Or(j.to.Pos, j.pos), "use of undeclared label '%s'%s", j.to.Name, hint.Near(j.to.Name, slices.Sorted(maps.Keys(c.fn.labels))))
			j.to.defined = true
		case !j.isGoto:
		case !j.to.region.encloses(j.region):
			c.errorf(j.pos, "cannot jump into a statement expression")
		default:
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
	address := c.assignable(c.value(s.Target), c.u.PointerTo(c.u.Void.Qualified(types.Const)), passing)
	d, entry := c.dispatcherHere(pos)
	return sequence(&tree.Eval{X: assignTo(d.target, c.convert(address, c.u.Int))}, entry)
}

// dispatcherHere returns the dispatcher for the current place, and the way into it. The first goto holds its code.
func (c *checker) dispatcherHere(pos source.Pos) (*dispatcher, tree.Stmt) {
	for _, d := range c.fn.dispatchers {
		if d.origin == c.origin() {
			return d, &tree.Jump{Pos: pos, To: d.entry}
		}
	}
	d := &dispatcher{c.origin(), &tree.Label{Name: "*", Pos: pos}, hiddenVariable(c.u.Int, pos), &tree.Block{}}
	c.fn.dispatchers = append(c.fn.dispatchers, d)
	c.fn.entries++
	return d, sequence(d.entry, d.code)
}

// completeDispatcher makes the code of d. It gives back the arrays that a jump leaves but, as in gcc, calls no cleanup.
func (c *checker) completeDispatcher(d *dispatcher) {
	pos := d.entry.Pos
	body := &tree.Block{}
	sw := &tree.Switch{X: c.rvalue(variable(d.target, pos)), Body: body, Break: &tree.Label{Pos: pos}}
	for _, l := range c.fn.addressed {
		if !l.region.encloses(d.region) {
			continue
		}
		arm := tree.Case{Low: l.number, High: l.number, Label: &tree.Label{Pos: pos}}
		sw.Cases, body.Stmts = append(sw.Cases, arm), append(body.Stmts, arm.Label)
		for s := d.dynamic; !s.encloses(c.fn.owedAt[l.Label].dynamicScope()); s = s.outer {
			body.Stmts = append(body.Stmts, s.release)
		}
		body.Stmts = append(body.Stmts, &tree.Jump{Pos: pos, To: l.Label})
	}
	noSuchLabel := &tree.Eval{X: c.intrinsic(tree.Unreachable, c.u.Void, pos)}
	d.code.Stmts = []tree.Stmt{sw, noSuchLabel}
}
