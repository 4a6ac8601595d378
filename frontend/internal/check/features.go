package check

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/types"
)

// HasAttribute reports whether an attribute is honoured on every target, or is only advice.
func HasAttribute(name string) bool {
	_, isFlag := attributeFlags[name]
	takesArguments := []string{"aligned", "section", "visibility", "alias", "mode", "constructor", "destructor", "cleanup", "optimize", "format", "error", "warning"}
	return isFlag || slices.Contains(takesArguments, name) || slices.Contains(harmlessAttributes, name)
}

// HasBuiltin reports whether name is that of a built-in function or operator.
func HasBuiltin(u *types.Universe, name string) bool {
	name, prefixed := strings.CutPrefix(name, builtinPrefix)
	c := &checker{u: u}
	if c.libraryType(name) != nil {
		return true
	}
	hasOwnSyntax := []string{"va_start", "va_arg", "offsetof", "types_compatible_p"}
	return prefixed && (slices.Contains(hasOwnSyntax, name) || c.findBuiltin(name, 0) != nil)
}
