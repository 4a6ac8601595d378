package tests

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hoistcc/hoist/backend"
)

const debugged = "debugging/subject.c"

// An exchange is a command for gdb, and a pattern for what it prints.
type exchange struct{ command, answer string }

func TestDebugger(t *testing.T) {
	backtrace := exchange{"backtrace", `#0 +leaf .*subject.c:22\n#1 .* middle .*subject.c:35\n#2 .* main .*subject.c:41\n`}
	sessions := map[string][]exchange{
		"O0": {
			{"break subject.c:22", ""}, {"continue", `leaf \(p=\.\.\., w=\.\.\., name=0x\w+ "A"\)`}, backtrace,
			{"print total", `= 134\n`}, {"print calls", `= 8 `}, {"print w.n[5]", `= 60\n`}, {"print scale", `= 1.5\n`},
			{"print p", `= \{x = 1, y = \{2, 3\}, flag = 4, colour = GREEN, next = 0x\w+ <origin>\}`},
			{"whatis origin", `= point_t\n`}, {"up", ""}, {"print i", `= 2\n`}, {"print n", `= 2\n`}, {"down", ""},
			{"next", `\n23\t`}, {"tbreak 36", ""}, {"continue", `\n36\t`}, {"print i", `= 100\n`},
			{"finish", `Value returned is \$\d+ = 235\n`},
		},
		"O2": {{"break subject.c:22", ""}, {"continue", ""}, backtrace},
	}
	for _, target := range backend.Targets() {
		for level, session := range sessions {
			t.Run(target.Name+"/"+level, func(t *testing.T) {
				t.Parallel()
				program := filepath.Join(t.TempDir(), "subject")
				run(t, hoist, "--target="+target.Name, "-"+level, "-g", "-static", debugged, "-o", program)
				debug(t, target.Name, program, session)
			})
		}
	}
}

// debug runs a program under QEMU, and talks to it through gdb.
func debug(t *testing.T, target, program string, session []exchange) {
	emulator := map[string]string{"arm7": "arm", "thumb": "arm"}[target]
	if emulator == "" {
		emulator = target
	}
	socket := filepath.Join(filepath.Dir(program), "s")
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	qemu := exec.CommandContext(ctx, "qemu-"+emulator, "-g", socket, program)
	if err := qemu.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() {
		cancel()
		_ = qemu.Wait() // it is killed
	}()
	for _, err := os.Stat(socket); err != nil && ctx.Err() == nil; _, err = os.Stat(socket) {
		time.Sleep(10 * time.Millisecond)
	}
	args, pattern := []string{"-nx", "-batch", program, "-ex", "target remote " + socket}, ""
	for _, e := range session {
		args, pattern = append(args, "-ex", e.command), pattern+`(?s:.*)`+e.answer
	}
	if said := run(t, "gdb-multiarch", args...); !regexp.MustCompile(pattern).MatchString(said) {
		t.Errorf("gdb's answers do not match %q:\n%s", session, said)
	}
}

func TestDebuggingChangesNoInstruction(t *testing.T) {
	for _, target := range backend.Targets() {
		for _, level := range []string{"-O0", "-O2"} {
			var code [2]string
			for i, flag := range []string{"-g0", "-g"} {
				for line := range strings.Lines(run(t, hoist, "--target="+target.Name, level, flag, "-S", "-o", "-", debugged)) {
					if len(line) > 1 && line[0] == '\t' && line[1] != '.' {
						code[i] += line
					}
				}
			}
			if code[0] == "" || code[0] != code[1] {
				t.Errorf("%s %s: without -g:\n%swith it:\n%s", target.Name, level, code[0], code[1])
			}
		}
	}
}
