package check

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// function is the state of the function whose body is being checked.
type function struct {
	sym  *tree.Symbol
	typ  *types.Type
	name *tree.String // __func__, once it has been used

	labels      map[string]*label
	gotos       []jump
	addressed   []*label // those whose address is taken
	dispatchers []*dispatcher
	// entries counts the labels and cases so far. Code that adds none can be
	// entered only from the top.
	entries int
	locals  []*tree.Symbol
	placed  []*label // in source order
	flow
	cleanups
}

func (c *checker) functionDefinition(def *ast.FuncDef) {
	d := c.declarator(c.specifiers(def.Specs), def.Declarator)
	if d.storage == ast.Typedef {
		c.errorf(d.pos, "a function definition cannot be a typedef")
		return
	}
	if result := d.typ.Elem; result.Kind != types.Void && !result.IsComplete() {
		d.typ.Elem = c.badType(d.pos, "function '%s' returns incomplete type %s", d.name, result.Quoted())
	}
	passed := d.typ.Params
	if !d.typ.Prototype {
		d.params = c.oldStyleParameters(def)
		passed = c.oldStyleArguments(d)
	} else if len(def.OldParams) > 0 {
		c.errorf(def.OldParams[0].Pos(), "a function with a prototype cannot declare its parameters again")
	}
	sym := c.declareLinked(d, true).sym
	c.gaps[sym] = append(c.gaps[sym], d.params.gaps...)

	c.fn = &function{sym: sym, typ: d.typ, labels: map[string]*label{}}
	c.openScope()
	for _, b := range d.params.bindings {
		c.bind(b)
	}
	f := &tree.Function{Params: d.params.symbols, Passed: slices.Clone(passed), End: def.Body.End}
	f.Body = &tree.Block{Stmts: slices.Concat(c.receiveArguments(f), evaluations(d.params.lengths), c.statements(def.Body.Items))}
	f.Body.Stmts = append(f.Body.Stmts, c.endCleanups(nil)...)
	c.closeScope()
	c.checkGotos()
	c.completeEscapes()
	c.warnOfUnusedLocals(f.Params)
	for _, d := range c.fn.dispatchers {
		c.completeDispatcher(d)
	}
	c.fn = nil
	clear(c.unknown)

	if d.name == "main" && d.typ.Elem.Kind == types.Int {
		f.Body.Stmts = append(f.Body.Stmts, &tree.Return{Pos: f.End, X: c.intConstant(0, f.End)})
	}
	sym.Func = f
}

// receiveArguments returns the statements that rebuild transparent unions
// from the scalars that arrive in their place.
func (c *checker) receiveArguments(f *tree.Function) []tree.Stmt {
	var stmts []tree.Stmt
	for i, p := range f.Params {
		if !p.Type.IsComplete() {
			p.Type = c.badType(p.Pos, "parameter '%s' has incomplete type %s", p.Name, p.Type.Quoted())
		}
		if p.Type.IsTransparent() {
			f.Passed[i] = p.Type.Record.Fields[0].Type.Unqualified()
			f.Params[i] = automatic(declared{name: p.Name, pos: p.Pos, typ: f.Passed[i]})
			f.Params[i].Flags |= tree.Referenced
			p.Init = &tree.Initializer{Parts: []tree.Part{{Value: c.rvalue(variable(f.Params[i], p.Pos))}}}
			stmts = append(stmts, &tree.Initialize{Sym: p})
		}
	}
	return stmts
}

// oldStyleParameters matches a list of names with the declarations that follow it.
func (c *checker) oldStyleParameters(def *ast.FuncDef) *parameters {
	names := def.Declarator.Derived[0].(*ast.Function).Names
	params := &parameters{}
	c.prototype = params
	c.openScope()
	var described []*tree.Symbol
	for _, decl := range def.OldParams {
		s := c.specifiers(decl.Specs)
		for _, d := range decl.Declarators {
			c.forbidInitializer(d, "a parameter")
			described = append(described, c.parameter(s, d.Declarator))
		}
	}
	listed := map[*tree.Symbol]bool{}
	for _, name := range names {
		b := c.inThisScope(ordinary(name.Name))
		if b == nil || b.sym == nil || listed[b.sym] {
			sym := automatic(declared{name: name.Name, pos: name.Pos(), typ: c.u.Int})
			b = &binding{name: ordinary(name.Name), pos: name.Pos(), sym: sym}
			c.declare(b)
		}
		listed[b.sym] = true
		params.symbols = append(params.symbols, b.sym)
	}
	for _, sym := range described {
		if !listed[sym] {
			c.errorf(sym.Pos, "'%s' is not in the list of parameters", sym.Name)
		}
	}
	params.bindings, params.lengths = c.closeScope(), c.takePending(0)
	c.prototype = nil
	return params
}

// oldStyleArguments returns the types in which an old-style definition gets its
// arguments: those of an earlier prototype, which it adopts, or else promoted ones.
func (c *checker) oldStyleArguments(d declared) []*types.Type {
	passed := make([]*types.Type, len(d.params.symbols))
	for i, p := range d.params.symbols {
		passed[i] = c.u.PromoteArgument(p.Type)
	}
	earlier := c.linked[d.name]
	if earlier == nil || earlier.assumed || !earlier.sym.Type.Prototype {
		return passed
	}
	promised := earlier.sym.Type.Params
	for i, p := range d.params.symbols {
		if i < len(promised) && types.CompatibleUnqualified(p.Type, promised[i]) {
			passed[i] = promised[i]
		}
	}
	d.typ.Prototype, d.typ.Params, d.typ.Variadic = true, passed, earlier.sym.Type.Variadic
	return passed
}
