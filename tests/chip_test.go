package tests

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/tests/internal/armv4t"
)

// TestRealChip holds ARM and Thumb code to the rules of an ARM7TDMI that QEMU
// does not enforce. The levels take turns.
func TestRealChip(t *testing.T) {
	t.Parallel()
	faults, faulty := buildForChip(t, "arm7", "O2", "chip/faulty.c")
	if len(faults) != 2 {
		t.Fatalf("found %q, want one fault in each state", faults)
	}
	strictly := strictEmulator(t, faulty)
	for i, path := range slices.Concat(glob(t, "programs/*.c"), glob(t, "workloads/*.c")) {
		for j, target := range []string{"arm7", "thumb"} {
			level := [...]string{"O2", "O3", "Os"}[(i+j)%3]
			t.Run(stem(path)+"/"+target+"/"+level, func(t *testing.T) {
				t.Parallel()
				faults, program := buildForChip(t, target, level, path)
				for _, fault := range faults {
					t.Error(fault)
				}
				run(t, "qemu-arm", append(slices.Clone(strictly), program)...)
			})
		}
	}
}

// buildForChip returns the faults in a file's instructions, and its executable.
func buildForChip(t *testing.T, target, level, path string) (faults []string, program string) {
	t.Helper()
	program = filepath.Join(t.TempDir(), "program")
	run(t, hoist, "--target="+target, "-"+level, "-DREPEAT=1", "-Wa,--fatal-warnings", "-c", path, "-o", program+".o")
	run(t, hoist, "--target="+target, program+".o", "-lm", "-o", program)
	faults, err := armv4t.Check(program + ".o")
	if err != nil {
		t.Fatal(err)
	}
	return faults, program
}

// strictEmulator returns the flags with which QEMU stops at a misaligned access, as it must in the faulty program.
func strictEmulator(t *testing.T, faulty string) []string {
	t.Helper()
	plugin := filepath.Join(t.TempDir(), "alignment.so")
	flags := []string{"-cpu", "ti925t", "-plugin", plugin}
	var output []byte
	for api := 1; api <= 2; api++ { // QEMU 9 refuses the first version of its interface
		run(t, "gcc", "-O2", "-shared", "-fPIC", fmt.Sprint("-DPLUGIN_API=", api), "chip/alignment.c", "-o", plugin)
		output, _ = exec.CommandContext(t.Context(), "qemu-arm", append(slices.Clone(flags), faulty)...).CombinedOutput()
		if strings.Contains(string(output), "misaligned access of 4 bytes") {
			return flags
		}
	}
	t.Fatalf("QEMU did not stop at the misaligned load: %s", output)
	return nil
}
