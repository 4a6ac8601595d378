package mips

import (
	"fmt"
	"math"
	"strconv"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

var dialects = map[bool]*inlineasm.Dialect{false: newDialect(false), true: newDialect(true)}

func dialectOf(m *ir.Module) *inlineasm.Dialect {
	d := *dialects[m.Model.BigEndian]
	if m.Position != ir.Fixed { // the assembler's macros expect the table in $gp
		d.Reserved, d.Borrowed, d.Setup = mir.SetOf(gotBase), mir.SetOf(gp), "move\t$gp, "+registers.Name(gotBase)
	}
	d.ThreadLocal = func(s *ir.Symbol) ir.Assembly {
		// The kernel is quickest to emulate the reading of the thread pointer into $v1.
		return ir.Assembly{Text: "rdhwr\t$v1, $29\n\t" + threadOffset(m, s) + "\n\taddu\t%0, %0, $v1", Clobbers: []string{"v1"}}
	}
	return &d
}

// threadOffset returns the text that finds how far s is from the thread pointer.
// If s may be a library's, only the loader knows, and puts it in the table.
func threadOffset(m *ir.Module, s *ir.Symbol) string {
	name := inlineasm.Verbatim(gas.Name(s))
	switch {
	case m.Position != ir.Fixed:
		return "lw\t%0, %%gottprel(" + name + ")($gp)"
	case m.BindsLocally(s):
		return "lui\t%0, %%tprel_hi(" + name + ")\n\taddiu\t%0, %0, %%tprel_lo(" + name + ")"
	}
	return "lui\t%0, %%hi(__gnu_local_gp)\n\taddiu\t%0, %0, %%lo(__gnu_local_gp)\n\tlw\t%0, %%gottprel(" + name + ")(%0)"
}

// newDialect lets the assembler fill delay slots and expand macros, as gcc does.
func newDialect(bigEndian bool) *inlineasm.Dialect {
	return &inlineasm.Dialect{
		Machine: registers,
		Names:   assemblerNames(),
		Changed: mir.SetOf(at, hiLo, fcc),
		Class: func(letter byte, _ ir.MemType) mir.RegSet {
			return map[byte]mir.RegSet{'r': general, 'd': general, 'y': general, 'f': floats, 'c': 1 << t9, 'v': 1 << v1}[letter]
		},
		Special: map[byte][]string{'l': {"lo"}, 'h': {"hi"}, 'x': {"lo", "hi"}}, Transfer: transferHiLo,
		Immediates: map[byte]func(int64) bool{
			'I': isSigned16, 'J': inlineasm.Between(0, 0), 'K': inlineasm.Between(0, math.MaxUint16),
			'L': func(n int64) bool { return n&math.MaxUint16 == 0 && n == int64(int32(n)) },
			'N': inlineasm.Between(-math.MaxUint16, -1), 'O': inlineasm.Between(-1<<14, 1<<14-1), 'P': inlineasm.Between(1, math.MaxUint16),
		},
		Constant: "%s", Address: "0(%s)", Displaced: "%[2]d(%[1]s)",
		Register: func(regs []mir.Reg, _ ir.MemType, modifier byte) string {
			switch {
			case modifier == 0, modifier == 'z':
				return registers.Name(regs[0])
			case len(regs) == 2 && modifier == 'D':
				return registers.Name(regs[1])
			case len(regs) == 2 && (modifier == 'L' || modifier == 'M'):
				return registers.Name(inlineasm.Low(regs, bigEndian == (modifier == 'L')))
			}
			return ""
		},
		Number: formatNumber,
		Open:   []string{".set\tpush", ".set\treorder", ".set\tmacro", ".set\tat"}, Close: []string{".set\tpop"},
	}
}

func transferHiLo(special string, n int, isPair, isOutput bool) string {
	move, modifier := "mt", ""
	if isOutput {
		move = "mf"
	}
	if isPair {
		modifier = map[string]string{"lo": "L", "hi": "M"}[special]
	}
	return fmt.Sprintf("%s%s\t%%%s%d", move, special, modifier, n)
}

func formatNumber(n int64, modifier byte) string {
	switch modifier {
	case 'z', 'd':
		if modifier == 'z' && n == 0 {
			return registers.Name(zero)
		}
		return strconv.FormatInt(n, 10)
	case 'm':
		return strconv.FormatInt(n-1, 10)
	case 'x':
		return fmt.Sprintf("%#x", uint16(n))
	case 'X':
		return fmt.Sprintf("%#x", uint32(n))
	}
	return ""
}

func assemblerNames() []string {
	const kernelRegisters = 2 // they lie between $t9 and $gp, and have no number of ours
	names := make([]string, fcc)
	names[mir.NoReg] = "0 zero 1 at 26 k0 27 k1 29 sp hi lo fcc0 fcc1 fcc2 fcc3 fcc4 fcc5 fcc6 fcc7"
	for r := range (general | floats).All() {
		switch number := int(r - zero); {
		case floats.Has(r):
			names[r] = fmt.Sprintf("f%d f%d", 2*(r-f0), 2*(r-f0)+1)
		case r >= gp:
			names[r] = fmt.Sprint(registers.Name(r)[1:], " ", number+kernelRegisters)
		default:
			names[r] = fmt.Sprint(registers.Name(r)[1:], " ", number)
		}
	}
	names[fp] += " s8"
	return names
}

func (s selector) assembly(v *ir.Value) bool {
	dialectOf(s.Func.Source.Module).Select(s.Selector, v)
	return true
}
