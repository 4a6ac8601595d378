package syntax

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// pragmas holds the settings that last from one pragma to the next.
type pragmas struct {
	packing                   setting[int] // in bytes; 0 for none
	visibility, target, level setting[string]
}

func (s *pragmas) ambient(index int) ast.Ambient {
	return ast.Ambient{Visibility: s.visibility.at(index), Target: s.target.at(index), Level: s.level.at(index)}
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
		if !p.changePacking(operands, index) {
			p.diags.Errorf(t.Pos, "#pragma pack expects (), (N), (push), (push, N) or (pop), where N is 1, 2, 4, 8 or 16")
		}
	case "weak":
		symbol, target, hasTarget := strings.Cut(operands, "=")
		if symbol == "" || hasTarget && target == "" {
			p.diags.Errorf(t.Pos, "#pragma weak expects NAME or NAME = TARGET")
		}
		p.unit.Weak = append(p.unit.Weak, ast.Weak{At: ast.At(t.Pos), Name: symbol, Target: target})
	case "GCC":
		p.gccPragma(t, operands, index)
	case "redefine_extname", "scalar_storage_order":
		p.diags.Errorf(t.Pos, "#pragma %s is not supported", name)
	}
}

func (p *parser) gccPragma(t token.Token, operands string, index int) {
	switch {
	case strings.HasPrefix(operands, "visibility"):
		if !p.changeVisibility(strings.TrimPrefix(operands, "visibility"), index) {
			p.diags.Errorf(t.Pos, "#pragma GCC visibility expects push(VISIBILITY), or a pop that matches one")
		}
	case strings.HasPrefix(operands, "optimize"):
		tuning := dialect.ParseTuning(strings.TrimPrefix(operands, "optimize"))
		if tuning.Refused != "" {
			p.diags.Errorf(t.Pos, "#pragma GCC optimize with '%s' is not supported", tuning.Refused)
		}
		p.level.set(index, cmp.Or(tuning.Level, p.level.at(index)))
		p.unit.NoBuiltin = p.unit.NoBuiltin || tuning.NoBuiltin
		p.unit.NoJumpTables = p.unit.NoJumpTables || tuning.NoJumpTables
	case strings.HasPrefix(operands, "target"): // any other option only allows more instructions
		for option := range strings.FieldsFuncSeq(operands, func(r rune) bool { return strings.ContainsRune(`(",)`, r) }) {
			if option == "arm" || option == "thumb" {
				p.target.set(index, option)
			}
		}
	case operands == "push_options":
		p.target.push(index, "")
		p.level.push(index, "")
	case operands == "pop_options":
		p.target.pop(index, "")
		p.level.pop(index, "")
	case operands == "reset_options":
		p.target.set(index, "")
		p.level.set(index, "")
	}
}

// changeVisibility obeys the operands of #pragma GCC visibility, and reports whether they are well formed.
func (s *pragmas) changeVisibility(operands string, index int) bool {
	name := strings.TrimSuffix(strings.TrimPrefix(operands, "push("), ")")
	if operands == "push("+name+")" && slices.Contains([]string{"default", "protected", "hidden", "internal"}, name) {
		s.visibility.push(index, "")
		s.visibility.set(index, strings.Replace(name, "internal", "hidden", 1))
		return true
	}
	return operands == "pop" && s.visibility.pop(index, "")
}

// changePacking obeys the operands of a #pragma pack, and reports whether they are well formed.
func (s *pragmas) changePacking(operands string, index int) bool {
	operands, opened := strings.CutPrefix(operands, "(")
	operands, _, closed := strings.Cut(operands, ")")
	words := strings.Split(operands, ",")
	action, name, bytes := "", "", s.packing.at(index)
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
	if action == "push" {
		s.packing.push(index, name)
	}
	if action != "pop" || !s.packing.pop(index, name) {
		s.packing.set(index, bytes)
	}
	return opened && closed
}
