package ir

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Assembly is a statement of inline assembly. It never changes once in use.
type Assembly struct {
	Text     string // gcc's template, with the operands by number
	Operands []AsmOperand
	Clobbers []string // registers, "cc" and "memory"
}

// An AsmOperand has one argument, unless it is an output that legalization has
// made a result. That of an output points to where the register is stored afterwards.
type AsmOperand struct {
	// Constraint is "m" for the address of an operand in memory. Otherwise it has
	// "=" or "=&" for an output, and then gcc's letters, "{register}", or the
	// number of the output whose register an input shares.
	Constraint string
	Type       MemType
}

// IsOutput reports whether the statement leaves a value in o's register.
func (o AsmOperand) IsOutput() bool { return strings.HasPrefix(o.Constraint, "=") }

// InMemory reports whether o's argument is the address of the operand.
func (o AsmOperand) InMemory() bool { return o.Constraint == "m" }

// TouchesMemory reports whether the text may read or write any memory that is not private to the function.
func (a *Assembly) TouchesMemory() bool {
	return slices.Contains(a.Clobbers, "memory") || slices.ContainsFunc(a.Operands, AsmOperand.InMemory)
}

// Statements returns the most instructions that the text has, macros aside.
func (a *Assembly) Statements() (n int) {
	for line := range strings.FieldsFuncSeq(a.Text, func(r rune) bool { return r == '\n' || r == ';' }) {
		if strings.TrimSpace(line) != "" {
			n++
		}
	}
	return n
}

var namedLabel = regexp.MustCompile(`(^|[\n;])\s*(\d+\s*:\s*)*[A-Za-z_.][\w.$]*\s*:`)

// DefinesName reports whether the text has a label that a second copy would define again.
func (a *Assembly) DefinesName() bool { return namedLabel.MatchString(a.Text) }

// Asm adds a statement. Its type is Void unless its outputs are results, which then come first.
func (b *Builder) Asm(a *Assembly, t Type, args ...*Value) *Value {
	return b.Insert(Asm, t, Attrs{Asm: a, Mem: Access{Volatile: true}}, args...)
}

// NumResults returns how many of the first operands of the Asm v are results, and so have no argument.
func (v *Value) NumResults() int { return len(v.Asm.Operands) - len(v.Args) }

// IsAsmOutput reports whether u is the address to which an Asm stores a register.
func (u Use) IsAsmOutput() bool {
	return u.User.Op == Asm && u.User.Asm.Operands[u.User.NumResults()+u.Index].IsOutput()
}

func assemblyFault(v *Value) string {
	if v.Asm == nil || !v.Mem.Volatile || v.NumResults() < 0 {
		return "it needs a text, an operand for each argument, and to be volatile"
	}
	results := Void
	for i, o := range v.Asm.Operands {
		want := o.Type.Value()
		switch at := i - v.NumResults(); {
		case want == Void || at < 0 && !o.IsOutput():
			return fmt.Sprintf("operand %d needs a type and an argument", i)
		case at < 0 && i == 0:
			results = want
		case at < 0:
			results = Tuple
		case o.IsOutput() || o.InMemory():
			want = Ptr
			fallthrough
		default:
			if v.Args[at].Type != want {
				return fmt.Sprintf("operand %d cannot be %v", i, v.Args[at].Type)
			}
		}
	}
	return unless(v.Type == results, "its type is not that of its results")
}

func (p *printer) assembly(v *Value) {
	var operands []string
	for i, o := range v.Asm.Operands {
		text := fmt.Sprintf("%+q %v", o.Constraint, o.Type)
		if at := i - v.NumResults(); at >= 0 {
			text += " " + v.Args[at].Name()
		}
		operands = append(operands, text)
	}
	p.printf(" %+q (%s)", v.Asm.Text, strings.Join(operands, ", "))
	for _, name := range v.Asm.Clobbers {
		p.printf(" %s", strconv.QuoteToASCII(name))
	}
}

func (s *scanner) quotedText() string {
	w := s.next()
	return s.unquote(w, w.text)
}

func (p *bodyParser) assembly(in *instruction) {
	a := &Assembly{Text: p.quotedText()}
	p.expect("(")
	for more := p.peek().text != ")"; more; more = p.accept(",") {
		o, w := AsmOperand{Constraint: p.quotedText()}, p.next()
		o.Type = named(&p.scanner, w, w.text, "a type of access", MemS8, MemPtr)
		if a.Operands = append(a.Operands, o); in.Type == Void || !o.IsOutput() {
			in.operands = append(in.operands, p.next())
		}
	}
	p.expect(")")
	for strings.HasPrefix(p.peek().text, `"`) {
		a.Clobbers = append(a.Clobbers, p.quotedText())
	}
	in.Asm = a
}
