package nests

import (
	"fmt"
	"strings"
)

// Each function of this file and of calls.go writes "unsigned NAME(int n, unsigned s)",
// where n is 0, with the data that it uses. A plain one is sure to be transformed.

// A private is an array that only one function knows.
type private struct {
	name, typ string
	count     int // of elements
	// element returns an lvalue of an unsigned type in the element with a number.
	element func(index string) string
}

// layoutsAndCalls writes the functions for the passes that move data, and loops
// across calls. It returns statements for main that call them.
func (g *generator) layoutsAndCalls() (calls []string) {
	for _, plain := range []bool{true, false, false} {
		for _, write := range []func(string, bool){g.byColumns, g.parallel, g.records, g.aroundCall, g.insideCall} {
			name := fmt.Sprintf("moved%d", len(calls))
			write(name, plain)
			calls = append(calls, fmt.Sprintf(`for (int i = 0; i < 2; i++) printf("%s %%08x\n", %[1]s(zero, zero + i + %d));`, name, g.IntN(1000)))
		}
	}
	return calls
}

func (g *generator) openSubject(name string) {
	g.open("__attribute__((noinline)) unsigned %s(int n, unsigned s)", name)
}

func (g *generator) unsignedType() (name string, size int) {
	shift := pick(g, 0, 1, 2, 2, 2, 3)
	return "unsigned " + [...]string{"char", "short", "int", "long long"}[shift], 1 << shift
}

// declare gives an array a random lifetime and initial value.
func (g *generator) declare(typ, name, dimensions string, plain bool) {
	if plain || g.chance(60) {
		g.line("static %s %s%s;", typ, name, dimensions)
	} else {
		g.line("%s %s %s%s = {%d, %d, %d};", pick(g, "static", "static", ""), typ, name, dimensions, g.IntN(99), g.IntN(99), g.IntN(99))
	}
}

// byColumns walks down the columns of a matrix, in an order that must stay.
func (g *generator) byColumns(name string, plain bool) {
	typ, size := g.unsignedType()
	rows, width := g.between(66, 80), pick(g, 512, 1024)/size
	if !plain && g.chance(30) {
		width = 1536 / size
	}
	at, dimensions := "a[%s][%s]", fmt.Sprintf("[%d][%d]", rows, width)
	if g.chance(40) {
		at, dimensions = fmt.Sprintf("a[(%%s) * %d + %%s]", width), fmt.Sprintf("[%d]", rows*width+pick(g, 0, 0, 3))
	}
	g.openSubject(name)
	g.declare(typ, "a", dimensions, plain)
	a := private{"a", typ, rows * width, func(i string) string {
		return fmt.Sprintf(at, fmt.Sprintf("(%s) / %d", i, width), fmt.Sprintf("(%s) %% %d", i, width))
	}}
	g.probe(plain, a)
	across := pick(g, fmt.Sprintf("x = 0; x < %d; x++", width), fmt.Sprintf("x = %d; x >= 0; x--", width-1), fmt.Sprintf("x = n; x < %d + n; x++", width))
	down := pick(g, fmt.Sprintf("y = 1; y < %d; y++", rows), fmt.Sprintf("y = %d; y > 0; y--", rows-1))
	g.line("for (int %s) for (int %s) %s = s = s * 69069 + %s + y;", across, down, fmt.Sprintf(at, "y", "x"), fmt.Sprintf(at, pick(g, "y", "y - 1"), "x"))
	g.probe(plain, a)
	g.line("for (int y = 0; y < %d; y++) for (int x = 0; x < %d; x++) s = s * 31 + %s;", rows, width, fmt.Sprintf(at, "y", "x"))
	g.line("return s;")
	g.close("")
}

// parallel uses several arrays at the same subscripts.
func (g *generator) parallel(name string, plain bool) {
	g.openSubject(name)
	count, members := g.between(3000, 5000), 16
	if !plain {
		members = g.between(3, 9)
	}
	var group []private
	for k := range members {
		a := private{name: fmt.Sprintf("a%d", k), typ: "unsigned", count: count + g.IntN(3)}
		if a.element = func(i string) string { return a.name + "[" + i + "]" }; !plain {
			a.typ, _ = g.unsignedType()
		}
		g.declare(a.typ, a.name, fmt.Sprintf("[%d]", a.count), plain)
		group = append(group, a)
	}
	g.probe(plain, group...)
	for _, index := range []string{fmt.Sprintf("(s >> 8) %% %d", count), pick(g, "i", fmt.Sprintf("%d - i", count-1))} {
		g.open("for (int i = 0; i < %d; i++)", count)
		g.line("int k = %s;", index)
		for _, a := range group {
			g.line("s = s * 31 + i + %s; %[1]s ^= s >> 5;", a.element("k"))
		}
		g.close("")
		g.probe(plain, group...)
	}
	g.line("return s;")
	g.close("")
}

// records sweeps one member of an array of structs, which have no holes.
func (g *generator) records(name string, plain bool) {
	g.openSubject(name)
	count, words := g.between(1100, 1300), pick(g, 3, 4, 11)
	g.line("struct record { unsigned hot, warm; unsigned short half; unsigned char low: 3, high: 5, byte; union { unsigned whole; unsigned char part[4]; }; unsigned cold[%d]; };", words+1)
	g.declare("struct record", "a", fmt.Sprintf("[%d]", count), plain)
	a := private{"a", "struct record", count, func(i string) string {
		return "a[" + i + "]." + pick(g, "hot", "warm", "half", "low", "high", "byte", "whole", "part[s & 3]", "part[2]", "cold[s >> 30]", "cold[1]")
	}}
	g.probe(plain, a)
	g.line("for (int r = 0; r < 9; r++) %s s = s * 31 + (p->hot += s ^ %s);", pick(g,
		fmt.Sprintf("for (struct record *p = a; p %s a + %d; p++)", pick(g, "<", "!="), count),
		fmt.Sprintf("for (struct record *p = a + %d; p > a; p -= 2)", count/2*2-2)), pick(g, "r", "p->warm", "p->half"))
	g.probe(plain, a)
	g.line("for (int i = 0; i < %d; i++) s = s * 31 + %s, %s += s;", count, a.element("i"), a.element("i"))
	g.line("return s;")
	g.close("")
}

// probes would notice a layout that is wrong, or that should not have changed. A and B
// are arrays, T is the type of A's N elements, E is one of them, and K a small number.
var probes = []string{
	"s += E; E = s;",
	"for (int i = n; i < K + n; i++) s = s * 3 + E, E += i;",
	"s += ((unsigned char *)A)[s % sizeof A]++;",
	"s += ((unsigned char *)A)[sizeof A - K] + ((unsigned char *)A)[K * 64 - 1]++;",
	"for (unsigned i = 0; i < sizeof A; i += K * 7) s = s * 3 + ((unsigned char *)A)[i]--;",
	"for (unsigned char *p = (unsigned char *)A + sizeof A; p > (unsigned char *)A + K * 11;) p -= K * 11, s = s * 3 + *p;",
	"{ unsigned w; __builtin_memcpy(&w, (char *)A + s % (sizeof A - 4), 4); s += w; }",
	"{ unsigned w = s; __builtin_memcpy((char *)A + s % (sizeof A / 4) * 4, &w, 4); }",
	"{ unsigned long long w; __builtin_memcpy(&w, (char *)A + K * 64 - 4, 8); s += w % 1001; }",
	"__builtin_memset(A, s, sizeof A);",
	"__builtin_memset((char *)A + K * 60, s, K);",
	"__builtin_memset((char *)A + s % 4 * 512, s, 512);",
	"__builtin_memcpy((char *)A + s % (N - 1) * sizeof(T), (char *)A + (N - 1) * sizeof(T), sizeof(T));",
	"__builtin_memmove((char *)A + K, A, s % 2000);",
	"s += (char *)A + s % N * sizeof(T) - ((char *)A + K);",
	"s += (char *)A + s % sizeof A < (char *)A + sizeof A / 2;",
	"s += (s & 1 ? (unsigned char *)A : (unsigned char *)B + 1)[s % 2000]++;",
	"s += (s & 1 ? (unsigned char *)A + 700 : (unsigned char *)A + K)[s % 2000]++;",
	"s += ((volatile unsigned char *)A)[s % sizeof A];",
	"{ static unsigned char *volatile kept; kept = (unsigned char *)A; s += kept[s % sizeof A]++; }",
	"s += ((unsigned char *)((unsigned long)A ^ n))[s % sizeof A];",
}

func (g *generator) probe(plain bool, group ...private) {
	for i := 0; !plain && i < pick(g, 0, 1, 1, 2); i++ {
		a, k := pick(g, group...), fmt.Sprint(g.between(1, 40))
		index := pick(g, fmt.Sprintf("s %% %d", a.count), fmt.Sprintf("(s >> 3) %% %d + n", a.count), fmt.Sprint(g.IntN(a.count)), fmt.Sprint(a.count-1))
		fill := strings.NewReplacer("A", a.name, "B", pick(g, group...).name, "T", a.typ, "N", fmt.Sprint(a.count), "E", a.element("k"), "K", k)
		g.line("{ int k = %s; %s }", index, fill.Replace(pick(g, probes...)))
	}
}
