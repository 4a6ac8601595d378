package tests

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hoistcc/hoist/backend"
)

var levels = []string{"O0", "O1", "O2", "O3", "Os"}

// check compares a program's output with want, in a subtest with a name such as arm7/O2.
func check(t *testing.T, target *backend.Target, level, want string, args ...string) {
	t.Run(target.Name+"/"+level, func(t *testing.T) {
		t.Parallel()
		args := append([]string{"run", "--target=" + target.Name, "-" + level, "--verify"}, args...)
		if diff := cmp.Diff(want, run(t, hoist, args...)); diff != "" {
			t.Errorf("hoist %s (-want +got):\n%s", strings.Join(args, " "), diff)
		}
	})
}

// everywhere checks a program on every target at every level.
func everywhere(t *testing.T, want string, args ...string) {
	for _, target := range backend.Targets() {
		for _, level := range levels {
			check(t, target, level, want, args...)
		}
	}
}

var everyLevel = flag.Bool("every-level", false, "run the kernels and workloads at every level on every target")

// inTurn checks a program on every target at one level, which the turn decides.
func inTurn(t *testing.T, turn int, want string, args ...string) {
	if *everyLevel {
		everywhere(t, want, args...)
		return
	}
	for i, target := range backend.Targets() {
		check(t, target, levels[(turn+i)%len(levels)], want, args...)
	}
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), ".c") }

// Each programs/NAME.c must print NAME.out and exit with status 0.
func TestPrograms(t *testing.T) {
	for _, path := range glob(t, "programs/*.c") {
		t.Run(stem(path), func(t *testing.T) {
			t.Parallel()
			want, err := os.ReadFile(strings.TrimSuffix(path, ".c") + ".out")
			if err != nil {
				t.Fatal(err)
			}
			everywhere(t, string(want), path, "-lm")
		})
	}
}

// outputWithGCC returns what a program prints when the host's gcc builds it.
func outputWithGCC(t *testing.T, args ...string) string {
	t.Helper()
	executable := filepath.Join(t.TempDir(), "reference")
	run(t, "gcc", append(args, "-o", executable)...)
	return run(t, executable)
}

// Each kernel, and its transformed twin if it has one, must print what gcc's build of the kernel prints.
// To save time each runs at one level on each target, and the levels take turns.
func TestKernels(t *testing.T) {
	for i, path := range glob(t, "kernels/*/*.c") {
		t.Run(stem(path), func(t *testing.T) {
			t.Parallel()
			want := outputWithGCC(t, "-DREPEAT=1", path)
			t.Run("original", func(t *testing.T) { inTurn(t, i, want, "-DREPEAT=1", path) })
			if filepath.Dir(path) != catalogue {
				twin := strings.Replace(path, "kernels", "kernels/twins", 1)
				t.Run("twin", func(t *testing.T) { inTurn(t, i+2, want, "-DREPEAT=1", twin) })
			}
		})
	}
}

// catalogue holds kernels without twins, each named after the pass that speeds it up.
const catalogue = "kernels/catalogue"

// A kernel of the catalogue must make its pass fire, and be right wherever it does.
func TestCatalogue(t *testing.T) {
	for _, path := range glob(t, catalogue+"/*.c") {
		t.Run(stem(path), func(t *testing.T) {
			t.Parallel()
			pass, fired := strings.ReplaceAll(stem(path), "_", "-"), false
			want := outputWithGCC(t, "-DREPEAT=1", path)
			for _, target := range backend.Targets() {
				cmd := exec.CommandContext(t.Context(), hoist, "--target="+target.Name, "-O3", "-Rpass", "-DREPEAT=1", "-S", "-o", os.DevNull, path)
				remarks, err := cmd.CombinedOutput()
				if err != nil {
					t.Fatalf("%v: %v\n%s", cmd, err, remarks)
				}
				if strings.Contains(string(remarks), " ["+pass+"]\n") {
					fired = true
					check(t, target, "O3", want, "-DREPEAT=1", path)
				}
			}
			if !fired {
				t.Errorf("%s fires on no target", pass)
			}
		})
	}
}

func TestExamples(t *testing.T) {
	for _, path := range glob(t, "../docs/examples/*.c") {
		t.Run(stem(path), func(t *testing.T) {
			t.Parallel()
			everywhere(t, outputWithGCC(t, path), path)
		})
	}
}

// Each workload must print what gcc's build prints. The levels take turns.
func TestWorkloads(t *testing.T) {
	for i, path := range glob(t, "workloads/*.c") {
		t.Run(stem(path), func(t *testing.T) {
			t.Parallel()
			inTurn(t, i, outputWithGCC(t, "-DREPEAT=1", path), "-DREPEAT=1", path)
		})
	}
}
