package middle_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A flowWriter writes functions of random tests and jumps over a few variables,
// which lie in memory. Every way back uses up some fuel, so that they end.
type flowWriter struct {
	strings.Builder
	t *rapid.T
	// tangled lets blocks jump anywhere, so that most cycles have several
	// entries. Otherwise they mostly jump a short way forward.
	tangled bool
	blocks  int
}

var flowNumbers = strings.Fields("0 0 1 1 2 3 5 8 -1 -3 255 2147483647 -2147483648")

func (w *flowWriter) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

func (w *flowWriter) pick(choices ...string) string {
	return rapid.SampledFrom(choices).Draw(w.t, "choice")
}

func (w *flowWriter) between(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(w.t, "number") }

func (w *flowWriter) variable() string { return w.pick("$x", "$y", "$z", "@g") }

// load defines the value with that name as that of some variable.
func (w *flowWriter) load(name string) string {
	w.line("%s = load i32 %s", name, w.variable())
	return name
}

func (w *flowWriter) operand(name string) string {
	if w.between(0, 1) == 0 {
		return w.pick(flowNumbers...)
	}
	return w.load(name)
}

// assign changes a variable. Its values have names that begin with name.
func (w *flowWriter) assign(name, callee string) {
	to, x := w.variable(), name+"x"
	switch kind := w.pick("copy", "copy", "step", "scale", "combine", "combine", "call"); {
	case kind == "copy":
		name = w.operand(name)
	case kind == "step":
		w.line("%s = load i32 %s\n%s = add i32 %[1]s, %[4]d", x, to, name, w.between(-1, 2))
	case kind == "scale":
		w.line("%s = %s i32 %s, %d", name, w.pick("sdiv", "srem", "urem", "ashr", "mul"), w.load(x), w.between(1, 7))
	case kind == "call" && callee != "":
		w.line("%s = call @%s(i32 %s, i32 %s, i32 %%c) -> i32", name, callee, w.load(x), w.pick("2", "%a"))
	default:
		w.line("%s = %s i32 %s, %s", name, w.pick("add", "sub", "and", "or", "xor"), w.operand(name+"y"), w.load(x))
	}
	w.line("store i32 %s, %s", to, name)
}

func (w *flowWriter) target(from int) string {
	to := min(from+w.between(1, 3), w.blocks)
	if w.tangled || w.between(0, 9) == 9 {
		to = w.between(0, w.blocks)
	}
	if to > from {
		return fmt.Sprint("n", to)
	}
	return fmt.Sprint("back", to)
}

func (w *flowWriter) leave(b int) {
	x := w.load(fmt.Sprintf("%%p%d", b))
	switch w.pick("jump", "branch", "branch", "switch") {
	case "jump":
		w.line("jump %s", w.target(b))
	case "branch":
		cond := w.pick(strings.Fields("eq ne eq ne lt ge gt le ult uge ugt ule")...)
		w.line("%%c%d = cmp %s %s, %s", b, cond, x, w.operand(fmt.Sprintf("%%q%d", b)))
		w.line("branch %%c%d, %s, %s", b, w.target(b), w.target(b))
	case "switch":
		w.line("switch %s, %s, %s [0, 5], %s [1..2], %s [3, 7]", x, w.target(b), w.target(b), w.target(b), w.target(b))
	}
}

func (w *flowWriter) function(name, callee string) {
	w.line("func @%s(i32 %%a, i32 %%b, i32 %%c) -> i32 %s {", name, w.pick("", "internal used", "alwaysinline"))
	w.line("slot $x size=4 align=4\nslot $y size=4 align=4\nslot $z size=4 align=4\nslot $fuel size=4 align=4")
	w.line("store i32 $x, %%a\nstore i32 $y, %%b\nstore i32 $z, %s\nstore i32 $fuel, 9\njump n0", w.pick("1", "%c"))
	w.blocks = w.between(2, 14)
	for b := range w.blocks {
		w.line("n%d:", b)
		for i := range w.between(0, 2) {
			w.assign(fmt.Sprintf("%%v%d.%d", b, i), callee)
		}
		w.leave(b)
		w.line("back%d:\n%%f%[1]d = load i32 $fuel\n%%less%[1]d = add i32 %%f%[1]d, -1\nstore i32 $fuel, %%less%[1]d", b)
		w.line("branch %%f%d, n%[1]d, n%d", b, w.blocks)
	}
	w.line("n%d:\n%%sum0 = load i32 $fuel", w.blocks)
	for i, variable := range []string{"$x", "$y", "$z", "@g"} {
		w.line("%%last%d = load i32 %s\n%%scaled%[1]d = mul i32 %%sum%[1]d, 31", i, variable)
		w.line("%%sum%d = add i32 %%scaled%d, %%last%[2]d", i+1, i)
	}
	w.line("return %%sum%s\n}", w.pick("4", "4", "2"))
}

func TestRandomFlowKeepsItsResults(t *testing.T) {
	for name, machine := range map[string]string{
		"generic": `{}`, "branching": `{"Select": 0, "Branch": 3}`, "predicated": `{"Predicated": true, "ShiftedOperand": 31}`,
	} {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			w := &flowWriter{t: rt, tangled: rapid.Bool().Draw(rt, "tangled")}
			w.line(`data @g internal size=4 align=4 = ""`)
			w.function("inner", "")
			w.function("f", "inner")
			before, after := parse(t, "before", w.String()), parse(t, "after", w.String())
			s := script{settings: map[string]string{"level": w.pick("2", "3", "1", "s"), "cost": machine}}
			s.transform(t, after, strings.Fields(w.pick("all", "all", "all", "sroa rotate cfg dce rotate switch cfg", "sroa cfg inline modref rotate gvn")))
			for range 8 {
				args := fmt.Sprintln(w.pick(flowNumbers...), w.pick(flowNumbers...), w.pick(flowNumbers...))
				for _, f := range []string{"inner", "f"} {
					if got, want := interpret(after, f, args), interpret(before, f, args); got != want || strings.Trim(want, "-0123456789") != "" {
						rt.Fatalf("%s(%s) = %s, want %s\n%v\n%v", f, args, got, want, before, after)
					}
				}
			}
		}))
	}
}
