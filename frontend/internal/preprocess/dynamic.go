package preprocess

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hoistcc/hoist/frontend/internal/token"
)

// defineDynamicMacros defines the macros whose value is worked out at each use.
func (p *preprocessor) defineDynamicMacros() {
	define := func(name string, compute func(token.Token) token.Token) {
		p.macros[name] = &macro{name: name, compute: compute}
	}
	files, now := p.diags.Files, p.config.Now
	define("__LINE__", func(t token.Token) token.Token { return numberToken(int(files.Position(t.Pos).Line)) })
	define("__FILE__", func(t token.Token) token.Token { return p.pathToken(files.Position(t.Pos).File.Name) })
	define("__FILE_NAME__", func(t token.Token) token.Token {
		return stringToken(filepath.Base(files.Position(t.Pos).File.Name))
	})
	define("__BASE_FILE__", func(token.Token) token.Token { return p.pathToken(p.mainName) })
	define("__INCLUDE_LEVEL__", func(token.Token) token.Token { return numberToken(len(p.inputs) - 1) })
	define("__DATE__", func(token.Token) token.Token { return stringToken(now.Format("Jan _2 2006")) })
	define("__TIME__", func(token.Token) token.Token { return stringToken(now.Format(time.TimeOnly)) })
	define("__TIMESTAMP__", func(token.Token) token.Token { return stringToken(now.Format(time.ANSIC)) })
	define("__COUNTER__", func(token.Token) token.Token {
		p.counter++
		return numberToken(p.counter - 1)
	})

	query := func(name string, has func(operand string) bool) {
		define(name, func(t token.Token) token.Token {
			if operand, ok := p.queryOperand(t); ok && has != nil && has(operand) {
				return numberToken(1)
			}
			return numberToken(0)
		})
	}
	query("__has_include", func(name string) bool { return p.hasInclude(name, false) })
	query("__has_include_next", func(name string) bool { return p.hasInclude(name, true) })
	query("__has_builtin", p.config.HasBuiltin)
	query("__has_attribute", func(name string) bool {
		return p.config.HasAttribute != nil && p.config.HasAttribute(strings.Trim(name, "_"))
	})
	query("__has_c_attribute", p.hasStandardAttribute)
	define("__has_embed", p.hasEmbed)
}

func (p *preprocessor) hasStandardAttribute(name string) bool {
	if name, ok := strings.CutPrefix(name, "gnu::"); ok {
		return p.config.HasAttribute != nil && p.config.HasAttribute(strings.Trim(name, "_"))
	}
	return slices.Contains([]string{"deprecated", "fallthrough", "maybe_unused", "nodiscard", "noreturn"}, strings.Trim(name, "_"))
}

func (p *preprocessor) pathToken(path string) token.Token {
	if p.config.RenameFile != nil {
		path = p.config.RenameFile(path)
	}
	return stringToken(path)
}

func numberToken(n int) token.Token { return token.Token{Kind: token.Number, Text: strconv.Itoa(n)} }

// queryOperand returns the text in parentheses after an operator such as __has_include.
func (p *preprocessor) queryOperand(operator token.Token) (string, bool) {
	c := call{preprocessor: p, macro: &macro{name: operator.Text, params: map[string]int{"operand": 0}}, pos: operator.Pos}
	if !p.parenFollows() {
		p.errorf(operator.Pos, "expected '(' after %s", operator.Text)
		return "", false
	}
	if !c.readArguments() {
		return "", false
	}
	if text := spell(c.args[0].raw); isHeaderName(text) {
		return text, true
	}
	return spell(c.expandedArgument(0)), true
}

func (p *preprocessor) hasInclude(name string, next bool) bool {
	if !isHeaderName(name) {
		p.errorf(p.in.pos(), `__has_include expects "FILENAME" or <FILENAME>`)
		return false
	}
	h, _ := p.find(name, next)
	return h != nil
}
