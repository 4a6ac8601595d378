package ir

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// FormatVersion is the version of the text form.
const FormatVersion = 1

// labels holds the names that a parsed function gave to its parts. All others
// are known by their IDs.
type labels struct {
	values map[*Value]string
	blocks map[*Block]string
	slots  map[*Slot]string
}

type printer struct {
	strings.Builder
	file string // of the last position, which the next need not repeat
}

// String returns the text form of m, which Parse reads.
func (m *Module) String() string {
	var p printer
	p.printf("hoist-ir %d\n", FormatVersion)
	if m.Target != "" {
		p.printf("target %q\n", m.Target)
	}
	p.printf("model%s\n", formatFields(modelFields, &m.Model))
	if m.NoBuiltin {
		p.printf("nobuiltin\n")
	}
	if m.NoJumpTables {
		p.printf("nojumptables\n")
	}
	for _, text := range m.Assembly {
		p.printf("asm %+q\n", text)
	}
	if m.Linking != (Linking{}) {
		p.printf("linking%s\n", formatFields(linkingFields, &m.Linking))
	}
	for i, s := range m.Symbols {
		if i == 0 || s.Func != nil || m.Symbols[i-1].Func != nil {
			p.printf("\n")
		}
		p.symbol(s)
	}
	return p.String()
}

// String returns the text form of f.
func (f *Func) String() string {
	var p printer
	p.symbol(f.Sym)
	return p.String()
}

// String returns the instruction v without its position, or a leaf as an operand.
func (v *Value) String() string {
	if v.Op.IsLeaf() || v.Block == nil {
		return v.Name()
	}
	var p printer
	p.value(v)
	return p.String()
}

// String returns the label of b.
func (b *Block) String() string {
	if b.Func != nil && b.Func.labels.blocks[b] != "" {
		return b.Func.labels.blocks[b]
	}
	return "b" + strconv.Itoa(int(b.ID))
}

// String returns s as an operand.
func (s *Symbol) String() string {
	if s.Name == "" || strings.IndexFunc(s.Name, func(r rune) bool { return !isNameRune(r) }) >= 0 {
		return "@" + strconv.QuoteToASCII(s.Name)
	}
	return "@" + s.Name
}

func isNameRune(r rune) bool {
	return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || r == '_' || r == '.'
}

// Name returns v as an operand.
func (v *Value) Name() string {
	switch {
	case v.Block == nil || v.Block.Func == nil:
		return fmt.Sprintf("%%%d(removed)", v.ID)
	case v.Op == Const && v.Type == I32:
		return strconv.FormatInt(v.Int, 10)
	case v.Op == Const:
		return fmt.Sprintf("%d:%v", v.Int, v.Type)
	case v.Op == FConst && math.IsNaN(v.Float()):
		return fmt.Sprintf("#%x:%v", v.Uint(), v.Type)
	case v.Op == FConst:
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Block.Func.Module.Model.Bits(v.Type)) + ":" + v.Type.String()
	case v.Op == Undef:
		return "undef:" + v.Type.String()
	case v.Op == Global:
		return v.Sym.String()
	case v.Op == SlotAddr:
		return v.Block.Func.slotName(v.Slot)
	}
	return "%" + cmp.Or(v.Block.Func.labels.values[v], strconv.Itoa(int(v.ID)))
}

func (f *Func) slotName(s *Slot) string { return "$" + cmp.Or(f.labels.slots[s], strconv.Itoa(s.ID)) }

func (p *printer) printf(format string, args ...any) { fmt.Fprintf(p, format, args...) }

func (p *printer) pos(pos Pos) {
	switch {
	case pos.File == nil:
	case pos.File.Name == p.file && p.file != "":
		p.printf(" !%d:%d", pos.Line, pos.Col)
	default:
		p.file = pos.File.Name
		p.printf(" !%+q:%d:%d", p.file, pos.Line, pos.Col)
	}
}

func (p *printer) symbol(s *Symbol) {
	p.file = ""
	if s.IsFunc {
		p.printf("func %v", s)
	} else {
		p.printf("data %v", s)
	}
	if s.Func != nil {
		p.signature(s.Func.Sig, s.Func.Params)
	}
	p.printf("%s", formatFields(symbolFields, s))
	p.pos(s.Pos)
	switch {
	case s.Func != nil:
		p.body(s.Func)
	case s.AliasOf != nil:
		p.printf(" = %v", s.AliasOf)
	case s.Data != nil:
		p.printf(" = %+q", s.Data.Bytes)
		for _, r := range s.Data.Relocs {
			p.printf(" [%d %v %d]", r.Offset, r.Sym, r.Addend)
		}
		for _, l := range s.Data.Labels {
			p.printf(" (%d %+q %d)", l.Offset, l.Name, l.Size)
		}
	}
	p.printf("\n")
}

// signature writes each of the operands, if there are any, after its parameter.
func (p *printer) signature(sig *Signature, operands []*Value) {
	describe := func(params []Param, operands []*Value) (words []string) {
		for i := range params {
			word := params[i].Type.String() + formatFields(paramFields, &params[i])
			if i < len(operands) {
				word += " " + operands[i].Name()
			}
			words = append(words, word)
		}
		return words
	}
	params := describe(sig.Params, operands)
	if sig.Variadic {
		params = slices.Insert(params, min(sig.Fixed, len(params)), "...")
	}
	p.printf("(%s)", strings.Join(params, ", "))
	if len(sig.Results) > 0 {
		p.printf(" -> %s", strings.Join(describe(sig.Results, nil), ", "))
	}
	p.printf("%s", formatFields(signatureFields, sig))
}

func (p *printer) body(f *Func) {
	p.printf(" {\n")
	for _, s := range f.Slots {
		p.printf("  slot %s%s\n", f.slotName(s), formatFields(slotFields, s))
	}
	for _, b := range f.Blocks {
		p.printf("%v:\n", b)
		for v := range b.Values() {
			p.printf("  ")
			p.value(v)
			p.pos(v.Pos)
			p.printf("\n")
		}
	}
	p.printf("}")
}

func (p *printer) value(v *Value) {
	if v.Type != Void {
		p.printf("%s = ", v.Name())
	}
	p.printf("%v", v.Op)
	attrs := v.Attrs
	switch {
	case v.Op.hasCond():
		p.printf(" %v", v.Cond)
	case v.Op == Load || v.Op == Store:
		p.printf(" %v", v.Mem.Type)
	case v.Type != Void && v.Op != Call:
		p.printf(" %v", v.Type)
	}
	if attrs.Mem.Align == v.defaultAlign() {
		attrs.Mem.Align = 0
	}
	switch {
	case v.Op == Phi && len(v.Args) == len(v.Block.Preds):
		p.phi(v)
	case v.Asm != nil:
		p.assembly(v)
	case v.Op == Call && v.Sig != nil && len(v.Args) > 0:
		p.printf(" %s", v.Args[0].Name())
		p.signature(v.Sig, v.Args[1:])
	default:
		p.operands(v)
	}
	p.printf("%s", formatFields(valueFields, &attrs))
}

func (op Op) hasCond() bool { return op == Cmp || op == FCmp || op == CmpPair }

// defaultAlign returns the alignment of v's access that goes without saying.
func (v *Value) defaultAlign() uint8 {
	if v.Op == Copy || v.Op == Fill {
		return 1
	}
	return uint8(v.Block.Func.Module.Model.Size(v.Mem.Type))
}

// phi writes the arguments in an order that does not depend on that of Preds.
func (p *printer) phi(v *Value) {
	edges := slices.SortedFunc(slices.Values(v.Block.Preds), func(a, b Edge) int {
		x, y := a.Block.String(), b.Block.String()
		return cmp.Or(len(x)-len(y), strings.Compare(x, y), a.Index-b.Index)
	})
	separator := " "
	for _, e := range edges {
		p.printf("%s[%v %s]", separator, e.Block, v.Args[e.Block.Succs[e.Index].Index].Name())
		separator = ", "
	}
}

func (p *printer) operands(v *Value) {
	separator := " "
	for _, a := range v.Args {
		p.printf("%s%s", separator, a.Name())
		separator = ", "
	}
	if v.Op == VaArg && v.Sig != nil {
		p.printf(" ")
		p.signature(v.Sig, nil)
	}
	if !v.Op.IsTerminator() {
		return
	}
	cases := formatCases(v.Table)
	for i, e := range v.Block.Succs {
		p.printf("%s%v", separator, e.Block)
		if len(cases[i]) > 0 {
			p.printf(" [%s]", strings.Join(cases[i], ", "))
		}
		p.printf("%s", formatFields(edgeFields, &e))
		separator = ", "
	}
}

// formatCases returns the cases of t, which may be nil, by successor.
func formatCases(t *Table) map[int][]string {
	if t == nil {
		return nil
	}
	cases := map[int][]string{}
	for _, c := range t.Cases {
		text := strconv.FormatInt(c.Lo, 10)
		if c.Hi != c.Lo {
			text += ".." + strconv.FormatInt(c.Hi, 10)
		}
		cases[c.Succ] = append(cases[c.Succ], text)
	}
	return cases
}
