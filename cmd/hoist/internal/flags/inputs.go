package flags

import (
	"os"
	"path/filepath"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
)

// defineSetupFlags defines the flags that say where the tools are.
func (p *parser) defineSetupFlags() {
	setup := &p.config.Setup
	p.StringVar(&setup.Sysroot, "sysroot", "", "")
	p.StringVar(&setup.Prefix, "toolchain", "", "")
	p.list("prefix", "B", func(dir string) { setup.ProgramDirs = append(setup.ProgramDirs, dir) })
	p.gccValue("specs", setup.AddSpecs)
	p.action("verbose", "v", func() { setup.Verbose = true })
}

// searchEnvironment adds the folders of gcc's variables, after those of the flags.
func (p *parser) searchEnvironment() {
	source := &p.config.Source
	source.IncludeDirs = append(source.IncludeDirs, foldersIn("CPATH")...)
	source.VendorDirs = append(source.VendorDirs, foldersIn("C_INCLUDE_PATH")...)
	p.config.Setup.HostLibraryDirs = foldersIn("LIBRARY_PATH")
}

// foldersIn splits a variable that is like PATH. An empty part is the current folder.
func foldersIn(variable string) (dirs []string) {
	for _, dir := range filepath.SplitList(os.Getenv(variable)) {
		dirs = append(dirs, filepath.Clean(dir))
	}
	return dirs
}

// language takes the name after -x.
func (p *parser) language(name string) error {
	p.languages[p.NArg()] = name
	_, err := build.FileIn(name, "file.c")
	return err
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
