package nests

import "strings"

// mixing writes some arithmetic on s and x, and on what p points to.
func (g *generator) mixing(statements int) {
	for range statements {
		g.line(pick(g, "s = s * %d + p[x & 7];", "p[s & 7] ^= x + %d;", "s += s >> 7 ^ x * %d;", "if (s & %d) p[s >> 29]++;"), g.between(3, 999))
	}
}

// callers writes the subject, in whose loops F is the callee, and p points to 8 words.
func (g *generator) callers(name string, plain bool, loops ...string) {
	g.line("static unsigned %s_words[16];", name)
	g.openSubject(name)
	g.line("unsigned t = 1, own[16] = {%d};", g.IntN(99))
	for i := range g.between(1, 3) {
		if !plain {
			i = g.IntN(len(loops))
		}
		pointer := pick(g, "own", name+"_words") + pick(g, "", " + 8", " + (s & 7)", " + (t & 7)")
		g.line("{ unsigned *p = %s; %s }", pointer, strings.ReplaceAll(loops[i], "F", name+"_callee"))
	}
	g.line("for (int i = 0; i < 16; i++) s = s * 31 + (own[i] ^ %s_words[i]);", name)
	g.line("return s + t;")
	g.close("")
}

// aroundCall has loops around a function that is too large to inline, but quick.
func (g *generator) aroundCall(name string, plain bool) {
	const arms = 24
	g.open("unsigned %s_callee(unsigned *p, unsigned x, unsigned s)", name)
	g.line("%s", pick(g, "", "", "unsigned copy[2] = {x, s}; copy[x & 1]++; s ^= copy[s & 1];", "static unsigned calls; s += calls++;"))
	g.open("switch (x %% %d)", arms)
	for arm := range arms {
		g.line("case %d:", arm)
		g.mixing(3)
		g.line("%s;", pick(g, "break", "break", "return s + x"))
	}
	g.close("")
	g.line("return s;")
	g.close("")
	g.callers(name, plain,
		"for (int i = 0; i < 99; i++) s = F(p, i, s);",
		"for (int i = n; i < 70; i++) F(p, s + i, t);",
		"for (int i = 0; i < 9; i++) for (int j = i; j < 20 + n; j++) t += F(p, i * j, s);",
		"for (int i = 0; i < n; i++) t ^= F(p, i, s);",
		"int i = 0; while (i < 99 && F(p, i, s) % 64) i++; t += i;",
		"for (int i = 0; i < 99; i++) { s = F(p, t, s); t += s >> 9; }",
		"for (int i = 0; i < 99; i++) { if (F(p, i, s) % 128 == 0) return i; }",
		"for (int i = 0; i < 99; i++) { s += p[i & 7]; if (s & 15) p[s & 7] = F(p, i, s); }",
		"for (int i = 0; i < 99; i++) { F(p, i, s); p = own + (i & 7); } t += *p;",
	)
}

// insideCall has calls of a function whose loop is said to make few trips.
func (g *generator) insideCall(name string, plain bool) {
	g.open("unsigned %s_callee(unsigned *p, unsigned x, unsigned s)", name)
	g.line("%s", pick(g, "", "x += p[0] & 1;", "if (s == 5) return x;"))
	g.open("for (; __builtin_expect(%s, 0); x++)", pick(g, "x & 4", "x % 9 > 5", "x & 8 && s & 1"))
	g.mixing(30)
	if !plain {
		g.line("%s", pick(g, "", "if (s & 1) continue;", "if (s % 7 == 0) break;", "x += s & 1;", "for (int i = 0; i < (s & 3); i++) p[i] += x;", "if (zero) __builtin_trap();"))
	}
	g.mixing(20)
	g.close("")
	g.line("return %s;", pick(g, "s", "s + x", "p[1]"))
	g.close("")
	g.callers(name, plain,
		"for (int i = 0; i < 99; i++) s += F(p, i, s), t ^= F(p, s, t);",
		"for (int i = 0; i < 99; i++) t += F(p, i, t) + 1;",
		"for (int i = n; i < 99; i++) if (s & 3) F(p, i, s), s += *p + i;",
	)
}
