// Package sroa keeps local variables in registers instead of in memory. It
// takes structs, unions and arrays apart into the pieces that are accessed:
//
//	struct P q = *p; return q.x + q.y;   =>   return p->x + p->y;
//
// Legality: every use of the slot's address is a load, a store, a copy or a
// fill at a constant offset inside it, and none is volatile, so nothing else
// can see the memory. Accesses that overlap share one variable, from which
// shifts and masks take their parts.
//
// Profitability: a variable that is spilled later costs what the slot did.
// Bytes that are only copied in bulk stay in memory unless they are few.
//
// Phis are placed as by Cytron and others, and only where the variable is live.
package sroa

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves the flow graph alone.
var Pass = pass.Def{Name: "sroa", Run: run}

// maxRounds bounds the depth of pointers to local pointers that is resolved.
const maxRounds = 4

func run(c *pass.Context, f *ir.Func) {
	if len(f.Slots) == 0 || f.CallsReturnsTwice() {
		return
	}
	for range maxRounds {
		splitBulkAccesses(c, f)
		p := newPromoter(c, f)
		if !p.promote() || !p.freedAddress {
			return
		}
	}
}

// localAddresses returns the addresses of the local slots that are in use.
func localAddresses(f *ir.Func) []*ir.Value {
	var addresses []*ir.Value
	for _, leaf := range f.Leaves() {
		if alias.IsLocal(leaf) && leaf.NumUses() > 0 {
			addresses = append(addresses, leaf)
		}
	}
	return addresses
}
