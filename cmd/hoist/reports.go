package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
	"github.com/hoistcc/hoist/cmd/hoist/internal/explain"
	"github.com/hoistcc/hoist/cmd/hoist/internal/flags"
	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/cmd/hoist/internal/page"
	"github.com/hoistcc/hoist/cmd/hoist/internal/record"
	"github.com/hoistcc/hoist/cmd/hoist/internal/report"
)

func compareCommand(ctx context.Context, args []string) error {
	c, err := flags.ParseCompare(args)
	if err != nil {
		return err
	}
	b, err := newBuilder(ctx, &c.Measuring, c.Baseline)
	if err != nil {
		return err
	}
	var baseline *compare.Baseline
	if c.Baseline != "" {
		if baseline, err = compare.ReadBaseline(c.Baseline); err != nil {
			return err
		}
	}
	opts := c.Options
	opts.Functions = c.Functions || c.HTML != ""
	subjects, err := compare.Run(ctx, b.Config, opts, os.Stderr)
	if err != nil {
		return err
	}
	verdict := agreement(subjects)
	if baseline != nil {
		verdict = errors.Join(verdict, baseline.Judge(subjects, c.Threshold))
	}
	if err := writePage(ctx, b, c.HTML, page.Comparison, subjects); err != nil || c.HTML == output.Standard {
		return errors.Join(err, verdict)
	}
	for _, s := range subjects {
		if !c.Functions { // they were only for the page
			s.DropFunctions()
		}
	}
	write := report.Text
	if c.JSON {
		write = report.JSON
	} else if c.Markdown {
		write = report.Markdown
	}
	return errors.Join(emit(ctx, output.Standard, func(w io.Writer) error { return write(w, subjects) }), verdict)
}

// agreement is nil if all builds ran to their end, and behaved alike.
func agreement(subjects []*compare.Subject) (err error) {
	for _, s := range subjects {
		switch {
		case slices.ContainsFunc(s.Results, func(r compare.Result) bool { return r.Failure != "" }):
			return errors.New("not every build ran to its end")
		case slices.ContainsFunc(s.Results, func(r compare.Result) bool { return !r.Agrees }),
			slices.ContainsFunc(s.Ablations, func(a compare.Ablation) bool { return !a.Agrees }):
			err = errors.New("the builds disagree: the program has undefined behaviour or varying output, or a compiler has a bug")
		}
	}
	return err
}

func explainCommand(ctx context.Context, args []string) error {
	e, err := flags.ParseExplain(args)
	if err != nil {
		return err
	}
	b, err := newBuilder(ctx, &e.Measuring)
	if err != nil {
		return err
	}
	whole := b.Config
	b.Inputs = slices.DeleteFunc(slices.Clone(b.Inputs), func(in build.Input) bool { return in.Kind != build.CFile })
	if len(b.Inputs) == 0 {
		return errors.New("explain needs a C file")
	}
	recorder := record.Attach(b)
	if err := b.Examine(ctx); err != nil {
		return err
	}
	subjects := []*compare.Subject{{Program: b.FirstFile(), Target: b.Target.Name, Machine: b.Tools.Machine(), Focus: *e.Focus, Record: recorder.Record()}}
	if err := subjects[0].Record.Narrow(e.Function); err != nil {
		return err
	}
	if e.HTML == "" {
		setting := fmt.Sprintf("at -O%v on %s", *e.Focus, b.Target.Name)
		return emit(ctx, output.Standard, func(w io.Writer) error { return explain.Text(w, subjects[0].Record, setting) })
	}
	if slices.ContainsFunc(b.Inputs, func(in build.Input) bool { return b.DefinesMain(ctx, in) }) {
		e.Functions, whole.NoWarnings = true, true
		switch measured, err := compare.Run(ctx, whole, e.Options, os.Stderr); {
		case ctx.Err() != nil:
			return err
		case err != nil:
			fmt.Fprintf(os.Stderr, "hoist: warning: the page has no measurements: %v\n", err)
		default:
			subjects = slices.DeleteFunc(measured, func(s *compare.Subject) bool { return s.Record.Narrow(e.Function) != nil })
		}
	}
	return writePage(ctx, b, e.HTML, page.Explanation, subjects)
}

// newBuilder also sees, before any long work, that the page would not replace an input or one of others.
func newBuilder(ctx context.Context, m *flags.Measuring, others ...string) (*build.Builder, error) {
	b, err := build.New(ctx, m.Config, os.Stderr)
	if err != nil {
		return nil, err
	}
	return b, b.ProtectInputs(m.HTML, append(others, cmp.Or(m.Stdin, build.StandardInput))...)
}

func writePage(ctx context.Context, b *build.Builder, path string, kind page.Kind, subjects []*compare.Subject) error {
	if path == "" {
		return nil
	}
	if err := b.ProtectInputs(path); err != nil { // the headers are known by now
		return err
	}
	return emit(ctx, path, func(w io.Writer) error { return page.Write(w, kind, subjects) })
}

// emit makes a file of all that write writes.
func emit(ctx context.Context, path string, write func(io.Writer) error) error {
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	return output.Write(ctx, output.File{Path: path, Data: text.Bytes()})
}
