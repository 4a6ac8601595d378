package preprocess

import (
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/token"
)

// A condition is an #if whose #endif is still to come.
type condition struct {
	directive token.Token
	taken     bool // one of its groups has been chosen
	sawElse   bool
}

func (p *preprocessor) openCondition(directive token.Token) {
	in := p.in
	if len(in.conditions) == 0 {
		in.guard = guardName(directive, in.scanner)
	}
	taken := p.test(directive)
	in.conditions = append(in.conditions, condition{directive: directive, taken: taken})
	if !taken {
		p.skipGroups()
	}
}

// guardName returns the macro that an #ifndef tests, or "" for any other directive.
func guardName(directive token.Token, operands scanner) string {
	if directive.Text != "ifndef" {
		return ""
	}
	return operands.nextOnLine().Text
}

// continueCondition obeys an #elif, #else or #endif, and reports whether the lines after it are wanted.
func (p *preprocessor) continueCondition(directive token.Token) bool {
	in := p.in
	last := len(in.conditions) - 1
	if last < 0 {
		p.errorf(directive.Pos, "#%s without #if", directive.Text)
		return true
	}
	if directive.Text == "endif" {
		in.conditions = in.conditions[:last]
		p.endDirective(directive)
		return true
	}
	if last == 0 {
		in.guard = ""
	}
	c := &in.conditions[last]
	if c.sawElse {
		p.errorf(directive.Pos, "#%s after #else", directive.Text)
	}
	c.sawElse = directive.Text == "else"
	if c.taken {
		return false
	}
	c.taken = p.test(directive)
	return c.taken
}

// test reads the rest of a conditional directive, and reports whether it holds.
func (p *preprocessor) test(directive token.Token) bool {
	switch directive.Text {
	case "else":
		p.endDirective(directive)
		return true
	case "if", "elif":
		return p.evaluate(directive, p.in.restOfLine()) != 0
	}
	name, ok := p.macroName()
	if !ok {
		return false
	}
	p.endDirective(directive)
	return p.isDefined(name.Text) != strings.HasSuffix(directive.Text, "ndef")
}

func (p *preprocessor) isDefined(name string) bool { return p.macros[name] != nil }

// skipGroups skips lines until the innermost condition ends or chooses a group.
func (p *preprocessor) skipGroups() {
	for depth := 0; !p.stopped; {
		p.in.skipLine()
		t := p.in.next()
		if t.Kind == token.EOF {
			return
		}
		if !startsDirective(t) {
			continue
		}
		switch name := p.in.nextOnLine(); name.Text {
		case "if", "ifdef", "ifndef":
			depth++
		case "elif", "elifdef", "elifndef", "else", "endif":
			if depth == 0 && p.continueCondition(name) {
				return
			}
			if name.Text == "endif" {
				depth--
			}
		}
	}
}
