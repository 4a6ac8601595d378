package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// An interrupt is the signal that has ended a context.
type interrupt syscall.Signal

func (i interrupt) Error() string { return syscall.Signal(i).String() }

// tidyingTime is longer than a child gets to stop. Past it, hoist is stuck in a read or a write.
const tidyingTime = 8 * time.Second

// interruptible returns a context that a signal ends, with an interrupt as its
// cause. That lets hoist stop its children and remove its files. Further signals
// change nothing, since timeout and other wrappers deliver each one twice.
func interruptible() context.Context {
	// Writing to a closed pipe now fails, in place of killing hoist with its files in place.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	stoppers := []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}
	if os.Getenv("HOIST_TRACE") == "" { // otherwise Go answers it with every stack
		stoppers = append(stoppers, syscall.SIGQUIT)
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	for _, s := range stoppers {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	go func() {
		caught := interrupt((<-signals).(syscall.Signal))
		cancel(caught)
		time.Sleep(tidyingTime)
		os.Exit(caught.obey())
	}()
	return ctx
}

// obey returns the status to exit with. After Ctrl-C it dies of the signal
// instead, since a shell goes on with its script if the command merely exits.
func (i interrupt) obey() int {
	signal.Reset(os.Interrupt)
	if self, err := os.FindProcess(os.Getpid()); err == nil && i == interrupt(syscall.SIGINT) && self.Signal(os.Interrupt) == nil {
		time.Sleep(time.Second) // another thread may be the one to take it
	}
	return 128 + int(i)
}
