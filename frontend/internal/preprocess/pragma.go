package preprocess

import (
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// pragmaOperator reads the operand of _Pragma, and treats it as a #pragma line.
func (p *preprocessor) pragmaOperator(keyword token.Token) (token.Token, bool) {
	var operand [3]token.Token
	for i, kind := range [...]token.Kind{token.LParen, token.String, token.RParen} {
		if operand[i] = p.expanded(); operand[i].Kind != kind {
			p.errorf(keyword.Pos, "_Pragma takes a string literal in parentheses")
			return token.Token{}, false
		}
	}
	return p.pragma(keyword.Pos, p.scanText(destringize(operand[1].Text), keyword.Pos))
}

// pragma obeys a pragma that concerns the preprocessor, and makes a token of any other.
func (p *preprocessor) pragma(pos source.Pos, words []token.Token) (token.Token, bool) {
	if len(words) == 0 {
		return token.Token{}, false
	}
	name, operands := words[0].Text, words[1:]
	if (name == "GCC" || name == "clang") && len(operands) > 0 {
		name, operands = "GCC "+operands[0].Text, operands[1:]
	}
	switch name {
	case "once":
		p.once = append(p.once, p.in.header)
	case "push_macro", "pop_macro":
		if len(operands) != 3 || operands[0].Kind != token.LParen || operands[1].Kind != token.String {
			p.errorf(pos, `expected ("NAME") after #pragma %s`, name)
		} else if macro := destringize(operands[1].Text); name == "push_macro" {
			p.pushed[macro] = append(p.pushed[macro], p.macros[macro])
		} else {
			p.popMacro(macro)
		}
	case "GCC system_header":
		p.in.file.System = p.in.file.IncludedAt != 0
	case "GCC warning":
		p.diags.Warnf(warn.Cpp, pos, "%s", strings.Trim(spell(operands), `()"`))
	case "GCC error":
		p.errorf(pos, "%s", strings.Trim(spell(operands), `()"`))
	case "GCC diagnostic":
		p.diagnosticPragma(pos, operands)
		fallthrough // it must survive -E
	default:
		return token.Token{Kind: token.Pragma, Text: spell(words), Pos: pos, Flags: spacing}, true
	}
	return token.Token{}, false
}

// diagnosticPragma changes what becomes of the warnings in the code that follows.
func (p *preprocessor) diagnosticPragma(pos source.Pos, operands []token.Token) {
	action, flag, _ := strings.Cut(spell(operands), `"-W`)
	flag = strings.TrimSuffix(flag, `"`)
	policy := p.diags.Policy()
	switch last := len(p.policies) - 1; strings.TrimSpace(action) {
	case "push":
		p.policies = append(p.policies, policy)
		return
	case "pop":
		if policy = p.policies[last]; last > 0 {
			p.policies = p.policies[:last]
		}
	case "ignored":
		policy.Apply("no-" + flag)
	case "warning":
		policy.Apply(flag)
		policy.SetFatal(flag, false)
	case "error":
		policy.Apply("error=" + flag)
	}
	p.diags.SetPolicy(pos, policy)
}

func (p *preprocessor) popMacro(name string) {
	if stack := p.pushed[name]; len(stack) > 0 {
		p.macros[name], p.pushed[name] = stack[len(stack)-1], stack[:len(stack)-1]
	}
}
