// Package flowtest makes random flow graphs and walks their paths, for the
// tests of the redundancy passes.
package flowtest

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/scalar/sroa"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Kind says what a program may do to its variables.
type Kind uint8

// The kinds of programs.
const (
	// Opaque programs only give variables new, unknown values.
	Opaque Kind = iota
	// Related programs also copy them, step them and set them to constants.
	Related
)

// The functions that a program calls. The walker stands in for them all, and only
// stop may fail to return.
const prelude = `
func @choose() -> i32 alwaysreturns {
  unreachable
}
func @fresh() -> i32 alwaysreturns {
  unreachable
}
func @show(i32 %x) alwaysreturns {
  unreachable
}
func @stop
func @hash noreads nowrites alwaysreturns
data @cells size=4096 align=4
`

type generator struct {
	*rand.Rand
	strings.Builder
	kind   Kind
	values int
}

// Generate returns the text of the function that a seed stands for. Its edges
// are random, so many are irreducible.
func Generate(seed uint64, kind Kind) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), kind: kind}
	g.WriteString("func @f() {\n  slot $a size=4 align=4\n  slot $b size=4 align=4\n  slot $c size=4 align=4\nb0:\n")
	for _, name := range "abc" {
		g.line("store i32 $%c, %s", name, g.value("call @fresh() -> i32"))
	}
	g.line("jump b1")
	blocks := 4 + g.IntN(8)
	for b := 1; b < blocks; b++ {
		fmt.Fprintf(g, "b%d:\n", b)
		for range g.IntN(3) {
			g.statement()
		}
		next := min(b+1+g.IntN(2), blocks)
		if g.IntN(4) == 0 {
			g.line("jump b%d", next)
		} else {
			g.line("branch %s, b%d, b%d", g.value("call @choose() -> i32"), b+1, 1+g.IntN(blocks))
		}
	}
	fmt.Fprintf(g, "b%d:\n", blocks)
	g.statement()
	g.WriteString("  return\n}\n")
	return g.String()
}

func parse(t *testing.T, text string) *ir.Func {
	t.Helper()
	m, err := ir.Parse("trial", []byte(prelude+text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	for _, name := range []string{"choose", "fresh", "show"} {
		m.Lookup(name).Footprint = &ir.Footprint{} // they leave the cells alone
	}
	f := m.Lookup("f").Func
	f.RemoveUnreachable()
	sroa.Pass.Run(Context(f), f)
	return f
}

// Context returns a setting in which to optimize f for a generic machine.
func Context(f *ir.Func) *pass.Context {
	return &pass.Context{Func: f, Goal: pass.MaxSpeed, Cost: cost.Generic(), Enabled: func(string) bool { return false }}
}

func (g *generator) line(format string, args ...any) { fmt.Fprintf(g, "  "+format+"\n", args...) }

func (g *generator) value(format string, args ...any) string {
	g.values++
	name := fmt.Sprintf("%%v%d", g.values)
	g.line("%s = %s", name, fmt.Sprintf(format, args...))
	return name
}

func (g *generator) read(variable byte) string { return g.value("load i32 $%c", variable) }

func (g *generator) cell() string {
	address := g.value("ptradd ptr @cells, %s", g.value("shl i32 %s, 2", g.read('c')))
	if g.kind == Related && g.IntN(2) == 0 {
		return g.value("ptradd ptr %s, 4", address)
	}
	return address
}

func (g *generator) statement() {
	show := func(v string) { g.line("call @show(i32 %s)", v) }
	target := "abc"[g.IntN(3)]
	switch g.IntN([...]int{Opaque: 11, Related: 17}[g.kind]) {
	case 0, 1, 2:
		show(g.value("mul i32 %s, %s", g.read('a'), g.read('b')))
	case 3, 4:
		show(g.value("udiv i32 %s, %s", g.read('c'), g.read('b')))
	case 5:
		show(g.value("call @hash(i32 %s, i32 %s) -> i32", g.read('a'), g.read('c')))
	case 6:
		show(g.value("load i32 %s", g.cell()))
	case 7:
		g.line("store i32 %s, %s", g.cell(), g.value("call @fresh() -> i32"))
	case 8:
		g.line("call @stop()")
	case 9, 10:
		g.line("store i32 $%c, %s", target, g.value("call @fresh() -> i32"))
	case 11:
		g.line("store i32 $%c, %d", target, g.IntN(4))
	case 12:
		g.line("store i32 $%c, %s", target, g.read("abc"[g.IntN(3)]))
	case 13:
		a := g.read('a')
		show(g.value("mul i32 %s, %s", a, a))
	default:
		g.line("store i32 $%c, %s", target, g.value("add i32 %s, %d", g.read(target), []int{1, -1, 2}[g.IntN(3)]))
	}
}
