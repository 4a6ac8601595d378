package preprocess

import (
	"cmp"
	"errors"

	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/literal"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// A value is an intmax_t or a uintmax_t.
type value struct {
	bits     uint64
	unsigned bool
}

func truth(b bool) value {
	if b {
		return value{bits: 1}
	}
	return value{}
}

func (v value) negative() bool { return !v.unsigned && int64(v.bits) < 0 }

// An evaluator computes the expression of an #if. Where its methods take live,
// false means that the value is not used, so that dividing by zero is no error.
type evaluator struct {
	*preprocessor
	directive token.Token
	token     token.Token
	failed    bool
}

// evaluate returns the value of an expression, or zero after a mistake.
func (p *preprocessor) evaluate(directive token.Token, line []token.Token) uint64 {
	e := evaluator{preprocessor: p, directive: directive}
	var result value
	p.isolated(line, func() {
		e.advance()
		result = e.expression(true)
		if e.token.Kind != token.EOF {
			e.fail(e.token, "missing binary operator before '%s'", e.token.Text)
		}
	})
	if e.failed {
		return 0
	}
	return result.bits
}

// advance returns the current token and reads the next.
func (e *evaluator) advance() token.Token {
	t := e.token
	if e.token = e.expanded(); e.token.Kind == token.EOF || e.failed {
		e.token = token.Token{Pos: e.in.pos()}
	}
	return t
}

// fail reports the first error in the expression, and ends its tokens.
func (e *evaluator) fail(at token.Token, format string, args ...any) value {
	if !e.failed {
		e.errorf(cmp.Or(at.Pos, e.directive.Pos), format+" in #"+e.directive.Text, args...)
	}
	e.failed, e.token = true, token.Token{}
	return value{}
}

func (e *evaluator) expect(kind token.Kind) {
	if t := e.advance(); t.Kind != kind {
		e.fail(t, "expected '%v'", kind)
	}
}

func (e *evaluator) expression(live bool) value {
	v := e.conditional(live)
	for e.token.Kind == token.Comma {
		e.advance()
		v = e.conditional(live)
	}
	return v
}

func (e *evaluator) conditional(live bool) value {
	cond := e.binary(1, live)
	if e.token.Kind != token.Question || !e.descend(e.token.Pos) {
		return cond
	}
	defer e.ascend()
	e.advance()
	then := e.expression(live && cond.bits != 0)
	e.expect(token.Colon)
	result := e.conditional(live && cond.bits == 0)
	if cond.bits != 0 {
		result.bits = then.bits
	}
	result.unsigned = result.unsigned || then.unsigned
	return result
}

func (e *evaluator) binary(lowest int, live bool) value {
	x := e.unary(live)
	for e.token.Kind.Precedence() >= lowest {
		op := e.advance()
		decided := op.Kind == token.AndAnd && x.bits == 0 || op.Kind == token.OrOr && x.bits != 0
		y := e.binary(op.Kind.Precedence()+1, live && !decided)
		if (op.Kind == token.Div || op.Kind == token.Rem) && y.bits == 0 {
			if live {
				return e.fail(op, "division by zero")
			}
			y.bits = 1
		}
		x = apply(op.Kind, x, y)
	}
	return x
}

func apply(op token.Kind, x, y value) value {
	unsigned := x.unsigned || y.unsigned
	a, b := x.bits, y.bits
	order := cmp.Compare(a, b)
	if !unsigned {
		order = cmp.Compare(int64(a), int64(b))
	}
	switch op {
	case token.OrOr:
		return truth(a != 0 || b != 0)
	case token.AndAnd:
		return truth(a != 0 && b != 0)
	case token.Eq, token.Ne:
		return truth(order == 0 == (op == token.Eq))
	case token.Lt, token.Ge:
		return truth(order < 0 == (op == token.Lt))
	case token.Gt, token.Le:
		return truth(order > 0 == (op == token.Gt))
	case token.Shl, token.Shr:
		return shift(x, y, op == token.Shl)
	}
	if unsigned {
		return value{arithmetic(op, a, b), true}
	}
	return value{bits: uint64(arithmetic(op, int64(a), int64(b)))}
}

func arithmetic[T int64 | uint64](op token.Kind, a, b T) T {
	switch op {
	case token.Add:
		return a + b
	case token.Sub:
		return a - b
	case token.Mul:
		return a * b
	case token.Div:
		return a / b
	case token.Rem:
		return a % b
	case token.And:
		return a & b
	case token.Or:
		return a | b
	default:
		return a ^ b
	}
}

// shift goes the other way for a negative count, as in gcc.
func shift(x, count value, left bool) value {
	if count.negative() {
		count.bits, left = -count.bits, !left
	}
	switch {
	case left:
		x.bits <<= count.bits
	case x.unsigned:
		x.bits >>= count.bits
	default:
		x.bits = uint64(int64(x.bits) >> count.bits)
	}
	return x
}

func (e *evaluator) unary(live bool) value {
	if e.token.Text == "defined" {
		return e.defined()
	}
	if !e.descend(e.token.Pos) {
		return e.fail(e.token, "too much nesting")
	}
	defer e.ascend()
	switch t := e.advance(); t.Kind {
	case token.Add:
		return e.unary(live)
	case token.Sub:
		v := e.unary(live)
		return value{-v.bits, v.unsigned}
	case token.Tilde:
		v := e.unary(live)
		return value{^v.bits, v.unsigned}
	case token.Not:
		return truth(e.unary(live).bits == 0)
	case token.LParen:
		v := e.expression(live)
		e.expect(token.RParen)
		return v
	case token.Number:
		return e.number(t)
	case token.Char:
		return e.character(t)
	case token.Ident:
		if e.token.Kind == token.LParen {
			return e.fail(t, "function-like macro '%s' is not defined", t.Text)
		}
		return truth(t.Text == "true" && e.config.Standard.Edition >= dialect.C23)
	case token.EOF:
		return e.fail(t, "expected a value")
	default:
		return e.fail(t, "expected a value before '%s'", t.Text)
	}
}

func (e *evaluator) defined() value {
	name := e.next()
	parenthesized := name.Kind == token.LParen
	if parenthesized {
		name = e.next()
	}
	if name.Kind != token.Ident {
		return e.fail(name, "expected a macro name after 'defined'")
	}
	if e.advance(); parenthesized {
		e.expect(token.RParen)
	}
	return truth(e.isDefined(name.Text))
}

func (e *evaluator) number(t token.Token) value {
	n, err := literal.ParseInteger(t.Text)
	switch {
	case errors.Is(err, literal.ErrTooLarge):
		return e.fail(t, "integer constant '%s' is too large", t.Text)
	case err != nil:
		return e.fail(t, "invalid integer constant '%s'", t.Text)
	}
	return value{n.Value, n.Unsigned || int64(n.Value) < 0}
}

func (e *evaluator) character(t token.Token) value {
	prefix, body := literal.Unquote(t.Text)
	if body == "" {
		return e.fail(t, "empty character constant")
	}
	decoder := literal.Decoder{Bits: map[string]int{"": 8, "u8": 8, "u": 16, "U": 32, "L": 32}[prefix], Pos: t.Pos, Diags: e.diags}
	bits, several := decoder.Character(body)
	switch model := e.config.Model; {
	case prefix == "" && several, prefix == "L" && !model.UnsignedWchar:
		return value{bits: uint64(int32(bits))}
	case prefix == "" && !model.UnsignedChar:
		return value{bits: uint64(int8(bits))}
	}
	return value{uint64(bits), true}
}
