package check

import (
	"sort"

	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// As in gcc, the initializer of a static object may read compound literals, strings and const variables.

func isCompoundLiteral(e tree.Expr) bool {
	_, isAutomatic := e.(*tree.Literal)
	v, isVariable := e.(*tree.Var)
	return isAutomatic || isVariable && v.Sym.Name == ""
}

// knownObject returns the initializer of the object that e lies in, if that
// cannot change, and the offset of e in it. Otherwise it returns nil.
func knownObject(e tree.Expr) (*tree.Initializer, int64) {
	var at constant.Address
	switch e := e.(type) {
	case *tree.Literal:
		return e.Sym.Init, 0
	case *tree.Var:
		at.Sym = e.Sym
	default:
		var located bool
		if at, located = constant.Locate(e); !located || tree.BitField(e) != nil {
			return nil, 0
		}
	}
	switch s := at.Sym; {
	case at.String != nil:
		return &tree.Initializer{Parts: []tree.Part{{Value: at.String}}}, at.Offset
	case s != nil && (s.Name == "" || s.Type.Is(types.Const) && !s.Type.Holds(types.Volatile) && !s.Has(tree.Weak)):
		return s.Init, at.Offset
	}
	return nil, 0
}

// knownParts returns the parts with which the aggregate e was initialized, if it cannot change.
func knownParts(e tree.Expr) (parts []tree.Part, known bool) {
	init, start := knownObject(e)
	if init == nil {
		return nil, false
	}
	end := start + e.Type().Size()
	for _, part := range partsAfter(init, start) {
		switch {
		case part.Offset >= end:
			return parts, true
		case part.Offset < start || part.End() > end: // it belongs to another member of a union
			return nil, false
		}
		part.Offset -= start
		parts = append(parts, part)
	}
	return parts, true
}

// partsAfter returns the parts of init that end after an offset.
func partsAfter(init *tree.Initializer, offset int64) []tree.Part {
	return init.Parts[sort.Search(len(init.Parts), func(i int) bool { return init.Parts[i].End() > offset }):]
}

// knownValue returns the constant with which the scalar object e was
// initialized, if it cannot change, and otherwise nil.
func (c *checker) knownValue(e tree.Expr) tree.Expr {
	init, offset := knownObject(e)
	if init == nil {
		return nil
	}
	parts := partsAfter(init, offset)
	if len(parts) == 0 || parts[0].BitField != nil || parts[0].Offset > offset {
		return nil
	}
	value, offset := parts[0].Value, offset-parts[0].Offset
	if s, ok := value.(*tree.String); ok {
		size := s.T.Elem.Size()
		value, offset = c.stringElement(s, offset/size), offset%size
	}
	if offset != 0 || !types.CompatibleUnqualified(value.Type(), e.Type()) || !constant.IsStatic(value) {
		return nil
	}
	return value
}
