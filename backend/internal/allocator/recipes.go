package allocator

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// recipes returns, by register, the instruction that computes it from nothing,
// for the registers that have no other kind of def.
func (a *allocator) recipes() []*mir.Instr {
	recipes, defined := make([]*mir.Instr, a.f.NumRegs()), make([]bool, a.f.NumRegs())
	for in := range a.f.Instrs() {
		for _, r := range in.Defs {
			switch {
			case !r.IsVirtual() || !in.IsRecipe():
				recipes[r] = nil
			case !defined[r]:
				recipes[r] = in
			case recipes[r] != nil && !in.SameOperation(recipes[r]):
				recipes[r] = nil
			}
			defined[r] = true
		}
	}
	return recipes
}

// recipeCost returns the cycles that it takes to compute a value again.
func recipeCost(recipe *mir.Instr) float64 {
	if recipe.Op == mir.Undefined {
		return 0
	}
	return float64(max(recipe.Op.Latency, 1))
}

// remake returns an instruction that computes the recipe's value into r.
func remake(recipe *mir.Instr, r mir.Reg) *mir.Instr {
	in := recipe.Clone()
	in.Defs[0] = r
	return in
}

// canRemake reports whether the recipe can put its value straight into r.
func (a *allocator) canRemake(recipe *mir.Instr, r mir.Reg) bool {
	own := recipe.Defs[0]
	set := a.defSet(recipe, 0, own)
	if !r.IsVirtual() {
		return set.Has(r)
	}
	return a.alike(own, r) && !a.isNarrow(set, r) && a.regs[r].role != parked
}

// propagateRecipes computes a value in place of a copy of it, where that costs
// no more: it is as cheap as a copy, or the copy is its only use.
func (a *allocator) propagateRecipes() {
	recipes := a.recipes()
	uses, madeAt := make([]int32, len(recipes)), make([]float64, len(recipes))
	for _, b := range a.f.Blocks {
		for _, in := range b.Instrs {
			for _, r := range in.Uses {
				uses[r]++
			}
			for _, r := range in.Defs {
				madeAt[r] = a.weight(b)
			}
		}
	}
	for _, b := range a.f.Blocks {
		for i, in := range b.Instrs {
			if !a.isMove(in) {
				continue
			}
			to, from := in.Defs[0], in.Uses[0]
			if recipe := recipes[from]; recipe != nil && a.canRemake(recipe, to) &&
				(recipeCost(recipe) <= 1 || uses[from] == 1 && a.weight(b) <= madeAt[from]) {
				b.Instrs[i] = remake(recipe, to)
				b.Instrs[i].Pos = in.Pos
			}
		}
	}
}

// isRemovable reports whether in may go once its defs are unused.
func isRemovable(in *mir.Instr) bool {
	return len(in.Defs) > 0 && !in.HasEffect() && !slices.ContainsFunc(in.Defs, func(r mir.Reg) bool { return !r.IsVirtual() })
}

// removeUnneeded drops the instructions whose results reach no effect.
func (a *allocator) removeUnneeded() {
	var definers live.Lists[*mir.Instr]
	var work []*mir.Instr
	for in := range a.f.Instrs() {
		if !isRemovable(in) {
			work = append(work, in)
			continue
		}
		for _, r := range in.Defs {
			definers.Add(r, in)
		}
	}
	needed := make([]bool, a.f.NumRegs())
	for len(work) > 0 {
		for _, r := range pop(&work).Uses {
			if !needed[r] {
				needed[r] = true
				work = slices.AppendSeq(work, definers.Of(r))
			}
		}
	}
	for _, b := range a.f.Blocks {
		b.Instrs = slices.DeleteFunc(b.Instrs, func(in *mir.Instr) bool {
			return isRemovable(in) && !slices.ContainsFunc(in.Defs, func(r mir.Reg) bool { return needed[r] })
		})
	}
}
