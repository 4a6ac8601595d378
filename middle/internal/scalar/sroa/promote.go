package sroa

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A promoter builds SSA form for the variables of one function.
type promoter struct {
	c         *pass.Context
	f         *ir.Func
	variables []variable
	places    []place       // by the ID of a load or a store
	phis      [][]placedPhi // by block ID
	undo      []definition
	// freedAddress says that a variable held the address of a slot, which may
	// no longer escape.
	freedAddress bool
}

// A place is what an access touches.
type place struct {
	variable int32 // its index plus 1, or 0 if the access stays
	offset   int32
}

type placedPhi struct {
	variable *variable
	phi      *ir.Value
}

type definition struct {
	variable *variable
	value    *ir.Value
}

func newPromoter(c *pass.Context, f *ir.Func) *promoter {
	return &promoter{c: c, f: f, places: make([]place, f.NumValues())}
}

// promote reports whether it found any variable.
func (p *promoter) promote() bool {
	for _, address := range localAddresses(p.f) {
		p.addVariables(address)
	}
	if len(p.variables) == 0 {
		return false
	}
	p.findBlocks()
	p.placePhis()
	p.rename(p.f.Entry())
	return true
}

func (p *promoter) addVariables(address *ir.Value) {
	accesses, _ := accessesOf(address)
	before := len(p.variables)
	for _, piece := range piecesOf(accesses) {
		v, ok := variableFor(p.c, &p.f.Module.Model, piece)
		if !ok || !p.c.Step() {
			continue
		}
		p.variables = append(p.variables, v)
		for _, a := range piece.accesses {
			p.places[a.value.ID] = place{int32(len(p.variables)), int32(a.start - piece.start)}
		}
	}
	if n, name := len(p.variables)-before, address.Slot.Name; n > 1 && name != "" {
		p.c.Applied(accesses[0].value.Pos, "'%s' split into %d variables that can stay in registers", name, n)
	}
}

// variableOf returns the variable that v accesses, or nil.
func (p *promoter) variableOf(v *ir.Value) *variable {
	if (v.Op == ir.Load || v.Op == ir.Store) && p.places[v.ID].variable != 0 {
		return &p.variables[p.places[v.ID].variable-1]
	}
	return nil
}

func (p *promoter) findBlocks() {
	endsWith := func(list []*ir.Block, b *ir.Block) bool { return len(list) > 0 && list[len(list)-1] == b }
	for v := range p.f.Values() {
		x := p.variableOf(v)
		if x == nil || endsWith(x.stores, v.Block) {
			continue
		}
		reads := v.Op == ir.Load || p.f.Module.Model.Size(v.Mem.Type) < x.size()
		if reads && !endsWith(x.exposed, v.Block) {
			x.exposed = append(x.exposed, v.Block)
		}
		if v.Op == ir.Store {
			x.stores = append(x.stores, v.Block)
		}
	}
}

func (p *promoter) placePhis() {
	p.phis = make([][]placedPhi, p.f.NumBlocks())
	frontiers := p.f.Dominators().Frontiers()
	// Each mark holds the last variable of which it was true.
	marks := make([]struct{ stores, live, hasPhi *variable }, p.f.NumBlocks())
	var work []*ir.Block
	for i := range p.variables {
		x := &p.variables[i]
		if len(x.exposed) == 0 || len(x.stores) == 0 || len(x.stores) == 1 && x.stores[0] == p.f.Entry() {
			continue
		}
		for _, b := range x.stores {
			marks[b.ID].stores = x
		}
		for work = append(work, x.exposed...); len(work) > 0; {
			b := work[len(work)-1]
			work = work[:len(work)-1]
			marks[b.ID].live = x
			for _, e := range b.Preds {
				if m := &marks[e.Block.ID]; m.live != x && m.stores != x {
					m.live = x
					work = append(work, e.Block)
				}
			}
		}
		for work = append(work, x.stores...); len(work) > 0; {
			b := work[len(work)-1]
			work = work[:len(work)-1]
			for _, join := range frontiers[b.ID] {
				if m := &marks[join.ID]; m.live == x && m.hasPhi != x {
					m.hasPhi = x
					p.addPhi(join, x)
					work = append(work, join)
				}
			}
		}
	}
}

func (p *promoter) addPhi(b *ir.Block, x *variable) {
	phi, undefined := b.NewPhi(x.typ), p.f.Undef(x.typ)
	for range b.Preds {
		phi.AddArg(undefined)
	}
	p.phis[b.ID] = append(p.phis[b.ID], placedPhi{x, phi})
}

// rename rewrites the accesses in b and in the blocks that it dominates.
func (p *promoter) rename(b *ir.Block) {
	depth := len(p.undo)
	for _, placed := range p.phis[b.ID] {
		p.define(placed.variable, placed.phi)
	}
	for v := range b.Values() {
		if x := p.variableOf(v); x != nil {
			p.rewrite(v, x)
		}
	}
	for _, e := range b.Succs {
		for _, placed := range p.phis[e.Block.ID] {
			if value := placed.variable.current; value != nil {
				placed.phi.SetArg(e.Index, value)
			}
		}
	}
	for _, child := range p.f.Dominators().Children(b) {
		p.rename(child)
	}
	for ; len(p.undo) > depth; p.undo = p.undo[:len(p.undo)-1] {
		old := p.undo[len(p.undo)-1]
		old.variable.current = old.value
	}
}

func (p *promoter) define(x *variable, value *ir.Value) {
	p.undo = append(p.undo, definition{x, x.current})
	x.current = value
}

func (p *promoter) rewrite(v *ir.Value, x *variable) {
	a := accessor{ir.Before(v), x, int64(p.places[v.ID].offset), v.Mem.Type}
	pointer := v.Args[0]
	if v.Op == ir.Load {
		v.Replace(a.load())
	} else {
		p.freedAddress = p.freedAddress || alias.IsLocal(baseOf(v.Args[1]))
		p.define(x, a.store(v.Args[1]))
		v.Remove()
	}
	pointer.RemoveIfDead()
}
