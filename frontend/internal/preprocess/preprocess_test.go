package preprocess

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/middle/ir"
)

var (
	lp64   = ir.DataModel{PointerSize: 8, LongDoubleSize: 16, MaxAlign: 16}
	newlib = ir.DataModel{PointerSize: 4, LongDoubleSize: 8, MaxAlign: 8, LongInt32: true, UnsignedChar: true, UnsignedWchar: true}
)

func run(text string, config Config) ([]token.Token, *source.Diagnostics) {
	diags := source.NewDiagnostics(nil)
	return Text("t.c", []byte(text), config, diags), diags
}

// words returns the tokens with one space between each two.
func words(tokens []token.Token) string {
	var texts []string
	for _, t := range tokens[:len(tokens)-1] {
		texts = append(texts, t.Text)
	}
	return strings.Join(texts, " ")
}

func checkOutput(t *testing.T, text string, config Config, want string) {
	t.Helper()
	tokens, diags := run(text, config)
	if got := words(tokens); got != want || diags.Failed() {
		t.Errorf("%s\ngives %s\nwant  %s\nerror: %v", text, got, want, diags.Err())
	}
}

const stringizers = "#define S(...) #__VA_ARGS__\n#define XS(...) S(__VA_ARGS__)\n"

var expansions = []struct{ text, want string }{
	{"a+++b<<=.5e+3x ...c 0xe+1 1'000 L'a' u8\"s\" x'a'", `a ++ + b <<= .5e+3x ... c 0xe+1 1'000 L'a' u8"s" x 'a'`},
	{"a/* x\n#error\n*/b // c \\\n d\n\"/*\" e", `a b "/*" e`},
	{"#define caf\\u00e9 1\ncafé $a", "1 $a"},
	{"%:define J(a, b) a %:%: b\nJ(x, y) <: :>", "xy <: :>"},
	{"#define A B\n#define B A C\n#define C 1\nA B", "A 1 B 1"},
	{"#define F(x) [x]\nF F\n(1) F(F(2)) F((a, b)) F()", "F [ 1 ] [ [ 2 ] ] [ ( a , b ) ] [ ]"},
	{"#define F (x)\nF(1)", "( x ) ( 1 )"},
	{"#define F(x) x+G\n#define G(x) F(x)\nF(1)(2)", "1 + 2 + G"},
	{"#define ID(x) x\n#define A ID(A\nA) ID(ID)(1)", "A ID ( 1 )"},
	{"#define E\n#define F() 1\n#define ID(x) x\nF E () ID(F E ())", "F ( ) 1"},
	{"#define F(x) x\nF\n#define A 1\n(A)", "F ( 1 )"},
	{"#define F(x) x\nF(\n#ifdef F\n1\n#else\n2\n#endif\n)", "1"},
	{"#define H #\nH define A 1\nA", "# define A 1 A"},
	{"#define J(a, b, c) a ## b ## c\nJ(1,,3) J(,,) J(,x,) J(a b, c d, e) J(<,<,=)", "13 x a bc de <<="},
	{"#define A 1\n#define AA 2\n#define J(a) a ## a a\nJ(A)", "2 1"},
	{"#define HH # ## #\n" + stringizers + "XS(a HH b)", `"a ## b"`},
	{"#define W(x) L ## #x\nW(a)", `L"a"`},
	{stringizers + "S(  a  +\nb/**/c ) S(\"\\n\" '\"' \\n) S()", `"a + b c" "\"\\n\" '\"' \n" ""`},
	{stringizers + "#define E\n#define P(x) [ x]\nXS(a E+b) XS(-E-) XS(P()) XS(+P( 1 ))", `"a +b" "--" "[ ]" "+[ 1]"`},
	{"#define P(f, ...) p(f, ## __VA_ARGS__)\nP(1) P(1,) P(1, 2, P(3))", "p ( 1 ) p ( 1 , ) p ( 1 , 2 , P ( 3 ) )"},
	{"#define P(rest...) p(0, ## rest)\nP() P(1, 2)", "p ( 0 ) p ( 0 , 1 , 2 )"},
	{"#define E\n#define O(a, ...) a __VA_OPT__((,) __VA_ARGS__)\nO(1) O(2, E) O(3, 4)", "1 2 3 ( , ) 4"},
	{"#define O(a, ...) x ## __VA_OPT__(a ## a) ## y #__VA_OPT__(a b)\nO(1) O(1, 2)", `xy "" x11y "1 b"`},
	{"__COUNTER__\n#define TWICE(x) x x\nTWICE(__COUNTER__) __COUNTER__", "0 1 1 2"},
	{"#define L __LINE__\n#define F(x) L x\nL\nF(\nL)\\\n L", "3 4 5 6"},
	{"#define N 70\n#line N \"a\\\\b.c\"\n__LINE__ __FILE__\n# 5 \"c.h\" 1 3\n\n__LINE__ __FILE__", `70 "a\\b.c" 6 "c.h"`},
	{"#define A 1\n#pragma push_macro(\"A\")\n#undef A\nA _Pragma(\"pop_macro(\\\"A\\\")\") A", "A 1"},
	{"#pragma push_macro(\"A\")\n#define A 1\n#pragma pop_macro(\"A\")\n#ifndef A\nA\n#endif", "A"},
	{"#define P(x) _Pragma(#x)\na P(pack(1)) b\n#pragma  x  y", "a pack(1) b x y"},
	{"#if 0\n#if 1\n#bad '\n#else\n#endif\n/*\n#endif\n*/\n#elifdef X\n#elifndef X\na\n#elif 1/0\n#else\nb\n#endif", "a"},
	{"#\n#ident \"x\"\n#warning don't\na", "a"},
}

func TestExpansion(t *testing.T) {
	for _, c := range expansions {
		checkOutput(t, c.text, Config{Model: lp64}, c.want)
	}
}

func TestConditions(t *testing.T) {
	for _, condition := range []string{
		"1 + 2 * 3 == 7 && 7 - 2 - 1 == 4", "-1 < 0 && -1 > 0u", "-7 / 2 == -3 && -7 % 2 == -1", "-8 >> 1 == -4",
		"1 << 63 < 0", "0xffffffffffffffff > 0", "(1 ? -1 : 0u) > 0", "~0u >> 63 == 1", "4 << -1 == 2", "!(0 && 1 / 0)",
		"1 || 1 % 0", "0 ? 1 / 0 : 1", "010 == 8 && 0b11 == 3 && 1'0ULL == 10", "(5 & 3 | 8 ^ 1) == 9", "2 >= 2 && 2 <= 2 && 1 != 2",
		`'a' == 97 && '\n' == 10 && '\377' < 0 && '\x41' == 65 && 'ab' == 0x6162 && L'é' == 0xe9`,
		"unknown == 0", "defined A && defined(A) && !defined B", "HAS_A", "(0, 1)", "(-9223372036854775807 - 1) / -1 < 0",
		"defined __has_include && !__has_include(<no/such.h>)", "__has_attribute(__packed__) && !__has_builtin(packed)",
	} {
		config := Config{Model: lp64, HasAttribute: func(name string) bool { return name == "packed" }}
		const text = "#define A 0\n#define HAS_A defined(A)\n#if ?\nyes\n#endif\n#if !(?)\nno\n#endif"
		checkOutput(t, strings.ReplaceAll(text, "?", condition), config, "yes")
	}
}

func TestConfiguration(t *testing.T) {
	const types = "__INT32_TYPE__ , __SIZE_TYPE__ , __UINT64_C(1) __LONG_MAX__ __WCHAR_MAX__ __LDBL_MANT_DIG__ __CHAR_UNSIGNED__"
	checkOutput(t, types, Config{Model: lp64}, "int , unsigned long , 1UL 0x7fffffffffffffffL 0x7fffffff 64 __CHAR_UNSIGNED__")
	checkOutput(t, types, Config{Model: newlib}, "long , unsigned int , 1ULL 0x7fffffffL 0xffffffffU 53 1")
	checkOutput(t, "__DATE__ __TIME__", Config{Now: time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC)}, `"Feb  3 2001" "04:05:06"`)
	macros := []Macro{{Name: "F(x)", Value: "-x"}, {Name: "B", Value: `\`}, {Name: "E"}, {Name: "__GNUC__", Undefine: true}}
	checkOutput(t, "F(1) B E __GNUC__", Config{Macros: macros}, `- 1 \ __GNUC__`)
}

func TestAssembly(t *testing.T) {
	tokens, diags := run("#define N 4\n#define L(x) x ## : .word #0\n# a comment, isn't it\n\tmov $N, #N\nL(a) __ASSEMBLER__", Config{Assembly: true})
	checkPrinted(t, tokens, diags, true, "# 3 \"t.c\"\n# a comment, isn't it\n mov $4, #4\n  a: .word #0 1\n")
}

func TestPrint(t *testing.T) {
	text := "#define ID(x) x\n#define E\nID(+)+ ID(a)b ID(/)* ID(1).ID(.).\n\n  E x _Pragma(\"p\") y\n#line 90 \"u.c\"\nz(1)"
	tokens, diags := run(text, Config{})
	checkPrinted(t, tokens, diags, false,
		"# 3 \"t.c\"\n   + + a b / * 1 . . .\n\n    x\n# 5 \"t.c\"\n      #pragma p\n# 5 \"t.c\"\n                   y\n# 90 \"u.c\"\nz(1)\n")
}

func checkPrinted(t *testing.T, tokens []token.Token, diags *source.Diagnostics, assembly bool, want string) {
	t.Helper()
	var out strings.Builder
	if err := Print(&out, tokens, diags.Files, assembly); err != nil || diags.Failed() || out.String() != want {
		t.Errorf("printed %q, want %q; errors: %v, %v", &out, want, err, diags.Err())
	}
}

func TestInclude(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, text := range map[string]string{
		"first/n.h":    "first\n#if __has_include_next(<n.h>)\n#include_next <n.h>\n#endif",
		"system/n.h":   "system __INCLUDE_LEVEL__ __has_include_next(<n.h>)",
		"sub/a b.h":    `#include "near.h"`,
		"sub/near.h":   "__FILE__",
		"once.h":       "#pragma once\nonce",
		"guarded.h":    "#ifndef G\n#define G\nguarded\n#endif",
		"with_else.h":  "#ifndef W\n#define W\n#else\nagain\n#endif",
		"with_tail.h":  "#ifndef T\n#define T\n#endif\ntail",
		"with_head.h":  "#undef H\n#ifndef H\n#define H\nhead\n#endif",
		"data.bin":     "\x00A\xff",
		"self.h":       `#include "self.h"`,
		"unbalanced.h": "#if 1",
	} {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	config := Config{IncludeDirs: []string{"system", "first", "first/"}, SystemDirs: []string{"system"}}
	twice := func(name string) string { return strings.Repeat("#include \""+name+"\"\n", 2) }
	for _, c := range []struct{ text, want string }{
		{"#include <n.h>", "first system 2 0"},
		{"#define NAME(x) <x.h>\n#include NAME(n)", "first system 2 0"},
		{`#include "sub/a b.h"`, `"sub/near.h"`},
		{twice("once.h") + twice("sub/../once.h"), "once"},
		{twice("guarded.h") + "#undef G\n" + twice("guarded.h"), "guarded guarded"},
		{twice("with_else.h") + twice("with_tail.h") + twice("with_head.h"), "again tail tail head head"},
		{"{\n#embed \"data.bin\"\n}", "{ 0 , 65 , 255 }"},
	} {
		checkOutput(t, c.text, config, c.want)
	}
	checkError(t, `#include "self.h"`, "self.h:1:2: error: #include is nested more than 200 deep")
	checkError(t, "#include \"unbalanced.h\"\n#endif", "unbalanced.h:1:2: error: #if without #endif")
}

func checkError(t *testing.T, text, want string) {
	t.Helper()
	_, diags := run(text, Config{Model: lp64})
	if err := diags.Err(); err == nil || !strings.HasPrefix(strings.TrimPrefix(err.Error(), "t.c:"), want+"\n") {
		t.Errorf("%.200s\ngives %.400v\nwant  %s", text, err, want)
	}
}

var mistakes = []struct{ text, want string }{
	{"#include <no.h>", "1:10: error: 'no.h' file not found"},
	{"#include no.h", `1:10: error: #include expects "FILENAME" or <FILENAME>`},
	{"#inclde <a.h>", "1:2: error: invalid preprocessing directive #inclde; did you mean 'include'?"},
	{"a /* b", "1:3: error: unterminated /* comment"},
	{"#error no  way", "1:2: error: #error no way"},
	{"#define 1", "1:9: error: a macro name must be an identifier"},
	{"#define F(a, a)", "1:14: error: duplicate macro parameter name 'a'"},
	{"#define F(a b)", "1:13: error: expected ')' after the parameters of macro 'F'"},
	{"#define F(a) #b", "1:14: error: '#' is not followed by a macro parameter"},
	{"#define F a ##", "1:13: error: '##' cannot appear at either end of a macro expansion"},
	{"#define F(...) __VA_OPT__(", "1:16: error: __VA_OPT__ must be followed by parentheses that hold no other __VA_OPT__"},
	{"#define F(a, b)\nF(1)", "2:4: error: too few arguments to macro 'F': expected 2, have 1"},
	{"#define F()\nF(1)", "2:4: error: too many arguments to macro 'F': expected 0, have 1"},
	{"#define F(a)\nF(1", "2:1: error: unterminated argument list of macro 'F'"},
	{"#define F(a) a ## /\nF(/)", "2:1: error: pasting '/' and '/' does not give a valid token"},
	{"#else", "1:2: error: #else without #if"},
	{"#if 0\n#else\n#elif 1\n#endif", "3:2: error: #elif after #else"},
	{"#if 0", "1:2: error: #if without #endif"},
	{"#if\n#endif", "1:4: error: expected a value in #if"},
	{"#if (1\n#endif", "1:7: error: expected ')' in #if"},
	{"#if 1 2\n#endif", "1:7: error: missing binary operator before '2' in #if"},
	{"#if 1 / 0\n#endif", "1:7: error: division by zero in #if"},
	{"#if 1.5\n#endif", "1:5: error: invalid integer constant '1.5' in #if"},
	{"#if F(1)\n#endif", "1:5: error: function-like macro 'F' is not defined in #if"},
	{"#line x", "1:7: error: #line needs a line number of at most 2147483647"},
	{"_Pragma(1)", "1:1: error: _Pragma takes a string literal in parentheses"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		checkError(t, c.text, c.want)
	}
}

func TestRedefinitionWarnsOnlyOfAChange(t *testing.T) {
	var warnings strings.Builder
	text := "#define A(x) x + 1\n#define A( x )  x  +/**/1\n#define A(x) x+1"
	Text("t.c", []byte(text), Config{}, source.NewDiagnostics(&warnings))
	if got := warnings.String(); strings.Count(got, "warning") != 1 || !strings.HasPrefix(got, "t.c:3:9: warning: 'A' macro redefined") {
		t.Errorf("warnings: %s", got)
	}
}

func TestLimits(t *testing.T) {
	nest := func(open, inner string, depth int) string {
		return strings.Repeat(open, depth) + inner + strings.Repeat(")", depth)
	}
	checkOutput(t, "#define F(x) x\n"+nest("F(", "1", 1000), Config{}, "1")
	checkError(t, "#define J(x) x ## x\n#define D(x) J(x)\n"+nest("D(", "a", 40), "3:35: error: macro expansion is too large")
	checkError(t, "#if "+nest("(", "1", 5000), "1:4101: error: macro arguments or #if operators are nested more than 4096 deep")
}

// FuzzPreprocess checks that no input panics, and that printed output gives the same tokens again.
func FuzzPreprocess(f *testing.F) {
	for _, c := range slices.Concat(expansions, mistakes) {
		f.Add(c.text, false)
		f.Add(c.text, true)
	}
	f.Fuzz(func(t *testing.T, text string, assembly bool) {
		config := Config{Model: lp64, Assembly: assembly}
		if strings.Contains(text, "include") || strings.Contains(text, "embed") {
			text = strings.ReplaceAll(text, "/", "") // keep to this directory
		}
		tokens, diags := run(text, config)
		var printed strings.Builder
		if err := Print(&printed, tokens, diags.Files, assembly); err != nil {
			t.Fatal(err)
		}
		// Stray text, and names that are special to the preprocessor, need not survive a second pass.
		unstable := func(t token.Token) bool {
			return t.Kind == token.Other || t.Kind == token.Hash || t.Kind == token.Pragma || strings.HasPrefix(t.Text, "_")
		}
		if diags.Failed() || assembly || slices.ContainsFunc(tokens, unstable) {
			return
		}
		checkOutput(t, printed.String(), config, words(tokens))
	})
}
