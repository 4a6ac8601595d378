package lower

import (
	"cmp"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// describe tells sym what passes must know of s.
func (u *unit) describe(sym *ir.Symbol, s *tree.Symbol, defined bool) {
	switch {
	case (defined || s.Alias != nil) && s.Linkage != tree.External:
		sym.Linkage = ir.Internal
	case s.Has(tree.Weak):
		sym.Linkage = ir.Weak
	case defined && s.InlineOnly:
		sym.Linkage = ir.InlineOnly
	}
	if defined && !s.InlineOnly {
		sym.Used, sym.Section = s.IsKept(), s.Section
	}
	if sym.IsFunc {
		u.describeFunction(sym, s)
		return
	}
	sym.ReadOnly = s.Type.Is(types.Const) && !s.Type.Holds(types.Volatile)
	sym.Align, sym.ThreadLocal = max(sym.Align, s.Align()), s.Has(tree.ThreadLocal)
	switch {
	case defined:
		sym.Size = objectSize(s)
		sym.Align = max(sym.Align, u.staticAlign(s))
	case s.Type.IsComplete() && !isOpenEnded(s.Type):
		sym.Size = max(sym.Size, s.Type.Size())
	}
}

func (u *unit) describeFunction(sym *ir.Symbol, s *tree.Symbol) {
	for _, attribute := range [...]struct {
		flag   tree.Flags
		traits ir.Traits
	}{
		{tree.Inline, ir.InlineHint}, {tree.NoInline, ir.NoInline}, {tree.AlwaysInline, ir.AlwaysInline},
		{tree.NoReturn, ir.NoReturn}, {tree.ReturnsTwice, ir.ReturnsTwice},
		{tree.Const, ir.ConstFunc}, {tree.Pure, ir.PureFunc}, {tree.Cold, ir.Cold}, {tree.NoStackProtector, ir.NoCanary},
	} {
		if s.Has(attribute.flag) {
			sym.Traits |= attribute.traits
		}
	}
	if s.Has(tree.Unoptimized) && !s.Has(tree.AlwaysInline) {
		sym.Traits |= ir.NoInline
	}
	sym.Traits |= u.libraryTraits(s)
	if sym.Traits&(ir.NoReturn|ir.ReturnsTwice) != 0 {
		sym.Traits &^= ir.ConstFunc
	}
	if s.Defined && s.Has(tree.Constructor) {
		sym.Start |= ir.Constructor
	}
	if s.Defined && s.Has(tree.Destructor) {
		sym.Start |= ir.Destructor
	}
	sym.CallError, sym.CallWarning = s.CallError, s.CallWarning
	sym.Priority, sym.Align = s.Priority, max(sym.Align, s.MinAlign)
	switch {
	case s.Has(tree.ARM):
		sym.Mode = ir.ARMMode
	case s.Has(tree.Thumb):
		sym.Mode = ir.ThumbMode
	}
}

// describePlacement tells sym what the linker and the machine must know of s.
func (u *unit) describePlacement(sym *ir.Symbol, s *tree.Symbol, defined bool) {
	switch asked := cmp.Or(s.Visibility, s.Ambient); {
	case sym.Linkage == ir.Internal:
	case asked == tree.Hidden:
		sym.Visibility = ir.Hidden
	case asked == tree.Protected:
		sym.Visibility = ir.Protected
	case asked == "" && (defined && !s.InlineOnly || s.Alias != nil):
		sym.Visibility = u.Visibility
	}
	tentative := defined && !sym.IsFunc && s.Init == nil && sym.Linkage == ir.External && s.Section == ""
	if tentative && (u.Common || s.Has(tree.Common)) && !s.Has(tree.NoCommon|tree.ThreadLocal) {
		sym.Linkage, sym.Common = ir.Weak, true
	}
	switch {
	case s.Has(tree.LongCall):
		sym.Distance = ir.Far
	case s.Has(tree.ShortCall):
		sym.Distance = ir.Near
	}
	switch {
	case !defined:
	case s.Has(tree.Naked):
		sym.Entry, sym.Opaque = ir.Naked, true
	case s.Has(tree.Interrupt): // the processor enters a handler in ARM state
		sym.Entry, sym.Opaque, sym.Mode = ir.Interrupt, true, ir.ARMMode
	case s.Has(tree.SoftwareInterrupt):
		sym.Entry, sym.Opaque, sym.Mode = ir.Trap, true, ir.ARMMode
	}
}
