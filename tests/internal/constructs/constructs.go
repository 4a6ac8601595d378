// Package constructs writes random programs from what Csmith leaves out: switches,
// recursion, calls through pointers, floating point, byte idioms, built-in
// functions, variable-length arrays, setjmp, computed goto and inline assembly.
//
// A program is a random sentence of the grammar in grammar.txt, which also says
// why none has undefined behaviour.
package constructs

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
)

//go:embed grammar.txt
var grammarText string

// A grammar holds the alternatives for each symbol.
type grammar map[string][]string

func parse(text string) grammar {
	rules, symbol := grammar{}, ""
	for line := range strings.Lines(text) {
		switch line = strings.TrimSuffix(line, "\n"); {
		case line == "" || strings.HasPrefix(line, "//"):
		case strings.HasPrefix(line, "\t\t"):
			rules[symbol][len(rules[symbol])-1] += "\n" + line[2:]
		case strings.HasPrefix(line, "\t"):
			rules[symbol] = append(rules[symbol], line[1:])
		default:
			name, words, _ := strings.Cut(line, ":")
			symbol, rules[name] = name, strings.Fields(words)
		}
	}
	return rules
}

// maxNesting is how deep a symbol may lie inside itself. The deeper it lies, the
// likelier it takes its first alternative, which ends the recursion.
const maxNesting = 2

var placeholder = regexp.MustCompile(`\$([a-z]+)(?:\{(\d+)\})?|\$\((-?\d+)\.\.(\d+)\)|@`)

type generator struct {
	*rand.Rand
	rules   grammar
	nesting map[string]int
	names   int // handed out for @
}

// Program returns the program for a seed.
func Program(seed uint64) []byte {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 3)), rules: parse(grammarText), nesting: map[string]int{}}
	return []byte(g.expand("program") + "\n")
}

func (g *generator) expand(symbol string) string {
	choices := g.rules[symbol]
	if len(choices) == 0 {
		panic(fmt.Sprintf("the grammar does not define %q", symbol))
	}
	if g.IntN(maxNesting+1) < g.nesting[symbol] {
		choices = choices[:1]
	}
	g.nesting[symbol]++
	defer func() { g.nesting[symbol]-- }()
	g.names++
	name := strconv.Itoa(g.names)
	return placeholder.ReplaceAllStringFunc(choices[g.IntN(len(choices))], func(text string) string {
		switch parts := placeholder.FindStringSubmatch(text); {
		case text == "@":
			return name
		case parts[1] != "":
			return g.repeat(parts[1], max(1, number(parts[2])))
		default:
			low, high := number(parts[3]), number(parts[4])
			return strconv.Itoa(low + g.IntN(high-low+1))
		}
	})
}

func (g *generator) repeat(symbol string, times int) string {
	texts := make([]string, times)
	for i := range texts {
		texts[i] = g.expand(symbol)
	}
	return strings.Join(texts, "\n")
}

// number reads digits that the pattern has matched. None make 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
