package syntax

import (
	"errors"
	"fmt"
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// A bailout unwinds the parser to the nearest call of recovering, after an error has been reported.
type bailout struct {
	index int // of the offending token
	// complete is set if only a semicolon is missing at the end of a line, so that nothing needs skipping.
	complete bool
}

func (p *parser) errorf(pos source.Pos, format string, args ...any) {
	if !p.gaveUp {
		p.diags.Errorf(pos, format, args...)
		p.gaveUp = p.diags.Full()
	}
}

// fail reports an error at t and abandons the current statement or declaration.
func (p *parser) fail(t *lexer.Token, format string, args ...any) {
	p.errorf(p.pos(t.Pos), format, args...)
	panic(bailout{index: t.Pos.Offset})
}

// giveUp reports an error and abandons the translation unit.
func (p *parser) giveUp(format string, args ...any) {
	p.errorf(p.pos(p.peek().Pos), format, args...)
	p.gaveUp = true
	panic(bailout{})
}

// expected fails because what should have come instead of t.
func (p *parser) expected(t *lexer.Token, what string) {
	index := t.Pos.Offset
	found := p.tokens[index]
	pos, complete := found.Pos, false
	if index > 0 && (found.Kind == token.EOF || what == "';'" && found.Flags&token.LineStart != 0) {
		pos, complete = p.endOf(p.tokens[index-1]), true
	}
	switch {
	case found.Kind == token.EOF:
		p.errorf(pos, "expected %s at end of input", what)
		p.gaveUp = true
	case found.Kind == token.String || found.Kind == token.Char:
		p.errorf(pos, "expected %s before %v", what, found.Kind)
	default:
		p.errorf(pos, "expected %s before '%s'", what, found.Text)
	}
	panic(bailout{index, complete})
}

// endOf returns the place just after t, or that of the macro which t came from.
func (p *parser) endOf(t token.Token) source.Pos {
	if f := p.diags.Files.File(t.Pos); f != nil && strings.HasPrefix(f.Text[t.Pos-f.Pos(0):], t.Text) {
		return t.Pos + source.Pos(len(t.Text))
	}
	return t.Pos
}

// mismatch fails with participle's error, reworded so that no grammar shows.
func (p *parser) mismatch(err error) {
	unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err)
	if !ok {
		p.giveUp("this list is too long")
	}
	_, rest, _ := strings.Cut(unexpected.Message(), " (expected ")
	first, _, _ := strings.Cut(strings.TrimLeft(rest, "("), " ")
	switch t := &unexpected.Unexpected; {
	case strings.HasPrefix(first, `"`):
		p.expected(t, fmt.Sprintf("'%s'", strings.Split(first, `"`)[1]))
	case strings.HasPrefix(first, "StringLiteral"), strings.HasPrefix(first, "AsmOperand"):
		p.expected(t, token.String.String())
	default:
		p.expected(t, token.Ident.String())
	}
}

// recovering calls parseItem to read a statement or declaration. If that
// fails, it skips the item, so that later mistakes are found in the same run.
func (p *parser) recovering(parseItem func()) {
	lex, start, scope, depth, declaring := p.lex, p.lex.MakeCheckpoint(), p.names.open(), p.depth, p.declaring
	defer func() {
		problem := recover()
		if problem == nil {
			return
		}
		failure, ok := problem.(bailout)
		if !ok {
			panic(problem)
		}
		p.lex, p.depth, p.declaring = lex, depth, declaring
		p.lex.LoadCheckpoint(start)
		if p.peek().Value != "typedef" { // its name is better kept, to spare errors at each use
			p.names.close(scope)
		}
		p.skipItem(failure)
	}()
	parseItem()
}

// skipItem moves from the start of an item to its end, which lies at or after the failure.
func (p *parser) skipItem(failure bailout) {
	isFor := p.peek().Value == "for"
	braces, parens := 0, 0
	for first := true; !p.atEnd(); first = false {
		reached := p.peek().Pos.Offset >= failure.index
		if !first && reached && braces == 0 && (failure.complete || p.sees(token.RBrace)) {
			return
		}
		ends := false
		switch kindOf(p.next()) {
		case token.LParen:
			parens++
		case token.RParen:
			parens--
		case token.LBrace:
			braces++
		case token.RBrace:
			braces = max(braces-1, 0)
			ends = !p.sees(token.Semicolon) && !p.sees(token.Comma) && !p.sees(token.RParen) &&
				(p.peek().EOF() || p.tokens[p.peek().Pos.Offset].Flags&token.LineStart != 0)
		case token.Semicolon:
			ends = !isFor || parens <= 0
		}
		if ends && reached && braces == 0 && p.peek().Value != "else" {
			return
		}
	}
}
