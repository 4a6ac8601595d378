// Hoist is an optimizing C compiler for ARM7TDMI, MIPS32 and x86.
//
// Run hoist --help for its commands, or see docs/usage.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/hoistcc/hoist/cmd/hoist/internal/flags"
	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/frontend"
)

// A command is one of the things that hoist does.
type command struct {
	run  func(ctx context.Context, args []string) error
	help string
	// takesTarget says that the command understands --target, which the program's name may imply.
	takesTarget bool
}

// lookup returns the command that the arguments select, and its own arguments.
func lookup(args []string) (command, []string) {
	commands := map[string]command{
		"run":     {runCommand, runHelp, true},
		"compare": {compareCommand, compareHelp, true},
		"explain": {explainCommand, explainHelp, true},
		"opt":     {optCommand, optHelp, true},
		"passes":  {passesCommand, passesHelp, false},
		"targets": {targetsCommand, targetsHelp, false},
		"doctor":  {doctorCommand, doctorHelp, true},
	}
	if len(args) > 0 {
		if args[0] == "help" {
			return lookup(append(args[1:], "--help"))
		}
		if c, ok := commands[args[0]]; ok {
			return c, args[1:]
		}
	}
	return command{compileCommand, mainHelp, true}, args
}

// An exitStatus is an error that has been reported, or needs no words.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// gcPercent trades memory for compile time. Beyond it, touching fresh pages costs what collecting saves.
const gcPercent = 400

// memoryGoal is where that trade ends, so that huge files fit in 2 GB. It is not a hard limit.
const memoryGoal = 1400 << 20

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memoryGoal)
	}
	os.Exit(execute(filepath.Base(os.Args[0]), os.Args[1:]))
}

func execute(program string, args []string) int {
	c, rest := lookup(args)
	if target, ok := flags.TargetOfProgram(program); ok && c.takesTarget {
		rest = append([]string{"--target=" + target}, rest...)
	}
	ctx := interruptible()
	err := jobs.Guard(func() error { return c.run(ctx, rest) })
	if errors.Is(err, flags.ErrHelp) {
		err = output.Print(ctx, c.help)
	}
	if caught, ok := errors.AsType[interrupt](context.Cause(ctx)); ok {
		return caught.obey()
	}
	switch status, silent := errors.AsType[exitStatus](err); {
	case silent, err == nil:
		return int(status)
	case errors.Is(err, syscall.EPIPE): // the reader has seen enough, as head does
		return 128 + int(syscall.SIGPIPE)
	}
	printError(err)
	return 1
}

// printError gives each error a prefix, unless it is a diagnostic that has its own.
func printError(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			printError(err)
		}
		return
	}
	text := strings.TrimSuffix(err.Error(), "\n")
	if _, isSource := errors.AsType[*frontend.Error](err); !isSource && !diagnostic.MatchString(text) {
		text = "hoist: error: " + text
	}
	fmt.Fprintln(os.Stderr, text)
}

var diagnostic = regexp.MustCompile(`(?m)^.*:\d+: (fatal )?error: `)
