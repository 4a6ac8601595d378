package globals

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Merge lays small variables that are used together side by side in one object,
// so that one base register reaches them all. It hides from the alias analysis
// that they are distinct, and so comes after the passes that ask.
var Merge = pass.Def{Name: "globals", RunModule: merge}

const (
	maxMemberSize = 256
	// maxCarriedZeros bounds the zeros that merging adds to the program's image.
	maxCarriedZeros = 128
)

// A place is where a merged variable now lies.
type place struct {
	block  *ir.Symbol
	offset int64
}

func merge(c *pass.Context, m *ir.Module) {
	if m.DataSections {
		return
	}
	funcs := slices.DeleteFunc(m.Funcs(), func(f *ir.Func) bool { return !c.CostOf(f).DistantGlobals })
	places := map[*ir.Symbol]place{}
	for _, group := range apartFromZeros(neighbours(m, funcs)) {
		// Small ones go first: most fit that way, and narrow accesses have the shortest reach.
		slices.SortStableFunc(group, func(a, b *ir.Symbol) int { return cmp.Compare(a.Size, b.Size) })
		for len(group) > 0 {
			count := inReach(c.CostOf(funcs[0]), group)
			if count > 1 && c.Step() {
				c.Applied(group[0].Pos, "'%s' shares a base address with %d more variables", group[0].Name, count-1)
				pack(m, group[:count], places)
			}
			group = group[count:]
		}
	}
	if len(places) > 0 {
		relocate(m, places)
	}
}

// neighbours returns the groups of variables that functions tie together.
func neighbours(m *ir.Module, funcs []*ir.Func) (groups [][]*ir.Symbol) {
	leader := map[*ir.Symbol]*ir.Symbol{}
	for _, s := range m.Symbols {
		// A label is visible, and an executable may move a library's variable into itself.
		mayMove := s.Linkage == ir.Internal || s.Linkage == ir.External && s.Visibility == ir.Visible && m.Position != ir.PIC
		if s.Data != nil && mayMove && !s.Used && s.Section == "" && !s.ReadOnly && !s.ThreadLocal && s.Size > 0 && s.Size <= maxMemberSize {
			leader[s] = s
		}
	}
	for _, s := range m.Symbols {
		delete(leader, s.AliasOf)
	}
	for _, f := range funcs {
		for _, leaf := range f.Leaves() {
			if leader[leaf.Sym] != nil && isIndexed(leaf) { // it wants a base register of its own
				delete(leader, leaf.Sym)
			}
		}
	}
	find := func(s *ir.Symbol) *ir.Symbol {
		for leader[s] != s {
			leader[s] = leader[leader[s]]
			s = leader[s]
		}
		return s
	}
	for _, f := range funcs {
		var first *ir.Symbol
		for _, leaf := range f.Leaves() {
			if leader[leaf.Sym] != nil && leaf.NumUses() > 0 {
				first = cmp.Or(first, leaf.Sym)
				leader[find(leaf.Sym)] = find(first)
			}
		}
	}
	index := map[*ir.Symbol]int{}
	for _, s := range m.Symbols {
		if leader[s] == nil {
			continue
		}
		if _, known := index[find(s)]; !known {
			index[find(s)], groups = len(groups), append(groups, nil)
		}
		groups[index[find(s)]] = append(groups[index[find(s)]], s)
	}
	return slices.DeleteFunc(groups, func(g []*ir.Symbol) bool { return len(g) < 2 })
}

func isIndexed(address *ir.Value) bool {
	return slices.ContainsFunc(address.Uses(), func(u ir.Use) bool {
		return u.User.Op == ir.PtrAdd && (u.User.Args[1].Op != ir.Const || isIndexed(u.User))
	})
}

// apartFromZeros splits the groups whose zeroed variables are too large to be stored with the others.
func apartFromZeros(groups [][]*ir.Symbol) (result [][]*ir.Symbol) {
	for _, group := range groups {
		var zeroed, others []*ir.Symbol
		zeros := int64(0)
		for _, s := range group {
			if len(s.Data.Relocs) == 0 && len(bytes.TrimLeft(s.Data.Bytes, "\x00")) == 0 {
				zeroed, zeros = append(zeroed, s), zeros+s.Size
			} else {
				others = append(others, s)
			}
		}
		if zeros > maxCarriedZeros {
			result = append(result, zeroed, others)
		} else {
			result = append(result, group)
		}
	}
	return result
}

// inReach returns how many of the variables one base address can serve.
func inReach(model *cost.Model, variables []*ir.Symbol) int {
	end := int64(0)
	for i, s := range variables {
		end = bits.AlignUp(end, s.Align) + s.Size
		access, width := ir.MemI32, int64(4)
		if s.Align < width {
			access, width = ir.MemU8, 1
		}
		if i > 0 && !model.Addressable(access, cost.Address{Offset: bits.AlignUp(end, width) - width}) {
			return i
		}
	}
	return len(variables)
}

func pack(m *ir.Module, members []*ir.Symbol, places map[*ir.Symbol]place) {
	data := &ir.Data{}
	block := m.AddUnique(&ir.Symbol{Name: members[0].Name + ".merged", Pos: members[0].Pos, Linkage: ir.Internal, Data: data, Align: 1})
	for _, s := range members {
		offset := bits.AlignUp(block.Size, s.Align)
		places[s] = place{block, offset}
		block.Size, block.Align = offset+s.Size, max(block.Align, s.Align)
		if s.Linkage == ir.External {
			data.Labels, block.Used = append(data.Labels, ir.Label{Name: s.Name, Offset: offset, Size: s.Size}), true
		}
		if len(s.Data.Bytes) > 0 {
			data.Bytes = slices.Concat(data.Bytes, make([]byte, offset-int64(len(data.Bytes))), s.Data.Bytes)
		}
		for _, r := range s.Data.Relocs {
			r.Offset += offset
			data.Relocs = append(data.Relocs, r)
		}
	}
}

func relocate(m *ir.Module, places map[*ir.Symbol]place) {
	m.ForgetFootprints()
	m.RemoveSymbols(func(s *ir.Symbol) bool { return places[s].block != nil })
	for _, s := range m.Symbols {
		if s.Data != nil {
			for i, r := range s.Data.Relocs {
				if p, moved := places[r.Sym]; moved {
					s.Data.Relocs[i] = ir.Reloc{Offset: r.Offset, Sym: p.block, Addend: r.Addend + p.offset}
				}
			}
		}
	}
	for _, f := range m.Funcs() {
		for _, leaf := range f.Leaves() {
			p, moved := places[leaf.Sym]
			for moved && leaf.NumUses() > 0 {
				u := leaf.Uses()[0]
				at := ir.Before(u.User)
				if u.User.Op == ir.Phi {
					at = ir.AtEnd(u.Block())
				}
				u.User.SetArg(u.Index, at.Imm(ir.PtrAdd, f.Global(p.block), p.offset))
			}
		}
	}
}
