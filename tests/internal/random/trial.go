package random

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"
)

// GCC returns the command line of the reference compiler for a target.
func GCC(target string) []string {
	return strings.Fields(map[string]string{
		"arm7":   "arm-none-eabi-gcc -mcpu=arm7tdmi",
		"thumb":  "arm-none-eabi-gcc -mcpu=arm7tdmi -mthumb",
		"mips":   "mips-linux-gnu-gcc -fno-pic -mplt",
		"mipsel": "mipsel-linux-gnu-gcc -fno-pic -mplt",
		"i386":   "i686-linux-gnu-gcc -fno-pic -msse2 -mfpmath=sse",
		"x86_64": "x86_64-linux-gnu-gcc -fno-pic",
	}[target])
}

// The limits are far apart, so that a slow program is passed over rather than reported.
const (
	referenceSeconds = "1" // of processor time, which a busy machine does not use up
	runLimit         = time.Minute
	compileLimit     = 3 * time.Minute
)

// SourceName is the name of the program in a trial's folder.
const SourceName = "case.c"

// A Trial is one program on one target.
type Trial struct {
	Hoist     string // the absolute path of the command
	Generator Generator
	Target    string
	Dir       string // holds the program, and takes the objects

	want string // what gcc's build prints
}

// A Symptom is a way to fail.
type Symptom string

// The symptoms.
const (
	Rejected      Symptom = "rejected"
	InternalError Symptom = "internal-error"
	WrongResult   Symptom = "wrong-result"
)

// A Difference is a failure of hoist where gcc succeeds.
type Difference struct {
	Symptom Symptom
	Detail  string
}

// Reasons for which a program has no result to compare with.
var (
	ErrNoReference = errors.New("gcc's build does not run to its end")
	ErrEndless     = fmt.Errorf("%w in time", ErrNoReference)
	ErrGCCHangs    = errors.New("gcc does not finish compiling")
)

func (t *Trial) execute(ctx context.Context, limit time.Duration, argv ...string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var out, log bytes.Buffer
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = t.Dir, &out, &log
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // gcc would leave its cc1 running
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	cmd.WaitDelay = 5 * time.Second
	if err = cmd.Run(); err != nil {
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		err = fmt.Errorf("%s: %w\n%s", strings.Join(argv, " "), err, head(remarkLine.ReplaceAllString(log.String(), "")))
	}
	return out.String(), log.String(), err
}

// head returns the first few lines of text.
func head(text string) string {
	const shown = 8
	lines := strings.SplitAfterN(text, "\n", shown+1)
	return strings.Join(lines[:min(len(lines), shown)], "")
}

func (t *Trial) gcc(ctx context.Context, object string, flags ...string) error {
	_, _, err := t.execute(ctx, compileLimit, slices.Concat(GCC(t.Target), t.Generator.Flags, flags, []string{"-pipe", "-c", SourceName, "-o", object})...)
	return err
}

// command returns the command that builds and runs a source file or an object, whoever made that.
func (t *Trial) command(input string, flags ...string) []string {
	argv := slices.Concat([]string{t.Hoist, "run", "--target=" + t.Target, "--verify", "-w"}, t.Generator.Flags, flags, []string{input})
	if t.Generator.Partnered {
		argv = append(argv, "partner.o")
	}
	return argv
}

// Prepare finds out what the program should print. That serves every level.
func (t *Trial) Prepare(ctx context.Context) error {
	if t.Generator.Partnered {
		// Optimized code relies on more of the ABI: extended arguments, saved registers.
		if err := t.gcc(ctx, "partner.o", "-w", "-Wno-psabi", "-Og", "-DPARTNER"); err != nil {
			return err
		}
	}
	err := t.gcc(ctx, "reference.o", "-w", "-Wno-psabi", "-O0")
	if errors.Is(err, context.DeadlineExceeded) {
		return ErrGCCHangs
	} else if err != nil {
		return err
	}
	argv := t.command("reference.o")
	if t.Generator.MayLoop {
		argv = append([]string{"sh", "-c", "ulimit -c 0; ulimit -S -t " + referenceSeconds + `; exec "$@"`, "sh"}, argv...)
	}
	t.want, _, err = t.execute(ctx, runLimit, argv...)
	var exit *exec.ExitError
	switch {
	case errors.As(err, &exit) && exit.ExitCode() == 128+int(syscall.SIGXCPU):
		return ErrEndless
	case err != nil:
		return fmt.Errorf("%w: %w", ErrNoReference, err)
	}
	return nil
}

// Check builds and runs the program with hoist. It returns nil if that agrees
// with gcc, and in any case what the compiler wrote to standard error.
func (t *Trial) Check(ctx context.Context, recipe Recipe) (d *Difference, log string) {
	if slices.Contains(recipe, useProfile) {
		if d, log := t.Check(ctx, Recipe{recipe.Level(), "-fprofile-generate"}); d != nil {
			return d, log
		}
	}
	got, log, err := t.execute(ctx, runLimit, t.command(SourceName, recipe...)...)
	switch {
	case err != nil && strings.Contains(log, "internal error"):
		return &Difference{InternalError, err.Error()}, log
	case err != nil && strings.Contains(log, "error: "):
		return &Difference{Rejected, err.Error()}, log
	case err != nil:
		return &Difference{WrongResult, err.Error() + head(got)}, log
	case got != t.want:
		return &Difference{WrongResult, fmt.Sprintf("it prints\n%sinstead of\n%s", head(got), head(t.want))}, log
	}
	return nil, log
}
