package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/flags"
	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

func compileCommand(ctx context.Context, args []string) error {
	c, err := flags.ParseCompile(args)
	if err != nil {
		return err
	}
	if c.Query.Flag != "" || c.Setup.Verbose {
		tools, err := toolchain.For(c.Target.Name, c.Setup)
		if err != nil {
			return err
		}
		if c.Query.Tool != "" {
			return tools.Ask(ctx, c.Query.Tool, c.Query.Flag, os.Stdout)
		}
		if c.Query.Flag != "" {
			return output.Print(ctx, answer(c.Query, tools)+"\n")
		}
		if introduce(os.Stderr, &c.Config, tools); len(c.Inputs) == 0 {
			return nil
		}
	}
	builder, err := build.New(ctx, c.Config, os.Stderr)
	if err != nil {
		return err
	}
	files, err := builder.Build(ctx, c.Form, c.Output)
	if err != nil {
		return err
	}
	return output.Write(ctx, files...)
}

func runCommand(ctx context.Context, args []string) error {
	r, err := flags.ParseRun(args)
	if err != nil {
		return err
	}
	builder, err := build.New(ctx, r.Config, os.Stderr)
	if err != nil {
		return err
	}
	dir, err := scratch.New()
	if err != nil {
		return err
	}
	defer dir.Remove()
	program, err := builder.Link(ctx, dir)
	if err != nil {
		return err
	}

	source := filepath.Base(builder.FirstFile())
	name := strings.TrimSuffix(source, filepath.Ext(source))
	cmd, err := builder.Tools.Command(ctx, program.Executable, append([]string{name}, r.Args...))
	if err != nil {
		return err
	}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.Cancel = func() error { // the program gets a moment to tidy up before it is killed
		caught, _ := errors.AsType[interrupt](context.Cause(ctx))
		return cmd.Process.Signal(syscall.Signal(caught))
	}
	exit, err := toolchain.Execute(ctx, cmd)
	if err != nil {
		return err
	}
	if exit.Signal != nil && exit.Signal != syscall.SIGPIPE {
		fmt.Fprintf(os.Stderr, "hoist: the program was killed: %v\n", exit.Signal)
	}
	return exitStatus(exit.Status)
}

func optCommand(ctx context.Context, args []string) error {
	o, err := flags.ParseOpt(args)
	if err != nil {
		return err
	}
	builder, err := build.New(ctx, o.Config, os.Stderr)
	if err != nil {
		return err
	}
	if err := builder.ProtectInputs(o.Output); err != nil {
		return err
	}
	text, err := builder.RunPasses(ctx, o.Passes, o.Retarget)
	if err != nil {
		return err
	}
	return output.Write(ctx, output.File{Path: o.Output, Data: text})
}
