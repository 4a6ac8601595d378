// Package literal reads the spelling of integers, characters and strings, for #if and for the checker alike.
package literal

import (
	"errors"
	"strconv"
	"strings"
)

// An Integer is what an integer constant says.
type Integer struct {
	Value    uint64
	Decimal  bool
	Unsigned bool
	Longs    int // how many l's its suffix has
}

// The errors of ParseInteger.
var (
	ErrTooLarge = errors.New("integer constant is too large")
	ErrInvalid  = errors.New("invalid integer constant")
)

// IsFloating reports whether a preprocessing number is meant as a floating constant.
func IsFloating(text string) bool {
	if base, _ := splitBase(text); base == 16 {
		return strings.ContainsAny(text, ".pP")
	}
	return strings.ContainsAny(text, ".eE")
}

// ParseInteger reads a preprocessing number as an integer constant.
func ParseInteger(text string) (Integer, error) {
	base, rest := splitBase(strings.ReplaceAll(text, "'", ""))
	digits := strings.TrimRight(rest, "uUlL")
	suffix := rest[len(digits):]
	length := strings.Trim(suffix, "uU")
	value, err := strconv.ParseUint(digits, base, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return Integer{}, ErrTooLarge
	case err != nil, len(suffix) > len(length)+1, !strings.HasPrefix("ll", length) && !strings.HasPrefix("LL", length):
		return Integer{}, ErrInvalid
	}
	return Integer{Value: value, Decimal: base == 10, Unsigned: len(length) < len(suffix), Longs: len(length)}, nil
}

func splitBase(text string) (base int, rest string) {
	switch {
	case len(text) < 2 || text[0] != '0':
		return 10, text
	case text[1] == 'x' || text[1] == 'X':
		return 16, text[2:]
	case text[1] == 'b' || text[1] == 'B':
		return 2, text[2:]
	}
	return 8, text
}
