package syntax

// scopes know which identifiers name types at the current place.
type scopes struct {
	typedefs map[string]bool
	// flipped lists the names whose meaning a declaration changed, oldest first.
	flipped []string
}

func newScopes() scopes { return scopes{typedefs: map[string]bool{}} }

func (s *scopes) isTypedef(name string) bool { return s.typedefs[name] }

func (s *scopes) declare(name string, typedef bool) {
	if s.typedefs[name] != typedef {
		s.typedefs[name] = typedef
		s.flipped = append(s.flipped, name)
	}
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
