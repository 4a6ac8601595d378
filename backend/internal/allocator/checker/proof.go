package checker

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A term is the name of a value in the old code, or a place in the new one. A
// register is its own number. A constant is both a name and a place.
type term int64

const (
	anything      term = -1 // what Undefined gives
	lost          term = -2 // the result of an instruction that was removed
	firstConstant term = -3 // and downwards
	firstSlot     term = 1 << 32
)

// widest is the size of the widest value, in bytes.
const widest = 8

func slotTerm(s *mir.Slot) term { return firstSlot + term(s.ID) }

// A fact says that a place holds the value of a name.
type fact struct{ name, place term }

// A claim is a fact that must hold for so many bytes.
type claim struct {
	fact
	size int64
}

// A goal is a claim about the point just before a step.
type goal struct {
	claim
	block *mir.Block
	step  int
}

type stepKind uint8

const (
	renaming  stepKind = iota // the old code gives name to the value of name from
	moving                    // the new code fills place to from place from
	operation                 // both run an instruction
)

type step struct {
	kind     stepKind
	to, from term
	size     int64 // that a move carries
	instr    *mir.Instr
	writes   []fact
}

type constantKey struct {
	op   *mir.Opcode
	imm  int64
	aux  int32
	sym  *ir.Symbol
	addr mir.Address
	mem  ir.Access
}

type blockClaim struct {
	claim
	block int
}

type proof struct {
	*Original
	edits        Edits
	steps        []step
	starts, ends []int // of each block's steps, by block ID
	goals        []goal
	// The steps that change each name and each place, in ascending order.
	definers, writers map[term][]int
	constants         map[constantKey]term
	atStart           map[blockClaim]bool // already claimed there
}

func newProof(o *Original, edits Edits) *proof {
	return &proof{
		Original: o, edits: edits,
		starts: make([]int, len(o.blocks)), ends: make([]int, len(o.blocks)),
		definers: map[term][]int{}, writers: map[term][]int{},
		constants: map[constantKey]term{}, atStart: map[blockClaim]bool{},
	}
}

func (p *proof) constant(in *mir.Instr) term {
	if in.Op == mir.Undefined {
		return anything
	}
	key := constantKey{in.Op, in.Imm, in.Aux, in.Sym, in.Addr, in.Mem}
	if _, known := p.constants[key]; !known {
		p.constants[key] = firstConstant - term(len(p.constants))
	}
	return p.constants[key]
}

// sizeOfName returns the bytes that matter in a name. For one of the machine's
// registers, the copy that filled it will tell.
func (p *proof) sizeOfName(name term) int64 {
	if name >= term(mir.FirstVirtual) {
		return p.sizeOf(p.f.TypeOf(mir.Reg(name)))
	}
	return widest
}

func (p *proof) addRenaming(to, from term) { p.add(step{kind: renaming, to: to, from: from}) }

func (p *proof) addMove(to, from term, size int64) {
	p.add(step{kind: moving, to: to, from: from, size: size})
}

func (p *proof) add(s step) {
	note := func(index map[term][]int, t term) { index[t] = append(index[t], len(p.steps)) }
	switch s.kind {
	case renaming:
		note(p.definers, s.to)
	case moving:
		note(p.writers, s.to)
	case operation:
		for _, w := range s.writes {
			note(p.definers, w.name)
			note(p.writers, w.place)
		}
		clobbers := s.instr.Clobbers
		for r := range clobbers.All() {
			note(p.definers, term(r))
		}
		if p.f.ReturnsTwice && s.instr.MayReturnTwice() {
			clobbers |= p.usable
		}
		for r := range clobbers.All() {
			note(p.writers, term(r))
		}
	}
	p.steps = append(p.steps, s)
}

func (p *proof) proveAll() error {
	var work []goal
	for _, first := range p.goals {
		for work = append(work, first); len(work) > 0; {
			g := work[len(work)-1]
			work = work[:len(work)-1]
			open, err := p.traceToStart(&g)
			if err == nil && open && g.block == p.f.Blocks[0] && g.name != g.place && g.name < term(mir.FirstVirtual) {
				err = errors.New("it is never put there")
			}
			if err != nil {
				return fmt.Errorf("b%d: %s: %s does not hold %s: %w", first.block.ID,
					p.f.Machine.Describe(p.steps[first.step].instr), p.describe(first.place), p.describe(first.name), err)
			}
			if key := (blockClaim{g.claim, g.block.ID}); open && !p.atStart[key] {
				p.atStart[key] = true
				for _, pred := range g.block.Preds {
					work = append(work, goal{g.claim, pred, p.ends[pred.ID]})
				}
			}
		}
	}
	return nil
}

// traceToStart moves g to the start of its block, and reports whether it is still unproved there.
func (p *proof) traceToStart(g *goal) (open bool, err error) {
	for {
		switch {
		case g.name == anything, g.name < 0 && g.name == g.place:
			return false, nil
		case g.name == lost:
			return false, fmt.Errorf("its def in b%d is gone", g.block.ID)
		}
		g.step = max(lastBefore(p.definers[g.name], g.step), lastBefore(p.writers[g.place], g.step))
		if g.step < p.starts[g.block.ID] {
			return true, nil
		}
		switch s := &p.steps[g.step]; s.kind {
		case renaming:
			g.name, g.size = s.from, min(g.size, p.sizeOfName(s.to), p.sizeOfName(s.from))
		case moving:
			if g.place = s.from; s.size < g.size && g.name >= term(mir.FirstVirtual) {
				return false, fmt.Errorf("b%d moves only a part of it", g.block.ID)
			}
		case operation:
			if slices.Contains(s.writes, g.fact) || g.name == g.place && s.instr.Clobbers.Has(mir.Reg(g.name)) {
				return false, nil
			}
			return false, fmt.Errorf("in b%d, %s comes between", g.block.ID, p.f.Machine.Describe(s.instr))
		}
	}
}

// lastBefore returns the greatest of the ascending steps that is less than limit, or -1.
func lastBefore(steps []int, limit int) int {
	if i, _ := slices.BinarySearch(steps, limit); i > 0 {
		return steps[i-1]
	}
	return -1
}

func (p *proof) describe(t term) string {
	if t >= firstSlot {
		return fmt.Sprintf("slot%d", t-firstSlot)
	}
	return p.f.Machine.Name(mir.Reg(t))
}
