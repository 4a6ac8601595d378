package signatures

import (
	"fmt"
	"strings"
)

type kind uint8

const (
	signed kind = iota
	unsigned
	boolean
	floating
	pointer
	record
)

// A cType is a scalar, a struct or a union.
type cType struct {
	name string
	kind kind
	bits int // of the values that a scalar holds on every target
	// promoted is the name under which a narrow scalar arrives as a variable argument.
	promoted string

	union  bool
	fields []field // only those with names
	leaves int     // about how many scalars it holds
}

type field struct {
	name   string
	typ    *cType
	length int // 0 unless it is an array
}

var (
	integers = []*cType{
		{name: "_Bool", kind: boolean, bits: 1, promoted: "int"},
		{name: "signed char", kind: signed, bits: 8, promoted: "int"},
		{name: "unsigned char", kind: unsigned, bits: 8, promoted: "int"},
		{name: "short", kind: signed, bits: 16, promoted: "int"},
		{name: "unsigned short", kind: unsigned, bits: 16, promoted: "int"},
		{name: "int", kind: signed, bits: 32},
		{name: "unsigned", kind: unsigned, bits: 32},
		{name: "long", kind: signed, bits: 32},
		{name: "long long", kind: signed, bits: 64},
		{name: "unsigned long long", kind: unsigned, bits: 64},
	}
	floats = []*cType{
		{name: "float", kind: floating, bits: 24, promoted: "double"},
		{name: "double", kind: floating, bits: 53},
	}
	others = []*cType{
		{name: "char *", kind: pointer, bits: 31},
		{name: "enum small", kind: unsigned, bits: 7, promoted: "int"},
	}
)

func pick[T any](g *generator, from []T) T { return from[g.IntN(len(from))] }

func (g *generator) percent(p int) bool { return g.IntN(100) < p }

func (g *generator) scalar() *cType {
	switch {
	case g.percent(g.floatShare):
		return pick(g, floats)
	case g.percent(15):
		return pick(g, others)
	}
	return pick(g, integers)
}

// anyType returns a type with records nested at most so deep.
func (g *generator) anyType(depth, recordShare int) *cType {
	if depth > 0 && g.percent(recordShare) {
		return g.record(depth)
	}
	return g.scalar()
}

// record defines a new struct or union. Most are small, as those have the most rules.
func (g *generator) record(depth int) *cType {
	const mostLeaves = 24
	t, keyword := &cType{kind: record, union: g.percent(20)}, "struct"
	if t.union {
		keyword = "union"
	}
	var body strings.Builder
	for n := pick(g, []int{1, 1, 2, 2, 2, 3, 3, 4, 7}); len(t.fields) < n && t.leaves < mostLeaves; {
		body.WriteString(g.member(t, depth))
	}
	g.records++
	t.name = fmt.Sprintf("%s r%d", keyword, g.records)
	g.printf("%s {%s }%s;\n", t.name, &body, g.layoutAttribute(8))
	return t
}

// member adds a member to t, and returns its declaration.
func (g *generator) member(t *cType, depth int) string {
	f := field{name: fmt.Sprint("m", len(t.fields))}
	suffix := ""
	if g.percent(15) {
		narrowed := *pick(g, integers)
		if g.percent(25) {
			return fmt.Sprintf(" %s : %d;", narrowed.name, g.IntN(2)*g.IntN(narrowed.bits+1))
		}
		narrowed.bits = 1 + g.IntN(narrowed.bits)
		f.typ, suffix = &narrowed, fmt.Sprintf(" : %d", narrowed.bits)
	} else {
		f.typ = g.anyType(depth-1, 15)
		if g.percent(15) {
			f.length = pick(g, []int{1, 2, 2, 3, 3, 5, 9})
			suffix = fmt.Sprintf("[%d]", f.length)
		}
		suffix += g.layoutAttribute(4)
	}
	t.fields = append(t.fields, f)
	t.leaves += max(f.typ.leaves, 1) * max(f.length, 1)
	return fmt.Sprintf(" %s %s%s;", f.typ.name, f.name, suffix)
}

// layoutAttribute returns packed or aligned, each with a chance in percent, or nothing.
func (g *generator) layoutAttribute(chance int) string {
	switch {
	case g.percent(chance):
		return " __attribute__((packed))"
	case g.percent(chance):
		return fmt.Sprintf(" __attribute__((aligned(%d)))", 2<<g.IntN(4))
	}
	return ""
}

// A leaf is a scalar inside a variable, with the constant that it holds.
type leaf struct{ path, value string }

// fill chooses a value for the object of type t that path names.
func (g *generator) fill(path string, t *cType) []leaf {
	if t.kind != record {
		return []leaf{{path, g.constant(t)}}
	}
	fields := t.fields
	if t.union {
		fields = []field{pick(g, fields)}
	}
	var leaves []leaf
	for _, f := range fields {
		if f.length == 0 {
			leaves = append(leaves, g.fill(path+"."+f.name, f.typ)...)
		}
		for i := range f.length {
			leaves = append(leaves, g.fill(fmt.Sprintf("%s.%s[%d]", path, f.name, i), f.typ)...)
		}
	}
	return leaves
}

func (g *generator) constant(t *cType) string {
	bits, unused := g.Uint64(), 64-t.bits
	switch t.kind {
	case signed:
		return fmt.Sprint(int64(bits|1) >> unused)
	case floating:
		return fmt.Sprintf("%x", float64(int64(bits)>>unused)/256)
	case pointer:
		return fmt.Sprintf("(char *)%#xul", bits>>unused)
	}
	return fmt.Sprintf("%#x", bits>>unused)
}
