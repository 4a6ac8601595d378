// Package signatures writes C programs that test calling conventions.
//
// A program is compiled twice, once with PARTNER defined, and the two objects
// are linked. Each defines a function for every signature and calls the other's,
// so one run tests a compiler as caller and as callee. The program prints a line
// for each value that arrives wrong, and then how many it has checked.
package signatures

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
)

// PerProgram is the number of signatures in a program.
const PerProgram = 100

const preamble = `#include <stdarg.h>
int printf(const char *, ...);
#ifdef PARTNER
#define OURS(name) partner_##name
#define THEIRS(name) subject_##name
#define SIDE "partner"
#else
#define OURS(name) subject_##name
#define THEIRS(name) partner_##name
#define SIDE "subject"
#endif
enum small { SMALLEST, LARGEST = 127 };
static int checked;
static __attribute__((noinline)) void check(int signature, const char *what, int right) {
	checked++;
	if (!right) printf("signature %d: the " SIDE " has a wrong %s\n", signature, what);
}
`

const ending = `#ifndef PARTNER
int THEIRS(calls)(void);
int main(void) {
	OURS(calls)();
	int theirs = THEIRS(calls)();
	printf("checked %d and %d values\n", checked, theirs);
	return 0;
}
#endif
`

type generator struct {
	*rand.Rand
	out        bytes.Buffer
	records    int // defined so far
	floatShare int // of the current signature's scalars, in percent
}

func (g *generator) printf(format string, args ...any) { fmt.Fprintf(&g.out, format, args...) }

// Program returns the program for a seed.
func Program(seed uint64) []byte {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.out.WriteString(preamble)
	for n := range PerProgram {
		g.printf("\n")
		s := g.signature(n)
		g.writeCallee(s)
		g.writeCaller(s)
	}
	g.printf("\nint OURS(calls)(void) {\n")
	for n := range PerProgram {
		g.printf("\tOURS(call%d)();\n", n)
	}
	g.printf("\treturn checked;\n}\n%s", ending)
	return g.out.Bytes()
}

// A variable is an argument or a result.
type variable struct {
	name   string
	typ    *cType
	leaves []leaf
}

func (v variable) declaration() string { return v.typ.name + " " + v.name }

type signature struct {
	number   int
	args     []variable
	fixed    int // how many arguments have names
	variadic bool
	result   *variable // nil for void
}

func (g *generator) variable(name string, recordShare int) variable {
	t := g.anyType(3, recordShare)
	return variable{name, t, g.fill(name, t)}
}

func (g *generator) signature(number int) *signature {
	g.floatShare = pick(g, []int{5, 30, 30, 85})
	s := &signature{number: number, fixed: g.IntN(pick(g, []int{4, 7, 10, 18}))}
	recordShare := pick(g, []int{0, 30, 30, 70})
	for i := range s.fixed {
		s.args = append(s.args, g.variable(fmt.Sprint("a", i), recordShare))
	}
	if s.variadic = s.fixed > 0 && g.percent(30); s.variadic {
		s.fixed = 1 + g.IntN(s.fixed)
	}
	if g.percent(90) {
		result := g.variable("result", 55)
		s.result = &result
	}
	return s
}

// prototype declares a function with signature s.
func (s *signature) prototype(declarator string) string {
	result, params := "void", []string{"void"}
	if s.result != nil {
		result = s.result.typ.name
	}
	for i, a := range s.args[:s.fixed] {
		params = append(params[:i], a.declaration())
	}
	if s.variadic {
		params = append(params, "...")
	}
	return fmt.Sprintf("%s %s(%s)", result, declarator, strings.Join(params, ", "))
}

// call returns a call of a function with all of the arguments.
func (s *signature) call(function string) string {
	var names []string
	for _, a := range s.args {
		names = append(names, a.name)
	}
	return fmt.Sprintf("%s(%s)", function, strings.Join(names, ", "))
}

func (g *generator) writeDefinition(v variable) {
	g.printf("\t%s;", v.declaration())
	for _, l := range v.leaves {
		g.printf(" %s = %s;", l.path, l.value)
	}
	g.printf("\n")
}

func (g *generator) writeCheck(s *signature, v variable, what string) {
	var tests []string
	for _, l := range v.leaves {
		tests = append(tests, l.path+" == "+l.value)
	}
	g.printf("\tcheck(%d, %q, %s);\n", s.number, what, strings.Join(tests, " && "))
}

func (g *generator) writeCallee(s *signature) {
	g.printf("%s {\n", s.prototype(fmt.Sprintf("OURS(f%d)", s.number)))
	if s.variadic {
		g.printf("\tva_list list;\n\tva_start(list, %s);\n", s.args[s.fixed-1].name)
		for _, a := range s.args[s.fixed:] {
			passed := a.typ.name
			if a.typ.promoted != "" {
				passed = a.typ.promoted
			}
			g.printf("\t%s = va_arg(list, %s);\n", a.declaration(), passed)
		}
		g.printf("\tva_end(list);\n")
	}
	for _, a := range s.args {
		g.writeCheck(s, a, a.name)
		if a.typ.kind == record && g.percent(30) { // the caller must not see this
			g.printf("\t*(volatile char *)&%s ^= -1;\n", a.name)
		}
	}
	if s.result != nil {
		g.writeDefinition(*s.result)
		g.printf("\treturn result;\n")
	}
	g.printf("}\n")
}

// writeRoute returns the way to the other side's function: directly, through a
// pointer, or through a function that passes everything on.
func (g *generator) writeRoute(s *signature) string {
	callee := fmt.Sprintf("THEIRS(f%d)", s.number)
	g.printf("%s;\n", s.prototype(callee))
	route := fmt.Sprintf("OURS(route%d)", s.number)
	switch {
	case g.percent(15):
		g.printf("%s = %s;\n", s.prototype("(*volatile "+route+")"), callee)
	case g.percent(25) && !s.variadic:
		returns := ""
		if s.result != nil {
			returns = "return "
		}
		g.printf("__attribute__((noinline)) %s { %s%s; }\n", s.prototype(route), returns, s.call(callee))
	default:
		return callee
	}
	return route
}

func (g *generator) writeCaller(s *signature) {
	route := g.writeRoute(s)
	g.printf("__attribute__((noinline)) void OURS(call%d)(void) {\n", s.number)
	for _, a := range s.args {
		g.writeDefinition(a)
	}
	if s.result == nil || g.percent(10) {
		g.printf("\t%s;\n", s.call(route))
	} else {
		g.printf("\t%s = %s;\n", s.result.declaration(), s.call(route))
		g.writeCheck(s, *s.result, "result")
	}
	for _, a := range s.args {
		if a.typ.kind == record {
			g.writeCheck(s, a, a.name+" after the call")
		}
	}
	g.printf("}\n")
}
