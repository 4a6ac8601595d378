package ir_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hoistcc/hoist/middle/ir"
)

func sample(t testing.TB) []byte {
	text, err := os.ReadFile("testdata/all.ir")
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestTextRoundTrips(t *testing.T) {
	text := sample(t)
	m, err := ir.Parse("all.ir", text)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(text), m.String()); diff != "" {
		t.Error(diff)
	}
}

func TestParseRejects(t *testing.T) {
	body := func(lines string) string {
		return "func @f(i32 %a, ptr %p) -> i32 {\n" + strings.ReplaceAll(lines, "|", "\n") + "\n}"
	}
	for _, c := range []struct{ text, want string }{
		{"hoist-ir 2", "1:10: error: this is version 2"},
		{"model pointer=3", "1:1: error: a pointer must"},
		{`data @a = "x`, "1:11: error: malformed string"},
		{"data @a\ndata @a", "2:6: error: @a is declared twice"},
		{"data @a = @a", "1:6: error: the alias leads to no symbol"},
		{`data @a size=1 = "xy"`, "more bytes than its size"},
		{`data @a size=4 = "" [2 @a 0]`, "outside the object"},
		{"func @f() {\nreturn", "has no '}'"},
		{body("return %b"), "2:8: error: '%b' is not defined"},
		{body("return 4294967296"), "expected an operand"},
		{body("return %p"), "2:1: error: it differs from the function's results"},
		{body("%b = frob i32 %a"), "2:6: error: expected an operation"},
		{body("%b = add i32 %a, %p|return %b"), "argument 1 cannot be ptr"},
		{body("%b = add i64 %a, 1|return %a"), "the result cannot be i64"},
		{body("%b = and i32 %a, 1 nowrap|return %b"), "attribute that its operation does not use"},
		{body("%b = load i32 %p align=3|return %b"), "impossible size or alignment"},
		{body("%b = add i32 %b, 1|return %b"), "does not dominate"},
		{body("branch %a, x, y|x:|%b = add i32 %a, 1|jump y|y:|return %b"), "7:1: error: %b, of x, does not dominate"},
		{body("e:|jump x|x:|%b = phi i32 [e 1], [x 2]|return %b"), "needs 1 arguments"},
		{body("e:|jump x|x:|%c = add i32 %a, 1|%b = phi i32 [e 1]|return %b"), "follows another operation"},
		{body("e:|jump e"), "entry block without predecessors"},
		{body("%b = add i32 %a, 1"), "no terminator"},
		{body("switch %a, x, x [1..3, 2]|x:|return 0"), "case 2 is out of order"},
		{body("jumptable %a, x [0, 2]|x:|return 0"), "gap before case 2"},
	} {
		if _, err := ir.Parse("t.ir", []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want %s", c.text, err, c.want)
		}
	}
}

func TestVerifyFindsBrokenLinks(t *testing.T) {
	for want, damage := range map[string]func(f *ir.Func){
		"is removed":             func(f *ir.Func) { f.Entry().First().Next().Remove() },
		"does not link back":     func(f *ir.Func) { f.Entry().Succs[1].Index = 2 },
		"does not exist":         func(f *ir.Func) { f.Entry().Terminator().Args[0] = f.Const(ir.I32, 5) },
		"for each predecessor":   func(f *ir.Func) { f.Blocks[1].First().AddArg(f.Const(ir.I64, 1)) },
		"is not in the function": func(f *ir.Func) { f.Slots = nil },
	} {
		m, err := ir.Parse("all.ir", sample(t))
		if err != nil {
			t.Fatal(err)
		}
		damage(m.Funcs()[0])
		if err := m.Verify(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample(f))
	positioned := regexp.MustCompile(`^t\.ir:\d+:\d+: error: `)
	f.Fuzz(func(t *testing.T, text []byte) {
		m, err := ir.Parse("t.ir", text)
		if err != nil {
			if !positioned.MatchString(err.Error()) {
				t.Fatalf("no position in %q", err)
			}
			return
		}
		again, err := ir.Parse("t.ir", []byte(m.String()))
		if err != nil {
			t.Fatalf("%v in\n%v", err, m)
		}
		if diff := cmp.Diff(m.String(), again.String()); diff != "" {
			t.Fatal(diff)
		}
	})
}
