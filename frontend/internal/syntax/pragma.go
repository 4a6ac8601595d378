package syntax

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// packing follows #pragma pack through the translation unit.
type packing struct {
	changes []packChange
	stack   []savedPack
}

type packChange struct {
	from  int // the index of the first token affected
	bytes int
}

type savedPack struct {
	name  string
	bytes int
}

// at returns the packing in force at a token, or 0 if there is none.
func (k *packing) at(index int) int {
	n := sort.Search(len(k.changes), func(i int) bool { return k.changes[i].from > index })
	if n == 0 {
		return 0
	}
	return k.changes[n-1].bytes
}

// pragma obeys the pragma that comes before the token at index. Those that
// would change the program's meaning are refused, and the rest ignored.
func (p *parser) pragma(t token.Token, index int) {
	name, operands := t.Text, ""
	if i := strings.IndexAny(t.Text, " ("); i >= 0 {
		name, operands = t.Text[:i], strings.ReplaceAll(t.Text[i:], " ", "")
	}
	switch name {
	case "pack":
		if !p.packing.change(operands, index) {
			p.diags.Errorf(t.Pos, "#pragma pack expects (), (N), (push), (push, N) or (pop), where N is 1, 2, 4, 8 or 16")
		}
	case "weak":
		symbol, target, hasTarget := strings.Cut(operands, "=")
		if symbol == "" || hasTarget && target == "" {
			p.diags.Errorf(t.Pos, "#pragma weak expects NAME or NAME = TARGET")
		}
		p.unit.Weak = append(p.unit.Weak, ast.Weak{At: ast.At(t.Pos), Name: symbol, Target: target})
	case "GCC":
		if operands, ok := strings.CutPrefix(operands, "visibility"); ok && !p.visible.change(operands, index) {
			p.diags.Errorf(t.Pos, "#pragma GCC visibility expects push(VISIBILITY), or a pop that matches one")
		}
		if flag := dialect.MeaningfulFlag(operands); flag != "" && strings.HasPrefix(operands, "optimize") {
			p.diags.Errorf(t.Pos, "#pragma GCC optimize with '%s' is not supported", flag)
		}
	case "redefine_extname", "scalar_storage_order":
		p.diags.Errorf(t.Pos, "#pragma %s is not supported", name)
	}
}

// change obeys the operands of a #pragma pack, and reports whether they are well formed.
func (k *packing) change(operands string, index int) bool {
	operands, opened := strings.CutPrefix(operands, "(")
	operands, _, closed := strings.Cut(operands, ")")
	words := strings.Split(operands, ",")
	action, name, bytes := "", "", k.at(index)
	if words[0] == "push" || words[0] == "pop" {
		action, words = words[0], words[1:]
	}
	for _, word := range words {
		n, err := strconv.ParseUint(word, 0, 8)
		switch {
		case word == "":
			bytes = 0
		case err == nil && n <= 16 && n&(n-1) == 0:
			bytes = int(n)
		case action != "" && word[0] > '9':
			name = word
		default:
			return false
		}
	}
	switch action {
	case "push":
		k.stack = append(k.stack, savedPack{name, k.at(index)})
	case "pop":
		for i, saved := range slices.Backward(k.stack) {
			if name == "" || saved.name == name {
				bytes, k.stack = saved.bytes, k.stack[:i]
				break
			}
		}
	}
	k.changes = append(k.changes, packChange{index, bytes})
	return opened && closed
}
