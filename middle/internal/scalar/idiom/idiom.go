// Package idiom finds what C can only spell out, and what a machine does better
// in one piece: rotations, byte swaps, words that are read or written byte by
// byte, choices that are arithmetic, and loops that fill or copy.
//
// Legality: each file says why its replacement is equal.
//
// Profitability: a machine that lacks a rotation or a byte swap gets the best
// sequence for it from the back end. Accesses are widened only where the machine
// allows their alignment.
package idiom

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass finds the idioms of straight-line code.
var Pass = pass.Def{Name: "idiom", Run: run}

func run(c *pass.Context, f *ir.Func) {
	known := bits.New(f)
	for _, b := range f.Blocks {
		for v := range b.Backward() { // so that the whole of an idiom is seen before its parts
			if v.Op == ir.Or || v.Op == ir.Xor || v.Op == ir.Add {
				_ = gatherBytes(c, known, v) || findRotation(c, v)
			}
		}
		mergeStores(c, known, b)
	}
}

// replace puts what build makes in the place of v, if that is allowed.
func replace(c *pass.Context, v *ir.Value, remark string, build func(*ir.Builder) *ir.Value) bool {
	if !c.Step() {
		return false
	}
	c.Applied(v.Pos, "%s", remark)
	v.ReplaceUses(build(ir.Before(v)))
	v.RemoveIfDead()
	return true
}

func widthOf(v *ir.Value) int64 { return int64(bits.Width(v)) }
