// Package dialect names the editions of C, says how they differ, and reads
// the flags by which a program changes the rules for a part of itself.
package dialect

import (
	"errors"
	"strings"
)

// An Edition is a revision of the C standard. Later ones are greater.
type Edition int8

// The editions.
const (
	C89 Edition = iota - 3
	C99
	C11
	C17
	C23
)

// A Standard is a language that -std= selects. The zero Standard is gnu17.
type Standard struct {
	Edition Edition
	// Strict leaves out the extensions that a conforming program could notice.
	Strict bool
}

var editions = map[string]Edition{
	"89": C89, "90": C89, "99": C99, "9x": C99, "11": C11, "1x": C11, "17": C17, "18": C17, "2x": C23, "23": C23,
}

var isoEditions = map[string]Edition{
	"1990": C89, "199409": C89, "1999": C99, "2011": C11, "2017": C17, "2018": C17, "2024": C23,
}

// Parse returns the standard with one of gcc's names, such as c99 or gnu11.
func Parse(name string) (Standard, error) {
	for _, family := range []struct {
		prefix   string
		editions map[string]Edition
	}{{"c", editions}, {"gnu", editions}, {"iso9899:", isoEditions}} {
		year, prefixed := strings.CutPrefix(name, family.prefix)
		if edition, known := family.editions[year]; prefixed && known {
			return Standard{edition, family.prefix != "gnu"}, nil
		}
	}
	return Standard{}, errors.New("not a C standard; want c89, c99, c11, c17 or c23, or gnu in place of c")
}

// String returns a name that gcc and clang know.
func (s Standard) String() string {
	year := [...]string{"89", "99", "11", "17", "2x"}[s.Edition-C89]
	if s.Strict {
		return "c" + year
	}
	return "gnu" + year
}

// Version returns the value of __STDC_VERSION__, or "" if it has none.
func (s Standard) Version() string {
	return [...]string{"", "199901L", "201112L", "201710L", "202311L"}[s.Edition-C89]
}

// HasTrigraphs reports whether ??= and its kin stand for other characters.
func (s Standard) HasTrigraphs() bool { return s.Strict && s.Edition < C23 }

// HasGNUInline reports whether inline has its meaning from before C99.
func (s Standard) HasGNUInline() bool { return s.Edition == C89 }

// Predeclares reports whether bool, true, false and nullptr need no declaration.
// In gnu17 a program may still give them meanings of its own.
func (s Standard) Predeclares() bool { return s.Edition == C23 || s == Standard{} }

// Reserves reports whether a word that is a keyword in some standard is one in s.
func (s Standard) Reserves(word string) bool {
	switch word {
	case "asm":
		return !s.Strict
	case "inline":
		return !s.Strict || s.Edition >= C99
	case "restrict":
		return s.Edition >= C99
	case "typeof":
		return !s.Strict || s.Edition >= C23
	case "alignas", "alignof", "bool", "constexpr", "static_assert", "thread_local", "typeof_unqual":
		return s.Edition >= C23
	}
	return true
}
