package arm7

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A literal is a word that is loaded from a pool in the code.
type literal struct {
	sym   *ir.Symbol // or nil
	value int64
}

// An Item is an instruction, or the label of a block, in a function's final order.
type Item struct {
	Instr *mir.Instr // nil for a label
	Block *mir.Block
	Size  int64 // at most
	ends  bool  // control never reaches the next item from it

	// Set by PlacePools.
	At    int64 // the distance between two items is at most that between these
	label int   // of its literal
	pool  []entry
}

type entry struct {
	literal
	label int
}

// poolOverhead allows for a jump over a pool, and for aligning it.
const poolOverhead = 4

// PlacePools puts each literal within reach bytes after its load. It prefers
// the last place that control does not run into, and otherwise jumps over a pool.
func PlacePools(items []Item, reach int64) {
	// untilGap is the most that code and literals can take from each item to the next gap.
	untilGap := make([]int64, len(items)+1)
	for i, item := range slices.Backward(items) {
		untilGap[i] = item.extent()
		if !item.ends {
			untilGap[i] += untilGap[i+1]
		}
	}
	var pool []entry
	var at, firstLoad int64
	labels := 0
	for i := range items {
		item := &items[i]
		item.At, item.pool = at, nil
		at += item.Size
		if item.loadsLiteral() {
			if len(pool) == 0 {
				firstLoad = item.At
			}
			wanted := literal{item.Instr.Sym, item.Instr.Imm}
			known := slices.IndexFunc(pool, func(e entry) bool { return e.literal == wanted })
			if known < 0 {
				known, pool = len(pool), append(pool, entry{wanted, labels})
				labels++
			}
			item.label = pool[known].label
		}
		size, last := poolOverhead+4*int64(len(pool)), i+1 == len(items)
		room := firstLoad + reach - at - size
		if len(pool) > 0 && (last || item.ends && untilGap[i+1] > room || items[i+1].extent() > room) {
			item.pool, pool = pool, nil
			at += size
		}
	}
}

func (item *Item) loadsLiteral() bool { return item.Instr != nil && item.Instr.Op == LoadLiteral }

func (item *Item) extent() int64 {
	if item.loadsLiteral() {
		return item.Size + 4
	}
	return item.Size
}

// Write writes the labels and pools among items, and has instruction write the rest.
func Write(w *gas.Writer, items []Item, instruction func(*Item)) {
	for i := range items {
		item := &items[i]
		if item.Instr != nil {
			instruction(item)
		} else if len(item.Block.Preds) > 0 {
			w.Define(w.Block(item.Block))
		}
		item.writePool(w)
	}
}

// writePool writes the pool that follows the item, if it has one.
func (item *Item) writePool(w *gas.Writer) {
	if len(item.pool) == 0 {
		return
	}
	after := w.Label('s', item.pool[0].label)
	if !item.ends {
		w.Line("b\t%s", after)
	}
	w.Line(".balign\t4")
	for _, e := range item.pool {
		w.Define(w.Label('p', e.label))
		if e.sym != nil {
			w.Line(".word\t%s", gas.Address(e.sym, e.value))
		} else {
			w.Line(".word\t%d", e.value)
		}
	}
	if !item.ends {
		w.Define(after)
	}
}

// Items lists the labels and instructions of f.
func Items(f *mir.Func, size func(*mir.Instr) int64) []Item {
	var items []Item
	for _, b := range f.Blocks {
		items = append(items, Item{Block: b})
		for _, in := range b.Instrs {
			ends := in.Op.Is(mir.Terminates) && !in.Op.Is(mir.Branches)
			items = append(items, Item{Instr: in, Block: b, Size: size(in), ends: ends})
		}
	}
	return items
}

// Verb formats the operands that both instruction sets write alike: %l, %p and %s.
func (item *Item) Verb(w *gas.Writer, out []byte, letter byte) []byte {
	switch letter {
	case 'l':
		return append(out, List(mir.RegSet(item.Instr.Imm))...)
	case 'p':
		return append(out, w.Label('p', item.label)...)
	}
	return append(out, gas.Name(item.Instr.Sym)...)
}
