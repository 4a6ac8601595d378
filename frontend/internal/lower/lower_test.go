package lower_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle/ir"
)

var (
	narrowModel = ir.DataModel{PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8}
	wideModel   = ir.DataModel{PointerSize: 8, WideAlign: 8, LongDoubleSize: 16, LongDoubleAlign: 16, MaxAlign: 16, VaListRecord: true}

	directive = regexp.MustCompile(`(?m)^\s*// (options|ir|not): (.*)$`)
	// noise is what expectations leave out: positions, and the numbers of values, blocks and records.
	noise = regexp.MustCompile(` !("[^"]*":)?\d+:\d+|([%]|\bb)\d+`)
)

// TestFiles lowers each file in testdata, whose comments say what to expect:
//
//	// options: WORDS   on the first line; the default is a 32-bit little-endian target
//	// ir: TEXT         a later line of the IR than the last one matched holds TEXT
//	// not: TEXT        no line does, from the last match to the end of its function
func TestFiles(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.c")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no test files: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { checkFile(t, path) })
	}
}

func checkFile(t *testing.T, path string) {
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	directives := directive.FindAllStringSubmatch(string(source), -1)
	opts := frontend.Options{Model: narrowModel}
	if directives[0][1] == "options" {
		opts = parseOptions(t, directives[0][2])
	}
	text := noise.ReplaceAllString(compile(t, path, opts).String(), "$2")
	rest := text
	for _, d := range directives {
		switch kind, want := d[1], d[2]; kind {
		case "ir":
			_, after, found := strings.Cut(rest, want)
			if !found {
				t.Fatalf("%q is missing or out of order in:\n%s", want, text)
			}
			rest = after
		case "not":
			if body, _, _ := strings.Cut(rest, "\n}"); strings.Contains(body, want) {
				t.Errorf("unexpected %q in:\n%s", want, body)
			}
		}
	}
}

func parseOptions(t *testing.T, words string) frontend.Options {
	opts := frontend.Options{Model: narrowModel}
	for word := range strings.FieldsSeq(words) {
		switch word {
		case "64-bit":
			opts.Model = wideModel
		case "big-endian":
			opts.Model.BigEndian = true
		case "wrapv":
			opts.WrapSigned = true
		case "no-strict-aliasing":
			opts.NoStrictAliasing = true
		case "no-builtin":
			opts.NoBuiltin = true
		default:
			t.Fatalf("unknown option %q", word)
		}
	}
	return opts
}

func compile(t *testing.T, path string, opts frontend.Options) *ir.Module {
	t.Helper()
	m, err := frontend.Compile(path, opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := m.Verify(); err != nil {
		t.Fatal(err)
	}
	return m
}

func compileText(t *testing.T, source string, model ir.DataModel) *ir.Module {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	return compile(t, path, frontend.Options{Model: model})
}
