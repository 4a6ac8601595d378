package check

import (
	"maps"
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/hint"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// A name is an ordinary identifier, a tag or a local label.
type name struct {
	text           string
	isTag, isLabel bool
}

func ordinary(text string) name   { return name{text: text} }
func tag(text string) name        { return name{text: text, isTag: true} }
func localLabel(text string) name { return name{text: text, isLabel: true} }

// A binding is the meaning of a name in a scope. It has one of sym, typ,
// enumerator and label.
type binding struct {
	name       name
	pos        source.Pos
	sym        *tree.Symbol
	typ        *types.Type // of a typedef or a tag
	enumerator *tree.Int
	label      *label

	depth    int
	shadowed *binding
}

// scopes finds a name in constant time, however deeply blocks nest.
type scopes struct {
	visible map[name]*binding
	trail   []*binding // in order of declaration
	depth   int        // zero at file scope
	reached source.Pos // the start of the latest statement
}

func newScopes() scopes { return scopes{visible: map[name]*binding{}} }

func (s *scopes) atFileScope() bool { return s.depth == 0 }

func (s *scopes) openScope() { s.depth++ }

// closeScope ends the innermost scope and returns its bindings.
func (s *scopes) closeScope() []*binding {
	n := len(s.trail)
	for ; n > 0 && s.trail[n-1].depth == s.depth; n-- {
		if b := s.trail[n-1]; b.shadowed != nil {
			s.visible[b.name] = b.shadowed
		} else {
			delete(s.visible, b.name)
		}
	}
	closed := slices.Clone(s.trail[n:])
	for _, b := range closed {
		if b.sym != nil {
			b.sym.ScopeEnd = s.reached
		}
	}
	s.trail = s.trail[:n]
	s.depth--
	return closed
}

func (s *scopes) bind(b *binding) {
	b.depth, b.shadowed = s.depth, s.visible[b.name]
	s.visible[b.name] = b
	s.trail = append(s.trail, b)
}

// inThisScope returns the binding that n has in the innermost scope, or nil.
func (s *scopes) inThisScope(n name) *binding {
	if b := s.visible[n]; b != nil && b.depth == s.depth {
		return b
	}
	return nil
}

// identifiers lists the visible ordinary identifiers.
func (s *scopes) identifiers() []string {
	var list []string
	for n := range maps.Keys(s.visible) {
		if n == ordinary(n.text) {
			list = append(list, n.text)
		}
	}
	slices.Sort(list)
	return list
}

// declare binds a name that must be new to the innermost scope.
func (c *checker) declare(b *binding) {
	if old := c.inThisScope(b.name); old != nil && (b.sym == nil || !isInvalid(b.sym.Type)) {
		c.conflict(b.pos, old.pos, "redefinition of '%s'", b.name.text)
	}
	c.bind(b)
}

// hint says what an unknown name may have been meant for. The search takes time, so it is done only so often.
func (c *checker) hint(unknown string) string {
	if c.hints++; c.hints > 2*source.MaxErrors {
		return ""
	}
	return hint.For(unknown, c.identifiers())
}
