package middle_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// randomTangle writes a function whose blocks jump anywhere, so that most of its
// cycles have several entries. Its variables lie in slots, and every way back
// uses up some fuel.
func randomTangle(t *rapid.T, name, callee string) string {
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }
	variable := func() string { return pick("$x", "$y", "$z", "@g") }
	line("func @%s(i32 %%a, i32 %%b) -> i32 %s {", name, pick("", "internal used", "alwaysinline"))
	line("slot $x size=4 align=4\nslot $y size=4 align=4\nslot $z size=4 align=4\nslot $fuel size=4 align=4")
	line("store i32 $x, %%a\nstore i32 $y, %%b\nstore i32 $z, 1\nstore i32 $fuel, 9\njump n0")
	count := rapid.IntRange(2, 9).Draw(t, "blocks")
	for b := range count {
		target := func() string {
			to := rapid.IntRange(0, count).Draw(t, "target")
			if to > b {
				return fmt.Sprint("n", to)
			}
			return fmt.Sprint("back", to)
		}
		line("n%d:\n%%p%[1]d = load i32 %s\n%%q%[1]d = load i32 %[3]s", b, variable(), variable())
		switch pick("empty", "copy", "compute", "call") {
		case "copy":
			line("store i32 %s, %%p%d\nstore i32 %s, %s", variable(), b, variable(), pick("0", "3", fmt.Sprintf("%%q%d", b)))
		case "compute":
			line("%%r%d = %s i32 %%p%[1]d, %%q%[1]d\nstore i32 %[3]s, %%r%[1]d", b, pick("add", "sub", "xor"), variable())
		case "call":
			if callee != "" {
				line("%%r%d = call @%s(i32 %%p%[1]d, i32 %[3]s) -> i32\nstore i32 %[4]s, %%r%[1]d", b, callee, pick("2", "%a"), variable())
			}
		}
		switch pick("jump", "branch", "branch", "switch") {
		case "jump":
			line("jump %s", target())
		case "branch":
			line("%%c%d = cmp %s %%p%[1]d, %[3]s", b, pick("eq", "ne", "lt"), pick("0", "1", "3", fmt.Sprintf("%%q%d", b)))
			line("branch %%c%d, %s, %s", b, target(), target())
		case "switch":
			line("switch %%p%d, %s, %s [0, 5], %s [1..2], %s [3, 7]", b, target(), target(), target(), target())
		}
		line("back%d:\n%%f%[1]d = load i32 $fuel\n%%less%[1]d = add i32 %%f%[1]d, -1\nstore i32 $fuel, %%less%[1]d", b)
		line("branch %%f%d, n%[1]d, n%d", b, count)
	}
	line("n%d:\n%%u = load i32 %s\n%%v = load i32 %s\n%%w = mul i32 %%u, 31\n%%sum = add i32 %%w, %%v\nreturn %%sum\n}", count, variable(), variable())
	return text.String()
}

func TestTangledFlowKeepsItsResult(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		text := "data @g internal size=4 align=4 = \"\"\n" + randomTangle(rt, "inner", "") + randomTangle(rt, "f", "inner")
		before, after := parse(t, "before", text), parse(t, "after", text)
		s := script{settings: map[string]string{"level": rapid.SampledFrom([]string{"1", "2", "3", "s"}).Draw(rt, "level")}}
		passes := rapid.SampledFrom([]string{"all", "sroa rotate cfg dce rotate switch cfg", "sroa cfg inline modref rotate gvn"}).Draw(rt, "passes")
		s.transform(t, after, strings.Fields(passes))
		for _, args := range []string{"0 0", "1 3", "3 -2", "5 5", "-4 2"} {
			if got, want := interpret(after, "f", args), interpret(before, "f", args); got != want {
				rt.Fatalf("f(%s) = %s, want %s\n%v\n%v", args, got, want, before, after)
			}
		}
	})
}
