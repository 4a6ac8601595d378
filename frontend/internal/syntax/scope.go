package syntax

import "slices"

// scopes know which identifiers name types at the current place.
type scopes struct {
	typedefs map[string]bool   // has every name that was ever declared
	tags     map[string]string // the keyword of every tag, to explain mistakes
	// flipped lists the names whose meaning a declaration changed, oldest first.
	flipped []string
}

func newScopes() scopes { return scopes{typedefs: map[string]bool{}, tags: map[string]string{}} }

func (s *scopes) isTypedef(name string) bool { return s.typedefs[name] }

func (s *scopes) declare(name string, typedef bool) {
	if s.typedefs[name] != typedef {
		s.flipped = append(s.flipped, name)
	}
	s.typedefs[name] = typedef
}

func (s *scopes) wasDeclared(name string) bool {
	_, ok := s.typedefs[name]
	return ok
}

// typeNames lists the visible typedef names.
func (s *scopes) typeNames() []string {
	var names []string
	for name, isTypedef := range s.typedefs {
		if isTypedef {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// A scope marks the declarations that were made before it was opened.
type scope int

func (s *scopes) open() scope { return scope(len(s.flipped)) }

// close forgets what has been declared since a scope was opened.
func (s *scopes) close(opened scope) {
	for _, name := range s.flipped[opened:] {
		s.typedefs[name] = !s.typedefs[name]
	}
	s.flipped = s.flipped[:opened]
}
