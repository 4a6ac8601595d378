package build

import (
	"slices"
	"strings"
)

// A PrefixMap says how to rewrite the paths that go into an output, so that it
// does not depend on where it was built.
type PrefixMap []Prefix

// A Prefix is the start of a path, and what replaces it.
type Prefix struct{ Old, New string }

// apply uses the last prefix that matches, as gcc does.
func (m PrefixMap) apply(path string) string {
	for _, p := range slices.Backward(m) {
		if rest, ok := strings.CutPrefix(path, p.Old); ok {
			return p.New + rest
		}
	}
	return path
}
