package flags

import (
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

func (p *parser) defineLinkerFlags() {
	link := &p.config.Linker
	p.list("library", "l", func(name string) { p.tellLinker("-l" + name) })
	p.list("library-directory", "L", func(dir string) { link.LibraryDirs = append(link.LibraryDirs, dir) })
	p.list("script", "T", func(script string) { link.Scripts = append(link.Scripts, script) })
	for _, name := range []string{"Ttext", "Tdata", "Tbss", "Ttext-segment"} {
		p.gccList(name, func(address string) { p.tellLinker("-" + name + "=" + address) })
	}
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
}

func (p *parser) tellLinker(options ...string) {
	for _, option := range options {
		p.linkerOptions[p.NArg()] = append(p.linkerOptions[p.NArg()], build.Input{Kind: build.LinkerOption, Name: option})
	}
}
