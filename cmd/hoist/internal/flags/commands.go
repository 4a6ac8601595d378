package flags

import (
	"errors"
	"fmt"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/middle"
)

// ErrHelp is returned when the user asks for help.
var ErrHelp = errors.New("help was asked for")

// Compile is the command line of hoist used as cc.
type Compile struct {
	build.Config
	Form   build.Form
	Output string
	// Query, if it has a Flag, asks for nothing to be built.
	Query Query
}

// ParseCompile reads the arguments of hoist without a command.
func ParseCompile(args []string) (*Compile, error) {
	c := &Compile{Form: build.Executable}
	p := newParser(&c.Config)
	stopAt := func(form build.Form) func() {
		return func() { c.Form, p.onlyReads = min(c.Form, form), p.onlyReads || form <= build.Checked }
	}
	p.action("preprocess", "E", stopAt(build.Preprocessed))
	p.action("emit-ir", "", stopAt(build.IR))
	p.action("assemble", "S", stopAt(build.Assembly))
	p.action("compile", "c", stopAt(build.Object))
	p.StringVarP(&c.Output, "output", "o", "", "")
	p.gccAction("fsyntax-only", stopAt(build.Checked))
	p.gccAction("dM", func() { c.ListMacros = true })
	p.gccAction("P", func() { c.Source.NoLinemarkers = true })
	p.defineDependencyFlags(c)
	p.defineQueries(c)
	if err := p.parseWithoutProgram(args); err != nil {
		return nil, err
	}
	c.findToolQuery()
	return c, c.check()
}

// check refuses the flags that contradict each other.
func (c *Compile) check() error {
	d := c.Dependencies
	switch {
	case d.Listed == build.NoHeaders && (d.Path != "" || d.Targets != nil || d.Phony):
		return errors.New("-MF, -MT, -MQ and -MP need one of -M, -MM, -MD and -MMD")
	case c.ListMacros && c.Form != build.Preprocessed:
		return errors.New("-dM needs -E")
	}
	return nil
}

// Run is the command line of hoist run.
type Run struct {
	build.Config
	Args []string
}

// ParseRun reads the arguments of hoist run.
func ParseRun(args []string) (r *Run, err error) {
	r = new(Run)
	r.Args, err = newParser(&r.Config).parse(args)
	return r, err
}

// Opt is the command line of hoist opt.
type Opt struct {
	build.Config
	Passes []string
	Output string
	// Retarget says that --target was given, and overrides the file's own.
	Retarget bool
}

// ParseOpt reads the arguments of hoist opt.
func ParseOpt(args []string) (*Opt, error) {
	o := new(Opt)
	o.Optimizer.Level = middle.O2
	p := newParser(&o.Config)
	p.StringSliceVar(&o.Passes, "passes", nil, "")
	p.StringVarP(&o.Output, "output", "o", output.Standard, "")
	if err := p.parseWithoutProgram(args); err != nil {
		return nil, err
	}
	if len(o.Inputs) != 1 || o.Inputs[0].Kind != build.IRFile {
		return nil, errors.New("opt takes one .ir file; hoist --emit-ir makes one from C")
	}
	o.Retarget = p.Changed("target")
	return o, nil
}

// ParseNone checks the arguments of a command that takes none.
func ParseNone(args []string) error {
	switch {
	case len(args) == 0:
		return nil
	case args[0] == "-h" || args[0] == "--help":
		return ErrHelp
	}
	return fmt.Errorf("unexpected argument %s", args[0])
}

// ParseDoctor reads the arguments of hoist doctor, and returns the targets and the places that they name.
func ParseDoctor(args []string) (targets []string, setup toolchain.Setup, err error) {
	s := newSet()
	help := s.BoolP("help", "h", false, "")
	s.StringSliceVar(&targets, "target", nil, "")
	s.StringVar(&setup.Prefix, "toolchain", "", "")
	s.StringVar(&setup.Sysroot, "sysroot", "", "")
	rest, err := s.parse(args)
	switch {
	case err != nil:
		return nil, setup, err
	case *help:
		return nil, setup, ErrHelp
	}
	for i, name := range targets {
		target, err := chooseTarget(name, nil)
		if err != nil {
			return nil, setup, err
		}
		targets[i] = target.Name
	}
	return targets, setup, ParseNone(append(s.Args(), rest...))
}
