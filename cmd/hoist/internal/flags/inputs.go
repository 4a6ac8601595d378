package flags

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

// defineHeaderFlags defines the flags that say where headers and tools are.
func (p *parser) defineHeaderFlags() {
	source, setup := &p.config.Source, &p.config.Setup
	p.joinedList("iquote", func(dir string) { source.QuoteDirs = append(source.QuoteDirs, dir) })
	p.joinedList("isystem", func(dir string) { source.VendorDirs = append(source.VendorDirs, dir) })
	p.joinedList("idirafter", func(dir string) { source.SystemDirs = append(source.SystemDirs, dir) })
	p.joinedList("include", func(path string) { source.Preludes = append(source.Preludes, path) })
	p.gccAction("nostdinc", func() { source.NoBuiltinHeaders, p.config.NoLibcHeaders = true, true })
	p.gccAction("nostdlibinc", func() { p.config.NoLibcHeaders = true })
	p.StringVar(&setup.Sysroot, "sysroot", "", "")
	p.StringVar(&setup.Prefix, "toolchain", "", "")
	p.list("prefix", "B", func(dir string) { setup.ProgramDirs = append(setup.ProgramDirs, dir) })
	p.value("specs", "", setup.AddSpecs)
	p.singleDash = append(p.singleDash, "specs")
	p.value("language", "x", func(name string) error {
		if _, err := build.FileIn(name, "file.c"); err != nil {
			return err
		}
		p.languages[p.NArg()] = name
		return nil
	})
}

func (p *parser) defineLinkerFlags() {
	link := &p.config.Linker
	p.list("library", "l", func(name string) { p.tellLinker("-l" + name) })
	p.list("library-directory", "L", func(dir string) { link.LibraryDirs = append(link.LibraryDirs, dir) })
	p.list("script", "T", func(script string) {
		if matchesAny("text=* data=* bss=* text-segment=*", script) {
			p.tellLinker("-T" + script)
		} else {
			link.Scripts = append(link.Scripts, script)
		}
	})
	p.list("force-link", "u", func(symbol string) { p.tellLinker("-u", symbol) })
	p.list("entry", "e", func(symbol string) { p.tellLinker("-e", symbol) })
	p.list("keyword", "z", func(word string) { p.tellLinker("-z", word) })
	p.action("strip", "s", func() { p.tellLinker("-s") })
	p.action("partial", "r", func() { link.Product = toolchain.PartialObject })
	p.gccAction("shared", func() { link.Product = toolchain.SharedLibrary })
	p.gccAction("pie", func() { link.PIE = true })
	p.gccAction("no-pie", func() { link.PIE = false })
	p.gccAction("static", func() { link.Static = true })
	p.gccAction("rdynamic", func() { link.ExportAll = true })
	p.gccAction("nostartfiles", func() { link.NoStartFiles = true })
	p.gccAction("nodefaultlibs", func() { link.NoLibraries = true })
	p.gccAction("nostdlib", func() { link.NoStartFiles, link.NoLibraries = true, true })
	p.gccAction("pthread", func() {
		link.Threads, p.config.Source.Macros = true, append(p.config.Source.Macros, build.Define("_REENTRANT"))
	})
	p.gccList("Xlinker", func(option string) { p.tellLinker(option) })
	p.gccList("Xassembler", func(option string) { p.config.AssemblerFlags = append(p.config.AssemblerFlags, option) })
}

func (p *parser) tellLinker(options ...string) {
	for _, option := range options {
		p.linkerOptions[p.NArg()] = append(p.linkerOptions[p.NArg()], build.Input{Kind: build.LinkerOption, Name: option})
	}
}

// collectInputs puts the files among the linker's options, each in the language that -x last named.
func (p *parser) collectInputs() error {
	p.config.Inputs = p.linkerOptions[0]
	language := "none"
	for i, path := range p.Args() {
		if named, ok := p.languages[i]; ok {
			language = named
		}
		wanted := language
		if language == "none" && p.onlyReads && (path == build.StandardInput || filepath.Ext(path) == ".h") {
			wanted = "c"
		}
		file, err := build.FileIn(wanted, path)
		if err != nil {
			return err
		}
		p.config.Inputs = append(append(p.config.Inputs, file), p.linkerOptions[i+1]...)
	}
	return nil
}

func (p *parser) defineDependencyFlags(c *Compile) {
	d := &c.Dependencies
	instead := func(listed build.Listing) func() {
		return func() { d.Listed, d.Only, c.Form, p.onlyReads = listed, true, build.Preprocessed, true }
	}
	p.gccAction("M", instead(build.AllHeaders))
	p.gccAction("MM", instead(build.UserHeaders))
	p.gccAction("MD", func() { d.Listed = build.AllHeaders })
	p.gccAction("MMD", func() { d.Listed = build.UserHeaders })
	p.gccAction("MP", func() { d.Phony = true })
	p.joinedList("MF", func(path string) { d.Path = path })
	p.joinedList("MT", func(target string) { d.Targets = append(d.Targets, target) })
	p.joinedList("MQ", func(target string) { d.Targets = append(d.Targets, build.QuoteForMake(target)) })
}

// unwrap replaces each -Wp,A,B by the flags that it holds, as hoist is its own preprocessor.
func unwrap(args []string) (plain []string) {
	for i, arg := range args {
		list, wrapped := strings.CutPrefix(arg, "-Wp,")
		switch words := strings.Split(list, ","); {
		case arg == "--":
			return append(plain, args[i:]...)
		case !wrapped:
			plain = append(plain, arg)
		case len(words) > 1 && (words[0] == "-MD" || words[0] == "-MMD"):
			plain = append(plain, slices.Insert(words, 1, "-MF")...)
		default:
			plain = append(plain, words...)
		}
	}
	return plain
}

// A Query is a question about hoist or its tools, which is answered in place of a build.
type Query struct {
	Flag, Argument string
	// Tool, if it is not empty, is the one to give the Flag to.
	Tool string
}

func (p *parser) defineQueries(c *Compile) {
	for name := range strings.FieldsSeq(`version dumpmachine dumpversion dumpfullversion print-libgcc-file-name print-search-dirs
		print-sysroot print-multiarch print-multi-directory print-multi-os-directory print-multi-lib print-cmake-toolchain`) {
		p.gccAction(name, func() { c.Query.Flag = name })
	}
	for _, name := range []string{"print-file-name", "print-prog-name"} {
		p.gccList(name, func(argument string) { c.Query = Query{Flag: name, Argument: argument} })
	}
}

// findToolQuery notices a flag such as -Wl,--version, with which build systems find out about the binutils.
func (c *Compile) findToolQuery() {
	for _, flag := range []string{"--help", "--version"} {
		switch {
		case c.Form >= build.Object && slices.Contains(c.AssemblerFlags, flag):
			c.Query = Query{Tool: "as", Flag: flag}
		case c.Form == build.Executable && slices.Contains(c.Inputs, build.Input{Kind: build.LinkerOption, Name: flag}):
			c.Query = Query{Tool: "ld", Flag: flag}
		}
	}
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
