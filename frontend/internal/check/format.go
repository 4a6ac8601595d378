package check

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// libraryFormats are those of the functions that headers do not trouble to mark.
var libraryFormats = map[string]tree.Format{
	"printf": {String: 1, First: 2}, "fprintf": {String: 2, First: 3},
	"sprintf": {String: 2, First: 3}, "snprintf": {String: 3, First: 4},
	"scanf": {Scans: true, String: 1, First: 2}, "fscanf": {Scans: true, String: 2, First: 3},
	"sscanf": {Scans: true, String: 2, First: 3},
}

// Both patterns match a conversion, and capture its options, its length and its letter.
var (
	printConversion = regexp.MustCompile(`(?s)%([-+ #0'I]*(?:\*|\d*)(?:\.(?:\*|\d*))?)(hh|ll|[hlqjztL]|)(.?)`)
	scanConversion  = regexp.MustCompile(`(?s)%(\*?['\d]*m?)(hh|ll|[hlqjztL]|)(\[\^?\]?[^\]]*\]|.?)`)
)

func (c *checker) formatAttribute(attr *ast.Attribute) tree.Format {
	if len(attr.Args) != 3 {
		c.errorf(attr.Pos(), "attribute 'format' takes a style and two numbers")
		return tree.Format{}
	}
	style, _ := attr.Args[0].(*ast.Ident)
	text, first := c.integerConstant(attr.Args[1], "the place of a format"), c.integerConstant(attr.Args[2], "the place of an argument")
	if style == nil || text == nil || first == nil {
		return tree.Format{}
	}
	switch name := strings.TrimPrefix(strings.Trim(style.Name, "_"), "gnu_"); name {
	case "printf", "scanf":
		return tree.Format{Scans: name == "scanf", String: int(text.Value), First: int(first.Value)}
	}
	return tree.Format{}
}

// A formatting compares a format with the arguments of one call.
type formatting struct {
	*checker
	scans   bool
	literal ast.Expr
	text    string
	args    []tree.Expr // those that no conversion has taken yet
	syntax  []ast.Expr
}

// checkFormat checks a call like printf's or scanf's, whose arguments are still unconverted.
func (c *checker) checkFormat(call *tree.Call, e *ast.Call) {
	sym := call.Callee()
	if sym == nil || !call.Func.Type().Elem.Variadic {
		return
	}
	format := sym.Format
	if format.String == 0 && !sym.Defined {
		format = libraryFormats[sym.Name]
	}
	if format.String < 1 || format.First <= format.String || format.First-1 > len(call.Args) || isBad(call.Args...) {
		return
	}
	at, ok := constant.AddressOf(call.Args[format.String-1])
	if !ok || at.String == nil || at.Offset != 0 || at.String.T.Elem.Size() != 1 || !c.diags.Wants(warn.Format, e.Pos()) {
		return
	}
	text, _, _ := bytes.Cut(at.String.Data, []byte{0})
	f := formatting{c, format.Scans, e.Args[format.String-1], string(text), call.Args[format.First-1:], e.Args[format.First-1:]}
	f.check()
}

func (f *formatting) check() {
	pattern := printConversion
	if f.scans {
		pattern = scanConversion
	}
	for _, m := range pattern.FindAllStringSubmatchIndex(f.text, -1) {
		if !f.conversion(f.text[m[2]:m[3]], f.text[m[4]:m[5]], f.text[m[6]:m[7]], m[0], m[1]) {
			return
		}
	}
	if len(f.args) > 0 {
		f.warnf(warn.FormatExtraArgs, ast.Start(f.syntax[0]), "the format has no conversion for this argument")
	}
}

// conversion checks the one that lies from start to end in the text, and reports whether to go on.
func (f *formatting) conversion(options, length, letter string, start, end int) bool {
	want := f.wantedType(length, letter)
	switch {
	case letter == "$" || strings.HasPrefix(f.text[end:], "$"): // numbered arguments
		return false
	case letter == "%", letter == "m", f.scans && strings.HasPrefix(options, "*"):
		return true
	case want == nil:
		f.warnf(warn.Format, f.position(start, end), "%q is not a valid conversion", f.text[start:end])
		return false
	case strings.HasSuffix(options, "m"):
		want = f.u.PointerTo(want)
	}
	for range strings.Count(options, "*") {
		if !f.take(f.u.Int, start, end) {
			return false
		}
	}
	return f.take(want, start, end)
}

// take matches the next argument with a conversion, and reports whether there is one.
func (f *formatting) take(want *types.Type, start, end int) bool {
	if len(f.args) == 0 {
		f.warnf(warn.Format, f.position(start, end), "'%s' has no argument; it needs one of type %s", f.text[start:end], want.Quoted())
		return false
	}
	if arg := f.args[0]; !formatAccepts(want, f.promotedArgument(arg)) {
		f.warnf(warn.Format, ast.Start(f.syntax[0]), "'%s' needs an argument of type %s, not %s%s",
			f.text[start:end], want.Quoted(), arg.Type().Quoted(), remedy(want, arg.Type()))
	}
	f.args, f.syntax = f.args[1:], f.syntax[1:]
	return true
}

// position returns that of the last character of a conversion, or failing that the format's.
func (f *formatting) position(start, end int) source.Pos {
	s, ok := f.literal.(*ast.StringLit)
	if !ok || s.Pos().InMacro() {
		return f.literal.Pos()
	}
	pieces := strings.SplitN(s.Parts[0], "%", strings.Count(f.text[:start], "%")+2)
	rest := pieces[len(pieces)-1]
	if len(pieces) < strings.Count(f.text[:start], "%")+2 || !strings.HasPrefix(rest, f.text[start+1:end]) {
		return s.Pos()
	}
	return s.Pos() + source.Pos(len(s.Parts[0])-len(rest)+end-start-2)
}

// wantedType returns the type of a conversion's argument, or nil if there is no such conversion.
func (f *formatting) wantedType(length, letter string) *types.Type {
	var t *types.Type
	switch {
	case letter == "":
		return nil
	case letter == "n":
		return f.u.PointerTo(f.integerOfLength(length, true))
	case letter == "s" || letter == "S" || f.scans && strings.ContainsAny(letter[:1], "[cC"):
		if length == "l" || letter == "S" || letter == "C" {
			return f.u.PointerTo(f.u.Wchar.Named("wchar_t"))
		}
		return f.u.PointerTo(f.u.Char)
	case letter == "c" || letter == "C":
		return f.u.Int
	case letter == "p":
		t = f.u.PointerTo(f.u.Void)
	case strings.Contains("diouxXbB", letter):
		if t = f.integerOfLength(length, letter == "d" || letter == "i"); !f.scans {
			t = f.u.Promote(t)
		}
	case !strings.Contains("aAeEfFgG", letter):
		return nil
	case length == "L":
		t = f.u.Basic(types.LongDouble)
	case f.scans && length == "":
		t = f.u.Float
	default:
		t = f.u.Double
	}
	if f.scans {
		return f.u.PointerTo(t)
	}
	return t
}

func (f *formatting) integerOfLength(length string, signed bool) *types.Type {
	kind := types.Int
	switch length {
	case "hh":
		kind = types.SChar
	case "h":
		kind = types.Short
	case "l":
		kind = types.Long
	case "ll", "q", "L":
		kind = types.LongLong
	case "j":
		kind = f.u.Integer(8, true).Kind
	case "z", "t":
		kind = f.u.Ptrdiff.Kind
	}
	if !signed {
		kind++
	}
	return f.u.Basic(kind)
}

// formatAccepts ignores signs and qualifiers, and lets a pointer to void stand for any other.
func formatAccepts(want, have *types.Type) bool {
	if want.IsPointer() && have.IsPointer() {
		return want.PointsTo(types.Void) || have.PointsTo(types.Void) || formatAccepts(want.Elem, have.Elem)
	}
	return signless(want) == signless(have)
}

// signless returns the kind of t or, for an integer, that of its signed twin.
func signless(t *types.Type) types.Kind {
	switch t = t.Underlying(); {
	case t.IsCharacter():
		return types.SChar
	case t.IsInteger() && !t.IsSigned() && t.Kind != types.Bool:
		return t.Kind - 1
	}
	return t.Kind
}
