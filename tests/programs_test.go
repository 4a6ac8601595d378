package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hoistcc/hoist/backend"
)

var levels = []string{"O0", "O1", "O2", "O3", "Os"}

// everywhere checks a program's output on every target at every level, in
// subtests with names such as arm7/O2.
func everywhere(t *testing.T, want string, args ...string) {
	for _, target := range backend.Targets() {
		for _, level := range levels {
			t.Run(target.Name+"/"+level, func(t *testing.T) {
				t.Parallel()
				flags := []string{"run", "--target=" + target.Name, "-" + level, "--verify"}
				got := run(t, hoist, append(flags, args...)...)
				if diff := cmp.Diff(want, got); diff != "" {
					t.Errorf("hoist %s (-want +got):\n%s", strings.Join(append(flags, args...), " "), diff)
				}
			})
		}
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

// Each kernel, and its transformed twin, must print what gcc's build of the kernel prints.
func TestKernels(t *testing.T) {
	for _, path := range glob(t, "kernels/*/*.c") {
		t.Run(stem(path), func(t *testing.T) {
			t.Parallel()
			want := outputWithGCC(t, "-DREPEAT=1", path)
			twin := strings.Replace(path, "kernels", "kernels/twins", 1)
			t.Run("original", func(t *testing.T) { everywhere(t, want, "-DREPEAT=1", path) })
			t.Run("twin", func(t *testing.T) { everywhere(t, want, "-DREPEAT=1", twin) })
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
