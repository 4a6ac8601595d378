package flags

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
)

// A parser reads the flags that all the building commands share.
type parser struct {
	*set
	config *build.Config
	help   bool
	target string
	// state is the target that -marm or -mthumb selects, and armFlag the last flag that needs an ARM target.
	state, armFlag string
	// linkerOptions holds the options that follow the first n files, by n.
	linkerOptions map[int][]build.Input
}

func newParser(c *build.Config) *parser {
	p := &parser{set: newSet(), config: c, linkerOptions: map[int][]build.Input{}}
	p.BoolVarP(&p.help, "help", "h", false, "")
	p.StringVar(&p.target, "target", "x86_64", "")
	p.value("machine", "m", p.machine)
	p.value("feature", "f", p.feature)
	p.defineSourceFlags()
	p.defineOptimizerFlags()
	p.defineLinkerFlags()

	p.list("debug", "g", func(string) {})
	for _, name := range []string{"no-pie", "pedantic", "pedantic-errors", "pipe", "static-libgcc"} {
		p.action(name, "", func() {})
		p.singleDash = append(p.singleDash, name)
	}
	return p
}

func (p *parser) defineSourceFlags() {
	source := &p.config.Source
	p.list("include-directory", "I", func(dir string) { source.IncludeDirs = append(source.IncludeDirs, dir) })
	p.list("isystem", "", func(dir string) { source.SystemDirs = append(source.SystemDirs, dir) })
	p.list("define-macro", "D", func(text string) { source.Macros = append(source.Macros, build.Define(text)) })
	p.list("undefine-macro", "U", func(name string) {
		source.Macros = append(source.Macros, frontend.Macro{Name: name, Undefine: true})
	})
	p.action("no-warnings", "w", func() { p.config.NoWarnings = true })
	p.value("warning", "W", p.warning)
	setStandard := func(name string) (err error) { source.Standard, err = frontend.ParseStandard(name); return err }
	p.value("std", "", setStandard)
	p.action("ansi", "", func() { _ = setStandard("c89") }) // the name is valid
	p.singleDash = append(p.singleDash, "isystem", "std", "ansi")
}

func (p *parser) defineOptimizerFlags() {
	opts := &p.config.Optimizer
	p.value("optimize", "O", func(name string) (err error) { opts.Level, err = parseGCCLevel(name); return err })
	p.BoolVar(&opts.Verify, "verify", false, "")
	p.StringSliceVar(&opts.PrintAfter, "print-after", nil, "")
	p.value("bisect-limit", "", func(text string) error {
		limit, err := strconv.ParseUint(text, 10, 31)
		if err != nil {
			return errors.New("want a number of steps")
		}
		opts.Bisect, opts.BisectLimit = true, int(limit)
		return nil
	})
	p.defineRemarks("Rpass", &p.config.Applied)
	p.defineRemarks("Rpass-missed", &p.config.Missed)
}

func (p *parser) defineRemarks(name string, passes **regexp.Regexp) {
	p.value(name, "", func(pattern string) (err error) { *passes, err = regexp.Compile(pattern); return err })
	p.Lookup(name).NoOptDefVal = "."
	p.singleDash = append(p.singleDash, name)
}

func (p *parser) defineLinkerFlags() {
	p.list("library", "l", func(name string) { p.tellLinker("-l" + name) })
	p.list("library-directory", "L", func(dir string) { p.config.LibraryDirs = append(p.config.LibraryDirs, dir) })
	p.action("strip", "s", func() { p.tellLinker("-s") })
	p.action("static", "", func() { p.config.Static = true })
	p.singleDash = append(p.singleDash, "static")
}

func (p *parser) tellLinker(options ...string) {
	for _, option := range options {
		p.linkerOptions[p.NArg()] = append(p.linkerOptions[p.NArg()], build.Input{Kind: build.LinkerOption, Name: option})
	}
}

// parseGCCLevel also takes gcc's other levels, as the nearest of ours.
func parseGCCLevel(name string) (middle.Level, error) {
	switch n, err := strconv.Atoi(name); {
	case name == "" || name == "g":
		return middle.O1, nil
	case name == "z":
		return middle.Os, nil
	case name == "fast" || err == nil && n > 3:
		return middle.O3, nil
	}
	return middle.ParseLevel(name)
}

// warning takes what follows -W. Only the flags meant for other tools have an effect.
func (p *parser) warning(text string) error {
	switch tool, list, _ := strings.Cut(text, ","); tool {
	case "l":
		p.tellLinker(strings.Split(list, ",")...)
	case "a":
		p.config.AssemblerFlags = append(p.config.AssemblerFlags, strings.Split(list, ",")...)
	case "p":
		return errUnsupported
	}
	return nil
}

var errUnsupported = errors.New("not supported")

// machine takes what follows -m.
func (p *parser) machine(name string) error {
	switch name {
	case "arm":
		p.state = "arm7"
	case "thumb":
		p.state = "thumb"
	case "cpu=arm7tdmi", "tune=arm7tdmi", "arch=armv4t", "thumb-interwork", "float-abi=soft", "little-endian":
	default:
		return errUnsupported
	}
	p.armFlag = "-m" + name
	return nil
}

// parse fills in the Config, and returns the arguments for the program.
func (p *parser) parse(args []string) (programArgs []string, err error) {
	if programArgs, err = p.set.parse(args); err != nil {
		return nil, err
	}
	if p.help {
		return nil, ErrHelp
	}
	if p.armFlag != "" && p.target != "arm7" && p.target != "thumb" {
		return nil, fmt.Errorf("%s needs --target=arm7 or --target=thumb", p.armFlag)
	}
	if p.config.Target, err = backend.Lookup(cmp.Or(p.state, p.target)); err != nil {
		return nil, err
	}
	p.config.Inputs = p.linkerOptions[0]
	for i, path := range p.Args() {
		file, err := build.File(path)
		if err != nil {
			return nil, err
		}
		p.config.Inputs = append(append(p.config.Inputs, file), p.linkerOptions[i+1]...)
	}
	return programArgs, nil
}

func (p *parser) parseWithoutProgram(args []string) error {
	programArgs, err := p.parse(args)
	if len(programArgs) > 0 {
		return errors.New("only run and compare take arguments after --")
	}
	return err
}
