// Package nests writes random programs that consist of loop nests, to test the
// passes that count, divide and reorder iterations.
//
// Every variable comes with bounds. They keep subscripts inside their arrays and
// signed arithmetic from overflowing; all data is unsigned.
package nests

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
)

// PerProgram is the number of nests in a program.
const PerProgram = 50

const (
	leastParam, greatestParam = -3, 20
	length                    = 512 // of A, B and C, and of what p and q point to
	side                      = 64  // of M and N
	calls                     = 5   // of each nest
)

const preamble = `int printf(const char *, ...);
unsigned A[512 + 8], B[512], M[64][64], N[64][64];
unsigned char C[512];
static unsigned state = 1;
static __attribute__((noinline)) unsigned digest(unsigned *p, int n) {
	unsigned h = 0;
	while (n--) h = h * 31 + *p, *p++ = (state = state * 1664525u + 1013904223u) >> 12;
	return h;
}
static __attribute__((noinline)) void report(int nest, unsigned h) {
	for (int i = 0; i < 512; i++) h = h * 31 + C[i];
	for (int i = 0; i < 64; i++) h = h * 31 + digest(M[i], 64), h = h * 31 + digest(N[i], 64);
	h = h * 31 + digest(A, 512 + 8);
	printf("%d %08x\n", nest, h * 31 + digest(B, 512));
}
`

const ending = `int main(void) {
	report(-1, 0);
	for (int n = 0; n < (int)(sizeof nests / sizeof *nests); n++) {
		unsigned h = 0;
		for (int i = 0; i < (int)(sizeof *args / sizeof **args); i++) {
			const signed char *x = args[n][i];
			h = h * 31 + nests[n](x[0], x[1], x[2], A + x[3], A + x[4]);
		}
		report(n, h);
	}
	return 0;
}
`

type generator struct {
	*rand.Rand
	out      bytes.Buffer
	indent   int
	counters []counter // of the loops around the current place, outermost first
	common   []string  // operands that the statements of the innermost loop share
	loops    int       // written so far in this nest
	plain    bool      // this nest has only int counters, and no early exit
}

// Program returns the program for a seed.
func Program(seed uint64) []byte {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	g.out.WriteString(preamble)
	for n := range PerProgram {
		g.nest(n)
	}
	g.open("unsigned (*nests[])(int, int, int, unsigned *, unsigned *) =")
	for n := range PerProgram {
		g.line("nest%d,", n)
	}
	g.close(";")
	g.open("const signed char args[][%d][5] =", calls)
	for range PerProgram {
		var sets []string
		for range calls {
			sets = append(sets, fmt.Sprintf("{%d, %d, %d, %d, %d}", g.argument(), g.argument(), g.argument(), g.IntN(4), g.IntN(8)))
		}
		g.line("{%s},", strings.Join(sets, ", "))
	}
	g.close(";")
	g.out.WriteString(ending)
	return g.out.Bytes()
}

func (g *generator) argument() int {
	if g.chance(25) {
		return g.between(-1, 1)
	}
	return g.between(leastParam, greatestParam)
}

func (g *generator) nest(n int) {
	g.loops, g.plain = 0, g.chance(50)
	g.open("unsigned nest%d(int a, int b, int c, unsigned *p, unsigned *q)", n)
	g.line("unsigned s = 1, t = 2;")
	depth := pick(g, 1, 2, 2, 2, 3)
	g.loop(depth)
	if g.chance(15) {
		g.loop(depth)
	}
	g.line("return s * 31 + t;")
	g.close("")
}

// body writes the inside of a loop, with so many further levels of loops.
func (g *generator) body(depth int) {
	if depth == 0 {
		for range pick(g, 0, 1, 2) {
			g.common = append(g.common, g.costly())
		}
		for range pick(g, 1, 1, 2, 3) {
			g.statement(2)
		}
		g.common = nil
		return
	}
	if g.chance(20) {
		g.statement(1)
	}
	if g.chance(12) {
		g.open("if (%s)", g.condition(1))
		g.loop(depth)
		g.close("")
	} else {
		g.loop(depth)
	}
	if g.chance(20) {
		g.statement(1)
	}
}

// statement writes one that holds at most so many levels of conditions.
func (g *generator) statement(depth int) {
	switch n := g.IntN(100); {
	case depth == 0 || n < 25:
		g.assignment()
	case n < 33 && !g.plain:
		g.line("if (%s) %s;", pick(g, g.comparison(), "s % 61 == 7"), pick(g, "break", "continue", "return s + t"))
	case n < 37:
		g.open("switch (%s)", g.counter().small.text)
		for i, label := range g.Perm(12)[:3] {
			g.line("case %d:", label)
			g.assignment()
			if i != 1 {
				g.line("break;")
			}
		}
		g.close("")
	case n < 47:
		g.line("s = s * 5 + (%s ? %s : %s);", g.condition(1), g.operand(), g.operand())
	case n < 50:
		g.line("t = t * 3 + (%s);", g.condition(1))
	default:
		g.open("if (%s)", g.condition(2))
		g.statement(depth - 1 - g.IntN(depth))
		if g.chance(50) {
			g.close("")
			g.open("else")
			g.statement(depth - 1)
		}
		g.close("")
	}
}

func (g *generator) assignment() {
	switch g.IntN(5) {
	case 0:
		g.line("s = s * 3 + %s;", g.operand())
	case 1:
		g.line("t += %s * %s;", g.operand(), g.operand())
	default:
		g.line("%s %s %s %s %s;", g.element(), pick(g, "=", "=", "+=", "^="), g.operand(), pick(g, "+", "-", "^", "*"), g.operand())
	}
}

// operand returns an unsigned expression.
func (g *generator) operand() string {
	if len(g.common) > 0 && g.chance(50) {
		return pick(g, g.common...)
	}
	switch n := g.IntN(10); {
	case n < 5:
		return "(unsigned)" + g.element()
	case n < 6:
		return pick(g, "s", "t")
	case n < 7:
		return "(unsigned)" + g.counter().name
	case n < 8:
		return fmt.Sprintf("(unsigned)(%s %s %d)", g.affine().text, pick(g, "/", "%"), g.between(2, 9))
	}
	return "(unsigned)" + g.polynomial().text
}

// costly returns an operand that is worth hoisting, unless it would then divide by 0.
func (g *generator) costly() string {
	x, divisor := pick(g, g.affine(), g.polynomial(), g.counter().small).text, g.between(2, 9)
	if g.chance(20) {
		return fmt.Sprintf("(unsigned)((%s) != %d ? 999 / ((%[1]s) - %[2]d) : 1)", x, divisor)
	}
	return fmt.Sprintf("((unsigned)((%s) %s %d) * %du)", x, pick(g, "/", "%"), divisor, g.between(1, 99))
}

func (g *generator) element() string {
	if g.chance(35) {
		return fmt.Sprintf("%s[%s][%s]", pick(g, "M", "N"), g.subscript(side), g.subscript(side))
	}
	return fmt.Sprintf("%s[%s]", pick(g, "A", "B", "B", "C", "p", "q"), g.subscript(length))
}

// subscript returns an index below size, which is a power of two. Those of one
// array often differ by a small constant, and so carry dependences.
func (g *generator) subscript(size int) string {
	e := g.counter().small
	if g.chance(30) {
		e = g.affine()
	}
	if e = e.plus(constant(g.IntN(3) - min(e.lo, 0))); e.hi >= size {
		return fmt.Sprintf("%s & %d", e.text, size-1)
	}
	return e.text
}

func (g *generator) line(format string, args ...any) {
	fmt.Fprintf(&g.out, "%s%s\n", strings.Repeat("\t", g.indent), fmt.Sprintf(format, args...))
}

func (g *generator) open(format string, args ...any) {
	g.line(format+" {", args...)
	g.indent++
}

func (g *generator) close(after string) {
	g.indent--
	g.line("}%s", after)
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g *generator) between(lo, hi int) int { return lo + g.IntN(hi-lo+1) }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }
