package dialect

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// A Tuning is what matters in the operands of an optimize attribute or pragma.
type Tuning struct {
	Refused          string // a flag that changes what the program means, if there is one
	Level            string // such as "0" or "s"; empty if none is named
	NoBuiltin        bool   // loops must not become calls, as in a part of memset
	NoJumpTables     bool
	NoStackProtector bool
}

var (
	tuningWord  = regexp.MustCompile(`[\w-]+`)
	tuningLevel = regexp.MustCompile(`^(?:-?O(\w*)|(\d))$`)
)

// ParseTuning reads flags and levels, with any punctuation between them.
func ParseTuning(text string) Tuning {
	var t Tuning
	for _, word := range tuningWord.FindAllString(text, -1) {
		switch flag, level := strings.TrimPrefix(word, "-f"), tuningLevel.FindStringSubmatch(word); {
		case level != nil:
			t.Level = cmp.Or(level[1], level[2], "1")
		case slices.Contains([]string{"wrapv", "trapv", "no-strict-aliasing", "no-strict-overflow", "pack-struct", "short-enums"}, flag):
			t.Refused = flag
		case flag == "no-tree-loop-distribute-patterns" || strings.HasPrefix(flag, "no-builtin"):
			t.NoBuiltin = true
		case flag == "no-jump-tables":
			t.NoJumpTables = true
		case flag == "no-stack-protector":
			t.NoStackProtector = true
		}
	}
	return t
}
