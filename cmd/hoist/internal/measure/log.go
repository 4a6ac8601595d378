package measure

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
)

// countWithLog counts blocks from QEMU's trace, which comes through a pipe
// since it has a line for every block executed.
func (m *Meter) countWithLog(ctx context.Context, executable string, in Input) (Run, []cycles.Block, error) {
	cmd, err := m.emulate(ctx, executable, in.Args, "-d", "in_asm,exec,nochain", "-D", "/dev/fd/3")
	if err != nil {
		return Run{}, nil, err
	}
	r, w, err := os.Pipe()
	if err != nil {
		return Run{}, nil, err
	}
	cmd.ExtraFiles = []*os.File{w}

	trace := trace{machine: m.tools.Machine(), byCode: map[string]int{}, previous: -1}
	read := make(chan error)
	go func() { read <- errors.Join(trace.read(r), r.Close()) }()
	run, err := observe(ctx, cmd, in)
	closeErr := w.Close()
	readErr := <-read
	return run, trace.blocks, cmp.Or(err, readErr, closeErr)
}

// A trace collects blocks from QEMU's log, where a block's disassembly comes
// just before the first line that reports its execution:
//
//	IN: main
//	0x00008178:  e59f00f4  ldr      r0, [pc, #0xf4]
//	Trace 0: 0x7f71574000c0 [00000480/00008178/00000000/00000200] main
type trace struct {
	machine cycles.Machine
	blocks  []cycles.Block
	// byCode finds a block by the host address of its translation.
	byCode     map[string]int
	translated cycles.Block // disassembled, and yet to run
	previous   int
}

func (t *trace) read(r io.Reader) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 1<<16), 1<<20)
	for lines.Scan() {
		var err error
		switch line := lines.Bytes(); {
		case bytes.HasPrefix(line, []byte("Trace ")):
			err = t.execute(line)
		case bytes.HasPrefix(line, []byte("IN:")):
			t.translated = cycles.Block{}
		case bytes.HasPrefix(line, []byte("0x")):
			err = t.disassemble(string(line))
		}
		if err != nil {
			return err
		}
	}
	return lines.Err()
}

func (t *trace) disassemble(line string) error {
	prefix, rest, _ := strings.Cut(line, ":  ")
	address, err := strconv.ParseUint(prefix, 0, 64)
	if err != nil {
		return fmt.Errorf("QEMU's log has the malformed line %q", line)
	}
	b := &t.translated
	if b.Instructions == 0 {
		b.Address = address
	}
	if t.machine == cycles.MIPS32 { // its lines do not show the encoding
		b.Instructions++
		b.Bytes += 4
		return nil
	}
	encoding, text, _ := strings.Cut(rest, "  ")
	b.Bytes += uint64(len(strings.ReplaceAll(encoding, " ", "")) / 2)
	if strings.TrimSpace(text) != "" { // a long encoding continues on a line of its own
		b.Instructions++
	}
	return nil
}

func (t *trace) execute(line []byte) error {
	_, code, _ := bytes.Cut(line, []byte(": "))
	code, _, _ = bytes.Cut(code, []byte(" "))
	if t.translated.Instructions > 0 {
		t.byCode[string(code)] = len(t.blocks)
		t.translated.Edges = map[int]uint64{}
		t.blocks = append(t.blocks, t.translated)
		t.translated = cycles.Block{}
	}
	i, ok := t.byCode[string(code)]
	if !ok {
		return errors.New("this QEMU has no disassembler, so its log cannot be counted")
	}
	t.blocks[i].Count++
	if t.previous >= 0 {
		t.blocks[t.previous].Edges[i]++
	}
	t.previous = i
	return nil
}
