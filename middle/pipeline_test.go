package middle

import (
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const twoDeadValues = `
func @f(i32 %a) {
  %x = udiv i32 %a, %a
  return
}
func @g(i32 %a) {
  %x = udiv i32 %a, %a
  return
}`

func setUp(t *testing.T, opts Options, text string) (*Pipeline, *ir.Module) {
	t.Helper()
	p, err := NewPipeline(opts)
	if err != nil {
		t.Fatal(err)
	}
	m, err := ir.Parse("t.ir", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p, m
}

func TestEveryPassIsListedAndRuns(t *testing.T) {
	runs := map[string]bool{}
	for _, def := range append(sequence, afterLegalizing...) {
		if _, err := lookup(def.Name); err != nil && !def.Required {
			t.Error(err)
		}
		runs[def.Name] = true
	}
	for _, e := range table {
		if e.levels == 0 || e.family != machine && !runs[e.def.Name] {
			t.Errorf("%s never runs", e.def.Name)
		}
	}
}

func TestSwitchesAndBisection(t *testing.T) {
	on := map[string]bool{"dce": true}
	for name, c := range map[string]struct {
		opts Options
		left int
	}{
		"off":      {Options{}, 2},
		"on":       {Options{Switches: on}, 0},
		"bisected": {Options{Switches: on, Bisect: true, BisectLimit: 1}, 1},
	} {
		p, m := setUp(t, c.opts, twoDeadValues)
		if err := p.Optimize(m, nil); err != nil || strings.Count(m.String(), "udiv") != c.left {
			t.Errorf("%s: want %d divisions, got %v and\n%v", name, c.left, err, m)
		}
	}
	if _, err := NewPipeline(Options{PrintAfter: []string{"frob"}}); err == nil {
		t.Error("an unknown pass was accepted")
	}
}

func TestFailuresNameThePass(t *testing.T) {
	for want, run := range map[string]func(*pass.Context, *ir.Func){
		"internal error in pass bad on f: oops": func(*pass.Context, *ir.Func) { panic("oops") },
		"invalid IR after pass bad: @f: b0":     func(_ *pass.Context, f *ir.Func) { f.Entry().RemoveTerminator() },
	} {
		p, m := setUp(t, Options{Verify: true}, twoDeadValues)
		if err := p.runAll(m, nil, []pass.Def{{Name: "bad", Run: run}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPrepareSetsFrequencies(t *testing.T) {
	p, m := setUp(t, Options{}, `
func @f(i32 %a) {
entry:
  branch %a, loop weight=3, done weight=1
loop:
  %i = phi i32 [entry 0], [loop %next]
  %next = add i32 %i, 2
  %more = cmp lt %next, 40
  branch %more, loop, tangle
tangle:
  branch %a, left, right
left:
  branch %a, right, done
right:
  branch %a, left, done
done:
  return
}`)
	f := m.Funcs()[0]
	if err := p.Prepare(f, nil); err != nil {
		t.Fatal(err)
	}
	bounds := map[string][2]float64{"loop": {14.99, 15.01}, "tangle": {0.749, 0.751}, "done": {0.7, 1.5}}
	for _, b := range f.Blocks {
		if r, listed := bounds[b.String()]; listed && (b.Freq < r[0] || b.Freq > r[1]) || b.Freq <= 0 {
			t.Errorf("%v runs %g times, want %v", b, b.Freq, r)
		}
	}
}

func TestLinkAndInternalize(t *testing.T) {
	_, a := setUp(t, Options{}, `
data @n internal size=4 = "a"
func @hook() weak {
  return
}
func @main() {
  call @hook(ptr @n)
  return
}`)
	_, b := setUp(t, Options{}, `
data @n size=4 = "b"
func @hook() {
  store i32 @n, 1
  return
}
func @malloc() {
  return
}`)
	m, err := ir.Link(a, b)
	if err != nil {
		t.Fatal(err)
	}
	Internalize(m)
	if err := m.Verify(); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"call @hook(ptr @n.unit1)", "@hook() internal {\nb0:\n  store i32 @n,", "@main() {", "@malloc() {"} {
		if !strings.Contains(m.String(), want) {
			t.Errorf("no %q in\n%v", want, m)
		}
	}
	_, a = setUp(t, Options{}, twoDeadValues)
	_, b = setUp(t, Options{}, twoDeadValues)
	if _, err := ir.Link(a, b); err == nil || !strings.Contains(err.Error(), "'f' is already defined") {
		t.Errorf("got %v for two definitions", err)
	}
}
