// Package lower turns the typed tree into IR.
//
// Every automatic variable lives in a slot, and the middle end builds SSA form
// from those. Only what the unit exports is lowered, and what its live code and
// its data refer to. The checker has refused all that the IR cannot express.
package lower

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// Options choose the target and the dialect.
type Options struct {
	Model            ir.DataModel
	WrapSigned       bool // signed overflow wraps
	NoStrictAliasing bool // accesses of any two types may overlap
	NoBuiltin        bool // the C library's function names mean nothing special
	NoJumpTables     bool
	Common           bool          // tentative definitions may repeat in other units
	Visibility       ir.Visibility // of the definitions that ask for none
	BoundsCheck      bool          // subscripts of arrays of known size are checked
	Debug            bool          // variables and types are described

	RenameFile func(path string) string // if not nil, for the messages of BoundsCheck
}

// A unit is the state that the functions of a translation unit share.
type unit struct {
	Options
	module *ir.Module
	diags  *source.Diagnostics

	symbols   map[*tree.Symbol]*ir.Symbol
	pending   []*tree.Symbol // referred to, with a definition that is not lowered yet
	namesakes map[string]int // how many symbols have each assembler name
	literals  map[string]*ir.Symbol
	recordIDs map[*types.Record]uint32
	shapes    map[*types.Record]*ir.Shape
	numLocal  int
	described describer

	onBadIndex *ir.Symbol // nil until a subscript is checked
	ownsWrite  bool       // the name write is not the library's here
}

// Unit lowers a unit that has no errors. The result is meaningless if it
// reports any to diags.
func Unit(checked *tree.Unit, opts Options, diags *source.Diagnostics) *ir.Module {
	u := &unit{
		Options:   opts,
		module:    &ir.Module{Model: opts.Model, NoBuiltin: opts.NoBuiltin || checked.NoBuiltin, NoJumpTables: opts.NoJumpTables || checked.NoJumpTables},
		diags:     diags,
		symbols:   map[*tree.Symbol]*ir.Symbol{},
		namesakes: map[string]int{},
		literals:  map[string]*ir.Symbol{},
		recordIDs: map[*types.Record]uint32{},
		shapes:    map[*types.Record]*ir.Shape{},
	}
	if len(checked.Assembly) > 0 { // one text, since a statement goes on in the section and the state that the last left
		u.module.Assembly = []string{strings.Join(checked.Assembly, "\n")}
	}
	for _, s := range checked.Symbols {
		if s.Linkage != tree.NoLinkage {
			u.namesakes[s.LinkName()]++
			u.ownsWrite = u.ownsWrite || s.LinkName() == "write" && (s.Defined || s.Type.Kind != types.Function)
		}
	}
	for _, s := range checked.Symbols {
		if s.IsRoot() {
			u.symbol(s)
		}
	}
	for i := 0; i < len(u.pending); i++ {
		u.define(u.pending[i])
	}
	u.restoreOrder(checked)
	return u.module
}

// symbol returns the IR's symbol for s, and sees to it that s gets defined.
func (u *unit) symbol(s *tree.Symbol) *ir.Symbol {
	if sym := u.symbols[s]; sym != nil {
		return sym
	}
	sym := &ir.Symbol{Name: s.LinkName(), Pos: u.diags.Files.Position(s.Pos), IsFunc: s.Type.Kind == types.Function}
	if s.Linkage == tree.NoLinkage && s.AsmName == "" {
		u.addLocal(cmp.Or(s.Name, ".Lcompound"), sym)
	} else {
		sym = u.module.Declare(sym)
	}
	u.symbols[s] = sym

	// An inline body that shares its name may call the real function by it.
	defined := s.Defined && (!s.InlineOnly || u.namesakes[sym.Name] <= 1)
	if defined {
		u.pending = append(u.pending, s)
	}
	u.describe(sym, s, defined)
	u.describePlacement(sym, s, defined)
	if s.Alias != nil {
		sym.AliasOf = u.symbol(s.Alias)
		if sym.AliasOf.Common { // which has no place yet
			sym.AliasOf.Linkage, sym.AliasOf.Common = ir.External, false
		}
		sym.AliasOf.Used = true // passes need not look through aliases to find its uses
	}
	return sym
}

// addLocal adds a symbol under a name that no C identifier has.
func (u *unit) addLocal(stem string, sym *ir.Symbol) *ir.Symbol {
	sym.Name = fmt.Sprintf("%s.%d", stem, u.numLocal)
	u.numLocal++
	return u.module.AddUnique(sym)
}

func (u *unit) define(s *tree.Symbol) {
	if s.Linkage != tree.NoLinkage {
		u.symbols[s].Debug = u.variable(s)
	}
	switch sym := u.symbols[s]; {
	case sym.Func != nil || sym.Data != nil || sym.IsFunc != (s.Func != nil):
		u.diags.Errorf(s.Pos, "the assembler name '%s' is already in use", sym.Name)
	case sym.IsFunc:
		u.lowerFunction(sym, s)
	default:
		sym.Data = u.image(partsOf(s), sym.Size)
	}
}

// restoreOrder puts the symbols in the order of the source, and literals last.
func (u *unit) restoreOrder(checked *tree.Unit) {
	rank := make(map[*ir.Symbol]int, len(u.symbols))
	for i, s := range checked.Symbols {
		if sym := u.symbols[s]; sym != nil {
			rank[sym] = math.MinInt + i
		}
	}
	slices.SortStableFunc(u.module.Symbols, func(a, b *ir.Symbol) int { return cmp.Compare(rank[a], rank[b]) })
}
