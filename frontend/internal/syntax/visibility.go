package syntax

import (
	"slices"
	"sort"
	"strings"
)

// visibilities follows #pragma GCC visibility through the translation unit.
type visibilities struct {
	changes []visibilityChange
	stack   []string
}

type visibilityChange struct {
	from int // the index of the first token affected
	name string
}

// at returns the visibility in force at a token, or "" if there is none.
func (v *visibilities) at(index int) string {
	n := sort.Search(len(v.changes), func(i int) bool { return v.changes[i].from > index })
	if n == 0 {
		return ""
	}
	return v.changes[n-1].name
}

// change obeys the operands of the pragma, and reports whether they are well formed.
func (v *visibilities) change(operands string, index int) bool {
	switch name := strings.TrimSuffix(strings.TrimPrefix(operands, "push("), ")"); {
	case operands == "pop" && len(v.stack) > 0:
		name, v.stack = v.stack[len(v.stack)-1], v.stack[:len(v.stack)-1]
		v.changes = append(v.changes, visibilityChange{index, name})
	case operands == "push("+name+")" && slices.Contains([]string{"default", "protected", "hidden", "internal"}, name):
		v.stack = append(v.stack, v.at(index))
		v.changes = append(v.changes, visibilityChange{index, strings.Replace(name, "internal", "hidden", 1)})
	default:
		return false
	}
	return true
}
