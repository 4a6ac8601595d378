package flags

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
)

func parse(t *testing.T, line string) *Compile {
	t.Helper()
	c, err := ParseCompile(strings.Fields(line))
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return c
}

func TestLevels(t *testing.T) {
	for line, want := range map[string]middle.Level{
		"a.c": middle.O0, "-O a.c": middle.O1, "-Os a.c": middle.Os, "-O3 -O2 a.c": middle.O2,
		"-O9 a.c": middle.O3, "-Og -g a.c": middle.O1, "-Oz -W a.c": middle.Os,
	} {
		if c := parse(t, line); c.Optimizer.Level != want || len(c.Inputs) != 1 {
			t.Errorf("%s: level %v with %v, want level %v with a.c", line, c.Optimizer.Level, c.Inputs, want)
		}
	}
}

func TestSourceOptions(t *testing.T) {
	t.Setenv("CPATH", ":four")
	t.Setenv("C_INCLUDE_PATH", "u")
	got := parse(t, "-DA -D B=1,2 -UA -DF(x)=x=1 -DE= -Ione -I two -I=three -isystem s -isystemt -ansi -std=gnu17 -Wall -fdiagnostics-color "+
		"-fwrapv -fno-strict-aliasing -fno-builtin-memcpy -ffreestanding -fno-pic -fomit-frame-pointer a.c").Source
	want := frontend.Options{
		Macros: []frontend.Macro{
			{Name: "A", Value: "1"}, {Name: "B", Value: "1,2"}, {Name: "A", Undefine: true}, {Name: "F(x)", Value: "x=1"}, {Name: "E"},
		},
		IncludeDirs:  []string{"one", "two", "=three", ".", "four"},
		VendorDirs:   []string{"s", "t", "u"},
		WarningFlags: []string{"all"}, Color: true,
		WrapSigned: true, NoStrictAliasing: true, NoBuiltin: true, Freestanding: true,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestLinkerOrder(t *testing.T) {
	var got []string
	for _, in := range parse(t, "-lfirst a.c -l m -Wl,-Map,x b.o c.a -llast").Inputs {
		got = append(got, in.Name)
	}
	if diff := cmp.Diff(strings.Fields("-lfirst a.c -lm -Map x b.o c.a -llast"), got); diff != "" {
		t.Error(diff)
	}
}

func TestSectionAddresses(t *testing.T) {
	c := parse(t, "-Ttext 0x8000 -Tbss=0x100 -Ttext.ld")
	want := []build.Input{{Kind: build.LinkerOption, Name: "-Ttext=0x8000"}, {Kind: build.LinkerOption, Name: "-Tbss=0x100"}}
	if !cmp.Equal(c.Inputs, want) || !cmp.Equal(c.Linker.Scripts, []string{"text.ld"}) {
		t.Errorf("inputs %v, scripts %v", c.Inputs, c.Linker.Scripts)
	}
}

func TestDebugFlags(t *testing.T) {
	for line, want := range map[string]bool{
		"-g3": true, "-gdwarf-4": true, "-g -gno-column-info": true, "-gz": false, "-gsplit-dwarf": false, "-g -g0": false, "-g -ggdb0": false,
	} {
		if got := parse(t, line).Source.Debug; got != want {
			t.Errorf("%s: debugging information is %v", line, got)
		}
	}
}

func TestValuesThatLookLikeFlags(t *testing.T) {
	if c := parse(t, "-c -S -o -static a.c"); c.Output != "-static" || c.Linker.Static || c.Form != build.Assembly {
		t.Errorf("got %+v", c)
	}
	if c := parse(t, "-output a.c"); c.Output != "utput" {
		t.Errorf("the output is %q", c.Output)
	}
}

func TestRemarks(t *testing.T) {
	c := parse(t, "-Rpass a.c -Rpass-missed=^licm$")
	if !c.Applied.MatchString("gvn") || !c.Missed.MatchString("licm") || c.Missed.MatchString("gvn") {
		t.Errorf("applied %v, missed %v", c.Applied, c.Missed)
	}
}

func TestCompare(t *testing.T) {
	c, err := ParseCompare(strings.Fields("--levels=2,s,2 --peer gcc,clang --timeout=1.5 a.c -- -O2 --"))
	if err != nil {
		t.Fatal(err)
	}
	if !cmp.Equal(c.Levels, []middle.Level{middle.O2, middle.Os}) || !cmp.Equal(c.Peers, []string{"gcc", "clang"}) ||
		c.Timeout != 1500*time.Millisecond || !cmp.Equal(c.Args, []string{"-O2", "--"}) {
		t.Errorf("got %+v", c.Options)
	}
}

func TestMistakes(t *testing.T) {
	for line, want := range map[string]string{
		"-undef a.c":            "unknown option -undef",
		"-cS a.c":               "unknown option -cS",
		"-test.v a.c":           "unknown option -test.v",
		"--json a.c":            "unknown option --json",
		"a.c -o":                "-o needs a value",
		"-Ox a.c":               "-Ox: ",
		"-ftrapv a.c":           "-ftrapv: not supported",
		"-fno-nothing a.c":      "-fno-nothing: unknown option or pass",
		"-mthumb a.c":           "-mthumb needs --target=arm7",
		"-std=c++17 a.c":        "-std=c++17: not a C standard",
		"-Rpass=( a.c":          "-Rpass=(: ",
		"--bisect-limit=-1 a.c": "--bisect-limit=-1: want a number",
		"a.cpp":                 "a.cpp: unknown kind of file",
		"a.c -- x":              "only run, compare and explain",
	} {
		if _, err := ParseCompile(strings.Fields(line)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}
