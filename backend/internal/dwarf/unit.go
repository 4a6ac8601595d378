package dwarf

import (
	"cmp"
	"debug/dwarf"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/middle/ir"
	"github.com/hoistcc/hoist/middle/ir/debug"
)

const (
	languageC99 = 0x0c

	opAddress      = 0x03
	opFrameOffset  = 0x91
	opFrameAddress = 0x9c
)

type unitWriter struct {
	entryWriter
	module *ir.Module
	word   string // the directive for an address

	types   []*debug.Type // in order of first mention
	numbers map[*debug.Type]int
	ranges  [][][2]string
}

// Write describes a module, which was compiled from source in the folder dir.
func Write(w *gas.Writer, m *ir.Module, functions []*Function, source, dir string) {
	u := &unitWriter{
		entryWriter: entryWriter{Writer: w, codes: map[string]int{}},
		module:      m, word: fmt.Sprintf(".%dbyte", m.Model.PointerSize), numbers: map[*debug.Type]int{},
	}
	var code [][2]string
	for _, f := range functions {
		code = append(code, [2]string{f.start, f.end})
	}
	u.section("info")
	u.Line(".4byte\t.Ldebug_end-.-4\n\t.2byte\t4\n\t.4byte\t.Ldebug_abbrev\n\t.byte\t%d", m.Model.PointerSize)
	u.entry(dwarf.TagCompileUnit, func() { u.contents(functions) },
		text(dwarf.AttrProducer, "hoist"), number(dwarf.AttrLanguage, languageC99), text(dwarf.AttrName, source), text(dwarf.AttrCompDir, dir),
		u.address(dwarf.AttrLowpc, "0"), u.extent(code), attribute{dwarf.AttrStmtList, formOffset, ".4byte\t.Ldebug_line"})
	u.Define(".Ldebug_end")
	u.writeAbbreviations()
	u.section("ranges")
	for i, list := range u.ranges {
		u.Define(fmt.Sprint(".Ldebug_range", i))
		for _, pair := range append(list, [2]string{"0", "0"}) {
			u.Line("%s\t%s, %s", u.word, pair[0], pair[1])
		}
	}
	u.section("line")
}

func (u *unitWriter) contents(functions []*Function) {
	for _, s := range u.module.Symbols {
		if s.Debug != nil && s.Data != nil {
			u.variable(dwarf.TagVariable, s.Debug, u.static(s.Name), flag(dwarf.AttrExternal, s.Linkage != ir.Internal))
		}
	}
	for _, f := range functions {
		u.function(f)
	}
	for i := 0; i < len(u.types); i++ { // a type may mention others
		u.Define(fmt.Sprint(".Ldebug_type", i))
		u.typeEntry(u.types[i])
	}
}

func (u *unitWriter) address(name dwarf.Attr, label string) attribute {
	return attribute{name, formAddress, u.word + "\t" + label}
}

func (u *unitWriter) extent(ranges [][2]string) attribute {
	u.ranges = append(u.ranges, ranges)
	return attribute{dwarf.AttrRanges, formOffset, fmt.Sprint(".4byte\t.Ldebug_range", len(u.ranges)-1)}
}

// static returns the location of a symbol, unless it has been optimized away.
func (u *unitWriter) static(name string) attribute {
	s := u.module.Lookup(name)
	if s == nil || s.Data == nil || s.ThreadLocal {
		return attribute{}
	}
	return attribute{dwarf.AttrLocation, formExpression,
		fmt.Sprintf(".byte\t%d, %d\n\t%s\t%s", 1+u.module.Model.PointerSize, opAddress, u.word, gas.Name(s))}
}

func inFrame(offset int64) attribute {
	length := 1
	for rest := offset >> 6; rest != 0 && rest != -1; rest >>= 7 {
		length++
	}
	return attribute{dwarf.AttrLocation, formExpression, fmt.Sprintf(".byte\t%d, %d\n\t.sleb128\t%d", 1+length, opFrameOffset, offset)}
}

func (u *unitWriter) declaration(v *debug.Variable) []attribute {
	return []attribute{text(dwarf.AttrName, v.Name), number(dwarf.AttrDeclFile, int64(u.Files[v.File])), number(dwarf.AttrDeclLine, int64(v.Line))}
}

func (u *unitWriter) variable(tag dwarf.Tag, v *debug.Variable, more ...attribute) {
	u.entry(tag, nil, slices.Concat(u.declaration(v), more, []attribute{u.typeOf(v.Type)})...)
}

func (u *unitWriter) function(f *Function) {
	v := cmp.Or(f.sym.Debug, &debug.Variable{Name: f.sym.Name, Type: &debug.Type{}}) // passes make functions too
	u.entry(dwarf.TagSubprogram, func() { u.locals(f, v) }, append(u.declaration(v),
		flag(dwarf.AttrExternal, f.sym.Linkage != ir.Internal), flag(dwarf.AttrPrototyped, true), u.typeOf(v.Type.Of),
		u.address(dwarf.AttrLowpc, f.start), attribute{dwarf.AttrHighpc, formData4, ".4byte\t" + f.end + "-" + f.start},
		attribute{dwarf.AttrFrameBase, formExpression, fmt.Sprint(".byte\t1, ", opFrameAddress)})...)
}

func (u *unitWriter) local(tag dwarf.Tag, f *Function, v *debug.Variable) {
	location := u.static(v.Symbol)
	if offset, ok := f.places[v]; ok {
		location = inFrame(offset)
	}
	u.variable(tag, v, location)
}

// locals gives a scope of its own only to a variable whose name has another meaning nearby.
func (u *unitWriter) locals(f *Function, function *debug.Variable) {
	meanings := map[string]int{}
	for _, v := range slices.Concat(function.Params, function.Locals) {
		meanings[v.Name]++
	}
	for _, v := range function.Params {
		u.local(dwarf.TagFormalParameter, f, v)
	}
	var scoped []*debug.Variable
	for _, v := range function.Locals {
		if meanings[v.Name] == 1 && u.module.Lookup(v.Name) == nil {
			u.local(dwarf.TagVariable, f, v)
		} else if f.extent(v) != nil {
			scoped = append(scoped, v)
		}
	}
	slices.SortStableFunc(scoped, func(a, b *debug.Variable) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(b.LastLine, a.LastLine))
	})
	for len(scoped) > 0 {
		scoped = u.scope(f, scoped)
	}
}

// scope writes the scope of the first variable, with those inside it, and returns the rest.
func (u *unitWriter) scope(f *Function, variables []*debug.Variable) []*debug.Variable {
	v, rest := variables[0], variables[1:]
	u.entry(dwarf.TagLexDwarfBlock, func() {
		u.local(dwarf.TagVariable, f, v)
		for len(rest) > 0 && rest[0].LastLine <= v.LastLine {
			rest = u.scope(f, rest)
		}
	}, u.extent(f.extent(v)))
	return rest
}
