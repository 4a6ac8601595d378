package check

import (
	"maps"
	"slices"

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
	if old := c.inThisScope(b.name); old != nil {
		c.conflict(b.pos, old.pos, "redefinition of '%s'", b.name.text)
	}
	c.bind(b)
}

// suggestion offers the candidate that is nearest to a misspelled word, if any is near.
func suggestion(word string, candidates []string) string {
	const longestWord = 100
	best, limit := "", min(len(word), longestWord)/3+1
	for _, candidate := range candidates {
		if len(candidate) > longestWord || max(len(candidate)-len(word), len(word)-len(candidate)) >= limit {
			continue
		}
		if d := editDistance(word, candidate); d < limit {
			best, limit = "; did you mean '"+candidate+"'?", d
		}
	}
	return best
}

// editDistance counts the letters to add, drop, change or swap.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
