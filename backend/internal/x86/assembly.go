package x86

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// letteredRegs have a name for their second byte.
var letteredRegs = mir.SetOf(ax, bx, cx, dx)

func (c *cpu) newDialect() *inlineasm.Dialect {
	names := make([]string, xmm15+1)
	names[mir.NoReg] = "sp esp rsp flags fpsr dirflag st st(0) st(1) st(2) st(3) st(4) st(5) st(6) st(7) mm0 mm1 mm2 mm3 mm4 mm5 mm6 mm7"
	for _, r := range c.machine.Order {
		for _, size := range []int32{c.word, 4, 2, 1} {
			names[r] += registerNames[size][r][1:] + " "
		}
	}
	for number, name := range strings.Fields("eax edx ecx ebx esi edi ebp esp") { // as gcc counts them
		r := slices.IndexFunc(names, func(all string) bool { return slices.Contains(strings.Fields(all), name) })
		names[r] += " " + strconv.Itoa(number)
	}
	return &inlineasm.Dialect{
		Machine: c.machine, Names: names, Changed: mir.SetOf(mir.Flags), Class: c.constraintClass,
		Immediates: map[byte]func(int64) bool{
			'I': inlineasm.Between(0, 31), 'J': inlineasm.Between(0, 63), 'K': inlineasm.Between(math.MinInt8, math.MaxInt8),
			'L': func(n int64) bool { return n == math.MaxUint8 || n == math.MaxUint16 || n == math.MaxUint32 },
			'M': inlineasm.Between(0, 3), 'N': inlineasm.Between(0, math.MaxUint8), 'O': inlineasm.Between(0, math.MaxInt8),
			'e': fitsImm, 'Z': inlineasm.Between(0, math.MaxUint32),
		},
		Constant: "$%s", Address: "(%s)", Displaced: "%[2]d(%[1]s)", Register: c.formatRegister, Alternatives: true,
		Suffix: func(t ir.MemType) string { return sizeSuffixes[c.accessSize(t)] },
		Number: func(n int64, modifier byte) string {
			if modifierSizes[modifier] == 0 {
				return ""
			}
			return "$" + strconv.FormatInt(n, 10)
		},
	}
}

func (c *cpu) dialectOf(m *ir.Module) *inlineasm.Dialect {
	d := *c.dialect
	d.Absolute = m.Position == ir.Fixed
	if m.ChainsFrames {
		d.Reserved = mir.SetOf(c.machine.FramePointer)
	}
	d.ThreadLocal = func(s *ir.Symbol) ir.Assembly { return ir.Assembly{Text: c.threadAddress(m, s)} }
	return &d
}

// threadAddress returns the text that finds s in the initial-exec model, which the linker improves where it can.
func (c *cpu) threadAddress(m *ir.Module, s *ir.Symbol) string {
	switch name := inlineasm.Verbatim(symbol(s, 0)); {
	case c.is64():
		return "movq\t%%fs:0, %0\n\taddq\t" + name + "@gottpoff(%%rip), %0"
	case c.isPIC32(m):
		return "call\t1f\n1:\tpopl\t%0\n\taddl\t$_GLOBAL_OFFSET_TABLE_+(.-1b), %0\n\tmovl\t" + name + "@gotntpoff(%0), %0\n\taddl\t%%gs:0, %0"
	default:
		return "movl\t%%gs:0, %0\n\taddl\t" + name + "@indntpoff, %0"
	}
}

func (c *cpu) constraintClass(letter byte, t ir.MemType) mir.RegSet {
	general := c.machine.General
	if c.accessSize(t) == 1 {
		general &= byteRegs
	}
	if letter == 'x' || letter == 'v' {
		return c.machine.Float
	}
	return general & map[byte]mir.RegSet{
		'r': general, 'l': general, 'q': byteRegs, 'Q': letteredRegs, 'R': ^mir.Span(r8, r15), 'A': mir.SetOf(ax, dx),
		'a': 1 << ax, 'b': 1 << bx, 'c': 1 << cx, 'd': 1 << dx, 'S': mir.SetOf(si, esi), 'D': mir.SetOf(di, edi),
	}[letter]
}

var modifierSizes = map[byte]int32{'b': 1, 'w': 2, 'k': 4, 'q': 8}

func (c *cpu) formatRegister(regs []mir.Reg, t ir.MemType, modifier byte) string {
	r, size := regs[0], min(c.accessSize(t), c.word)
	switch {
	case modifier == 0, modifier == 'x' && floatRegs.Has(r):
		return registerNames[size][r]
	case modifierSizes[modifier] != 0:
		return registerNames[min(modifierSizes[modifier], c.word)][r]
	case modifier == 'h' && letteredRegs.Has(r):
		return strings.TrimSuffix(registerNames[1][r], "l") + "h"
	case modifier == 'z':
		return sizeSuffixes[size]
	}
	return ""
}

func (s *selector) assembly(v *ir.Value) bool {
	s.dialect.Select(s.Selector, v)
	return true
}
