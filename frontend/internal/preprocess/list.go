package preprocess

import (
	"maps"
	"slices"
	"strings"
)

// A Header is a file that a translation unit has read.
type Header struct {
	Path   string
	System bool
}

// noteHeader tells Config.Included of the file that has just been entered.
func (p *preprocessor) noteHeader() {
	if h := p.in.header; p.config.Included != nil && !strings.HasPrefix(h.path, builtinDir+"/") {
		p.config.Included(Header{h.path, p.in.file.System})
	}
}

// noteMacros tells Config.Defined of the macros that are left at the end.
func (p *preprocessor) noteMacros() {
	if p.config.Defined == nil {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(p.macros)) {
		if m := p.macros[name]; m != nil && m.compute == nil {
			p.config.Defined(m.definition())
		}
	}
}

// definition returns the directive that defines m.
func (m *macro) definition() string {
	head := m.name
	if m.function {
		params := make([]string, len(m.params))
		for name, i := range m.params {
			params[i] = name
		}
		if last := len(params) - 1; m.variadic {
			params[last] = strings.TrimPrefix(params[last], vaArgs) + "..."
		}
		head += "(" + strings.Join(params, ",") + ")"
	}
	return "#define " + head + " " + spell(m.body)
}
