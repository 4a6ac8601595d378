package domain

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/middle/internal/polytope"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxFormulas bounds the letters that formulas and their conditions take.
const maxFormulas = 100

// Describe writes the exact number of runs of each group of blocks, for all of
// which Runs has an answer. The legend explains the parameters. Where formulas
// in them would be too long to read, it gives the numbers for one sample.
func (n *Nest) Describe(groups ...[]*ir.Block) (counts []string, legend string) {
	sets, budget := make([][]polytope.Set, len(groups)), polytope.Budget(0)
	for i, blocks := range groups {
		for _, b := range blocks {
			sets[i] = append(sets[i], n.places[b].domain.set)
			// Words have a budget of their own, so that asking for them changes no code.
			budget += polytope.Budget(baseBudget + budgetPerBlock*len(n.Blocks))
		}
	}
	if n.Symbolic() {
		if counts, legend, ok := n.formulas(sets, budget); ok {
			return counts, legend
		}
	}
	for _, group := range sets {
		// This repeats what Runs has done with no more budget.
		points, _ := slices.Concat(group...).Count(n.samples[1], &budget)
		counts = append(counts, withCommas(points))
	}
	var parts []string
	for i, v := range n.variables {
		if value, ok := n.samples[1][polytope.Var(i)]; ok {
			parts = append(parts, origin(v.atom.Value)+" is "+withCommas(big.NewInt(value)))
		}
	}
	return counts, clause("if for example", parts)
}

func (n *Nest) formulas(sets [][]polytope.Set, budget polytope.Budget) (counts []string, legend string, ok bool) {
	letters := [maxParameters]string{"n", "m", "p", "q", "r", "s"}
	var named []polytope.Var
	var meanings []string
	name := func(v polytope.Var) string {
		if !slices.Contains(named, v) {
			meanings = append(meanings, letters[len(named)]+" is "+origin(n.variables[v].atom.Value))
			named = append(named, v)
		}
		return letters[slices.Index(named, v)]
	}
	var forms []*polytope.Closed
	for _, group := range sets {
		form, err := polytope.Formula(n.samples[1], &budget, group...)
		if err != nil {
			return nil, "", false
		}
		forms, counts = append(forms, form), append(counts, form.Format(name))
	}
	conditions := clause("if", polytope.Conditions(name, forms...))
	return counts, clause("where", meanings) + conditions, len(strings.Join(counts, conditions)) <= maxFormulas
}

func clause(start string, parts []string) string {
	if len(parts) == 0 {
		return ""
	}
	return ", " + start + " " + strings.Join(parts, " and ")
}

func origin(v *ir.Value) string {
	switch {
	case v.Op == ir.Arg:
		return fmt.Sprint("argument ", v.Int+1)
	case v.Pos.File != nil:
		return fmt.Sprintf("the value at %d:%d", v.Pos.Line, v.Pos.Col)
	}
	return "a bound of the loops"
}

func withCommas(n *big.Int) string {
	text := n.String()
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}
