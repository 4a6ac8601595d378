package tests

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestTutorial follows the tutorial's fenced blocks: it runs each sh block,
// applies each diff to mix.c, and finds the lines of each text block in the
// output before it. Figures, and so the marks for the best, may change with the
// compiler, but not their signs.
func TestTutorial(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../docs/examples/synth")); err != nil {
		t.Fatal(err)
	}
	output, checked := "", 0
	for _, block := range regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```").FindAllStringSubmatch(string(text), -1) {
		switch kind, body := block[1], block[2]; kind {
		case "sh":
			output = run(t, "sh", "-ec", `cd "$1"; PATH=$2:$PATH; `+body, "sh", dir, filepath.Dir(hoist))
		case "diff":
			patch(t, filepath.Join(dir, "mix.c"), body)
		case "text":
			for line := range strings.Lines(body) {
				if checked++; !strings.Contains(withoutFigures(output), withoutFigures(line)) {
					t.Errorf("the line\n%sis not in\n%s", line, output)
				}
			}
		default:
			t.Errorf("a block of kind %q cannot be tested", kind)
		}
	}
	if checked == 0 {
		t.Error("the tutorial shows no output")
	}
}

var figure = regexp.MustCompile(`\b\d[\d,.]*|\b(fastest|smallest)\b,?`)

func withoutFigures(text string) string {
	return strings.Join(strings.Fields(figure.ReplaceAllString(text, "")), " ")
}

// patch applies a diff that replaces one line.
func patch(t *testing.T, path, diff string) {
	t.Helper()
	before, after, _ := strings.Cut(strings.TrimPrefix(diff, "-"), "\n+")
	text, err := os.ReadFile(path)
	if err != nil || !strings.Contains(string(text), before+"\n") {
		t.Fatalf("%s lacks the line %q: %v", path, before, err)
	}
	if err := os.WriteFile(path, []byte(strings.Replace(string(text), before+"\n", after, 1)), 0o666); err != nil {
		t.Fatal(err)
	}
}
