package middle_test

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// TestPasses runs each file testdata/PASS/*.ir, verifying after every pass.
// Comments direct it. These set it up, and are all optional:
//
//	; passes: a,b             default: the folder's name; "all" is the level's whole sequence
//	; level: s                default: 2
//	; cost: {"Registers": 6}  changes to cost.Generic; "FreeSteps" lets any access advance its pointer
//
// These are about the function in whose body they stand, or else the whole module:
//
//	; CHECK: text             a later line of the output holds the text; {{...}} is a regular expression
//	; CHECK-NEXT: text        the very next line does
//	; CHECK-NOT: text         no line does, up to the next match or the end
//	; UNCHANGED               the output is the input
//	; REMARK: text            a remark about a change holds the text
//	; MISSED: text            a remark about a missed chance does
//	; RUN: 3, 4 -> 7          interpreted with these arguments, it gives this result, before and after
func TestPasses(t *testing.T) {
	paths, err := filepath.Glob("testdata/*/*.ir")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), "testdata/"), func(t *testing.T) { runCase(t, path) })
	}
}

type directive struct {
	line       int
	kind, text string
}

// A script holds the directives of one file.
type script struct {
	settings map[string]string
	scopes   []string // the names of functions, and "" for the module
	checks   map[string][]directive
}

var (
	directivePattern = regexp.MustCompile(`;\s*(passes:|level:|cost:|[A-Z][A-Z-]{2,}:|UNCHANGED$)\s*(.*)`)
	bodyPattern      = regexp.MustCompile(`^func @([\w.]+)\(`)
)

func readScript(text string) script {
	s, scope := script{settings: map[string]string{}, checks: map[string][]directive{}}, ""
	for i, line := range strings.Split(text, "\n") {
		if m := bodyPattern.FindStringSubmatch(line); m != nil {
			scope = m[1]
		} else if strings.HasPrefix(line, "}") {
			scope = ""
		}
		m := directivePattern.FindStringSubmatch(line)
		if m == nil {
			continue
		}
		kind := strings.TrimSuffix(m[1], ":")
		if kind == strings.ToLower(kind) {
			s.settings[kind] = m[2]
			continue
		}
		if s.checks[scope] == nil {
			s.scopes = append(s.scopes, scope)
		}
		s.checks[scope] = append(s.checks[scope], directive{i + 1, kind, strings.TrimSpace(m[2])})
	}
	return s
}

func parse(t *testing.T, name, text string) *ir.Module {
	t.Helper()
	m, err := ir.Parse(name, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func runCase(t *testing.T, path string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	runText(t, path, string(text))
}

func runText(t *testing.T, path, text string) {
	s := readScript(text)
	if len(s.scopes) == 0 {
		t.Fatal("the file expects nothing")
	}
	before, after := parse(t, path, text), parse(t, path, text)
	s.transform(t, before, nil) // numbers and orders it as the output is
	remarks := s.transform(t, after, strings.Split(cmp.Or(s.settings["passes"], filepath.Base(filepath.Dir(path))), ","))
	if again := parse(t, "output", after.String()); again.String() != after.String() {
		t.Errorf("the output does not round-trip:\n%v\nbecomes\n%v", after, again)
	}
	for _, scope := range s.scopes {
		o := outcome{scope, before, after, remarks}
		if d, problem := o.check(s.checks[scope]); problem != "" {
			t.Errorf("%s:%d: %s: %s: %s\n%s\nremarks: %v", path, d.line, d.kind, d.text, problem, o.text(after), remarks)
		}
	}
}

func (s script) transform(t *testing.T, m *ir.Module, passes []string) (remarks []middle.Remark) {
	level, err := middle.ParseLevel(cmp.Or(s.settings["level"], "2"))
	if err != nil {
		t.Fatal(err)
	}
	model := cost.Generic()
	changes := struct {
		*cost.Model
		FreeSteps bool
	}{Model: model}
	if err := json.Unmarshal([]byte(cmp.Or(s.settings["cost"], "{}")), &changes); err != nil {
		t.Fatal(err)
	}
	model.PostIncrement = func(ir.MemType, int64) bool { return changes.FreeSteps }
	costs := func(*ir.Func) *cost.Model { return model }
	p, err := middle.NewPipeline(middle.Options{Level: level, Verify: true, Remark: func(r middle.Remark) { remarks = append(remarks, r) }})
	if err != nil {
		t.Fatal(err)
	}
	for i := range passes {
		passes[i] = strings.TrimSpace(passes[i])
	}
	if slices.Equal(passes, []string{"all"}) {
		err = p.Optimize(m, costs)
	} else {
		err = p.RunPasses(m, costs, passes)
	}
	if err != nil {
		t.Fatal(err)
	}
	return remarks
}

// An outcome is what the passes made of one function, or of the module.
type outcome struct {
	scope         string
	before, after *ir.Module
	remarks       []middle.Remark
}

func (o outcome) text(m *ir.Module) string {
	if s := m.Lookup(o.scope); s != nil && s.Func != nil {
		return s.Func.String()
	} else if o.scope != "" {
		return ""
	}
	return m.String()
}

// check returns the first directive that does not hold, and why.
func (o outcome) check(directives []directive) (directive, string) {
	if o.text(o.after) == "" {
		return directives[0], "the function is gone"
	}
	var ordered []directive
	for _, d := range directives {
		switch d.kind {
		case "CHECK", "CHECK-NEXT", "CHECK-NOT":
			ordered = append(ordered, d)
		case "UNCHANGED":
			if o.text(o.before) != o.text(o.after) {
				return d, "it changed"
			}
		case "REMARK", "MISSED":
			if !slices.ContainsFunc(o.remarks, func(r middle.Remark) bool {
				return r.Missed == (d.kind == "MISSED") && (o.scope == "" || r.Func == o.scope) && d.matches(r.Text)
			}) {
				return d, "no such remark"
			}
		case "RUN":
			args, want, _ := strings.Cut(d.text, "->")
			for i, m := range []*ir.Module{o.before, o.after} {
				if got := interpret(m, o.scope, args); got != strings.TrimSpace(want) {
					return d, "got " + got + [...]string{" before", " after"}[i] + " the passes"
				}
			}
		default:
			return d, "unknown directive"
		}
	}
	return matchLines(ordered, strings.Split(o.text(o.after), "\n"))
}

func matchLines(directives []directive, lines []string) (directive, string) {
	var forbidden []directive
	findForbidden := func(lines []string) int {
		return slices.IndexFunc(forbidden, func(d directive) bool { return slices.ContainsFunc(lines, d.matches) })
	}
	for _, d := range directives {
		if d.kind == "CHECK-NOT" {
			forbidden = append(forbidden, d)
			continue
		}
		at := slices.IndexFunc(lines, d.matches)
		if at < 0 || at > 0 && d.kind == "CHECK-NEXT" {
			return d, "not found"
		}
		if i := findForbidden(lines[:at]); i >= 0 {
			return forbidden[i], "found"
		}
		lines, forbidden = lines[at+1:], nil
	}
	if i := findForbidden(lines); i >= 0 {
		return forbidden[i], "found"
	}
	return directive{}, ""
}

func (d directive) matches(line string) bool {
	pattern := ""
	for rest := d.text; rest != ""; {
		var literal, expression string
		literal, rest, _ = strings.Cut(rest, "{{")
		expression, rest, _ = strings.Cut(rest, "}}")
		pattern += regexp.QuoteMeta(literal) + "(?:" + expression + ")"
	}
	return regexp.MustCompile(pattern).MatchString(line)
}
