package preprocess

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/hint"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// fromFile returns the next token of the current file, obeying the directives before it.
func (p *preprocessor) fromFile() token.Token {
	for !p.stopped {
		in := p.in
		p.useWork = 0
		t := in.next()
		if t.Kind == token.EOF {
			return t
		}
		if len(in.conditions) == 0 {
			in.outerItems++
		}
		if !startsDirective(t) {
			return t
		}
		if result, ok := p.directive(t); ok {
			return result
		}
	}
	return token.Token{}
}

const commonDirectives = "define elif else endif error if ifdef ifndef include pragma undef"

func startsDirective(t token.Token) bool { return t.Kind == token.Hash && t.Flags&token.LineStart != 0 }

// directive obeys the line that starts with hash. It may leave a token for the output.
func (p *preprocessor) directive(hash token.Token) (token.Token, bool) {
	in := p.in
	afterHash := in.scanner
	name := in.nextOnLine()
	switch name.Text {
	case "":
	case "define":
		p.define()
	case "undef":
		if macro, ok := p.macroName(); ok {
			delete(p.macros, macro.Text)
			p.endDirective(name)
		}
	case "include", "include_next":
		p.include(name)
	case "embed":
		p.embed(name)
	case "if", "ifdef", "ifndef":
		p.openCondition(name)
	case "elif", "elifdef", "elifndef", "else", "endif":
		if !p.continueCondition(name) {
			p.skipGroups()
		}
	case "line":
		p.renumber(name, p.expandAll(in.restOfLine()))
	case "error":
		p.errorf(name.Pos, "#error %s", spell(in.restOfLine()))
	case "warning":
		p.diags.Warnf(warn.Cpp, name.Pos, "#warning %s", spell(in.restOfLine()))
	case "pragma":
		return p.pragma(hash.Pos, in.restOfLine())
	case "ident", "sccs":
	default:
		switch {
		case p.config.Assembly:
			in.scanner = afterHash
			return hash, true
		case name.Kind == token.Number:
			p.renumber(name, append([]token.Token{name}, in.restOfLine()...))
		default:
			p.errorf(name.Pos, "invalid preprocessing directive #%s%s", name.Text, hint.Near(name.Text, strings.Fields(commonDirectives)))
		}
	}
	in.skipLine()
	return token.Token{}, false
}

// endDirective skips what should be nothing: the rest of a complete directive.
func (p *preprocessor) endDirective(name token.Token) {
	if t := p.in.nextOnLine(); t.Kind != token.EOF {
		p.diags.Warnf(warn.ExtraTokens, t.Pos, "extra tokens at end of #%s directive", name.Text)
		p.in.skipLine()
	}
}

// renumber obeys #line or a linemarker, whose line has been read.
func (p *preprocessor) renumber(directive token.Token, operands []token.Token) {
	operands = append(operands, token.Token{Pos: directive.Pos}, token.Token{})
	number, err := strconv.ParseUint(operands[0].Text, 10, 31)
	if err != nil {
		p.errorf(operands[0].Pos, "#line needs a line number of at most 2147483647")
		return
	}
	name := p.diags.Files.Position(directive.Pos).File.Name
	switch file := operands[1]; {
	case strings.HasPrefix(file.Text, `"`) && file.Kind == token.String:
		name = destringize(file.Text)
	case file.Kind != token.EOF:
		p.errorf(file.Pos, "the file name in #line must be a string literal")
		return
	}
	p.in.file.Renumber(p.in.pos(), name, int(number))
	if slices.ContainsFunc(operands[2:], func(flag token.Token) bool { return flag.Text == systemFlag }) {
		p.in.file.MarkSystem()
	}
}
