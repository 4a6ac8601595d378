package x86

import (
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/middle/ir"
)

func (c *cpu) native(v *ir.Value) bool {
	switch v.Op {
	case ir.Popcount:
		return false
	case ir.Copy, ir.Fill:
		return isInline(v)
	case ir.Select:
		return !v.Type.IsFloat() || extreme(v) != nil
	}
	return true
}

func (c *cpu) custom(l *legalizer.Legalizer, v *ir.Value) bool {
	switch {
	case v.Op == ir.VaStart && c.is64():
		lowerVaStart(l, v)
	case v.Op == ir.VaArg && c.is64():
		lowerVaArg(v)
	default:
		return lowerExtended(l, v)
	}
	return true
}
