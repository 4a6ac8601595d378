// Package report presents the results of a comparison.
package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
)

// jsonVersion rises when a field changes its meaning or goes away.
const jsonVersion = 1

// JSON writes the results for other programs to read.
func JSON(w io.Writer, machine cycles.Machine, results []compare.Result) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Version    int              `json:"version"`
		CycleModel string           `json:"cycle_model"`
		Results    []compare.Result `json:"results"`
	}{jsonVersion, machine.Model(), results})
}

// Text writes the results as tables.
func Text(w io.Writer, machine cycles.Machine, results []compare.Result) error {
	text := fmt.Sprintf("%s on %s\n\n%v", results[0].Program, results[0].Target, buildTable(results))
	if slices.ContainsFunc(results, func(r compare.Result) bool { return r.Functions != nil }) {
		text += "\n" + functionTable(results).String()
	}
	_, err := fmt.Fprintf(w, "%s\nInstructions are counted exactly. Cycles are a model: %s.\n", text, machine.Model())
	return err
}

func buildTable(results []compare.Result) *Table {
	var reference compare.Result
	if i := slices.IndexFunc(results, func(r compare.Result) bool { return r.Agrees }); i >= 0 {
		reference = results[i]
	}
	native := reference.NativeSeconds > 0

	heads := []string{"build", "instructions", "cycles", "speed-up", "code bytes"}
	if native {
		heads = append(heads, "native ms")
	}
	table := NewTable(append(heads, "result")...)
	for column := 1; column < len(heads); column++ {
		table.AlignRight(column)
	}
	for _, r := range results {
		row := []string{r.Name(), "-", "-", "-", grouped(r.CodeBytes)}
		if r.Failure == "" {
			row[1], row[2] = grouped(r.Instructions), grouped(r.Cycles)
			row[3] = fmt.Sprintf("%.2fx", float64(reference.Cycles)/float64(r.Cycles))
		}
		if native {
			row = append(row, fmt.Sprintf("%.2f", 1000*r.NativeSeconds))
		}
		table.Add(append(row, verdict(r, reference))...)
	}
	return table
}

func verdict(r, reference compare.Result) string {
	switch {
	case r.Failure != "":
		return r.Failure
	case r.Agrees:
		return "agrees"
	case r.Status != reference.Status:
		return fmt.Sprintf("differs: status %d, but %d with %s", r.Status, reference.Status, reference.Name())
	}
	return "differs: not the output of " + reference.Name()
}

// minorShare is the part of the cycles below which a function has no row of its own.
const minorShare = 0.001

// functionTable has a column for each build, and the costliest functions first.
func functionTable(results []compare.Result) *Table {
	heads := []string{"cycles by function"}
	costs := map[string][]uint64{}
	share := map[string]float64{} // the largest in any build
	for i, r := range results {
		heads = append(heads, r.Name())
		for _, f := range r.Functions {
			if costs[f.Name] == nil {
				costs[f.Name] = make([]uint64, len(results))
			}
			costs[f.Name][i] += f.Cycles
			share[f.Name] = max(share[f.Name], float64(costs[f.Name][i])/float64(r.Cycles))
		}
	}
	table := NewTable(heads...)
	for i := range results {
		table.AlignRight(i + 1)
	}
	addRow := func(name string, costs []uint64) {
		row := []string{name}
		for _, cost := range costs {
			if cost == 0 {
				row = append(row, "-")
			} else {
				row = append(row, grouped(cost))
			}
		}
		table.Add(row...)
	}

	others := make([]uint64, len(results))
	largestFirst := func(a, b string) int { return cmp.Or(cmp.Compare(share[b], share[a]), cmp.Compare(a, b)) }
	for _, name := range slices.SortedFunc(maps.Keys(costs), largestFirst) {
		if share[name] >= minorShare {
			addRow(name, costs[name])
			continue
		}
		for i, cost := range costs[name] {
			others[i] += cost
		}
	}
	if slices.Max(others) > 0 {
		addRow("(others)", others)
	}
	return table
}

// grouped writes a number with commas between its thousands.
func grouped(n uint64) string {
	digits := strconv.FormatUint(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
