package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// declaration returns the statements that make and initialize automatic variables.
func (c *checker) declaration(decl *ast.Declaration) []tree.Stmt {
	if r, ok := decl.Specs.Type.(*ast.Record); ok && !r.Defined && len(decl.Declarators) == 0 {
		c.taggedType(recordKind(r), r.Tag, r.Pos(), true)
		return nil
	}
	if c.infersType(decl.Specs) {
		return c.inferredDeclaration(decl)
	}
	pending := len(c.pending)
	s := c.specifiers(decl.Specs)
	lengths := evaluations(c.takePending(pending))
	if len(decl.Declarators) == 0 && (s.attrs.Has(tree.Packed) || s.attrs.MinAlign != 0) {
		c.warnf(warn.Attributes, decl.Pos(), "attribute is ignored here; put it after 'struct', 'union' or 'enum'")
	}
	return append(lengths, c.declarators(s, decl.Declarators)...)
}

func (c *checker) declarators(s specifiers, list []*ast.InitDeclarator) []tree.Stmt {
	var stmts []tree.Stmt
	for _, syntax := range list {
		pending := len(c.pending)
		d := c.declarator(s, syntax.Declarator)
		stmts = append(stmts, evaluations(c.takePending(pending))...)
		c.checkVariablyModified(&d)
		c.checkThreadLocal(d)
		c.warnOfIdleAttributes(d)
		if syntax.Width != nil {
			c.errorf(syntax.Width.Pos(), "only a member can be a bit-field")
		}
		if d.attrs.Has(tree.Inline) && d.typ.Kind != types.Function {
			c.warnf(warn.OddDeclaration, d.pos, "'inline' applies only to functions")
		}
		switch {
		case d.storage == ast.Typedef:
			c.forbidInitializer(syntax, "a typedef")
			c.typedef(d)
		case d.typ.Kind == types.Function:
			c.forbidInitializer(syntax, "a function")
			c.setAsmName(c.declareLinked(d, false).sym, syntax.AsmLabel)
		case c.atFileScope() || d.storage == ast.Extern:
			c.linkedObject(d, syntax)
		case d.storage == ast.Static:
			c.staticLocal(d, syntax)
		default:
			if sym := c.local(d, syntax); sym.Type.HasVariableSize() {
				stmts = append(stmts, c.allocate(sym)...)
			} else if sym.Init != nil {
				stmts = append(stmts, &tree.Initialize{Sym: sym})
			}
		}
	}
	return stmts
}

func (c *checker) forbidInitializer(d *ast.InitDeclarator, what string) {
	if d.Init != nil {
		c.errorf(d.Init.Pos(), "%s cannot have an initializer", what)
	}
}

func (c *checker) typedef(d declared) {
	b := &binding{name: ordinary(d.name), pos: d.pos, typ: c.definedType(d).Named(d.name)}
	old := c.inThisScope(b.name)
	if old == nil || old.typ == nil {
		c.declare(b)
		return
	}
	if !types.Compatible(old.typ, b.typ) {
		c.conflict(d.pos, old.pos, "redefinition of typedef %s as %s", old.typ.Quoted(), d.typ.Quoted())
	}
	c.bind(b)
}

func (c *checker) linkedObject(d declared, syntax *ast.InitDeclarator) {
	sym := c.declareLinked(d, false).sym
	c.setAsmName(sym, syntax.AsmLabel)
	switch {
	case !c.atFileScope():
		c.forbidInitializer(syntax, "an 'extern' variable in a function")
	case syntax.Init != nil:
		if sym.Init != nil {
			c.conflict(d.pos, sym.Pos, "redefinition of '%s'", d.name)
		}
		sym.Defined, sym.Pos = true, d.pos
		c.initialize(sym, syntax.Init)
	case d.storage != ast.Extern && !sym.Defined && d.attrs.alias == "":
		sym.Defined, sym.Pos = true, d.pos
	}
}

func (c *checker) staticLocal(d declared, syntax *ast.InitDeclarator) {
	sym := &tree.Symbol{Name: d.name, Pos: d.pos, Type: d.typ, Traits: d.attrs.Traits, Defined: true}
	c.symbols = append(c.symbols, sym)
	c.addGap(sym, d.attrs.gap)
	c.setAsmName(sym, syntax.AsmLabel)
	c.defineLocal(sym, syntax.Init)
}

func (c *checker) local(d declared, syntax *ast.InitDeclarator) *tree.Symbol {
	c.postpone(d.attrs.gap)
	if d.attrs.Section != "" {
		c.errorf(d.pos, "an automatic variable cannot have a section")
	}
	sym := automatic(d)
	if syntax.AsmLabel != nil {
		c.registerVariable(sym, syntax.AsmLabel)
	}
	c.defineLocal(sym, syntax.Init)
	if d.attrs.cleanup != nil {
		c.addCleanup(sym, d.attrs.cleanup)
	}
	return sym
}

func (c *checker) defineLocal(sym *tree.Symbol, init ast.Expr) {
	c.declare(&binding{name: ordinary(sym.Name), pos: sym.Pos, sym: sym})
	c.fn.locals = append(c.fn.locals, sym)
	if init != nil {
		c.initialize(sym, init)
	}
	c.requireComplete(sym)
}

func (c *checker) requireComplete(sym *tree.Symbol) {
	switch {
	case isOpenArray(sym.Type):
		sym.Type = c.badType(sym.Pos, "array '%s' needs a size or an initializer", sym.Name)
	case !sym.Type.IsComplete():
		sym.Type = c.badType(sym.Pos, "variable '%s' has incomplete type %s", sym.Name, sym.Type.Quoted())
	}
}

func (c *checker) staticAssert(a *ast.StaticAssert) {
	n := c.integerConstant(a.Cond, "the condition of a static assertion")
	switch {
	case n == nil || n.Value != 0:
	case a.Message == nil:
		c.errorf(a.Pos(), "static assertion failed")
	default:
		c.errorf(a.Pos(), "static assertion failed: %q", c.text(a.Message))
	}
}
