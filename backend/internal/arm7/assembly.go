package arm7

import (
	"strconv"

	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Dialect returns the inline assembly of the state that a directive selects. As
// with gcc, its text is in the old, divided syntax.
func Dialect(m *mir.Machine, state string, immediates map[byte]func(int64) bool) *inlineasm.Dialect {
	return &inlineasm.Dialect{
		Machine: m,
		Names: []string{
			mir.NoReg: "sp r13 13 pc r15 15", R0: "r0 a1 0", R1: "r1 a2 1", R2: "r2 a3 2", R3: "r3 a4 3",
			R4: "r4 v1 4", R5: "r5 v2 5", R6: "r6 v3 6", R7: "r7 v4 7", R8: "r8 v5 8", R9: "r9 v6 sb 9",
			R10: "r10 v7 sl 10", R11: "r11 v8 fp 11", IP: "r12 ip 12", LR: "r14 lr 14",
		},
		Changed: mir.SetOf(mir.Flags),
		Class: func(letter byte, _ ir.MemType) mir.RegSet {
			return map[byte]mir.RegSet{'r': m.General, 'l': m.General, 'h': mir.Span(R8, IP)}[letter]
		},
		Immediates: immediates,
		Constant:   "#%s", Address: "[%s]", Displaced: "[%s, #%d]",
		Register: func(regs []mir.Reg, _ ir.MemType, modifier byte) string {
			switch {
			case modifier == 0, modifier == 'Q':
				return Names[regs[0]]
			case len(regs) == 2 && (modifier == 'R' || modifier == 'H'):
				return Names[regs[1]]
			}
			return ""
		},
		Number: func(n int64, modifier byte) string {
			return map[byte]string{'B': strconv.FormatInt(^n, 10), 'L': strconv.FormatInt(n&0xffff, 10)}[modifier]
		},
		Open: []string{".syntax\tdivided"}, Close: []string{".syntax\tunified", state},
	}
}

// AssemblySize returns the most bytes that inline assembly is likely to take, in either state.
func AssemblySize(in *mir.Instr) int64 { return 4 * int64(in.Op.Assembly.Statements()) }
