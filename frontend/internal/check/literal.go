package check

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

func (c *checker) number(lit *ast.NumberLit) tree.Expr {
	text := strings.ReplaceAll(lit.Text, "'", "")
	base, digits, exponent := 10, text, "eE"
	if len(text) > 1 && text[0] == '0' {
		switch text[1] {
		case 'x', 'X':
			base, digits, exponent = 16, text[2:], "pP"
		case 'b', 'B':
			base, digits = 2, text[2:]
		default:
			base = 8
		}
	}
	if strings.Contains(text, ".") || strings.ContainsAny(text, exponent) {
		return c.floatingConstant(text, lit.Pos())
	}
	suffix := digits[len(strings.TrimRight(digits, "uUlL")):]
	n, err := strconv.ParseUint(strings.TrimSuffix(digits, suffix), base, 64)
	kind, unsigned, ok := integerSuffix(suffix)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return c.mistake(lit.Pos(), "integer constant is too large for any integer type")
	case err != nil || !ok:
		return c.mistake(lit.Pos(), "invalid integer constant '%s'", lit.Text)
	}
	for ; kind <= types.ULongLong; kind++ {
		t := c.u.Basic(kind)
		if t.IsSigned() && !unsigned && bits.Len64(n) < t.Bits() ||
			!t.IsSigned() && (unsigned || base != 10 || kind == types.ULong && c.standard.Edition == dialect.C89) && bits.Len64(n) <= t.Bits() {
			return constant.Int(typed(t, lit.Pos()), int64(n))
		}
	}
	c.warnf(warn.Overflow, lit.Pos(), "integer constant is so large that it is unsigned")
	return constant.Int(typed(c.u.Basic(types.ULongLong), lit.Pos()), int64(n))
}

// integerSuffix returns the signed type of least rank that a suffix allows.
func integerSuffix(suffix string) (kind types.Kind, unsigned, ok bool) {
	length := strings.Trim(suffix, "uU")
	switch length {
	case "":
		kind = types.Int
	case "l", "L":
		kind = types.Long
	case "ll", "LL":
		kind = types.LongLong
	default:
		return 0, false, false
	}
	return kind, len(length) < len(suffix), len(suffix)-len(length) <= 1
}

var floatingSyntax = regexp.MustCompile(`(?i)^([0-9.]+(?:e[-+]?[0-9]+)?|0x[0-9a-f.]+p[-+]?[0-9]+)([fl]?)$`)

func (c *checker) floatingConstant(text string, pos source.Pos) tree.Expr {
	if m := floatingSyntax.FindStringSubmatch(text); m != nil {
		t := c.floatingType(strings.ToLower(m[2]))
		f, err := strconv.ParseFloat(m[1], min(t.Bits(), 64))
		if !errors.Is(err, strconv.ErrSyntax) {
			x := constant.Float(typed(t, pos), f)
			if t.IsExtended() {
				x = constant.ParseExtended(x.Typed, m[1], f)
			}
			if constant.IsInfinite(x) {
				c.warnf(warn.Overflow, pos, "floating constant exceeds the range of %s", t.Quoted())
			}
			return x
		}
	}
	return c.mistake(pos, "invalid floating constant '%s'", text)
}

// floatingType returns the type that the suffix of a constant or of a function stands for.
func (c *checker) floatingType(suffix string) *types.Type {
	switch suffix {
	case "f":
		return c.u.Float
	case "l":
		return c.u.Basic(types.LongDouble)
	}
	return c.u.Double
}

// unquote splits a character constant or a string literal.
func unquote(literal string) (prefix, body string) {
	open := strings.IndexAny(literal, `'"`)
	return literal[:open], literal[open+1 : len(literal)-1]
}

func (c *checker) characterType(prefix string) *types.Type {
	switch prefix {
	case "L":
		return c.u.Wchar
	case "u":
		return c.u.Char16
	case "U":
		return c.u.Char32
	}
	return c.u.Char
}

func (c *checker) character(lit *ast.CharLit) tree.Expr {
	prefix, body := unquote(lit.Text)
	t := c.characterType(prefix)
	units := c.decode(nil, body, t, lit.Pos())
	switch {
	case body == "":
		return c.mistake(lit.Pos(), "empty character constant")
	case len(units) > 1:
		c.warnf(warn.Multichar, lit.Pos(), "multi-character character constant")
	}
	last := int64(units[len(units)-1])
	switch {
	case prefix != "":
		return constant.Int(typed(t, lit.Pos()), last)
	case len(units) == 1:
		return c.intConstant(constant.Wrap(last, t), lit.Pos())
	}
	var n int64
	for _, unit := range units {
		n = n<<8 | int64(unit)
	}
	return c.intConstant(n, lit.Pos())
}

func (c *checker) stringLiteral(lit *ast.StringLit) *tree.String {
	encoding := ""
	for _, part := range lit.Parts {
		if prefix, _ := unquote(part); encoding == "" {
			encoding = prefix
		} else if prefix != "" && prefix != encoding {
			c.errorf(lit.Pos(), "cannot join string literals with different prefixes")
		}
	}
	elem := c.characterType(encoding)
	var units []uint32
	for _, part := range lit.Parts {
		_, body := unquote(part)
		units = c.decode(units, body, elem, lit.Pos())
	}
	return c.stringOf(append(units, 0), elem, lit.Pos())
}

// stringOf packs numbers into an array of elements of at most four bytes.
func (c *checker) stringOf(units []uint32, elem *types.Type, pos source.Pos) *tree.String {
	order, size := c.byteOrder(), int(elem.Size())
	data := make([]byte, len(units)*size)
	for i, unit := range units {
		switch size {
		case 1:
			data[i] = byte(unit)
		case 2:
			order.PutUint16(data[2*i:], uint16(unit))
		default:
			order.PutUint32(data[4*i:], unit)
		}
	}
	return &tree.String{Typed: typed(types.ArrayOf(elem, int64(len(units))), pos), Data: data}
}

func (c *checker) byteOrder() binary.ByteOrder {
	if c.u.Model.BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// stringElement returns the character at an index of s.
func (c *checker) stringElement(s *tree.String, i int64) *tree.Int {
	t := typed(s.T.Elem.Unqualified(), s.At)
	switch t.T.Size() {
	case 1:
		return constant.Int(t, int64(s.Data[i]))
	case 2:
		return constant.Int(t, int64(c.byteOrder().Uint16(s.Data[2*i:])))
	}
	return constant.Int(t, int64(c.byteOrder().Uint32(s.Data[4*i:])))
}

// text returns the contents of a string that is addressed to the compiler.
func (c *checker) text(lit *ast.StringLit) string {
	s := c.stringLiteral(lit)
	return string(s.Data[:int64(len(s.Data))-s.T.Elem.Size()])
}

// decode appends the code units of a literal's body, in the encoding of t.
func (c *checker) decode(units []uint32, body string, t *types.Type, pos source.Pos) []uint32 {
	for body != "" {
		r, size := utf8.DecodeRuneInString(body)
		switch {
		case r == '\\' && len(body) > 1:
			units, size = c.escape(units, body, t, pos)
		case size == 1: // ASCII, or a byte of some other encoding
			units = append(units, uint32(body[0]))
		default:
			units = encode(units, r, t)
		}
		body = body[size:]
	}
	return units
}

func encode(units []uint32, r rune, t *types.Type) []uint32 {
	switch t.Size() {
	case 1:
		for _, b := range utf8.AppendRune(nil, r) {
			units = append(units, uint32(b))
		}
	case 2:
		for _, half := range utf16.AppendRune(nil, r) {
			units = append(units, uint32(half))
		}
	default:
		units = append(units, uint32(r))
	}
	return units
}

// escape appends the escape sequence that begins s, and returns its length.
func (c *checker) escape(units []uint32, s string, t *types.Type, pos source.Pos) ([]uint32, int) {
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
			c.errorf(pos, "invalid universal character name '%s'", s[:2+size])
		}
		return encode(units, rune(n), t), 2 + size
	case letter == 'x':
		if n, size = leadingNumber(s[2:], 16, len(s)); size == 0 {
			c.errorf(pos, `'\x' is not followed by hexadecimal digits`)
		}
		size += 2
	case '0' <= letter && letter <= '7':
		n, size = leadingNumber(s[1:], 8, 3)
		size++
	default:
		c.warnf(warn.Escape, pos, "unknown escape sequence %q", s[:2])
		return units, 1
	}
	if n>>t.Bits() != 0 {
		c.warnf(warn.Overflow, pos, "escape sequence '%s' is out of range", s[:size])
	}
	return append(units, uint32(n&(1<<t.Bits()-1))), size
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
