package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// linked is what the declarations of a name with linkage have said so far.
type linked struct {
	sym *tree.Symbol
	// assumed means that the program has used the function without declaring it.
	assumed bool
	// These decide whether an inline definition is also the external one: the
	// first under the rules of C99, the second under those of gnu_inline.
	externOrNotInline, inlineNotExtern bool
	definedExternInline                bool
}

// An alias makes sym another name for the symbol called target.
type alias struct {
	sym    *tree.Symbol
	target string
	pos    source.Pos
}

// declareLinked declares a function, or an object that has linkage.
func (c *checker) declareLinked(d declared, isDefinition bool) *linked {
	isFunction := d.typ.Kind == types.Function
	switch {
	case d.storage == ast.Auto || d.storage == ast.Register:
		c.errorf(d.pos, "'%s' cannot be '%v'; only local variables can", d.name, d.storage)
	case d.storage == ast.Static && !c.atFileScope():
		c.errorf(d.pos, "a function declared in a block cannot be 'static'")
	}
	l := c.linked[d.name]
	if l == nil {
		l = c.newLinked(d.name, d.typ, d.pos)
		if d.storage == ast.Static {
			l.sym.Linkage = tree.Internal
		}
	} else if !c.redeclare(l, d) {
		// Go on with a twin, so that later uses see the type that was meant.
		l = &linked{sym: &tree.Symbol{Name: d.name, Pos: d.pos, Type: d.typ, Linkage: tree.External}}
		c.linked[d.name] = l
		c.bind(&binding{name: ordinary(d.name), pos: d.pos, sym: l.sym})
	}
	if old := c.inThisScope(ordinary(d.name)); old == nil || old.sym != l.sym {
		c.declare(&binding{name: ordinary(d.name), pos: d.pos, sym: l.sym})
	}
	c.mergeAttributes(l, d)
	if isFunction && c.atFileScope() {
		inline, extern := d.attrs.Has(tree.Inline), d.storage == ast.Extern
		l.externOrNotInline = l.externOrNotInline || extern || !inline
		l.inlineNotExtern = l.inlineNotExtern || inline && !extern
		if isDefinition {
			c.noteDefinition(l, d)
		}
	}
	return l
}

func (c *checker) noteDefinition(l *linked, d declared) {
	externInline := d.storage == ast.Extern && d.attrs.Has(tree.Inline)
	replaceable := l.definedExternInline && l.sym.Has(tree.GNUInline) && !externInline
	if l.sym.Defined && !replaceable {
		c.conflict(d.pos, l.sym.Pos, "redefinition of '%s'", d.name)
	}
	if !l.sym.Has(tree.ARM | tree.Thumb) {
		l.sym.Flags |= instructionSets[c.ambient.Target]
	}
	if c.ambient.Level == "0" {
		l.sym.Flags |= tree.Unoptimized
	}
	l.sym.Defined, l.sym.Pos, l.definedExternInline = true, d.pos, externInline
}

func (c *checker) newLinked(name string, t *types.Type, pos source.Pos) *linked {
	l := &linked{sym: &tree.Symbol{Name: name, Pos: pos, Type: t, Linkage: tree.External, Ambient: tree.Visibility(c.ambient.Visibility)}}
	if t.Kind == types.Function && returnsTwice(name) {
		l.sym.Flags |= tree.ReturnsTwice
	}
	if slices.ContainsFunc(c.weak, func(w ast.Weak) bool { return w.Name == name }) {
		l.sym.Flags |= tree.Weak
	}
	c.linked[name] = l
	c.symbols = append(c.symbols, l.sym)
	return l
}

// returnsTwice recognizes the functions that headers do not trouble to mark.
func returnsTwice(name string) bool {
	return slices.Contains([]string{"setjmp", "sigsetjmp", "vfork", "getcontext"}, strings.TrimLeft(name, "_"))
}

// redeclare merges d with earlier declarations, and reports whether they agree.
func (c *checker) redeclare(l *linked, d declared) bool {
	sym, isFunction := l.sym, d.typ.Kind == types.Function
	if isInvalid(sym.Type) || isInvalid(d.typ) {
		return false
	}
	if l.assumed && isFunction && (sym.Type.Prototype || d.typ.Elem.Kind == types.Void) {
		sym.Type = d.typ // as in gcc, the program's word overrules ours
	}
	switch {
	case !types.Compatible(sym.Type, d.typ):
		c.conflict(d.pos, sym.Pos, "conflicting types for '%s': %s, but earlier %s", d.name, d.typ.Quoted(), sym.Type.Quoted())
	case d.storage == ast.Static && sym.Linkage == tree.External:
		c.conflict(d.pos, sym.Pos, "static declaration of '%s' follows a non-static one", d.name)
	case d.storage == ast.NoStorage && !isFunction && sym.Linkage == tree.Internal:
		c.conflict(d.pos, sym.Pos, "non-static declaration of '%s' follows a static one", d.name)
	default:
		sym.Type, l.assumed = types.Composite(sym.Type, d.typ), false
		if align := d.typ.PreferredAlign(); align > sym.Type.PreferredAlign() {
			sym.Type = sym.Type.Aligned(align)
		}
		return true
	}
	return false
}

func (c *checker) mergeAttributes(l *linked, d declared) {
	sym, a := l.sym, d.attrs
	if a.Section != "" && sym.Section != "" && a.Section != sym.Section {
		c.conflict(d.pos, sym.Pos, "'%s' is declared in two different sections", d.name)
	}
	if a.Has(tree.Weak) && sym.Linkage == tree.Internal {
		c.errorf(d.pos, "'%s' cannot be both static and weak", d.name)
	}
	sym.Flags |= a.Flags
	sym.MinAlign = max(sym.MinAlign, a.MinAlign)
	sym.Section = cmp.Or(a.Section, sym.Section)
	if a.Visibility != "" && sym.Visibility != "" && a.Visibility != sym.Visibility {
		c.conflict(d.pos, sym.Pos, "'%s' is declared with two different visibilities", d.name)
	}
	sym.Visibility = cmp.Or(a.Visibility, sym.Visibility)
	sym.CallError, sym.CallWarning = cmp.Or(a.CallError, sym.CallError), cmp.Or(a.CallWarning, sym.CallWarning)
	sym.Format = cmp.Or(a.Format, sym.Format)
	if a.Priority != 0 && sym.Priority != 0 && a.Priority != sym.Priority {
		a.gap = twoPriorities(d.pos)
	}
	sym.Priority = cmp.Or(a.Priority, sym.Priority)
	if a.gap != nil {
		c.gapsInUse[sym] = append(c.gapsInUse[sym], *a.gap)
	}
	if a.alias != "" {
		c.aliases = append(c.aliases, alias{sym, a.alias, d.pos})
	}
}

func (c *checker) setAsmName(sym *tree.Symbol, label *ast.StringLit) {
	if label == nil {
		return
	}
	name := c.assemblerName(label)
	if sym.AsmName != "" && sym.AsmName != name {
		c.conflict(label.Pos(), sym.Pos, "conflicting asm labels for '%s'", sym.Name)
	}
	sym.AsmName = name
}

// weaken obeys #pragma weak, which may come before the declaration or stand for one.
func (c *checker) weaken() {
	for _, w := range c.weak {
		l := c.linked[w.Name]
		if l == nil && w.Target != "" {
			t := c.u.Invalid
			if target := c.linked[w.Target]; target != nil {
				t = target.sym.Type
			}
			l = c.newLinked(w.Name, t, w.Pos())
		}
		if l != nil {
			c.mergeAttributes(l, declared{name: w.Name, pos: w.Pos(), attrs: attributes{Traits: tree.Traits{Flags: tree.Weak}, alias: w.Target}})
		}
	}
}

// completeSymbols settles what only the end of the unit can tell.
func (c *checker) completeSymbols() {
	for _, sym := range c.symbols {
		if !sym.Defined || sym.Linkage == tree.NoLinkage {
			continue
		}
		c.checkHandler(sym)
		if sym.Type.Kind == types.Function {
			sym.InlineOnly = c.linked[sym.Name].isInlineOnly()
			continue
		}
		if isOpenArray(sym.Type) {
			c.warnf(warn.OddDeclaration, sym.Pos, "array '%s' is assumed to have one element", sym.Name)
			sym.Type = types.ArrayOf(sym.Type.Elem, 1)
		}
		c.requireComplete(sym)
	}
}

// isInlineOnly reports whether the function's definition leaves the external one to another unit.
func (l *linked) isInlineOnly() bool {
	switch {
	case l.sym.Linkage != tree.External:
		return false
	case l.sym.Has(tree.GNUInline):
		return l.definedExternInline && !l.inlineNotExtern
	}
	return !l.externOrNotInline
}

// resolveAliases points each alias at the definition that it finally names.
func (c *checker) resolveAliases() {
	if len(c.aliases) == 0 {
		return
	}
	byLinkName := map[string]*tree.Symbol{}
	for _, sym := range c.symbols {
		if sym.Defined && !sym.InlineOnly && sym.Linkage != tree.NoLinkage {
			byLinkName[sym.LinkName()] = sym
		}
	}
	targets := map[string]string{}
	for _, a := range c.aliases {
		targets[a.sym.LinkName()] = a.target
	}
	for _, a := range c.aliases {
		name := a.target
		for steps := 0; targets[name] != "" && steps < len(targets); steps++ { // aliases may form a circle
			name = targets[name]
		}
		target := byLinkName[name]
		switch {
		case a.sym.Defined:
			c.errorf(a.pos, "'%s' is both defined and an alias", a.sym.Name)
		case target == nil && c.doubtful[a.target]:
		case target == nil:
			c.errorf(a.pos, "'%s' is an alias of '%s', which this file does not define", a.sym.Name, a.target)
		case (target.Func != nil) != (a.sym.Type.Kind == types.Function):
			c.errorf(a.pos, "a function and a variable cannot be aliases of each other")
		default:
			a.sym.Alias = target
			target.Flags |= tree.Referenced
		}
	}
}
