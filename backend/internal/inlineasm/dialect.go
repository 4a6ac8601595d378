// Package inlineasm compiles inline assembly.
//
// Before legalization, Place resolves each statement's constraints. Constants
// and the registers that leave no choice go straight into the text. What
// remains is a statement whose outputs are results, and whose operands are each
// one register: a named one, or any of its bank, which the allocator picks.
// Locals that are addressed in the frame follow them.
package inlineasm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Dialect is what gcc's inline assembly means for one instruction set.
type Dialect struct {
	// Machine has all the registers, and Reserved those of them that hold something else throughout.
	Machine  *mir.Machine
	Reserved mir.RegSet
	// Names has, by register, its names with spaces between them. Those under
	// NoReg may be clobbered, as we keep nothing there or take them to be changed anyway.
	Names []string
	// Changed holds what any statement may change without saying so.
	Changed mir.RegSet
	// Class returns the registers that a constraint's letter allows for a type, if any.
	Class func(letter byte, t ir.MemType) mir.RegSet
	// Special has, by letter, registers in which we keep nothing, the least significant first.
	// Such an operand gets general registers, and Transfer returns the template
	// that moves operand n, or its word of a pair, to or from a special one.
	Special  map[byte][]string
	Transfer func(special string, n int, isPair, isOutput bool) string
	// Immediates tells, by letter, which numbers are allowed.
	Immediates map[byte]func(int64) bool

	// Constant, Address and Displaced are the formats of an immediate, of the
	// memory at a register, and of that at a register and an offset.
	Constant, Address, Displaced string
	// Absolute says that the address of a global is an operand in memory by itself.
	Absolute bool
	// Register writes an operand in one register or two, under a modifier or 0.
	// It returns "" if the modifier does not apply.
	Register func(regs []mir.Reg, t ir.MemType, modifier byte) string
	// Number does the same for a number and the target's own modifiers.
	Number func(n int64, modifier byte) string
	// Suffix, if not nil, writes the size of an operand in memory, for the modifier z.
	Suffix func(ir.MemType) string
	// Alternatives says that {a|b} in a template stands for a.
	Alternatives bool

	// Open and Close are the directives around a statement.
	Open, Close []string
	// Setup is an instruction that must come before one in a function, and Borrowed what it changes.
	Setup    string
	Borrowed mir.RegSet

	// ThreadLocal returns a statement that puts the address of a thread-local
	// object in operand 0. It is nil on a system without threads.
	ThreadLocal func(*ir.Symbol) ir.Assembly
}

// Between returns the test of a range of immediates.
func Between(low, high int64) func(int64) bool {
	return func(n int64) bool { return low <= n && n <= high }
}

// lookUp returns the register with a name, which is NoReg for one that may only be clobbered.
func (d *Dialect) lookUp(name string) (r mir.Reg, known bool) {
	name = strings.TrimLeft(name, "%#$")
	i := slices.IndexFunc(d.Names, func(names string) bool { return slices.Contains(strings.Fields(names), name) })
	return mir.Reg(max(i, 0)), i >= 0
}

// named returns the register that a constraint such as {r0} asks for.
func (d *Dialect) named(constraint string) (r mir.Reg, isNamed bool) {
	_, name, isNamed := strings.Cut(constraint, "{")
	r, _ = d.lookUp(strings.TrimSuffix(name, "}"))
	return r, isNamed
}

// clobbers returns the registers that a statement says that it changes.
func (d *Dialect) clobbers(a *ir.Assembly) (regs mir.RegSet, err error) {
	for _, name := range a.Clobbers {
		r, known := d.lookUp(name)
		if !known && name != "cc" && name != "memory" {
			return 0, fmt.Errorf("unknown register name '%s' in asm", name)
		}
		regs |= mir.SetOf(r)
	}
	return regs&^mir.SetOf(mir.NoReg) | d.Borrowed, nil
}

// Emit writes a statement that Select has made.
func (d *Dialect) Emit(w *gas.Writer, in *mir.Instr) {
	a, regs := in.Op.Assembly, slices.Concat(in.Defs, in.Uses)
	if d.Setup != "" && a.Statements() > 0 {
		w.Line("%s", d.Setup)
	}
	d.Write(w, substitute(a.Text, func(n int, modifier byte) string {
		if first := len(a.Operands) - len(in.Op.InFrame); n >= first {
			local := in.Op.InFrame[n-first]
			return fmt.Sprintf(d.Displaced, d.Machine.Name(regs[first]), local.Slot.Offset+local.Offset)
		}
		return d.inRegisters(regs[n:n+1], a.Operands[n].Type, modifier)
	}, func(escape string) string {
		if escape == "%=" { // differs for each copy of the statement
			return fmt.Sprintf("%d%09d", w.Unique+1, len(w.Text))
		}
		return escape[1:]
	}))
}

// Write writes assembly as it is, in the assembler's state that gcc would give it.
func (d *Dialect) Write(w *gas.Writer, text string) {
	if strings.TrimSpace(text) == "" {
		return
	}
	for _, line := range slices.Concat(d.Open, []string{text}, d.Close) {
		w.Line("%s", line)
	}
}
