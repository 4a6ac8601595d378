package nests

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Counters of small nests stay below 32 and those of large ones below 252, and
// a subscript adds at most 3 to a counter.
const arraysPreamble = `int printf(const char *, ...);
unsigned U[36][36], V[36][36], X[256], Y[256], pool[3 * 1500], G[256][256], H[256][256], big[1 << 19];
short S[36][36];
volatile int zero;
static unsigned state = 1;
#define BITS(x) ((union { float f; unsigned u; }){x}).u
static __attribute__((noinline)) unsigned digest(unsigned h, unsigned *p, int n) {
	while (n--) h = h * 31 + *p, *p++ = (state = state * 1664525u + 1013904223u) >> 12;
	return h;
}
static __attribute__((noinline)) unsigned report(unsigned h, int large) {
	for (int i = 0; i < 36; i++) {
		h = digest(digest(h, U[i], 36), V[i], 36);
		for (int j = 0; j < 36; j++) h = h * 31 + S[i][j], S[i][j] = (int)(h >> 20) - 2048;
	}
	for (int i = 0; large && i < 256; i++) h = digest(digest(h, G[i], 256), H[i], 256);
	return digest(digest(digest(h, X, 256), Y, 256), pool, 3 * 1500);
}
`

// arrays writes nests with plain subscripts and no early exit.
type arrays struct {
	generator
	names    []string // of the counters in scope
	large    bool
	pointers int  // the percentage of elements that are reached through p, q and r
	columns  bool // most elements are visited column by column
}

// Arrays returns a program of the nests that the passes for registers and caches transform.
func Arrays(seed uint64) []byte {
	g := &arrays{generator: generator{Rand: rand.New(rand.NewPCG(seed, 2))}}
	g.out.WriteString(arraysPreamble)
	var calls []string
	for n := range PerProgram {
		g.large, g.pointers, g.columns = n%5 == 4, pick(&g.generator, 0, 0, 30, 100), g.chance(50)
		g.open("__attribute__((noinline)) unsigned nest%d(int n, int m, int w, unsigned *p, unsigned *q, unsigned *r)", n)
		g.line("unsigned s = 1, t = 2, top = 500000; float f = 0;")
		g.shape(n)
		g.line("return s * 31 + t + top + BITS(f);")
		g.close("")
		calls = append(calls, g.calls(n))
	}
	calls = append(calls, g.layoutsAndCalls()...)
	g.open("int main(void)")
	g.line("unsigned h = report(0, 1);")
	for _, call := range calls {
		g.line("%s", call)
	}
	g.line(`printf("%%08x\n", digest(h, big, 1 << 19));`)
	g.close("")
	return g.out.Bytes()
}

func (g *arrays) one(choices ...string) string { return pick(&g.generator, choices...) }

func (g *arrays) calls(n int) (text string) {
	count, large := 4, 0
	if g.large {
		count, large = 1, 1
	}
	for range count {
		size := func() int {
			if g.large {
				return g.between(190, 250)
			}
			return pick(&g.generator, g.between(-1, 3), g.between(4, 30), g.between(4, 30))
		}
		place := func(own int) int { return pick(&g.generator, own, own, own, own, g.IntN(3), g.IntN(100)) }
		text += fmt.Sprintf("h = nest%d(%d + zero, %d + zero, %d + zero, pool + %d, pool + %d, pool + %d) + h * 31; ",
			n, size(), size(), pick(&g.generator, 36, 36, g.IntN(36)), place(0), place(1500), place(3000))
	}
	return text + fmt.Sprintf(`printf("%d %%08x\n", report(h, %d));`, n, large)
}

func (g *arrays) shape(n int) {
	switch choice := g.IntN(10); {
	case n == 0:
		g.wide()
	case n%25 == 1:
		g.scattered()
	case g.large && n%15 == 4:
		g.wavefront()
	case g.large && n%15 == 9:
		g.within(g.header("i"), "i", func() {
			g.within(g.header("j"), "j", func() { g.line("G[i][j] += %s;", g.one("H[j][i]", "H[j][i] ^ X[j]")) })
		})
	case choice < 3:
		g.perfect("i", "j")
	case choice < 4 && !g.large:
		g.perfect("i", "j", "k")
	case choice < 6 || g.large:
		g.accumulate("i", "j")
	case choice < 7:
		g.within(g.header("i"), "i", func() { g.accumulate("j", "k") })
	case choice < 8:
		g.perfect("i")
	default:
		outer, inner, deep := g.header("i"), "", g.chance(30)
		for range g.between(2, 4) {
			g.within(outer, "i", func() {
				if !deep {
					g.statements()
					return
				}
				if inner == "" {
					inner = g.header("j")
				}
				g.within(inner, "j", g.statements)
			})
		}
	}
}

func (g *arrays) header(name string) string {
	from, to := g.one("0", "0", "0", "1"), g.one("n", "n", "m", fmt.Sprint(g.between(17, 30)))
	if g.large && to[0] < 'a' {
		to = fmt.Sprint(g.between(200, 250))
	}
	if len(g.names) > 0 && g.chance(20) {
		if outer := "(int)" + g.names[0] + g.one("", " + 1"); g.chance(50) {
			from = outer
		} else {
			to = outer
		}
	}
	typ := g.one("int", "int", "int", "long")
	switch g.IntN(12) {
	case 0:
		return fmt.Sprintf("for (%[4]s %[1]s = %[3]s - 1; %[1]s >= %[2]s; %[1]s--)", name, from, to, typ)
	case 1:
		return fmt.Sprintf("for (%[4]s %[1]s = %[2]s; %[1]s < %[3]s; %[1]s += %[5]d)", name, from, to, typ, g.between(2, 3))
	case 2, 3:
		return fmt.Sprintf("if (%[3]s > 0) for (%[4]s %[1]s = %[2]s; %[1]s < (%[4]s)(%[3]s); %[1]s++)",
			name, from, to, g.one("unsigned", "unsigned", "unsigned long"))
	}
	return fmt.Sprintf("for (%[4]s %[1]s = %[2]s; %[1]s < %[3]s; %[1]s++)", name, from, to, typ)
}

func (g *arrays) within(header, name string, body func()) {
	g.open("%s", header)
	g.names = append(g.names, name)
	body()
	g.names = g.names[:len(g.names)-1]
	g.close("")
}

func (g *arrays) perfect(names ...string) {
	if len(names) == 0 {
		g.statements()
		return
	}
	g.within(g.header(names[0]), names[0], func() { g.perfect(names[1:]...) })
}

func (g *arrays) accumulate(outer, inner string) {
	g.within(g.header(outer), outer, func() {
		target := g.element()
		sum := g.one("u", "u", target)
		g.line("%s u = %s;", g.one("unsigned", "unsigned", "unsigned char", "unsigned long long"), g.one("0", g.element()))
		g.line("unsigned v = %s; float e = 0;", g.element())
		floats := g.chance(15)
		if g.chance(25) {
			g.statements()
		}
		g.within(g.header(inner), inner, func() {
			g.line("%s %s (unsigned)%s * %s;", sum, g.one("+=", "+=", "= 3u * "+sum+" +"), g.element(), g.one("v", g.element(), g.element()))
			if floats {
				g.line("e += %s * 0.37f;", g.element())
			}
			if g.chance(15) {
				g.statements()
			}
		})
		g.line("%s u + BITS(e) + %s;", g.one(target+" =", target+" +=", "s = s * 3 +", "t +="), g.one("0", "v"))
	})
}

func (g *arrays) statements() {
	for range pick(&g.generator, 1, 1, 1, 2) {
		value := "(unsigned)" + g.element()
		for range g.IntN(3) {
			value += g.one(" + ", " ^ ", " - ") + g.one(g.element(), g.element(), g.element(), "(unsigned)"+g.one(g.names...))
		}
		if g.chance(12) {
			g.line("if (%s & 4)", g.element())
		}
		if g.chance(15) {
			g.extremum(value)
			continue
		}
		g.line("%s %s;", g.one(g.element()+" =", g.element()+" =", g.element()+" +=", g.element()+" +=", "t +=", g.one("t ^=", "s = s * 3 +", "f +=")), value)
	}
}

// extremum keeps the least or the greatest value so far, or something that only looks like it.
func (g *arrays) extremum(value string) {
	test := fmt.Sprintf(g.one("x %s top", "top %s x", "(int)x %s (int)top"), g.one("<", "<=", ">", ">=", ">", "!="))
	update := g.one("if (%s) top = x;", "top = %s ? x : top;", "top = %s ? top : x;", "if (%s) top = x, t = y;", "if (%s) top = y;")
	g.line("{ unsigned x = %s, y = %s; "+update+" }", value, g.one(g.names...), test)
}

func (g *arrays) element() string {
	near := func(name string) string { return name + g.one("", "", "", "", " + 1", " + 1", " + 2") }
	row, column := g.names[max(len(g.names)-2, 0)], g.names[len(g.names)-1]
	if g.chance(20) {
		row, column = g.one(g.names...), g.one(g.names...)
	} else if g.columns {
		row, column = column, row
	}
	flat := g.chance(25) || len(g.names) == 1 && g.chance(70)
	switch through := g.chance(g.pointers); {
	case flat && through:
		return fmt.Sprintf("%s[%s]", g.one("p", "q", "r"), near(g.one(row, column)))
	case flat:
		return fmt.Sprintf("%s[%s]", g.one("X", "Y"), near(g.one(row, column)))
	case g.large:
		return fmt.Sprintf("%s[%s][%s]", g.one("G", "H"), near(row), near(column))
	case through && g.chance(10):
		return fmt.Sprintf("%s[(35 - (%s)) * w + %s]", g.one("p", "q", "r"), near(row), near(column))
	case through:
		return fmt.Sprintf("%s[(%s) * %s + %s]", g.one("p", "q", "r"), near(row), g.one("w", "w", "(unsigned)w", "(m & 31)"), near(column))
	}
	return fmt.Sprintf("%s[%s][%s]", g.one("U", "U", "V", "V", "S"), near(row), near(column))
}

// wavefront has dependences that run both ways along the inner loop.
func (g *arrays) wavefront() {
	g.open("for (int i = 0; i < %s; i++) for (int j = 1; j < %s; j++)", g.one("n", "222"), g.one("m", "233"))
	g.line("G[j][i + 1] += G[j - 1][i + 1] ^ G[j + %d][i];", g.between(1, 3))
	g.close("")
}

// scattered reaches all over an array that no cache holds, by indices that it may also change.
func (g *arrays) scattered() {
	if g.chance(30) {
		g.line("for (int i = 0; i < 1 << 16; i++) s = s * 3 + (big[8 * i + %d] += i ^ t);", g.IntN(8))
	}
	g.within(fmt.Sprintf("for (int i = 0; i < %s; i++)", g.one("8 * n", "8 * m", "250")), "i", func() {
		g.line("s = s * 3 + (big[(%s) & 0x7ffff] += s + i);", g.one("X[i]", "X[i + 1] ^ Y[i]", "p[i] * 5 + i"))
		if g.chance(50) {
			g.line("%s[i + %d] ^= s;", g.one("X", "Y", "q"), g.IntN(6))
		}
	})
}

// wide has more variables than any target has registers.
func (g *arrays) wide() {
	const count = 34
	var sums []string
	for k := range count {
		sums = append(sums, fmt.Sprintf("u%d", k))
		g.line("unsigned u%d = w + %d;", k, k)
	}
	g.open("for (int i = 0; i < %s; i++)", g.one("n", "29"))
	for k := range count {
		g.line("u%d = u%d * 3 + U[%d][i + 1];", k, k, k)
		if g.chance(8) {
			g.line("U[%d][i + %d] = u%d;", min(max(k+g.between(-2, 2), 0), count), g.IntN(3), k)
		}
	}
	g.close("")
	g.line("s = %s;", strings.Join(sums, " ^ "))
}
