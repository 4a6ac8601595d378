package syntax

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/preprocess"
	"github.com/hoistcc/hoist/frontend/internal/source"
)

func parseText(text string) (*ast.Unit, error) {
	diags := source.NewDiagnostics(nil)
	tokens := preprocess.Text("t.c", []byte(text), preprocess.Config{}, diags)
	if diags.Failed() {
		return nil, diags.Err()
	}
	return Parse(tokens, dialect.Standard{}, diags), diags.Err()
}

type example struct{ text, want string }

var declarations = []example{
	{"static const unsigned long x, *y = 0;;", "static quals=1 unsigned long x y Pointer 0;"},
	{"int *const *a[2][3], (*b)[], (*f(int))(char, ...);",
		"int a Array(2) Array(3) Pointer Pointer(quals=1) b Pointer Array f Function(Param(int)) Pointer Function(Param(char) variadic);"},
	{"int f(int a[static __restrict 2], int [*], int [*p], int (*)(), int (int));",
		"int f Function(Param(int a Array(2 quals=4 static)) Param(int Array(star)) Param(int Array(Unary(* p))) " +
			"Param(int Pointer Function) Param(int Function(Param(int))));"},
	{"f(a, b) char *a; register b; {} static x;", "FuncDef(f Function(a b) char a Pointer; register b; {}) static x;"},
	{"int (*f(a))[] int a; {} int x;", "FuncDef(int f Function(a) Pointer Array int a; {}) int x;"},
	{"struct s { int a : 1, : 0; union { int b; };; _Static_assert(1); char c };",
		"Record(s defined int a 1 0; Record(union defined int b;); StaticAssert(1) char c;);"},
	{"struct __attribute__((packed)) { int a; } static x;", "static Record(defined int a; Attribute(packed)) x;"},
	{"enum e { A, B = 2, } __attribute__((__packed__)) v;", "Enum(e defined Enumerator(A) Enumerator(B 2) Attribute(packed)) v;"},
	{`int f(int) __asm__("a" "b") __attribute__((const, , format(printf, 1, 2)));`,
		`int f Function(Param(int)) Attribute(const) Attribute(format printf 1 2) "a" "b";`},
	{"[[gnu::aligned(8), maybe_unused]] int (__attribute__((a)) * __attribute__((b)) p);",
		"int Attribute(aligned 8) Attribute(unused) p Pointer InnerAttribute(Attribute(b)) InnerAttribute(Attribute(a) 1);"},
	{"void f [[noreturn]] (void);", "void f Function(Param(void)) Attribute(noreturn);"},
	{"__extension__ _Alignas(int) __thread typeof(1) a<:2:>;", "threadlocal Typeof(1) Alignof(TypeName(int)) a Array(2);"},
	{"int a[] = { 1, -2, 3, 4 + 5, { 6, 7, }, [1 ... 2].x = 8, [3] 9, y: 10, (1, 2), 11 };",
		"int a Array {1 Unary(- 2) 3 (4 + 5) {6 7} Designator(1 2) Designator(x) 8 Designator(3) 9 Designator(y) 10 (1 , 2) 11};"},
	{"int *p = (int[]){1}, q;", "int p Pointer CompoundLit(TypeName(int Array) {1}) q;"},
	{`asm("nop"); _Static_assert(1, "m");`, `Asm("nop") StaticAssert(1 "m")`},
	{"#pragma pack(2)\n#pragma pack(push, n, 1)\n#pragma pack(push, 4)\nstruct a {};\n#pragma pack(pop, n)\nstruct b {};\n" +
		"#pragma pack()\n#pragma other\nstruct c {};", "Record(a defined pack=4); Record(b defined pack=2); Record(c defined);"},
}

// The statements are parsed in a function, where T is a typedef name.
var statements = []example{
	{"a - b - c * d << e < f == g & h ^ i | j && k || l;", "((((((((((a - b) - (c * d)) << e) < f) == g) & h) ^ i) | j) && k) || l)"},
	{"a = b += c ? d, e : f ?: g, h;", "(Assign(= a Assign(+= b Conditional(c (d , e) Conditional(f g)))) , h)"},
	{"-*p++->m[1](2, 3);", "Unary(- Unary(* Call(Index(Member(Postfix(++ p) m arrow) 1) 2 3)))"},
	{"(T)*x; (x)*x; sizeof(T) * x; sizeof (x)[0]; sizeof (T){1}.m;",
		"Cast(TypeName(TypedefName(T)) Unary(* x)) (x * x) (Sizeof(TypeName(TypedefName(T))) * x) Sizeof(Index(x 0)) " +
			"Sizeof(Member(CompoundLit(TypeName(TypedefName(T)) {1}) m))"},
	{"_Generic(x, int: 1, default: 2); ({ 1, 2, 3; }); __alignof__ x;",
		"Generic(x GenericCase(TypeName(int) 1) GenericCase(2)) StmtExpr({((1 , 2) , 3)}) Alignof(x gnu)"},
	{"__builtin_va_arg(l, int); __builtin_offsetof(T, a[1].b); __builtin_types_compatible_p(int, char);",
		"VaArg(l TypeName(int)) Offsetof(TypeName(TypedefName(T)) Designator(a) Designator(1) Designator(b)) " +
			"TypesCompatible(TypeName(int) TypeName(char))"},
	{"if (a) if (b) c; else d; else if (e) f; else ;", "If(a If(b c d) If(e f Empty))"},
	{"for (;;) break; for (a; b; c) continue; do return; while (a); while (a) return b;",
		"For(Break) For(a b c Continue) DoWhile(Return a) While(a Return(b))"},
	{"switch (a) { case 1: case 2 ... 3: int b; __attribute__((fallthrough)); default: }",
		"Switch(a {Case(1 Case(2 3 int b;)) Empty Default(Empty)})"},
	{"l: __attribute__((unused)) goto *&&l; goto l;", "Labeled(l attributed ComputedGoto(LabelAddr(l))) Goto(l)"},
	{`asm volatile goto("x" : [o] "=r"(a) :: "cc", "memory" : l);`, `Asm(goto extended "x" AsmOperand(o "=r" a) "cc" "memory" l)`},
	{"{ T T = T * x; } T * x;", "{TypedefName(T) T (T * x);} TypedefName(T) x Pointer;"},
	{"for (int T;;) T * x; T * x;", "For(int T; (T * x)) TypedefName(T) x Pointer;"},
	{"if (sizeof(enum { T })) T * x; T * x;", "If(Sizeof(TypeName(Enum(defined Enumerator(T)))) (T * x)) TypedefName(T) x Pointer;"},
	{"T: x.T; struct T { T T; T U; };", "Labeled(T Member(x T)) Record(T defined TypedefName(T) T; TypedefName(T) U;);"},
	{"int g(int (T)), h(int T, int a[T]); T x;",
		"int g Function(Param(int Function(Param(TypedefName(T))))) h Function(Param(int T) Param(int a Array(T))); TypedefName(T) x;"},
	{"unsigned (T); T * x;", "unsigned T; (T * x)"},
}

func inFunction(text string) string { return "typedef int T; void f(void) { " + text + " }" }

func TestDeclarations(t *testing.T) {
	shadow := example{"typedef int T; int f(T T) { T * x; } T y;",
		"typedef int T; FuncDef(int f Function(Param(TypedefName(T) T)) {(T * x)}) TypedefName(T) y;"}
	for _, c := range append(declarations, shadow) {
		unit, err := parseText(c.text)
		if err != nil {
			t.Errorf("%s\n%v", c.text, err)
		} else if got := dump(reflect.ValueOf(unit)); got != c.want {
			t.Errorf("%s\ngives %s\nwant  %s", c.text, got, c.want)
		}
	}
}

func TestStatements(t *testing.T) {
	for _, c := range statements {
		unit, err := parseText(inFunction(c.text))
		if err != nil {
			t.Errorf("%s\n%v", c.text, err)
		} else if got := dump(reflect.ValueOf(unit.Decls[1].(*ast.FuncDef).Body.Items)); got != c.want {
			t.Errorf("%s\ngives %s\nwant  %s", c.text, got, c.want)
		}
	}
}

// The errors in want are all that may be reported.
var mistakes = []example{
	{"int a\nint b\n", "1:6: expected ';' before 'int' | 2:6: expected ';' at end of input"},
	{"struct s { int a; }\nint f(void);", "1:20: expected ';' before 'int'"},
	{"struct s { int a b; int c, ; };", "1:18: expected ';' before 'b' | 1:28: expected identifier or '(' before ';'"},
	{"int f(void) {\n g(1;\n a = ;\n if (a { b; } else { c; }\n return 1\n}",
		"2:5: expected ')' before ';' | 2:3: note: to match this '(' | 3:6: expected expression before ';' | " +
			"4:8: expected ')' before '{' | 4:5: note: to match this '(' | 5:10: expected ';' before '}'"},
	{"int f(void) { for (a, b) { c; }\n do ; until (a); }", "1:24: expected ';' before ')' | 2:7: expected 'while' before 'until'"},
	{"int f(void) { for (a = ; b; c) d; goto 1; }", "1:24: expected expression before ';' | 1:40: expected identifier before '1'"},
	{"int f(void) { else a; case 1; }", "1:15: 'else' without a previous 'if' | 1:29: expected ':' before ';'"},
	{"int f(void) { if (a) {\nreturn 1; }", "2:12: expected '}' at end of input | 1:13: note: to match this '{'"},
	{"int f(void) {\nint g(void) { }", "2:5: a function cannot be defined inside another; is a '}' missing before it?"},
	{"int f(void) { } }\nint x;", "1:17: '}' has no matching '{'"},
	{"int f(void) { a); static int b; }", "1:16: expected ';' before ')'"},
	{"u8 a; u8 b; int f(FILE *p) { word w = (byte *)p; }",
		"1:1: unknown type name 'u8' | 1:19: unknown type name 'FILE'; did you forget '#include <stdio.h>'? | " +
			"1:30: unknown type name 'word' | 1:40: unknown type name 'byte'"},
	{"typedef int T; int a = T;", "1:24: unexpected type name 'T': expected expression"},
	{"int f(int a int b); int g(int,);", "1:13: expected ',' or ')' before 'int' | 1:31: expected a parameter declaration before ')'"},
	{"int a[] = { 1, 2 3 }; int b[] = { .x 1 };", "1:18: expected ',' or '}' before '3' | 1:38: expected '=' before '1'"},
	{"enum { A B }; enum {}; struct;",
		"1:10: expected '}' before 'B' | 1:6: note: to match this '{' | 1:21: expected identifier before '}' | 1:30: expected a tag or '{' before ';'"},
	{"static extern int a; int struct s b;", "1:8: cannot combine 'extern' with the previous 'static' | 1:26: cannot combine 'struct' with the type before it"},
	{"int f(int a)\n if (a) g(1);\n return 1; }", "1:13: expected ';' before 'if'"},
	{"struct s { int a;\nint f(void) { return 1; }\nint g(void) { return 2; }", "2:13: expected ';' before '{'"},
	{"int while;", "1:5: expected identifier or '(' before 'while'"},
	{"asm(1);", "1:5: expected string literal before '1'"},
	{"char *s = \"a;\nint @;", `1:11: missing terminating " character | 2:5: stray '@' in the program`},
	{"int\u00a0a = “;", `1:4: non-breaking space in the program; use a plain space | 1:10: curly quote “ in the program; use a plain "`},
	{"_Complex double z;", "1:1: '_Complex' is not supported"},
	{"enum e : char { A };", "1:8: an enum with a fixed underlying type is not supported; use the attribute 'packed' or 'mode'"},
	{"#pragma weak", "1:1: #pragma weak expects NAME or NAME = TARGET"},
	{`#pragma GCC optimize("-fwrapv")`, "1:1: #pragma GCC optimize with 'wrapv' is not supported"},
	{"#pragma pack(3)", "1:1: #pragma pack expects (), (N), (push), (push, N) or (pop), where N is 1, 2, 4, 8 or 16"},
}

// errorsIn lists the errors in text, without their excerpts.
func errorsIn(text string) string {
	_, err := parseText(text)
	if err == nil {
		return ""
	}
	var list []string
	for line := range strings.Lines(err.Error()) {
		if line, ok := strings.CutPrefix(line, "t.c:"); ok {
			list = append(list, strings.Replace(strings.TrimSpace(line), " error:", "", 1))
		}
	}
	return strings.Join(list, " | ")
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		if got := errorsIn(c.text); got != c.want {
			t.Errorf("%s\ngives %s\nwant  %s", c.text, got, c.want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		prefix, open, inner, close string
		accepted, refused          int
	}{
		{"", "(", "1", ")", 1000, 5000},
		{"", "if (a) {", "", "}", 1000, 5000},
		{"", "(T)", "1", "", 1000, 5000},
		{"", "a = ", "1", "", 1000, 5000},
		{"", "a ? b : ", "1", "", 1000, 5000},
		{"", "while (a) ", "", "", 1000, 5000},
		{"int ", "*", "p", "", 1000, 5000},
		{"", "struct {", "int a", ";} b", 1000, 5000},
		{"", "a + ", "1", "", 10_000, maxChain + 1},
		{"", "case 1: ", "", "", 10_000, maxChain + 1},
		{"", "if (a) b; else ", "", "", 10_000, maxChain + 1},
	} {
		nest := func(n int) string {
			return inFunction(c.prefix + strings.Repeat(c.open, n) + c.inner + strings.Repeat(c.close, n) + ";")
		}
		if got := errorsIn(nest(c.accepted)); got != "" {
			t.Errorf("%d of %q: %s", c.accepted, c.open, got)
		}
		if got := errorsIn(nest(c.refused)); !strings.Contains(got, "more than") || strings.Contains(got, "|") {
			t.Errorf("%d of %q: errors are %q, want one about a limit", c.refused, c.open, got)
		}
	}
}

func TestInitializerLongerThanARepetition(t *testing.T) {
	const n = 1_000_001
	unit, err := parseText("char a[] = {" + strings.Repeat("7,", n) + "};")
	if err != nil {
		t.Fatal(err)
	}
	if got := len(unit.Decls[0].(*ast.Declaration).Declarators[0].Init.(*ast.InitList).Items); got != n {
		t.Errorf("%d items, want %d", got, n)
	}
}

// FuzzParse checks that no input panics, and that a tree without errors has no holes in its lists.
func FuzzParse(f *testing.F) {
	for _, c := range slices.Concat(declarations, mistakes) {
		f.Add(c.text)
	}
	for _, c := range statements {
		f.Add(inFunction(c.text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.NewReplacer("include", "", "embed", "").Replace(text) // read no files
		if unit, err := parseText(text); err == nil && (dump(reflect.ValueOf(unit)) == "") != (len(unit.Decls) == 0) {
			t.Errorf("%q gives an empty declaration", text)
		}
	})
}
