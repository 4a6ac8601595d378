package middle

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Snapshot is a function just after a pass that may have changed it. Its
// values and blocks have the same names in every Snapshot.
type Snapshot struct {
	// Pass is "" for the function as it arrived, and "legalize" once the back end has rewritten it.
	Pass, Func string
	Pos        ir.Pos
	Legalized  bool
	Blocks     []SnapshotBlock
	// Remarks are those about the function since its last Snapshot, if Options.Remark is set.
	Remarks []Remark
}

// A SnapshotBlock is a block of a Snapshot.
type SnapshotBlock struct {
	Name   string
	Runs   float64 // as estimated for one call of the function
	Values []SnapshotValue
	Succs  []SnapshotEdge
}

// A SnapshotValue is an instruction of a Snapshot.
type SnapshotValue struct {
	Op   ir.Op
	Text string
	Pos  ir.Pos
}

// A SnapshotEdge is a way out of a block.
type SnapshotEdge struct {
	To   int     // an index of Snapshot.Blocks
	Runs float64 // as estimated for one call of the function
}

// watch shows funcs to Options.Watch. The pipeline is then serial, so it needs no lock.
func (p *Pipeline) watch(pass string, legalized bool, funcs ...*ir.Func) {
	if p.opts.Watch == nil {
		return
	}
	for _, f := range funcs {
		if p.names[f] == nil {
			p.names[f] = ir.NewNames()
		}
		s := Snapshot{Pass: pass, Func: f.Sym.Name, Pos: f.Sym.Pos, Legalized: legalized, Remarks: p.unwatched[f.Sym.Name]}
		delete(p.unwatched, s.Func)
		p.names[f].While(f, func() { s.Blocks = listBlocks(f) })
		p.opts.Watch(s)
	}
}

func listBlocks(f *ir.Func) []SnapshotBlock {
	freq := frequency.Estimate(f)
	index := make([]int, f.NumBlocks())
	for i, b := range f.Blocks {
		index[b.ID] = i
	}
	blocks := make([]SnapshotBlock, len(f.Blocks))
	for i, b := range f.Blocks {
		listed := SnapshotBlock{Name: b.String(), Runs: freq.Of(b)}
		for v := range b.Values() {
			listed.Values = append(listed.Values, SnapshotValue{v.Op, v.String(), v.Pos})
		}
		for n, e := range b.Succs {
			listed.Succs = append(listed.Succs, SnapshotEdge{index[e.Block.ID], freq.Edge(b, n)})
		}
		blocks[i] = listed
	}
	return blocks
}
