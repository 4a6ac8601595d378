package mir

import (
	"fmt"
	"strconv"
	"strings"
)

// Format appends the opcode's Format to out. There %d0 and %u0 stand for a def
// and a use, by position, %i for Imm, %x for Aux and %% for itself. For any
// other letter after a %, it calls verb.
func (in *Instr) Format(out []byte, m *Machine, verb func(out []byte, letter byte) []byte) []byte {
	for text := in.Op.Format; ; {
		plain, rest, found := strings.Cut(text, "%")
		out = append(out, plain...)
		if !found {
			return out
		}
		text = rest[1:]
		switch rest[0] {
		case 'd':
			out, text = append(out, m.Name(in.Defs[rest[1]-'0'])...), rest[2:]
		case 'u':
			out, text = append(out, m.Name(in.Uses[rest[1]-'0'])...), rest[2:]
		case 'i':
			out = strconv.AppendInt(out, in.Imm, 10)
		case 'x':
			out = strconv.AppendInt(out, int64(in.Aux), 10)
		case '%':
			out = append(out, '%')
		default:
			out = verb(out, rest[0])
		}
	}
}

// Name returns the name of a register.
func (m *Machine) Name(r Reg) string {
	if r.IsVirtual() {
		return "v" + strconv.Itoa(int(r))
	}
	return m.Names[r]
}

// String lists the function in a form that is the same for all targets.
func (f *Func) String() string {
	var out strings.Builder
	for _, b := range f.Blocks {
		fmt.Fprintf(&out, "b%d: ; %.3g\n", b.ID, b.Freq)
		for _, in := range b.Instrs {
			fmt.Fprintf(&out, "\t%s\n", f.Machine.Describe(in))
		}
		for _, s := range b.Succs {
			fmt.Fprintf(&out, "\t-> b%d\n", s.ID)
		}
	}
	return out.String()
}

// Describe returns an instruction as text, for people who debug the compiler.
func (m *Machine) Describe(in *Instr) string {
	var words []string
	for _, r := range in.Defs {
		words = append(words, m.Name(r))
	}
	words = append(words, "=", in.Op.Name)
	for _, r := range in.Uses {
		words = append(words, m.Name(r))
	}
	if n := in.Imm + in.Addr.Offset; n != 0 {
		words = append(words, fmt.Sprintf("#%d", n))
	}
	if in.Sym != nil {
		words = append(words, in.Sym.Name)
	}
	if in.Addr.Slot != nil {
		words = append(words, fmt.Sprintf("slot%d", in.Addr.Slot.ID))
	}
	return strings.Join(words, " ")
}
