package flags

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/frontend"
)

func (p *parser) definePreprocessorFlags() {
	source := &p.config.Source
	p.list("include-directory", "I", func(dir string) { source.IncludeDirs = append(source.IncludeDirs, dir) })
	p.list("define-macro", "D", func(text string) { source.Macros = append(source.Macros, build.Define(text)) })
	p.list("undefine-macro", "U", func(name string) {
		source.Macros = append(source.Macros, frontend.Macro{Name: name, Undefine: true})
	})
	p.joinedList("iquote", func(dir string) { source.QuoteDirs = append(source.QuoteDirs, dir) })
	p.joinedList("isystem", func(dir string) { source.VendorDirs = append(source.VendorDirs, dir) })
	p.joinedList("idirafter", func(dir string) { source.SystemDirs = append(source.SystemDirs, dir) })
	p.joinedList("include", func(path string) { source.Preludes = append(source.Preludes, path) })
	p.gccAction("nostdinc", func() { source.NoBuiltinHeaders, p.config.NoLibcHeaders = true, true })
	p.gccAction("nostdlibinc", func() { p.config.NoLibcHeaders = true })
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
