package literal

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// Unquote splits a character constant or a string literal.
func Unquote(literal string) (prefix, body string) {
	open := strings.IndexAny(literal, `'"`)
	return literal[:open], literal[open+1 : len(literal)-1]
}

// A Decoder turns the literal at Pos into UTF-8, UTF-16 or UTF-32.
type Decoder struct {
	Bits  int // in a code unit
	Pos   source.Pos
	Diags *source.Diagnostics
}

// Character returns the bits of a character constant whose body is not empty, and
// whether it has several characters. Of wide ones only the last counts.
func (d Decoder) Character(body string) (bits uint32, several bool) {
	units := d.Append(nil, body)
	if len(units) > 1 {
		d.Diags.Warnf(warn.Multichar, d.Pos, "multi-character character constant")
	}
	if d.Bits > 8 {
		return units[len(units)-1], len(units) > 1
	}
	for _, unit := range units {
		bits = bits<<8 | unit
	}
	return bits, len(units) > 1
}

// Append appends the code units of a literal's body.
func (d Decoder) Append(units []uint32, body string) []uint32 {
	for body != "" {
		r, size := utf8.DecodeRuneInString(body)
		switch {
		case r == '\\' && len(body) > 1:
			units, size = d.escape(units, body)
		case size == 1: // ASCII, or a byte of some other encoding
			units = append(units, uint32(body[0]))
		default:
			units = d.encode(units, r)
		}
		body = body[size:]
	}
	return units
}

func (d Decoder) encode(units []uint32, r rune) []uint32 {
	switch d.Bits {
	case 8:
		for _, b := range utf8.AppendRune(nil, r) {
			units = append(units, uint32(b))
		}
	case 16:
		for _, half := range utf16.AppendRune(nil, r) {
			units = append(units, uint32(half))
		}
	default:
		units = append(units, uint32(r))
	}
	return units
}

// escape appends the escape sequence that begins s, and returns its length.
func (d Decoder) escape(units []uint32, s string) ([]uint32, int) {
	const letters, meanings = `abeEfnrtv\'"?`, "\a\b\x1b\x1b\f\n\r\t\v\\'\"?"
	if i := strings.IndexByte(letters, s[1]); i >= 0 {
		return append(units, uint32(meanings[i])), 2
	}
	var n uint64
	var size int
	switch letter := s[1]; {
	case letter == 'u' || letter == 'U':
		want := 4
		if letter == 'U' {
			want = 8
		}
		if n, size = leadingNumber(s[2:], 16, want); size < want || !utf8.ValidRune(rune(n)) {
			d.Diags.Errorf(d.Pos, "invalid universal character name '%s'", s[:2+size])
		}
		return d.encode(units, rune(n)), 2 + size
	case letter == 'x':
		if n, size = leadingNumber(s[2:], 16, len(s)); size == 0 {
			d.Diags.Errorf(d.Pos, `'\x' is not followed by hexadecimal digits`)
		}
		size += 2
	case '0' <= letter && letter <= '7':
		n, size = leadingNumber(s[1:], 8, 3)
		size++
	default:
		d.Diags.Warnf(warn.Escape, d.Pos, "unknown escape sequence %q", s[:2])
		return units, 1
	}
	if n>>d.Bits != 0 {
		d.Diags.Warnf(warn.Overflow, d.Pos, "escape sequence '%s' is out of range", s[:size])
	}
	return append(units, uint32(n&(1<<d.Bits-1))), size
}

// leadingNumber reads at most limit digits from the start of s.
func leadingNumber(s string, base, limit int) (n uint64, size int) {
	for ; size < min(limit, len(s)); size++ {
		digit, err := strconv.ParseUint(s[size:size+1], base, 8)
		if err != nil {
			break
		}
		n = n*uint64(base) + digit
	}
	return n, size
}
