package types

import "slices"

// Compatible reports whether a and b are compatible (C11 6.2.7). The invalid
// type is compatible with all, so that one mistake is reported once.
func Compatible(a, b *Type) bool {
	return a.Kind == Invalid || b.Kind == Invalid || a.Quals == b.Quals && CompatibleUnqualified(a, b)
}

// CompatibleUnqualified is like Compatible but ignores the outermost qualifiers.
func CompatibleUnqualified(a, b *Type) bool {
	if a == b || a.Kind == Invalid || b.Kind == Invalid {
		return true
	}
	if a.Kind != b.Kind {
		return a.Underlying().Kind == b.Underlying().Kind
	}
	switch a.Kind {
	case Enum:
		return a.Enum == b.Enum
	case Struct, Union:
		return a.Record == b.Record
	case Pointer:
		return Compatible(a.Elem, b.Elem)
	case Array:
		sameLen := a.Len == b.Len || a.Len == UnknownLen || b.Len == UnknownLen || a.Extent != nil || b.Extent != nil
		return sameLen && CompatibleUnqualified(a.Elem, b.Elem)
	case Function:
		return CompatibleUnqualified(a.Elem, b.Elem) && compatibleParams(a, b)
	}
	return true
}

func compatibleParams(a, b *Type) bool {
	if a.Prototype && b.Prototype {
		return a.Variadic == b.Variadic && slices.EqualFunc(a.Params, b.Params, compatibleParam)
	}
	if b.Prototype {
		a = b
	}
	return !a.Variadic && !slices.ContainsFunc(a.Params, changesInPromotion)
}

func compatibleParam(a, b *Type) bool {
	if b.IsTransparent() {
		a, b = b, a
	}
	return CompatibleUnqualified(a, b) || a.IsTransparent() &&
		slices.ContainsFunc(a.Record.Fields, func(f *Field) bool { return CompatibleUnqualified(f.Type, b) })
}

func changesInPromotion(t *Type) bool {
	return t.Kind == Float || t.IsInteger() && t.Underlying().Kind < Int
}

// Composite merges what two compatible types say about lengths and parameters.
func Composite(a, b *Type) *Type {
	if a == b || a.Kind != b.Kind || a.Elem == nil {
		return a
	}
	c := *a
	c.Elem = Composite(a.Elem, b.Elem)
	switch {
	case a.Kind == Array && (a.Len == UnknownLen || a.Extent != nil && b.Extent == nil && b.Len != UnknownLen):
		c.Len, c.Extent, c.alias = b.Len, b.Extent, ""
	case b.Prototype && !a.Prototype:
		c.Prototype, c.Params, c.alias = true, b.Params, ""
	case b.Prototype:
		c.Params = make([]*Type, len(a.Params))
		for i := range c.Params {
			c.Params[i] = Composite(a.Params[i], b.Params[i])
		}
	}
	return &c
}
