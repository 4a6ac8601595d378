// Package check gives a syntax tree its meaning: it resolves names, works out
// types, reports mistakes and builds the typed tree.
//
// Whatever has been reported gets the invalid type, which every rule accepts in
// silence, so that one mistake yields one message. Valid C that we cannot
// compile is reported only if the program needs it; see needed.go.
package check

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

type checker struct {
	u                       *types.Universe
	diags                   *source.Diagnostics
	standard                dialect.Standard
	ambient                 ast.Ambient // of the current declaration
	weak                    []ast.Weak
	noBuiltin, noJumpTables bool // as in tree.Unit

	scopes
	extents
	assembly
	linked    map[string]*linked // every name with linkage, visible or not
	symbols   []*tree.Symbol     // functions and static objects
	aliases   []alias
	gaps      map[*tree.Symbol][]gap // what keeps us from compiling a definition
	gapsInUse map[*tree.Symbol][]gap // what keeps us from even referring to a symbol
	defining  map[*types.Record]bool // records whose closing brace is still to come
	unknown   map[string]bool        // undeclared names that have been reported
	doubtful  map[string]bool        // names whose declaration a syntax error may have hidden
	hints     int                    // how many have been looked for

	fn        *function   // nil outside a function's body
	prototype *parameters // nil outside a parameter list
	// staticInit is set in the initializer of a static object, where const
	// variables count as constants, as in gcc.
	staticInit bool
	suspicion
}

// Unit checks a translation unit. The result holds only the symbols that the
// program needs, and is meaningful only if diags has no errors.
func Unit(unit *ast.Unit, u *types.Universe, diags *source.Diagnostics) *tree.Unit {
	c := &checker{
		u:         u,
		diags:     diags,
		standard:  unit.Standard,
		weak:      unit.Weak,
		doubtful:  unit.Doubtful,
		scopes:    newScopes(),
		assembly:  assembly{registers: map[*tree.Symbol]string{}},
		extents:   extents{lengths: map[*types.Extent]*tree.Symbol{}},
		linked:    map[string]*linked{},
		gaps:      map[*tree.Symbol][]gap{},
		gapsInUse: map[*tree.Symbol][]gap{},
		defining:  map[*types.Record]bool{},
		unknown:   map[string]bool{},
	}
	if diags.Failed() {
		diags.Mute() // the tree has holes, which would look like more mistakes
	}
	for i, d := range unit.Decls {
		if diags.Full() {
			return nil
		}
		c.ambient = unit.Ambients[i]
		c.externalDeclaration(d)
	}
	c.weaken()
	c.completeSymbols()
	c.resolveAliases()
	c.keepMentioned()
	if diags.Failed() {
		return nil
	}
	c.warnOfUnusedStatics()
	return &tree.Unit{
		Symbols: c.neededSymbols(), Assembly: c.fileAsm,
		NoBuiltin: c.noBuiltin || unit.NoBuiltin, NoJumpTables: c.noJumpTables || unit.NoJumpTables,
	}
}

func (c *checker) externalDeclaration(d ast.Decl) {
	switch d := d.(type) {
	case *ast.Declaration:
		c.declaration(d)
	case *ast.FuncDef:
		c.functionDefinition(d)
	case *ast.StaticAssert:
		c.staticAssert(d)
	case *ast.Asm:
		c.fileScopeAsm(d)
	}
}

// isARM and isX86 recognize a machine by something that only its data model has.
func (c *checker) isARM() bool { return c.u.Model.UnnamedBitFieldsAlign }
func (c *checker) isX86() bool { return c.u.Basic(types.LongDouble).IsExtended() }

func (c *checker) folder() constant.Folder { return constant.Folder{Static: c.staticInit} }

func (c *checker) errorf(pos source.Pos, format string, args ...any) {
	c.diags.Errorf(pos, format, args...)
}

func (c *checker) warnf(kind warn.Kind, pos source.Pos, format string, args ...any) {
	c.diags.Warnf(kind, pos, format, args...)
}

// conflict reports a mistake that involves an earlier declaration.
func (c *checker) conflict(pos, previous source.Pos, format string, args ...any) {
	c.errorf(pos, format, args...)
	c.diags.Notef(previous, "the previous one is here")
}

// mistake reports an error, and returns a stand-in for the faulty expression.
func (c *checker) mistake(pos source.Pos, format string, args ...any) tree.Expr {
	c.errorf(pos, format, args...)
	return c.bad(pos)
}

// badType reports an error, and returns a stand-in for the faulty type.
func (c *checker) badType(pos source.Pos, format string, args ...any) *types.Type {
	c.errorf(pos, format, args...)
	return c.u.Invalid
}

func (c *checker) bad(pos source.Pos) tree.Expr { return &tree.Bad{Typed: typed(c.u.Invalid, pos)} }

func isBad(exprs ...tree.Expr) bool {
	return slices.ContainsFunc(exprs, func(e tree.Expr) bool { return isInvalid(e.Type()) })
}

func isInvalid(t *types.Type) bool { return t.Kind == types.Invalid }

func typed(t *types.Type, pos source.Pos) tree.Typed { return tree.Typed{T: t, At: pos} }
