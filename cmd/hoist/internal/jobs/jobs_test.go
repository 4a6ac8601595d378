package jobs

import (
	"context"
	"errors"
	"strings"
	"testing"
)

func TestPanicBecomesOneLine(t *testing.T) {
	t.Setenv("HOIST_TRACE", "")
	errs := Each(3, func(i int) error {
		if i == 1 {
			panic("broken")
		}
		return nil
	})
	if errs[0] != nil || errs[1] == nil || errs[2] != nil {
		t.Fatalf("got %v, want only the second to fail", errs)
	}
	if text := errs[1].Error(); !strings.HasPrefix(text, "internal compiler error: broken") || strings.Contains(text, "\n") {
		t.Errorf("got %q", text)
	}
}

type crash struct{ error }

func (crash) Stack() []byte { return []byte("frames") }

func TestStackOfRecoveredPanic(t *testing.T) {
	for trace, want := range map[string]string{"": "broken", "1": "broken\nframes"} {
		t.Setenv("HOIST_TRACE", trace)
		err := Guard(func() error { return Guard(func() error { return crash{errors.New("broken")} }) })
		if err.Error() != want {
			t.Errorf("with HOIST_TRACE=%s: got %q, want %q", trace, err, want)
		}
	}
}

func TestInterruptibleDoesNotWait(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := Interruptible(ctx, func() error {
		cancel()
		<-t.Context().Done()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want it cancelled", err)
	}
}
