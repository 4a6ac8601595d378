package flags

import (
	"errors"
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
	// machineFlags are what followed each -m, and modelFlags each -f that bears on the layout of types.
	machineFlags, modelFlags []string
	// onlyReads says that no code is wanted, so that any text may be taken for C.
	onlyReads bool
	// smallBuffers asks plain -fstack-protector to guard buffers of under 8 bytes.
	smallBuffers bool
	// languages holds the last -x that follows the first n files, by n.
	languages map[int]string
	// linkerOptions holds the options that follow the first n files, by n.
	linkerOptions map[int][]build.Input
}

func newParser(c *build.Config) *parser {
	p := &parser{set: newSet(), config: c, languages: map[int]string{}, linkerOptions: map[int][]build.Input{}}
	c.Source.Color = wantsColor()
	p.BoolVarP(&p.help, "help", "h", false, "")
	p.StringVar(&p.target, "target", "x86_64", "")
	p.list("machine", "m", p.machine)
	p.gccAction("EB", func() { p.machine("eb") })
	p.gccAction("EL", func() { p.machine("el") })
	p.value("feature", "f", p.feature)
	p.defineSourceFlags()
	p.definePreprocessorFlags()
	p.defineSetupFlags()
	p.defineOptimizerFlags()
	p.defineLinkerFlags()

	p.gccList("Xassembler", func(option string) { c.AssemblerFlags = append(c.AssemblerFlags, option) })
	p.list("param", "", p.param)
	p.list("debug", "g", p.debug)
	for _, name := range []string{"pedantic", "pedantic-errors", "pipe", "static-libgcc"} {
		p.gccAction(name, func() {})
	}
	return p
}

func (p *parser) defineSourceFlags() {
	source := &p.config.Source
	p.value("language", "x", p.language)
	p.action("no-warnings", "w", func() { p.config.NoWarnings = true })
	p.value("warning", "W", p.warning)
	setStandard := func(name string) (err error) { source.Standard, err = frontend.ParseStandard(name); return err }
	p.gccValue("std", setStandard)
	p.gccAction("ansi", func() { _ = setStandard("c89") }) // the name is valid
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
	p.gccValue(name, func(pattern string) (err error) { *passes, err = regexp.Compile(pattern); return err })
	p.Lookup(name).NoOptDefVal = "."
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

// debug takes what follows -g. Some such flags only say how the information is to be written, if there is any.
func (p *parser) debug(kind string) {
	if !matchesAny("no-* z z=* column-info strict-dwarf record-gcc-switches split-dwarf", kind) {
		p.config.Source.Debug = !matchesAny("0 gdb0", kind)
	}
}

// param takes NAME=VALUE. All but one of gcc's parameters only tune it.
func (p *parser) param(text string) {
	if size, ok := strings.CutPrefix(text, "ssp-buffer-size="); ok {
		p.smallBuffers = matchesAny("[0-7]", size)
	}
}

// warning takes what follows -W.
func (p *parser) warning(text string) error {
	switch tool, list, _ := strings.Cut(text, ","); tool {
	case "l":
		p.tellLinker(strings.Split(list, ",")...)
	case "a":
		p.config.AssemblerFlags = append(p.config.AssemblerFlags, strings.Split(list, ",")...)
	default:
		p.config.Source.WarningFlags = append(p.config.Source.WarningFlags, text)
	}
	return nil
}

var errUnsupported = errors.New("not supported")

// parse fills in the Config, and returns the arguments for the program.
func (p *parser) parse(args []string) (programArgs []string, err error) {
	if args, p.config.ResponseFiles, err = expand(args); err != nil {
		return nil, err
	}
	if programArgs, err = p.set.parse(unwrap(args)); err != nil {
		return nil, err
	}
	if p.help {
		return nil, ErrHelp
	}
	if p.config.Target, err = chooseTarget(p.target, p.machineFlags); err != nil {
		return nil, err
	}
	p.applyDataModel(p.config.Target)
	if p.smallBuffers && p.config.StackProtector == backend.ProtectBuffers {
		p.config.StackProtector = backend.ProtectExposed
	}
	p.searchEnvironment()
	return programArgs, p.collectInputs()
}

func (p *parser) parseWithoutProgram(args []string) error {
	programArgs, err := p.parse(args)
	if len(programArgs) > 0 {
		return errors.New("only run, compare and explain take arguments after --")
	}
	return err
}
