package middle_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// TestSwitchesKeepTheirCases tries random switches at and beside each case.
func TestSwitchesKeepTheirCases(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		start := rapid.SampledFrom([]int64{math.MinInt32, -20, 0, 2, 60, math.MaxInt32 - 40}).Draw(rt, "start")
		typ := rapid.SampledFrom([]string{"i32", "i64"}).Draw(rt, "type")
		outcomes := rapid.IntRange(1, 9).Draw(rt, "outcomes")
		cases, phi, probes := "", "", []int64{start - 1, 0, math.MinInt32, math.MaxInt32}
		for range rapid.IntRange(1, 24).Draw(rt, "cases") {
			end := start + rapid.SampledFrom([]int64{0, 0, 0, 1, 3}).Draw(rt, "width")
			if end > math.MaxInt32 {
				break
			}
			cases += fmt.Sprintf(", done [%d..%d]", start, end)
			phi += fmt.Sprintf(", [entry %d]", 37*rapid.IntRange(1, outcomes).Draw(rt, "outcome")%101)
			probes = append(probes, start, end, end+1)
			start = end + rapid.SampledFrom([]int64{1, 1, 1, 2, 5, 300}).Draw(rt, "gap")
		}
		otherwise := rapid.SampledFrom([]string{"0", "%y"}).Draw(rt, "default")
		text := fmt.Sprintf("func @f(%s %%x, i32 %%y) -> i32 {\nentry:\nswitch %%x, done%s\ndone:\n%%r = phi i32 [entry %s]%s\nreturn %%r\n}",
			typ, cases, otherwise, phi)
		before, after := parse(t, "before", text), parse(t, "after", text)
		s := script{settings: map[string]string{"level": rapid.SampledFrom([]string{"2", "s"}).Draw(rt, "level")}}
		s.transform(t, after, []string{"cfg", "switch", "cfg"})
		if strings.Contains(after.String(), "switch %") {
			rt.Fatalf("a switch is left in\n%v", after)
		}
		for _, x := range slices.Compact(probes) {
			args := fmt.Sprint(x, -1)
			if got, want := interpret(after, "f", args), interpret(before, "f", args); got != want {
				rt.Fatalf("f(%d) = %s, want %s\n%v\n%v", x, got, want, before, after)
			}
		}
	})
}
