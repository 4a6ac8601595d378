package syntax

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/hint"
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
	if p.gaveUp {
		panic(bailout{index: index})
	}
	found := p.tokens[index]
	pos, complete := found.Pos, false
	if index > 0 && (found.Kind == token.EOF || what == "';'" && found.Flags&token.LineStart != 0) {
		pos, complete = p.endOf(p.tokens[index-1]), true
	}
	switch {
	case found.Kind == token.EOF:
		p.errorf(pos, "expected %s at end of input", what)
		p.gaveUp = true
	case found.Kind == token.String || found.Kind == token.Char || found.Kind == token.Table:
		p.errorf(pos, "expected %s before %v", what, found.Kind)
	default:
		p.errorf(pos, "expected %s before '%s'", what, found.Text)
	}
	p.noteOpener(what, index)
	panic(bailout{index, complete})
}

// noteOpener points at the bracket that is open at a token, if its closer is what was expected.
func (p *parser) noteOpener(expected string, index int) {
	opener, ok := map[string]token.Kind{"')'": token.LParen, "']'": token.LBracket, "'}'": token.LBrace}[expected]
	if !ok {
		return
	}
	depth := 0
	for _, t := range slices.Backward(p.tokens[:index]) {
		switch {
		case t.Kind == opener+1:
			depth++
		case t.Kind == opener && depth > 0:
			depth--
		case t.Kind == opener:
			p.diags.Notef(t.Pos, "to match this '%v'", opener)
			return
		}
	}
}

const (
	declarationKeywords = "char const double enum extern float int long short signed static struct typedef union unsigned void"
	statementKeywords   = "break case continue else for goto return switch while"
)

// unknownType reports an identifier that stands where a type should.
func (p *parser) unknownType(t *lexer.Token) {
	name, pos := t.Value, p.pos(t.Pos)
	switch keyword := p.names.tags[name]; {
	case p.unit.Doubtful[name]:
	case keyword != "":
		p.errorf(pos, "unknown type name '%s'; did you mean '%s %[1]s'?", name, keyword)
	default:
		candidates := append(strings.Fields(declarationKeywords+" "+statementKeywords), p.names.typeNames()...)
		p.errorf(pos, "unknown type name '%s'%s", name, hint.For(name, candidates))
	}
	p.unit.Doubtful[name] = true
}

// refuseMisspelledKeyword fails if the first token of a broken statement is nearly a keyword.
func (p *parser) refuseMisspelledKeyword(first *lexer.Token) {
	if kindOf(first) == token.Ident && !p.names.wasDeclared(first.Value) {
		if near := hint.Near(first.Value, strings.Fields(statementKeywords)); near != "" {
			p.fail(first, "use of undeclared identifier '%s'%s", first.Value, near)
		}
	}
}

// endOf returns the place just after t, or that of the macro which t came from.
func (p *parser) endOf(t token.Token) source.Pos {
	if f := p.diags.Files.File(t.Pos); f != nil && !t.Pos.InMacro() && strings.HasPrefix(f.Text[t.Pos-f.Pos(0):], t.Text) {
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
		p.stopIfUnbalanced()
		if p.peek().Value != "typedef" { // its name is better kept, to spare errors at each use
			p.names.close(scope)
		}
		first := p.peek().Pos.Offset
		p.skipItem(failure)
		for _, t := range p.tokens[first:p.peek().Pos.Offset] {
			if t.Kind == token.Ident {
				p.unit.Doubtful[t.Text] = true
			}
		}
	}()
	parseItem()
}

// stopIfUnbalanced ends the parse after an error if a brace is missing, since all else would follow from that.
func (p *parser) stopIfUnbalanced() {
	if p.gaveUp {
		return
	}
	open := 0
	for _, t := range p.tokens {
		switch t.Kind {
		case token.LBrace:
			open++
		case token.RBrace:
			open--
		}
	}
	switch p.gaveUp = open != 0; {
	case open > 0:
		p.diags.Notef(0, "the file has more '{' than '}'; one may be missing before this")
	case open < 0 && !p.garbled:
		p.diags.Notef(0, "the file has more '}' than '{'; one may be missing before this")
	}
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
			ends = (!isFor || parens <= 0) && !p.sees(token.RBracket) && !p.sees(token.RParen) // as from #define N 10;
		}
		if ends && reached && braces == 0 && p.peek().Value != "else" {
			return
		}
	}
}
