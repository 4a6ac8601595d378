package checker

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// pairUp turns the old and the new code of b into one run of steps.
func (p *proof) pairUp(b *mir.Block) error {
	old := p.blocks[b.ID]
	if !slices.Equal(old.succs, b.Succs) {
		return errors.New("its successors have changed")
	}
	p.starts[b.ID] = len(p.steps)
	kept := make(map[*mir.Instr]int, len(old.instrs))
	for i, in := range old.instrs {
		if !p.isTransfer(old.clones[i]) {
			kept[in] = i
		}
	}
	next := 0
	for _, in := range b.Instrs {
		err := p.checkOpcodeRules(in)
		switch at, isOld := kept[in]; {
		case err != nil:
		case !isOld:
			err = p.addTransfer(in)
		case at < next:
			err = errors.New("it is out of order")
		default:
			err = errors.Join(p.addSkipped(old.clones[next:at]), p.addOperation(b, old.clones[at], in))
			next = at + 1
		}
		if err != nil {
			return fmt.Errorf("%s: %w", p.f.Machine.Describe(in), err)
		}
	}
	if next != len(old.instrs) || b.Last() != old.instrs[next-1] {
		return errors.New("it does not end as it did")
	}
	p.ends[b.ID] = len(p.steps)
	return nil
}

func (p *proof) checkOpcodeRules(in *mir.Instr) error {
	if slices.ContainsFunc(in.Defs, mir.Reg.IsVirtual) || slices.ContainsFunc(in.Uses, mir.Reg.IsVirtual) {
		return errors.New("a virtual register is left")
	}
	for i, def := range in.Defs {
		if i < in.Op.Tied && def != in.Uses[i] {
			return fmt.Errorf("def %d is not tied to its use", i)
		}
		if slices.Contains(in.Defs[:i], def) {
			return errors.New("two defs share a register")
		}
		for j, use := range in.Uses {
			if i < len(in.Op.Apart) && in.Op.Apart[i]>>j&1 != 0 && def == use {
				return fmt.Errorf("def %d is not apart from use %d", i, j)
			}
		}
	}
	return nil
}

// addSkipped adds the old instructions that the new code does not have as they were.
func (p *proof) addSkipped(olds []*mir.Instr) error {
	for _, in := range olds {
		switch {
		case !p.isTransfer(in):
			if in.HasEffect() || slices.ContainsFunc(in.Defs, func(r mir.Reg) bool { return !r.IsVirtual() }) {
				return fmt.Errorf("%s is gone from before it", p.f.Machine.Describe(in))
			}
			for _, r := range in.Defs {
				p.addRenaming(term(r), lost)
			}
		case in.Op == mir.Copy:
			p.addRenaming(term(in.Defs[0]), term(in.Uses[0]))
		default:
			p.addRenaming(term(in.Defs[0]), p.constant(in))
		}
	}
	return nil
}

// addTransfer adds an instruction that only the new code has.
func (p *proof) addTransfer(in *mir.Instr) error {
	m, slot := p.f.Machine, in.Addr.Slot
	switch {
	case in.Op == mir.Copy && in.Defs[0] == in.Uses[0]:
		return errors.New("it copies a register to itself")
	case p.isTransfer(in) && in.Op == mir.Copy:
		p.addMove(term(in.Defs[0]), term(in.Uses[0]), widest)
		return nil
	case p.isTransfer(in):
		usual := m.General | m.Float
		if in.Op != mir.Undefined && !operandSet(in.Op.DefRegs, 0, usual).Has(in.Defs[0]) {
			return errors.New("it cannot write that register")
		}
		p.addMove(term(in.Defs[0]), p.constant(in), widest)
		return nil
	case slot != nil && slot.Spill && len(p.edits[in]) == 1 && p.edits[in][0].recipe != nil:
		return p.addStoredConstant(in, p.edits[in][0])
	case slot == nil || !slot.Spill || len(in.Defs)+len(in.Uses) != 1:
		return errors.New("it is no part of the original")
	}
	r := slices.Concat(in.Defs, in.Uses)[0]
	for _, t := range [...]ir.Type{ir.I32, ir.Ptr, ir.I64, ir.F32, ir.F64} {
		switch {
		case p.sizeOf(t) != slot.Size || !(p.bank(t) & p.usable).Has(r):
		case in.SameOperation(m.Load(r, t, slot)):
			p.addMove(term(r), slotTerm(slot), slot.Size)
			return nil
		case in.SameOperation(m.Store(r, t, slot)):
			p.addMove(slotTerm(slot), term(r), slot.Size)
			return nil
		}
	}
	return errors.New("it is no load or store of that register and that whole slot")
}

// addStoredConstant adds an instruction that makes a constant right in a slot.
func (p *proof) addStoredConstant(in *mir.Instr, e edit) error {
	slot := in.Addr.Slot
	folded := p.f.Machine.Fold(e.recipe.Clone(), e.recipe.Defs[0], e.typ, slot)
	if folded == nil || !in.SameOperation(folded) || slot.Size != p.sizeOf(e.typ) {
		return errors.New("it does not store that constant in that whole slot")
	}
	p.addMove(slotTerm(slot), p.constant(e.recipe), slot.Size)
	return nil
}

func operandSet(sets []mir.RegSet, i int, usual mir.RegSet) mir.RegSet {
	if i < len(sets) && sets[i] != 0 {
		return sets[i]
	}
	return usual
}

// addOperation adds an instruction that both versions have.
func (p *proof) addOperation(b *mir.Block, old, in *mir.Instr) error {
	op := step{kind: operation, instr: in}
	var reads []fact
	for _, e := range p.edits[in] {
		if e.typ == ir.Void {
			if !old.Op.Is(mir.Commutes) {
				return errors.New("it does not commute")
			}
			old.Uses[0], old.Uses[1] = old.Uses[1], old.Uses[0]
			continue
		}
		slot := in.Addr.Slot
		if slot == nil || !slot.Spill || slot.Size != p.sizeOf(e.typ) {
			return errors.New("it has no slot of the folded type")
		}
		marker := mir.Reg(p.f.NumRegs())
		for _, i := range e.defs {
			op.writes, old.Defs[i] = append(op.writes, fact{term(old.Defs[i]), slotTerm(slot)}), marker
		}
		for _, i := range e.uses {
			reads, old.Uses[i] = append(reads, fact{term(old.Uses[i]), slotTerm(slot)}), marker
		}
		if old = p.f.Machine.Fold(old, marker, e.typ, slot); old == nil {
			return errors.New("it cannot be folded so")
		}
	}
	if !in.SameOperation(old) {
		return fmt.Errorf("it was %s", p.f.Machine.Describe(old))
	}
	for i, r := range in.Defs {
		if !p.mayBecome(old.Defs[i], r, in, in.Op.DefRegs, i) {
			return fmt.Errorf("def %d cannot have that register", i)
		}
		op.writes = append(op.writes, fact{term(old.Defs[i]), term(r)})
	}
	for i, r := range in.Uses {
		tiedCopy := i < in.Op.Tied && (!old.Uses[i].IsVirtual() || !old.Defs[i].IsVirtual())
		if !tiedCopy && !p.mayBecome(old.Uses[i], r, in, in.Op.UseRegs, i) {
			return fmt.Errorf("use %d cannot have that register", i)
		}
		reads = append(reads, fact{term(old.Uses[i]), term(r)})
	}
	for _, read := range reads {
		p.goals = append(p.goals, goal{claim{read, p.sizeOfName(read.name)}, b, len(p.steps)})
	}
	p.add(op)
	return nil
}

// mayBecome reports whether operand i of in, which was old, may now be r.
func (p *proof) mayBecome(old, r mir.Reg, in *mir.Instr, sets []mir.RegSet, i int) bool {
	switch {
	case !old.IsVirtual():
		return old == r
	case in.Op == mir.Copy:
		return p.usable.Has(r)
	}
	return (operandSet(sets, i, p.bank(p.f.TypeOf(old))) & p.usable).Has(r)
}
