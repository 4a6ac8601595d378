package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir/debug"
)

// A describer makes what a debugger knows, once for each symbol and type.
type describer struct {
	variables map[*tree.Symbol]*debug.Variable
	types     map[typeKey]*debug.Type
}

// A typeKey is the same for any two types that are described alike.
type typeKey struct {
	kind   types.Kind
	made   debug.Kind
	name   string
	of     *debug.Type
	length int64
	record *types.Record
	enum   *types.Enumeration
	other  *types.Type
}

// variable returns the description of s, or nil if none is wanted.
func (u *unit) variable(s *tree.Symbol) *debug.Variable {
	if !u.Debug || s.Name == "" {
		return nil
	}
	if u.described.variables == nil {
		u.described = describer{map[*tree.Symbol]*debug.Variable{}, map[typeKey]*debug.Type{}}
	}
	v, pos := u.described.variables[s], u.diags.Files.Position(s.Pos)
	if v == nil && pos.File != nil {
		v = &debug.Variable{Name: s.Name, Type: u.described.typeOf(s.Type), File: pos.File.Name, Line: pos.Line, LastLine: pos.Line}
		if s.ScopeEnd != 0 {
			v.LastLine = max(pos.Line, u.diags.Files.Position(s.ScopeEnd).Line)
		}
		u.described.variables[s] = v
	}
	return v
}

// noteLocal lists, at its first mention, a variable that is declared in the function.
func (f *function) noteLocal(s *tree.Symbol) *debug.Variable {
	owner, known := f.b.Sym.Debug, f.described.variables[s] != nil
	v := f.variable(s)
	if v != nil && f.b.Pos.File != nil && f.b.Pos.File.Name == v.File {
		v.LastLine = max(v.LastLine, f.b.Pos.Line) // the last statement may span lines
	}
	if v != nil && owner != nil && !known {
		owner.Locals = append(owner.Locals, v)
		if !s.Automatic {
			v.Symbol = f.symbol(s).Name
		}
	}
	return v
}

// intern returns the type for a key, and has fill complete a new one, which may refer to itself.
func (d describer) intern(key typeKey, fill func(*debug.Type)) *debug.Type {
	t := d.types[key]
	if t == nil {
		t = &debug.Type{Kind: key.made, Name: key.name, Of: key.of, Size: key.length}
		d.types[key] = t
		if fill != nil {
			fill(t)
		}
	}
	return t
}

func (d describer) typeOf(t *types.Type) *debug.Type {
	name, implied := t.Alias()
	described := d.unqualified(t)
	if name != "" {
		described = d.intern(typeKey{made: debug.Typedef, name: name, of: d.qualified(described, t, implied)}, nil)
	}
	return d.qualified(described, t, t.Quals&^implied)
}

func (d describer) qualified(plain *debug.Type, t *types.Type, quals types.Quals) *debug.Type {
	if quals&types.Const != 0 && t.Kind != types.Array {
		plain = d.intern(typeKey{made: debug.Const, of: plain}, nil)
	}
	if quals&types.Volatile != 0 && t.Kind != types.Array {
		plain = d.intern(typeKey{made: debug.Volatile, of: plain}, nil)
	}
	return plain
}

func (d describer) unqualified(t *types.Type) *debug.Type {
	switch t.Kind {
	case types.Void:
		return nil
	case types.Pointer:
		return d.intern(typeKey{made: debug.Pointer, of: d.typeOf(t.Elem), length: t.Size()}, nil)
	case types.Array:
		key := typeKey{made: debug.Array, of: d.typeOf(t.Elem), length: t.Len}
		if t.Extent != nil {
			key.length = types.UnknownLen
		}
		return d.intern(key, nil)
	case types.Function:
		return d.intern(typeKey{made: debug.Function, of: d.typeOf(t.Elem), other: t}, func(f *debug.Type) {
			for _, p := range t.Params {
				f.Members = append(f.Members, debug.Member{Type: d.typeOf(p)})
			}
		})
	case types.Struct, types.Union:
		return d.record(t.Record)
	case types.Enum:
		return d.enum(t.Enum)
	}
	return d.intern(typeKey{kind: t.Kind, made: encodingOf(t), name: t.Kind.String(), length: t.Size()}, nil)
}

func encodingOf(t *types.Type) debug.Kind {
	switch {
	case t.Kind == types.Bool:
		return debug.Bool
	case t.Kind >= types.Float:
		return debug.Float
	case t.Size() == 1 && t.IsSigned():
		return debug.SignedChar
	case t.Size() == 1:
		return debug.UnsignedChar
	case t.IsSigned():
		return debug.Signed
	}
	return debug.Unsigned
}

func (d describer) record(r *types.Record) *debug.Type {
	key := typeKey{made: debug.Struct, name: r.Tag, record: r, length: r.Size}
	if r.Union {
		key.made = debug.Union
	}
	if !r.Complete {
		key.length = -1
	}
	return d.intern(key, func(t *debug.Type) {
		for _, f := range r.Fields {
			m := debug.Member{Name: f.Name, Type: d.typeOf(f.Type), Value: f.Offset}
			if f.BitField {
				m.Value, m.Width = 8*f.Offset+int64(f.Bit), f.Width
			}
			if !f.IsPadding() {
				t.Members = append(t.Members, m)
			}
		}
	})
}

func (d describer) enum(e *types.Enumeration) *debug.Type {
	return d.intern(typeKey{made: debug.Enum, name: e.Tag, enum: e, length: -1}, func(t *debug.Type) {
		if e.Base != nil {
			t.Of, t.Size = d.unqualified(e.Base), e.Base.Size()
		}
		for _, c := range e.Constants {
			t.Members = append(t.Members, debug.Member{Name: c.Name, Value: c.Value})
		}
	})
}
