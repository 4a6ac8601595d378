package nests

import "fmt"

// A counter is the variable of a loop.
type counter struct {
	name  string
	typ   string
	small expr   // an int that moves with it: the counter itself, or its distance from base
	base  string // empty for a plain int
}

// A farEnd is a type with a value that lies a little below where its numbers,
// or those of the same width and the other signedness, wrap around.
type farEnd struct{ typ, base string }

// reach is how far a counter can go above the base of a farEnd.
const reach = 24

func (g *generator) farEnd() farEnd {
	return pick(g,
		farEnd{"int", "(2147483647 - 24)"}, farEnd{"int", "(-2147483647 - 1)"},
		farEnd{"unsigned", "(4294967295u - 24)"}, farEnd{"unsigned", "0u"}, farEnd{"unsigned", "2147483640u"},
		farEnd{"unsigned char", "(255 - 24)"}, farEnd{"signed char", "(-128)"},
		farEnd{"short", "(32767 - 24)"}, farEnd{"unsigned short", "0"},
		farEnd{"long long", "(9223372036854775807 - 24)"}, farEnd{"long long", "2147483640ll"}, farEnd{"long", "0l"},
		farEnd{"unsigned long long", "(18446744073709551615u - 24)"}, farEnd{"unsigned long", "0ul"},
	)
}

// loop writes a loop with depth levels in all.
func (g *generator) loop(depth int) {
	k := counter{name: fmt.Sprintf("i%d", g.loops), typ: "int"}
	g.loops++
	switch n := g.IntN(100); {
	case g.plain || n < 40:
		g.intHeader(&k)
	case n < 85:
		g.farHeader(&k)
	default:
		g.wrappingHeader(&k)
	}
	g.counters = append(g.counters, k)
	g.body(depth - 1)
	g.counters = g.counters[:len(g.counters)-1]
	g.close("")
}

// intHeader opens a loop whose bounds are constants, parameters or outer counters.
func (g *generator) intHeader(k *counter) {
	from, to := constant(pick(g, 0, 0, 0, 1, -2, g.between(-9, 9))), constant(pick(g, 3, 8, 16, g.between(0, 40)))
	if g.chance(20) {
		from = g.bound()
	}
	if g.chance(40) {
		to = g.bound()
	}
	step := pick(g, 1, 1, 1, 1, 1, 2, 3, 4)
	k.small = expr{k.name, from.lo, max(from.lo, to.hi)}
	if g.chance(20) {
		g.open("for (int %[1]s = %[2]s; %[1]s %[3]s %[4]s; %[1]s -= %[5]d)", k.name, to.text, pick(g, ">", ">="), from.text, step)
	} else {
		g.open("for (int %[1]s = %[2]s; %[1]s %[3]s %[4]s; %[1]s += %[5]d)", k.name, from.text, pick(g, "<", "<", "<="), to.text, step)
	}
}

func (g *generator) bound() expr {
	e := g.param()
	if len(g.counters) > 0 && g.chance(50) {
		e = g.counter().small
	}
	return e.plus(constant(pick(g, 0, 0, 1, -1, 4)))
}

// farHeader opens a loop that runs up to an end of its type, but not past it.
func (g *generator) farHeader(k *counter) {
	end := g.farEnd()
	k.typ, k.base = end.typ, end.base
	k.small = expr{fmt.Sprintf("(int)(%s - %s)", k.name, k.base), 0, reach}
	step := pick(g, 1, 1, 1, 2, 3)
	offset := pick(g, fmt.Sprint(reach+1-step), fmt.Sprintf("(%s & 15)", g.param().text))
	if g.chance(25) {
		g.open("for (%[1]s %[2]s = %[3]s + %[4]s; %[2]s >= %[3]s + %[5]d; %[2]s -= %[5]d)", k.typ, k.name, k.base, offset, step)
	} else {
		g.open("for (%[1]s %[2]s = %[3]s; %[2]s < %[3]s + %[4]s; %[2]s += %[5]d)", k.typ, k.name, k.base, offset, step)
	}
}

// wrappingHeader opens a loop whose unsigned counter passes 0.
func (g *generator) wrappingHeader(k *counter) {
	k.typ = pick(g, "unsigned", "unsigned char", "unsigned short", "unsigned long long")
	k.base = fmt.Sprintf("(%s)-%d", k.typ, g.between(1, 12))
	k.small = expr{fmt.Sprintf("(int)(%s)(%s - %s)", k.typ, k.name, k.base), 0, reach}
	g.open("for (%[1]s %[2]s = %[3]s; %[2]s != %[4]s; %[2]s++)", k.typ, k.name, k.base, pick(g, "9", "(a & 7)"))
}

// counter returns one of the counters in scope, most often the innermost.
func (g *generator) counter() counter {
	if g.chance(40) {
		return g.counters[len(g.counters)-1]
	}
	return pick(g, g.counters...)
}
