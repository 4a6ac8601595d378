package check

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"regexp"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/literal"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

func (c *checker) number(lit *ast.NumberLit) tree.Expr {
	if literal.IsFloating(lit.Text) {
		return c.floatingConstant(strings.ReplaceAll(lit.Text, "'", ""), lit.Pos())
	}
	n, err := literal.ParseInteger(lit.Text)
	switch {
	case errors.Is(err, literal.ErrTooLarge):
		return c.mistake(lit.Pos(), "integer constant is too large for any integer type")
	case err != nil:
		return c.mistake(lit.Pos(), "invalid integer constant '%s'", lit.Text)
	}
	for kind := types.Int + 2*types.Kind(n.Longs); kind <= types.ULongLong; kind++ {
		t, width := c.u.Basic(kind), bits.Len64(n.Value)
		mayBeUnsigned := n.Unsigned || !n.Decimal || kind == types.ULong && c.standard.Edition == dialect.C89
		if t.IsSigned() && !n.Unsigned && width < t.Bits() || !t.IsSigned() && mayBeUnsigned && width <= t.Bits() {
			return constant.Int(typed(t, lit.Pos()), int64(n.Value))
		}
	}
	c.warnf(warn.Overflow, lit.Pos(), "integer constant is so large that it is unsigned")
	return constant.Int(typed(c.u.Basic(types.ULongLong), lit.Pos()), int64(n.Value))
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

func (c *checker) decoder(t *types.Type, pos source.Pos) literal.Decoder {
	return literal.Decoder{Bits: t.Bits(), Pos: pos, Diags: c.diags}
}

func (c *checker) character(lit *ast.CharLit) tree.Expr {
	prefix, body := literal.Unquote(lit.Text)
	if body == "" {
		return c.mistake(lit.Pos(), "empty character constant")
	}
	t := c.characterType(prefix)
	switch n, several := c.decoder(t, lit.Pos()).Character(body); {
	case prefix == "u8" && several:
		return c.mistake(lit.Pos(), "a 'u8' character constant must be one byte")
	case prefix == "u8":
		return constant.Int(typed(c.u.Basic(types.UChar), lit.Pos()), int64(n))
	case prefix != "":
		return constant.Int(typed(t, lit.Pos()), int64(n))
	case several:
		return c.intConstant(int64(n), lit.Pos())
	default:
		return c.intConstant(constant.Wrap(int64(n), t), lit.Pos())
	}
}

func (c *checker) stringLiteral(lit *ast.StringLit) *tree.String {
	encoding := ""
	for _, part := range lit.Parts {
		if prefix, _ := literal.Unquote(part); encoding == "" {
			encoding = prefix
		} else if prefix != "" && prefix != encoding {
			c.errorf(lit.Pos(), "cannot join string literals with different prefixes")
		}
	}
	elem := c.characterType(encoding)
	var units []uint32
	for _, part := range lit.Parts {
		_, body := literal.Unquote(part)
		units = c.decoder(elem, lit.Pos()).Append(units, body)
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
