package measure

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// prepare links a program whose main has the given body.
func prepare(t *testing.T, target, body string) (m *Meter, executable, object string) {
	t.Helper()
	tools, dir := must(toolchain.For(target, toolchain.Setup{})), must(scratch.New())
	t.Cleanup(dir.Remove)
	executable, object = dir.Path("program"), dir.Path("main.o")
	text := ".section .note.GNU-stack,\"\",%progbits\n.text\n.globl main\n.type main, %function\n" + body + "\n"
	err := errors.Join(
		tools.Assemble(t.Context(), toolchain.Assembly{Text: []byte(text), Object: object}, t.Output()),
		tools.Link(t.Context(), toolchain.Linkage{Inputs: []string{object}, LinkOptions: toolchain.LinkOptions{Static: true}, Executable: executable}, t.Output()),
	)
	if err != nil {
		t.Fatal(err)
	}
	m = must(NewMeter(t.Context(), tools, dir))
	if m.Fallback != nil {
		t.Fatal(m.Fallback)
	}
	return m, executable, object
}

func costOfMain(run *Run) cycles.Cost {
	functions := run.Profile.Functions
	return functions[slices.IndexFunc(functions, func(f cycles.Function) bool { return f.Name == "main" })].Cost
}

const mipsProgram = `.set noreorder
main:	li $8, 10
1:	lw $9, 0($sp)
	addu $10, $9, $9	# waits
	lw $9, 0($sp)
	addiu $8, $8, -1	# does not
	mul $10, $10, $9
	bnez $8, 1b
	lw $11, 0($sp)
	divu $0, $11, $sp	# waits for the delay slot, once
	bnezl $8, 1b
	divu $0, $11, $sp	# annulled
	bltzl $8, 1b
	lw $11, 0($sp)		# annulled
	move $10, $11		# so it does not wait
	jr $31
	li $2, 7`

const x86Program = `.balign 4096; .skip 4086
main:	mov $10, %ecx
1:	movl $0x12345678, -0x1000(%SP)	# long, and across two pages
	dec %ecx
	jnz 1b
	mov $7, %eax
	ret`

// Each program loops ten times and returns 7.
func TestCosts(t *testing.T) {
	tests := []struct {
		target, body string
		want         cycles.Cost
		// unseen is what the log overcharges for loads and stores that fail their condition.
		unseen uint64
	}{
		{"arm7", `main: push {r4, lr}
			mov r4, #10
		1:	tst r4, #3
			ldreq r0, [sp]		@ passes twice
			ldmeq sp, {r0, r1}
			mul r1, r0, r4
			add r1, r1, r0, lsl r4
			subs r4, r4, #1
			bne 1b
			mov r0, #7
			pop {r4, lr}
			bx lr`,
			cycles.Cost{Instructions: 75, Cycles: 3 + 1 + 10 + (2*3 + 8) + (2*4 + 8) + 30 + 20 + 10 + (9*3 + 1) + 1 + 4 + 3}, 8*2 + 8*3},
		{"thumb", `.thumb; .thumb_func
		main: push {r4, lr}
			mov r4, #10
		1:	bl 2f
			sub r4, #1
			bne 1b
			mov r0, #7
			pop {r4}
			pop {r1}
			bx r1
		2:	ldr r0, [sp]
			bx lr`,
			cycles.Cost{Instructions: 56, Cycles: 3 + 1 + 10*(4+3+3+1) + (9*3 + 1) + 1 + 3 + 3 + 3}, 0},
		{"mips", mipsProgram, cycles.Cost{Instructions: 79, Cycles: 1 + 10*9 + 35 + 5 + 2}, 0},
		{"mipsel", mipsProgram, cycles.Cost{Instructions: 79, Cycles: 1 + 10*9 + 35 + 5 + 2}, 0},
		{"i386", strings.ReplaceAll(x86Program, "SP", "esp"), cycles.Cost{Instructions: 33, Cycles: 33}, 0},
		{"x86_64", strings.ReplaceAll(x86Program, "SP", "rsp"), cycles.Cost{Instructions: 33, Cycles: 33}, 0},
	}
	for _, test := range tests {
		t.Run(test.target, func(t *testing.T) {
			m, executable, _ := prepare(t, test.target, test.body)
			run := must(m.Measure(t.Context(), executable, Input{}))
			if got := costOfMain(run); got != test.want || run.Exit.Status != 7 {
				t.Errorf("main costs %+v and returns %d, want %+v and 7", got, run.Exit.Status, test.want)
			}

			other, moved, _ := prepare(t, test.target, test.body)
			t.Setenv("A_LONGER_ENVIRONMENT", "changes nothing")
			if again := must(other.Measure(t.Context(), moved, Input{})); again.Profile.Cost != run.Profile.Cost {
				t.Errorf("a second run costs %+v, the first %+v", again.Profile.Cost, run.Profile.Cost)
			}

			m.plugin = ""
			logged := must(m.Measure(t.Context(), executable, Input{}))
			want := cycles.Cost{Instructions: test.want.Instructions, Cycles: test.want.Cycles + test.unseen}
			if got := costOfMain(logged); got != want {
				t.Errorf("by the log main costs %+v, want %+v", got, want)
			}
		})
	}
}

func TestCrashHasNoProfile(t *testing.T) {
	m, executable, _ := prepare(t, "arm7", "main: mov r0, #0; ldr r0, [r0]")
	if run := must(m.Measure(t.Context(), executable, Input{})); run.Exit.Signal == nil || run.Profile != nil {
		t.Errorf("got %+v, want a signal and no profile", run)
	}
}

func TestEndlessProgramIsStopped(t *testing.T) {
	m, executable, _ := prepare(t, "arm7", "main: b main")
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := m.Measure(ctx, executable, Input{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the deadline", err)
	}
}

func TestDamagedCacheIsRebuilt(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	cached := must(cachedPluginPath())
	if err := os.WriteFile(cached, []byte("damaged"), 0o600); err != nil {
		t.Fatal(err)
	}
	prepare(t, "arm7", "main: bx lr")
	if m, _, _ := prepare(t, "arm7", "main: bx lr"); m.plugin != cached {
		t.Errorf("the second meter uses %s, want %s", m.plugin, cached)
	}
}

func TestCodeBytesLeavesOutData(t *testing.T) {
	_, _, object := prepare(t, "arm7", "main: ldr r0, =0x12345678; bx lr; .ltorg; .data; .space 100")
	if got := must(Sizes([]string{object})).Code; got != 12 {
		t.Errorf("got %d bytes, want 12", got)
	}
}

func TestMalformedCounts(t *testing.T) {
	for _, text := range []string{
		"",
		"hoist-counts 2\nend\n",
		"hoist-counts 1\nblock 1 4 1 1\n",
		"hoist-counts 1\nedge 0 1\nend\n",
		"hoist-counts 1\nblock 1 4 1 1\nedge 1 1\nend\n",
	} {
		if _, err := parseCounts([]byte(text)); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
