package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/flags"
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
		if c.Query.Flag != "" {
			_, err := fmt.Println(answer(c.Query, tools))
			return err
		}
		if introduce(os.Stderr, &c.Config, tools); len(c.Inputs) == 0 {
			return nil
		}
	}
	builder, err := build.New(c.Config, os.Stderr)
	if err != nil {
		return err
	}
	outputs, err := builder.Build(ctx, c.Form, c.Output)
	if err != nil {
		return err
	}
	for _, output := range outputs {
		if err := output.Write(os.Stdout); err != nil {
			return err
		}
	}
	return nil
}

func runCommand(ctx context.Context, args []string) error {
	r, err := flags.ParseRun(args)
	if err != nil {
		return err
	}
	builder, err := build.New(r.Config, os.Stderr)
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
	exit, err := toolchain.Execute(ctx, cmd)
	if err != nil {
		return err
	}
	if exit.Signal != nil {
		fmt.Fprintf(os.Stderr, "hoist: the program was killed: %v\n", exit.Signal)
	}
	return exitStatus(exit.Status)
}

func optCommand(ctx context.Context, args []string) error {
	o, err := flags.ParseOpt(args)
	if err != nil {
		return err
	}
	text, err := o.RunPasses(ctx, o.FirstFile(), o.Passes, o.Retarget, os.Stderr)
	if err != nil {
		return err
	}
	return build.Output{Path: o.Output, Data: text}.Write(os.Stdout)
}
