package source

import "sort"

// The positions of tokens from the bodies of macros start here, past those of files.
const firstExpanded Pos = 1 << 31

// maxExpansions bounds the memory taken by traces. Later uses of macros leave none.
const maxExpansions = 1 << 20

// An Expansion is one use of a macro. It gives each token of the body a
// position of its own, which tells both where it was written and where it was used.
type Expansion struct {
	macro     string
	base      Pos // stands for body
	body      Pos // of the first token in the definition; zero if there is no trace
	use       Pos
	outermost Pos // the use in a file that led to this one
}

// Expand enters a use of a macro whose body has tokens from first to last.
func (s *Set) Expand(macro string, use, first, last Pos) Expansion {
	size := last - first + 1
	if len(s.expansions) == maxExpansions || s.expanded+size >= firstExpanded {
		return Expansion{use: use}
	}
	e := Expansion{macro, firstExpanded + s.expanded, first, use, s.inFile(use)}
	s.expanded += size
	s.expansions = append(s.expansions, e)
	return e
}

// Pos returns the position that a token of the macro's body has in e.
func (e *Expansion) Pos(written Pos) Pos {
	if e.body == 0 {
		return e.use
	}
	return e.base + (written - e.body)
}

// InMacro reports whether pos is that of a token from the body of a macro.
func (pos Pos) InMacro() bool { return pos >= firstExpanded }

func (s *Set) expansion(pos Pos) *Expansion {
	return &s.expansions[sort.Search(len(s.expansions), func(i int) bool { return s.expansions[i].base > pos })-1]
}

// inFile returns pos or, if that is in a macro, the use of the outermost one.
func (s *Set) inFile(pos Pos) Pos {
	if pos.InMacro() {
		return s.expansion(pos).outermost
	}
	return pos
}

// written returns pos or, if that is in a macro, the place in its definition.
func (s *Set) written(pos Pos) Pos {
	if !pos.InMacro() {
		return pos
	}
	e := s.expansion(pos)
	return e.body + (pos - e.base)
}

// cause returns the use of a macro or the #include that led to pos, or zero.
func (s *Set) cause(pos Pos) Pos {
	if pos.InMacro() {
		return s.expansion(pos).use
	}
	return s.File(pos).IncludedAt
}
