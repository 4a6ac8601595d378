package backend_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// Each testdata/TARGET/NAME.ir goes through the back end alone, at -O2. Comments
// in a function hold regular expressions for the lines of its assembly, in which
// every run of blanks is one space:
//
//	; CHECK: e        a later line matches e
//	; CHECK-NEXT: e   the next line does
//	; CHECK-NOT: e    no line of the function does
func TestPatterns(t *testing.T) {
	paths, err := filepath.Glob("testdata/*/*.ir")
	if err != nil || paths == nil {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimPrefix(path, "testdata/"), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			assembly := compile(t, filepath.Base(filepath.Dir(path)), path, text)
			for _, f := range funcText.FindAllStringSubmatch(string(text), -1) {
				t.Run(f[1], func(t *testing.T) { matchLines(t, f[2], linesOf(assembly, f[1])) })
			}
		})
	}
}

var (
	funcText  = regexp.MustCompile(`(?ms)^func @(\w+)\((.*?)^}`)
	directive = regexp.MustCompile(`(?m); (CHECK[A-Z-]*): (.*)$`)
)

func compile(t *testing.T, targetName, path string, text []byte) string {
	t.Helper()
	target, err := backend.Lookup(targetName)
	if err != nil {
		t.Fatal(err)
	}
	m, err := ir.Parse(path, text)
	if err != nil {
		t.Fatal(err)
	}
	m.Model = target.Model
	pipeline, err := middle.NewPipeline(middle.Options{Level: middle.O2, Verify: true})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := target.Compile(&out, m, backend.Options{Optimizer: pipeline, Verify: true, NoUnwindTables: true}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func linesOf(assembly, function string) []string {
	_, body, _ := strings.Cut(assembly, "\n"+function+":\n")
	body, _, _ = strings.Cut(body, "\t.size\t"+function+",")
	var lines []string
	for line := range strings.Lines(body) {
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return lines
}

func matchLines(t *testing.T, source string, lines []string) {
	directives := directive.FindAllStringSubmatch(source, -1)
	if directives == nil || lines == nil {
		t.Fatal("the function has no checks, or no code")
	}
	rest := lines
	for _, d := range directives {
		matches := regexp.MustCompile(d[2]).MatchString
		at, ok := slices.IndexFunc(rest, matches), false
		switch d[1] {
		case "CHECK":
			ok, rest = at >= 0, rest[at+1:]
		case "CHECK-NEXT":
			ok, rest = at == 0, rest[at+1:]
		case "CHECK-NOT":
			ok = !slices.ContainsFunc(lines, matches)
		}
		if !ok {
			t.Fatalf("%s fails on\n%s", d[0], strings.Join(lines, "\n"))
		}
	}
}
