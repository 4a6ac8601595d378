package build

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/frontend"
)

// Dependencies asks for rules that tell make which headers each source has read.
type Dependencies struct {
	Listed Listing
	// Only writes the rules in place of the preprocessed text.
	Only bool
	// Path and Targets are as gcc would choose if they are empty.
	Path    string
	Targets []string
	// Phony adds an empty rule for each header, so that make survives its removal.
	Phony bool
}

// A Listing says which headers the rules name.
type Listing uint8

// The listings.
const (
	NoHeaders Listing = iota
	UserHeaders
	AllHeaders
)

// QuoteForMake protects the characters of a file's name that are special to make.
func QuoteForMake(name string) string {
	return strings.NewReplacer(" ", `\ `, "\t", "\\\t", "#", `\#`, "$", "$$").Replace(name)
}

// rules returns the files of rules for a finished build, whose output the user has called path, if anything.
func (b *Builder) rules(form Form, path string) (outputs []output.File) {
	d := b.Dependencies
	for _, in := range b.Inputs {
		if d.Listed == NoHeaders || !in.becomes(Preprocessed) || in.Preprocessed {
			continue
		}
		file, target := in.renamed(".d"), in.renamed(".o")
		switch {
		case d.Only:
			file = cmp.Or(path, output.Standard)
		case path != "" && path != output.Standard:
			file = strings.TrimSuffix(path, filepath.Ext(path)) + ".d"
			if form != Preprocessed {
				target = path
			}
		}
		file = cmp.Or(d.Path, file)
		if len(outputs) == 0 || outputs[len(outputs)-1].Path != file {
			outputs = append(outputs, output.File{Path: file})
		}
		last := &outputs[len(outputs)-1]
		last.Data = append(last.Data, d.rule(target, in.Name, b.read.headers[in.Name])...)
	}
	return outputs
}

func (d Dependencies) rule(target, source string, headers []frontend.Header) string {
	const width = 78
	var names []string
	listed := map[string]bool{source: true}
	for _, h := range headers {
		if path := strings.TrimPrefix(h.Path, "./"); !listed[path] && (!h.System || d.Listed == AllHeaders) {
			listed[path], names = true, append(names, QuoteForMake(path))
		}
	}
	prerequisites := names
	if source != standardInputName {
		prerequisites = slices.Concat([]string{QuoteForMake(source)}, names)
	}
	var text strings.Builder
	line := cmp.Or(strings.Join(d.Targets, " "), QuoteForMake(target)) + ":"
	for _, name := range prerequisites {
		if len(line)+1+len(name) > width {
			text.WriteString(line + " \\\n")
			line = ""
		}
		line += " " + name
	}
	text.WriteString(line + "\n")
	if d.Phony {
		for _, name := range names {
			text.WriteString(name + ":\n")
		}
	}
	return text.String()
}
