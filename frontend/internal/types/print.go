package types

import (
	"cmp"
	"fmt"
	"strings"
)

var kindNames = [...]string{
	Invalid: "<invalid>", Void: "void", Bool: "_Bool",
	Char: "char", SChar: "signed char", UChar: "unsigned char",
	Short: "short", UShort: "unsigned short", Int: "int", UInt: "unsigned int",
	Long: "long", ULong: "unsigned long", LongLong: "long long", ULongLong: "unsigned long long",
	Enum: "enum", Float: "float", Double: "double", LongDouble: "long double",
	Pointer: "pointer", Array: "array", Function: "function", Struct: "struct", Union: "union",
}

func (k Kind) String() string { return kindNames[k] }

func (q Quals) String() string {
	var words []string
	for i, word := range []string{"const", "volatile", "restrict"} {
		if q&(1<<i) != 0 {
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

// String spells t as the user did, with typedef names.
func (t *Type) String() string { return t.spell("", true) }

// Quoted spells t for a message, and says what its typedef names stand for.
func (t *Type) Quoted() string {
	written, plain := t.String(), t.spell("", false)
	if written == plain || strings.Contains(plain, unnamed) {
		return "'" + written + "'"
	}
	return fmt.Sprintf("'%s' (aka '%s')", written, plain)
}

const unnamed = "(unnamed)"

// spell wraps t around the abstract declarator inner.
func (t *Type) spell(inner string, aliases bool) string {
	if aliases && t.alias != "" {
		return join(join((t.Quals&^t.aliasQuals).String(), t.alias), inner)
	}
	name := t.Kind.String()
	switch t.Kind {
	case Pointer:
		inner = "*" + join(t.Quals.String(), inner)
		if (t.Elem.Kind == Array || t.Elem.Kind == Function) && (!aliases || t.Elem.alias == "") {
			inner = "(" + inner + ")"
		}
		return t.Elem.spell(inner, aliases)
	case Array:
		if t.Extent != nil {
			return t.Elem.spell(inner+"[*]", aliases)
		}
		if t.Len == UnknownLen {
			return t.Elem.spell(inner+"[]", aliases)
		}
		return t.Elem.spell(fmt.Sprintf("%s[%d]", inner, t.Len), aliases)
	case Function:
		return t.Elem.spell(inner+"("+t.spellParams(aliases)+")", aliases)
	case Struct, Union:
		name += " " + cmp.Or(t.Record.Tag, unnamed)
	case Enum:
		name += " " + cmp.Or(t.Enum.Tag, unnamed)
	}
	return join(join(t.Quals.String(), name), inner)
}

func (t *Type) spellParams(aliases bool) string {
	var params []string
	for _, p := range t.Params {
		params = append(params, p.spell("", aliases))
	}
	if t.Variadic {
		params = append(params, "...")
	}
	if t.Prototype && params == nil {
		return "void"
	}
	return strings.Join(params, ", ")
}

func join(a, b string) string {
	if a == "" || b == "" || b[0] == '[' {
		return a + b
	}
	return a + " " + b
}
