package dwarf

import (
	"debug/dwarf"
	"fmt"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/gas"
)

// The forms of attributes that are used here.
const (
	formAddress    = 0x01
	formData4      = 0x06
	formString     = 0x08
	formSigned     = 0x0d
	formUnsigned   = 0x0f
	formReference  = 0x13
	formOffset     = 0x17
	formExpression = 0x18
	formPresent    = 0x19
)

// An attribute has a directive that writes its value, unless its form needs none.
type attribute struct {
	name      dwarf.Attr
	form      int
	directive string
}

func text(name dwarf.Attr, s string) attribute {
	if s == "" {
		return attribute{}
	}
	return attribute{name, formString, ".asciz\t" + gas.Quoted(s)}
}

func number(name dwarf.Attr, n int64) attribute {
	if n < 0 {
		return attribute{name, formSigned, fmt.Sprint(".sleb128\t", n)}
	}
	return attribute{name, formUnsigned, fmt.Sprint(".uleb128\t", n)}
}

func flag(name dwarf.Attr, set bool) attribute {
	if !set {
		return attribute{}
	}
	return attribute{name: name, form: formPresent}
}

// An entryWriter writes a tree of entries, and collects the abbreviations that they need.
type entryWriter struct {
	*gas.Writer
	abbreviations []string // each as the operands of a .uleb128, without its code
	codes         map[string]int
}

// entry writes an entry, without its zero attributes. Unless children is nil, it writes those.
func (e *entryWriter) entry(tag dwarf.Tag, children func(), attributes ...attribute) {
	var shape strings.Builder
	fmt.Fprintf(&shape, "%d, %d", tag, map[bool]int{true: 1}[children != nil])
	for _, a := range attributes {
		if a.name != 0 {
			fmt.Fprintf(&shape, ", %d, %d", a.name, a.form)
		}
	}
	if e.codes[shape.String()] == 0 {
		e.abbreviations = append(e.abbreviations, shape.String())
		e.codes[shape.String()] = len(e.abbreviations)
	}
	e.Line(".uleb128\t%d", e.codes[shape.String()])
	for _, a := range attributes {
		if a.directive != "" {
			e.Line("%s", a.directive)
		}
	}
	if children != nil {
		children()
		e.Line(".byte\t0")
	}
}

func (e *entryWriter) writeAbbreviations() {
	e.section("abbrev")
	for i, shape := range e.abbreviations {
		e.Line(".uleb128\t%d, %s, 0, 0", i+1, shape)
	}
	e.Line(".byte\t0")
}

// section opens a section, and labels this file's part of it.
func (e *entryWriter) section(name string) {
	e.Line(`.section	.debug_%s,"",%%progbits`, name)
	e.Define(".Ldebug_" + name)
}
