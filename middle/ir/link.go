package ir

import (
	"fmt"
	"slices"
)

// Link joins modules for one target as a linker would, and uses them up.
// Internal symbols whose names clash get new ones.
func Link(modules ...*Module) (*Module, error) {
	winners := map[string]*Symbol{}
	whole := &Module{}
	for i, m := range modules {
		whole.Model.LegacyNaN = m.Model.LegacyNaN // IR need not say, as its constants are bits already
		if i > 0 && (m.Target != whole.Target || m.Model != whole.Model) {
			return nil, fmt.Errorf("cannot link modules for the targets %q and %q", whole.Target, m.Target)
		}
		whole.Target, whole.Model, whole.NoBuiltin = m.Target, m.Model, whole.NoBuiltin || m.NoBuiltin
		whole.NoJumpTables = whole.NoJumpTables || m.NoJumpTables
		whole.Assembly = append(whole.Assembly, m.Assembly...)
		for _, s := range m.Symbols {
			switch old := winners[s.Name]; {
			case s.Linkage == Internal:
			case old != nil && old.claim() == strongDefinition && s.claim() == strongDefinition:
				return nil, fmt.Errorf("%v: error: '%s' is already defined, at %v", s.Pos, s.Name, old.Pos)
			case old == nil || s.claim() > old.claim(), old.Common && s.Common && s.Size > old.Size:
				winners[s.Name] = s
			}
		}
	}
	resolve := func(s *Symbol) *Symbol {
		if s.Linkage == Internal {
			return s
		}
		return winners[s.Name]
	}
	for _, m := range modules {
		m.keepAliased(resolve)
		for _, s := range m.Symbols {
			if winner := resolve(s); winner != s {
				winner.Used = winner.Used || s.Used
				winner.Visibility, winner.Distance = max(winner.Visibility, s.Visibility), max(winner.Distance, s.Distance)
				if s.Common {
					winner.Align = max(winner.Align, s.Align)
				}
				winner.Traits |= s.Traits & (NoReturn | ReturnsTwice)
				continue
			}
			for base, n := s.Name, 1; s.Linkage == Internal && (winners[s.Name] != nil || whole.Lookup(s.Name) != nil); n++ {
				s.Name = fmt.Sprintf("%s.unit%d", base, n)
			}
			whole.Declare(s).moveTo(whole, resolve)
		}
	}
	return whole, nil
}

// keepAliased makes private copies of the definitions in m that another module
// overrides, but that an alias names: it stands for the body, not for the name.
func (m *Module) keepAliased(resolve func(*Symbol) *Symbol) {
	kept := map[*Symbol]*Symbol{}
	for i := 0; i < len(m.Symbols); i++ { // a copy may be an alias in turn
		alias := m.Symbols[i]
		target := alias.AliasOf
		if target == nil || resolve(alias) != alias || resolve(target) == target || !target.IsDefined() {
			continue
		}
		if kept[target] == nil {
			private := *target
			private.Linkage, private.Common = Internal, false
			if private.Func != nil {
				private.Func.Sym = &private
			}
			kept[target], m.Symbols = &private, append(m.Symbols, &private)
		}
		alias.AliasOf = kept[target]
	}
}

// A claim is how strongly a symbol asks to be the one with its name.
type claim uint8

const (
	weakReference claim = iota
	reference
	inlineBody
	weakDefinition
	commonDefinition
	strongDefinition
)

func (s *Symbol) claim() claim {
	switch defined := s.IsDefined(); {
	case s.Linkage == InlineOnly:
		return inlineBody
	case s.Common:
		return commonDefinition
	case defined && s.Linkage == Weak:
		return weakDefinition
	case defined:
		return strongDefinition
	case s.Linkage == Weak:
		return weakReference
	}
	return reference
}

func (s *Symbol) moveTo(m *Module, resolve func(*Symbol) *Symbol) {
	switch {
	case s.AliasOf != nil:
		s.AliasOf = resolve(s.AliasOf)
	case s.Data != nil:
		for i := range s.Data.Relocs {
			s.Data.Relocs[i].Sym = resolve(s.Data.Relocs[i].Sym)
		}
	case s.Func != nil:
		s.Func.Module = m
		for _, leaf := range slices.Clone(s.Func.leafList) {
			if leaf.Op == Global {
				leaf.ReplaceUses(s.Func.Global(resolve(leaf.Sym)))
			}
		}
	}
}
