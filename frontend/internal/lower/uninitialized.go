package lower

import (
	"maps"
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/warn"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxFlowSteps bounds the search for uninitialized variables in one function.
const maxFlowSteps = 1 << 20

// A read is the load of a local variable that has no initializer.
type read struct {
	load *ir.Value
	*tree.Var
}

// noteRead remembers that load reads e, if that may be uninitialized, and returns load.
func (f *function) noteRead(e tree.Expr, load *ir.Value) *ir.Value {
	v, ok := e.(*tree.Var)
	if ok && v.Sym.Automatic && v.Sym.Init == nil && load.Op == ir.Load && !load.Mem.Volatile && f.diags.Wants(warn.Uninitialized, v.At) {
		f.reads = append(f.reads, read{load, v})
	}
	return load
}

// warnOfUninitialized reports, for each variable, a read that is wrong whatever the
// conditions mean: one that no store can precede, or that must follow from
// a branch which no store can precede. Tests that depend on each other raise no alarm.
func (f *function) warnOfUninitialized(body *ir.Func) {
	if len(f.reads) == 0 || body.CallsReturnsTwice() {
		return
	}
	var order []*tree.Symbol
	reads := map[*tree.Symbol][]read{}
	for _, r := range f.reads {
		if r.load.Block == nil || r.load.Block.Func == nil {
			continue
		}
		if reads[r.Sym] == nil {
			order = append(order, r.Sym)
		}
		reads[r.Sym] = append(reads[r.Sym], r)
	}
	search := flowSearch{entry: body.Entry()}
	for _, sym := range order {
		if !search.findStores(reads[sym][0].load.Args[0]) {
			continue
		}
		switch r, certain := search.findBadRead(reads[sym]); {
		case r == nil:
			continue
		case certain:
			f.diags.Warnf(warn.Uninitialized, r.At, "'%s' is uninitialized when it is used here", sym.Name)
		default:
			f.diags.Warnf(warn.MaybeUninitialized, r.At, "'%s' is uninitialized on some path to this use", sym.Name)
		}
		f.diags.Notef(sym.Pos, "'%s' is declared here, without a value", sym.Name)
	}
}

type blockSet map[*ir.Block]bool

// A flowSearch follows one variable at a time through a function.
type flowSearch struct {
	entry      *ir.Block
	firstStore map[*ir.Block]*ir.Value
	steps      int
}

// findStores starts on the variable at an address, and reports whether only loads and stores use that.
func (s *flowSearch) findStores(address *ir.Value) bool {
	s.firstStore = map[*ir.Block]*ir.Value{}
	for _, use := range address.Uses() {
		switch v := use.User; {
		case v.Op == ir.Store && use.Index == 0:
			if first := s.firstStore[v.Block]; first == nil || v.ID < first.ID {
				s.firstStore[v.Block] = v
			}
		case v.Op != ir.Load:
			return false
		}
	}
	return true
}

func (s *flowSearch) stores(b *ir.Block) bool { return s.firstStore[b] != nil }

// findBadRead returns a read of garbage, and whether its first run always is one.
func (s *flowSearch) findBadRead(reads []read) (_ *read, certain bool) {
	bare := s.reach([]*ir.Block{s.entry}, s.stores)
	afterAnyStore := s.reach(slices.Collect(maps.Keys(s.firstStore)), func(*ir.Block) bool { return false })
	for i, r := range reads {
		at := r.load.Block
		if !bare[at] || s.stores(at) && s.firstStore[at].ID < r.load.ID {
			continue
		}
		isRead := func(b *ir.Block) bool { return b == at }
		var afterStores []*ir.Block
		for b := range s.reach([]*ir.Block{s.entry}, isRead) {
			if s.stores(b) && b != at {
				afterStores = append(afterStores, b)
			}
		}
		stored := s.reach(afterStores, isRead)
		switch {
		case s.steps > maxFlowSteps:
			return nil, false
		case !stored[at]:
			return &reads[i], true
		case s.followsFromBranch(at, func(b *ir.Block) bool { return bare[b] && !afterAnyStore[b] }):
			return &reads[i], false
		}
	}
	return nil, false
}

// followsFromBranch reports whether, in a block of some kind, one way of a
// two-way branch must lead to the block at without a store.
func (s *flowSearch) followsFromBranch(at *ir.Block, ofKind func(*ir.Block) bool) bool {
	leading := map[*ir.Block]int{} // how many edges of each must lead there
	for work := []*ir.Block{at}; len(work) > 0; work = work[1:] {
		for _, edge := range work[0].Preds {
			b := edge.Block
			if b == at || s.stores(b) {
				continue
			}
			if b.Terminator().Op == ir.Branch && ofKind(b) {
				return true
			}
			if leading[b]++; leading[b] == len(b.Succs) {
				work = append(work, b)
			}
		}
	}
	return false
}

// reach returns the blocks that control can enter from some, if it never leaves one that stops it.
func (s *flowSearch) reach(from []*ir.Block, stops func(*ir.Block) bool) blockSet {
	seen := blockSet{}
	for work := from; len(work) > 0 && s.steps <= maxFlowSteps; work = work[1:] {
		if b := work[0]; !seen[b] {
			seen[b] = true
			s.steps++
			if !stops(b) {
				for _, edge := range b.Succs {
					work = append(work, edge.Block)
				}
			}
		}
	}
	return seen
}
