// Package jobs runs work in parallel, and turns a panic in it into an error.
package jobs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"golang.org/x/sync/errgroup"
)

// Each calls work(0) to work(n-1), on all processors, and returns their errors in that order.
func Each(n int, work func(i int) error) []error {
	errs := make([]error, n)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		group.Go(func() error {
			errs[i] = Guard(func() error { return work(i) })
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	return errs
}

// Interruptible calls work, which cannot be stopped, and leaves it running if
// ctx ends first. The caller must then not touch what work writes to.
func Interruptible(ctx context.Context, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() { done <- Guard(work) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Guard calls work, and reports a panic as a bug in hoist. The stack, also of a panic
// that work has turned into an error itself, is shown only to those who set HOIST_TRACE.
func Guard(work func() error) (err error) {
	defer func() {
		var crash interface{ Stack() []byte }
		switch cause, trace := recover(), os.Getenv("HOIST_TRACE") != ""; {
		case cause == nil && trace && errors.As(err, &crash):
			err = fmt.Errorf("%s\n%s", err.Error(), crash.Stack()) // unwrapped, so that no outer Guard adds it again
		case cause == nil:
		case trace:
			err = fmt.Errorf("internal compiler error: %v\n%s", cause, debug.Stack())
		default:
			err = fmt.Errorf("internal compiler error: %v (this is a bug in hoist; HOIST_TRACE=1 shows where)", cause)
		}
	}()
	return work()
}
