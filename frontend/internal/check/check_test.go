package check

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hoistcc/hoist/frontend/internal/lower"
	"github.com/hoistcc/hoist/frontend/internal/preprocess"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/syntax"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

var models = map[string]ir.DataModel{
	"X86_64": {PointerSize: 8, WideAlign: 8, LongDoubleSize: 16, LongDoubleAlign: 16, MaxAlign: 16, VaListRecord: true},
	"I386":   {PointerSize: 4, WideAlign: 4, LongDoubleSize: 12, LongDoubleAlign: 4, MaxAlign: 16, LongWchar: true},
	"MIPS":   {PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8, BigEndian: true},
	"ARM": {
		PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8,
		UnsignedChar: true, UnsignedWchar: true, ShortEnums: true, LongInt32: true, UnnamedBitFieldsAlign: true,
	},
}

// A result is a checked unit, which is nil after an error, and all that was reported.
type result struct {
	unit     *tree.Unit
	messages string
}

// checkText checks a program for a model, whose name it can test as a macro.
// What passes must also lower to valid IR.
func checkText(t *testing.T, model, text string) result {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.c")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	var r result
	var warnings strings.Builder
	diags := source.NewDiagnostics(&warnings)
	config := preprocess.Config{Model: models[model], Macros: []preprocess.Macro{{Name: model, Value: "1"}}}
	if tokens := preprocess.File(path, config, diags); !diags.Failed() {
		if parsed := syntax.Parse(tokens, config.Standard, diags); parsed != nil {
			r.unit = Unit(parsed, types.NewUniverse(config.Model), diags)
		}
	}
	if !diags.Failed() {
		module := lower.Unit(r.unit, lower.Options{Model: config.Model}, diags)
		if err := module.Verify(); err != nil && !diags.Failed() {
			t.Fatal(err)
		}
	}
	r.messages = warnings.String()
	if err := diags.Err(); err != nil {
		r.unit, r.messages = nil, r.messages+err.Error()
	}
	return r
}

func readFiles(t testing.TB, pattern string) map[string]string {
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files match %s: %v", pattern, err)
	}
	files := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = string(text)
	}
	return files
}

var (
	reported = regexp.MustCompile(`(?m)test\.c:(\d+:\d+: (?:error|warning): .*?)(?: \[-W.*\])?$`)
	expected = regexp.MustCompile(`^//( *)\^ (.*)`)
)

// TestDiagnostics checks each paragraph of some files as a program. A comment
// with a caret gives the place and the text of a message; there must be no others.
func TestDiagnostics(t *testing.T) {
	for name, text := range readFiles(t, "testdata/diagnostics/*.c") {
		t.Run(name, func(t *testing.T) {
			for program := range strings.SplitSeq(text, "\n\n") {
				var got []string
				for _, m := range reported.FindAllStringSubmatch(checkText(t, "X86_64", program).messages, -1) {
					got = append(got, m[1])
				}
				slices.Sort(got)
				if diff := cmp.Diff(expectations(program), got); diff != "" {
					t.Errorf("%s\n(-want +got):\n%s", program, diff)
				}
			}
		})
	}
}

func expectations(program string) []string {
	var want []string
	code := 0
	for i, line := range strings.Split(program, "\n") {
		if m := expected.FindStringSubmatch(line); m != nil {
			want = append(want, fmt.Sprintf("%d:%d: %s", code, len("//^")+len(m[1]), m[2]))
		} else {
			code = i + 1
		}
	}
	slices.Sort(want)
	return want
}

// TestFacts checks static assertions, all of which hold under gcc for the same target.
func TestFacts(t *testing.T) {
	for name, text := range readFiles(t, "testdata/facts/*.c") {
		for model := range models {
			if r := checkText(t, model, text); r.messages != "" {
				t.Errorf("%s for %s:\n%s", name, model, r.messages)
			}
		}
	}
}

func TestNeededSymbols(t *testing.T) {
	r := checkText(t, "X86_64", `
		#define GNU __attribute__((gnu_inline))
		static int unused(void) { return 0; }
		static __attribute__((used)) int kept;
		extern int declared, referenced;
		int tentative, tentative;
		inline int c99(void) { return referenced; }
		inline int c99_extern(void) { return 0; }
		extern int c99_extern(void);
		GNU inline int gnu(void) { return 0; }
		GNU extern inline int gnu_extern(void) { return 0; }
		GNU extern inline int gnu_asm(void) { __builtin_apply_args(); return declared; }
		int main(void) { if (0) unused(); return c99() + gnu_extern() + gnu_asm() + sizeof declared; }`)
	if r.unit == nil {
		t.Fatal(r.messages)
	}
	var got []string
	for _, sym := range r.unit.Symbols {
		switch {
		case sym.InlineOnly:
			got = append(got, "inline "+sym.Name)
		case sym.Defined:
			got = append(got, sym.Name)
		default:
			got = append(got, "extern "+sym.Name)
		}
	}
	want := []string{
		"kept", "extern referenced", "tentative", "inline c99", "c99_extern", "gnu", "inline gnu_extern", "extern gnu_asm", "main",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestInitializerParts(t *testing.T) {
	for _, test := range []struct{ declaration, want string }{
		{"int x[] = {[2] = 1, [0] = 2, 3, 4}", "12: 0=2 4=3 8=4"},
		{"short x[][2] = {1, 2, {3}, 4}", "12: 0=1 2=2 4=3 8=4"},
		{"char x[3][2] = {[0 ... 2] = {1, 2}, [1][0] = 5, [2] = {6}}", "6: 0=1 1=2 2=5 3=2 4=6"},
		{`struct { char s[2], t[3]; } x = {"ab", "cd", .t[0] = 1}`, `5: 0="ab" 2=1 3=100 4=0`},
		{"struct { int a; union { char b[4]; int c; }; int d; } x = {.c = 1, .b[3] = 2, 3}", "12: 7=2 8=3"},
		{"struct { int a : 3, : 7, b : 9; } x = {1, 2}", "4: 0=1 1=2"},
		{"struct p { int a, b; } x[] = {[1] = (struct p){.b = 7}}", "16: 12=7"},
		{"short x[65] = {" + strings.Repeat("0x6261, -0x4142, ", 32) + "}", fmt.Sprintf("130: 0=%q", strings.Repeat("ab\xbe\xbe", 32))},
		{`static const struct { int n; char s[3]; } k = {7, "ab"}; int x[] = {k.n, k.s[1], "c"[0]}`, "12: 0=7 4=98 8=99"},
		{"static const int k = 4; long x = {k * 2}", "8: 0=8"},
	} {
		r := checkText(t, "X86_64", test.declaration+";")
		if r.unit == nil {
			t.Fatal(r.messages)
		}
		sym := r.unit.Symbols[0]
		got := fmt.Sprintf("%d:", sym.Type.Size())
		for _, part := range sym.Init.Parts {
			switch value := part.Value.(type) {
			case *tree.Int:
				got += fmt.Sprintf(" %d=%d", part.Offset, value.Value)
			case *tree.String:
				got += fmt.Sprintf(" %d=%q", part.Offset, value.Data)
			}
		}
		if got != test.want {
			t.Errorf("%s: got %s, want %s", test.declaration, got, test.want)
		}
	}
}

// FuzzCheck looks for panics, and for programs that pass but lower to invalid IR.
func FuzzCheck(f *testing.F) {
	for _, text := range readFiles(f, "testdata/diagnostics/*.c") {
		for program := range strings.SplitSeq(text, "\n\n") {
			f.Add(program)
		}
	}
	f.Fuzz(func(t *testing.T, program string) {
		if !strings.ContainsAny(program, "#%") { // a directive could read any file
			checkText(t, "ARM", program)
		}
	})
}
