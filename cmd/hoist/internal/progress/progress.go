// Package progress draws a progress bar on a terminal.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
)

const (
	width     = 30
	clearLine = "\r\x1b[K"
)

// A Bar counts the jobs of one stage after another. Text written to it appears
// above the bar. It is safe for concurrent use.
type Bar struct {
	w     io.Writer
	drawn bool // w is a terminal

	mutex       sync.Mutex
	stage       string
	done, total int
}

// New returns a Bar, which draws nothing unless w is a terminal.
func New(w io.Writer) *Bar {
	b := &Bar{w: w}
	if file, ok := w.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		info, err := file.Stat()
		b.drawn = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return b
}

// Start begins a stage with a number of jobs.
func (b *Bar) Start(stage string, jobs int) {
	b.update(func() { b.stage, b.done, b.total = stage, 0, jobs })
}

// Advance counts one job as done.
func (b *Bar) Advance() { b.update(func() { b.done = min(b.done+1, b.total) }) }

// Clear removes the bar.
func (b *Bar) Clear() { b.Start("", 0) }

// Write takes whole lines.
func (b *Bar) Write(text []byte) (n int, err error) {
	b.update(func() { n, err = b.w.Write(text) })
	return n, err
}

func (b *Bar) update(change func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.drawn && b.total > 0 {
		fmt.Fprint(b.w, clearLine)
	}
	change()
	if b.drawn && b.total > 0 {
		full := width * b.done / b.total
		fmt.Fprintf(b.w, "[%s%s] %d/%d %s", strings.Repeat("#", full), strings.Repeat(".", width-full), b.done, b.total, b.stage)
	}
}
