// Package allocator gives every virtual register one of the machine's, by
// colouring the graph of the registers that are live together.
//
// A round builds that graph (graph.go), orders its nodes while it coalesces
// copies (coalesce.go, after George and Appel, "Iterated Register Coalescing"),
// and colours them optimistically (colour.go, after Briggs, Cooper and Torczon,
// "Improvements to Graph Coloring Register Allocation"). The first time that
// this fails, live ranges are cut until they fit at every point (split.go).
// Whatever still gets no colour is spilled (spill.go), and another round follows.
//
// The machine's own registers are no nodes. They narrow the set that a node may
// have, and copies to and from them are hints.
package allocator

import (
	"fmt"

	"github.com/hoistcc/hoist/backend/internal/allocator/checker"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Run allocates registers. The function must have no critical edge.
func Run(f *mir.Func, passes mir.Passes) { newAllocator(f, passes).run() }

// RunChecked is like Run, and then proves that the function computes what it did before.
func RunChecked(f *mir.Func, passes mir.Passes) error {
	before := checker.Snapshot(f)
	a := newAllocator(f, passes)
	a.edits = checker.Edits{}
	a.run()
	if err := before.Check(a.edits); err != nil {
		return fmt.Errorf("wrong register allocation: %w", err)
	}
	return nil
}

type allocator struct {
	f          *mir.Func
	m          *mir.Machine
	optimizing bool
	forSize    bool

	usable      mir.RegSet           // may be allocated
	spare       mir.RegSet           // of those, the ones that only serve as spill space
	regs        []regInfo            // by register
	plainAccess map[*mir.Opcode]bool // the opcodes that spill code has used
	edits       checker.Edits
}

type regInfo struct {
	role role
	home *home // once it is spilled, and so no longer mentioned
	// retreat is the home of the value that this register holds a part of the
	// life of. Should it be spilled as well, it needs no other.
	retreat *home
}

// A role says why a virtual register exists.
type role uint8

const (
	ordinary role = iota
	fleeting      // carries a spilled value to or from one instruction, so it cannot be spilled
	parked        // holds a spilled value in a spare register
)

func newAllocator(f *mir.Func, passes mir.Passes) *allocator {
	m := f.Machine
	usable := mir.SetOf(m.Order...)
	return &allocator{
		f: f, m: m, optimizing: passes.Optimizing(), forSize: passes.ForSize(),
		usable: usable, spare: usable &^ (m.General | m.Float),
		regs: make([]regInfo, f.NumRegs()), plainAccess: map[*mir.Opcode]bool{},
	}
}

func (a *allocator) run() {
	a.propagateRecipes()
	a.removeUnneeded()
	if a.optimizing {
		a.raiseCopies()
	}
	a.isolateOperands()
	if a.f.ReturnsTwice {
		a.spillAcrossSetjmp()
	}
	a.assign(a.colourAll())
	if a.optimizing {
		a.reuseRegisters()
		a.hoistEdgeCode()
	}
}

// colourAll splits and spills until every node gets a colour.
func (a *allocator) colourAll() *graph {
	maySplit := a.optimizing
	for round := 0; ; round++ {
		g := a.buildGraph()
		if len(g.crowdedOut) > 0 {
			a.spillEach(g.crowdedOut)
			continue
		}
		if maySplit && g.overfull {
			a.split(g)
			maySplit = false
			continue
		}
		spilled := g.colour(g.order())
		if maySplit && len(spilled) > 0 {
			a.split(a.buildGraph())
			maySplit = false
			continue
		}
		if len(spilled) == 0 && a.optimizing && round < thriftyRounds {
			spilled = g.notWorthSaving()
		}
		if len(spilled) == 0 {
			return g
		}
		a.spillNodes(g, spilled)
	}
}

// thriftyRounds limits the rounds that may end in a spill which is not forced.
const thriftyRounds = 5

func (a *allocator) newReg(t ir.Type, r role) mir.Reg {
	a.regs = append(a.regs, regInfo{role: r})
	return a.f.NewReg(t)
}

// weight is the price of one cycle's worth of code in b.
func (a *allocator) weight(b *mir.Block) float64 {
	if a.forSize {
		return 1 + min(b.Freq, 1000)/1000
	}
	return max(b.Freq, 1e-4)
}

// bank returns the registers that an operand which holds r may usually have.
func (a *allocator) bank(r mir.Reg) mir.RegSet {
	if a.f.TypeOf(r).IsFloat() && a.m.Float != 0 {
		return a.m.Float
	}
	return a.m.General
}

func (a *allocator) size(r mir.Reg) int64 {
	return a.f.Source.Module.Model.Size(a.f.TypeOf(r).Mem())
}

// alike reports whether two virtual registers could share a register or a slot.
func (a *allocator) alike(r, s mir.Reg) bool {
	return a.bank(r) == a.bank(s) && a.size(r) == a.size(s)
}

func (a *allocator) isParked(r mir.Reg) bool { return a.regs[r].role == parked }

// isOurs reports whether the allocator decides what r holds.
func (a *allocator) isOurs(r mir.Reg) bool { return r.IsVirtual() || a.usable.Has(r) }

// isMove reports whether in is a copy that the allocator may replace.
func (a *allocator) isMove(in *mir.Instr) bool { return in.Op == mir.Copy && a.isOurs(in.Defs[0]) }

// assign puts the colours in place of the virtual registers.
func (a *allocator) assign(g *graph) {
	colourOf := func(r mir.Reg) mir.Reg { return g.nodes[g.find(r)].colour }
	a.f.Rewrite(func(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
		single := a.movesSingle(in)
		renameAll(in.Defs, colourOf)
		renameAll(in.Uses, colourOf)
		if a.isMove(in) && in.Defs[0] == in.Uses[0] {
			return out
		}
		start := len(out)
		out = append(a.tie(out, in), in)
		for _, made := range out[start:] {
			if single && made.Op == mir.Copy {
				made.Mem.Type = ir.MemF32
			}
		}
		return out
	})
}

// movesSingle reports whether in is a copy of an F32, or may need one for its tied def.
func (a *allocator) movesSingle(in *mir.Instr) bool {
	isSingle := func(r mir.Reg) bool { return r.IsVirtual() && a.f.TypeOf(r) == ir.F32 }
	return (in.Op == mir.Copy || in.Op.Tied == 1) && (isSingle(in.Defs[0]) || isSingle(in.Uses[0]))
}
