package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/flags"
	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/cmd/hoist/internal/report"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/middle"
)

func passesCommand(ctx context.Context, args []string) error {
	if err := flags.ParseNone(args); err != nil {
		return err
	}
	table := report.NewTable("pass", "family", "levels", "what it does")
	for _, pass := range middle.Passes() {
		var levels []string
		for _, level := range pass.Levels {
			levels = append(levels, level.String())
		}
		table.Add(pass.Name, pass.Family, strings.Join(levels, ","), pass.Summary)
	}
	return output.Print(ctx, table.String())
}

func targetsCommand(ctx context.Context, args []string) error {
	if err := flags.ParseNone(args); err != nil {
		return err
	}
	table := report.NewTable("target", "machine and ABI")
	for _, target := range backend.Targets() {
		table.Add(target.Name, target.Description)
	}
	return output.Print(ctx, table.String())
}

func doctorCommand(ctx context.Context, args []string) error {
	targets, setup, err := flags.ParseDoctor(args)
	if err != nil {
		return err
	}
	if targets == nil {
		for _, target := range backend.Targets() {
			targets = append(targets, target.Name)
		}
	}
	table := report.NewTable("target", "tools")
	var packages []string
	for _, target := range targets {
		tools, err := toolchain.For(target, setup)
		if err != nil {
			return err
		}
		missing := tools.Missing()
		for _, m := range missing {
			table.Add(target, fmt.Sprintf("missing %s (package %s)", m.What, m.Package))
			packages = append(packages, m.Package)
		}
		if missing == nil {
			table.Add(target, "ready")
		}
	}
	text := table.String()
	if _, err := toolchain.HostCompiler(); err != nil {
		text += fmt.Sprintf("\nhoist compare is slow until it can build its QEMU plugin: %v\n", err)
	}
	if packages == nil {
		return output.Print(ctx, text)
	}
	slices.Sort(packages)
	text += fmt.Sprintf("\nOn Debian or Ubuntu, install what is missing with:\n  %s\n", toolchain.InstallCommand(slices.Compact(packages)...))
	return cmp.Or(output.Print(ctx, text), error(exitStatus(1)))
}
