package inlineasm

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

var (
	escape      = regexp.MustCompile(`(?s)%[a-zA-Z]?[0-9]+|%.?`)
	alternative = regexp.MustCompile(`(?s)%.|\{[^}]*\}`)
)

// substitute replaces each reference to an operand, and each other escape, in a template.
func substitute(template string, operand func(n int, modifier byte) string, other func(escape string) string) string {
	return escape.ReplaceAllStringFunc(template, func(text string) string {
		digits, modifier := text[1:], byte(0)
		if digits != "" && digits[0] > '9' {
			digits, modifier = digits[1:], digits[0]
		}
		if n, err := strconv.Atoi(digits); err == nil {
			return operand(n, modifier)
		}
		return other(text)
	})
}

// Verbatim returns the template that stands for text.
func Verbatim(text string) string { return strings.ReplaceAll(text, "%", "%%") }

func firstAlternatives(template string) string {
	return alternative.ReplaceAllStringFunc(template, func(text string) string {
		if text[0] == '%' {
			return text
		}
		first, _, _ := strings.Cut(text[1:len(text)-1], "|")
		return first
	})
}

// inRegisters writes an operand, or returns "" if the modifier does not apply.
func (d *Dialect) inRegisters(regs []mir.Reg, t ir.MemType, modifier byte) string {
	if modifier == 'a' {
		return fmt.Sprintf(d.Address, d.Machine.Name(regs[0]))
	}
	return d.Register(regs, t, modifier)
}

// text returns the template with only the loose operands left in it.
func (s *statement) text() (text string, err error) {
	if text, err = s.withTransfers(); err != nil {
		return "", err
	}
	if s.Alternatives {
		text = firstAlternatives(text)
	}
	text = substitute(text, func(n int, modifier byte) string {
		if n >= len(s.operands) {
			err = cmp.Or(err, fmt.Errorf("the asm statement has no operand %d", n))
			return ""
		}
		written := s.reference(s.operands[n], modifier)
		if written == "" {
			err = cmp.Or(err, fmt.Errorf("the modifier '%c' is not supported for asm operand %d", modifier, n))
		}
		return written
	}, func(escape string) string {
		if len(escape) != 2 || !strings.Contains("%={|}", escape[1:]) {
			err = cmp.Or(err, fmt.Errorf("'%s' in an asm template names no operand; write '%%%%' for a percent sign", escape))
		}
		return escape
	})
	return text, err
}

// withTransfers returns the template between the moves to and from special registers.
func (s *statement) withTransfers() (string, error) {
	type transfer struct {
		special  string
		isOutput bool
	}
	text, done := s.v.Asm.Text, map[transfer]bool{}
	for n, o := range s.operands {
		for _, special := range o.holder().special {
			t := transfer{special, o.IsOutput()}
			if done[t] {
				return "", errTooFewRegisters
			}
			done[t] = true
			if move := s.Transfer(special, n, o.holder().words == 2, t.isOutput); t.isOutput {
				text += "\n\t" + move
			} else {
				text = move + "\n\t" + text
			}
		}
	}
	return text, nil
}

// reference returns a template for o under a modifier, or "" if that does not apply.
func (s *statement) reference(o *operand, modifier byte) string {
	if o.InMemory() {
		if modifier == 'z' && s.Suffix != nil {
			return s.Suffix(o.Type)
		}
		if modifier != 0 && !strings.ContainsRune("bwkqP", rune(modifier)) { // these give the size of a register
			return ""
		}
		modifier = 'a'
	}
	if o.constant {
		return Verbatim(s.immediate(o.arg, modifier))
	}
	if o.inFrame {
		return fmt.Sprintf("%%%d", o.number)
	}
	switch written := s.inRegisters(o.holder().regs, o.Type, modifier); {
	case written == "" || !o.holder().loose:
		return Verbatim(written)
	case modifier == 0:
		return fmt.Sprintf("%%%d", o.number)
	}
	return fmt.Sprintf("%%%c%d", modifier, o.number)
}

func (s *statement) immediate(x *ir.Value, modifier byte) string {
	base, offset := constantOf(x)
	bare := strconv.FormatInt(x.Int, 10)
	if base.Op == ir.Global {
		bare = gas.Address(base.Sym, offset)
	}
	switch {
	case modifier == 0:
		return fmt.Sprintf(s.Constant, bare)
	case modifier == 'c' || modifier == 'a' || modifier == 'P':
		return bare
	case base.Op == ir.Global:
		return ""
	case modifier == 'n':
		return strconv.FormatInt(-x.Int, 10)
	}
	return s.Number(x.Int, modifier)
}
