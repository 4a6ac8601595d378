// Package machine says what a target supplies to the shared back end.
package machine

import (
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// A System is a CPU with its ABI.
type System struct {
	Model  ir.DataModel
	Macros []string // as NAME=VALUE
	// EnumSizeMacro names the one of those, if any, that gives the least size of an enum.
	EnumSizeMacro string
	// Relocatable says that objects may go into a program that is loaded at any address.
	Relocatable bool
	// FixedOnly says that there is no position-independent code.
	FixedOnly bool
	// StackGuard puts the stack protector's secret in operand 0. If it is empty, the secret is in __stack_chk_guard.
	StackGuard string
	// UnwindTables says that the ABI wants a table with which a running program can unwind each function.
	UnwindTables bool
	// ISA returns the instruction set for a function that asks for a mode.
	ISA func(ir.Mode) *ISA
	// AssemblerMode is the one in which the assembler starts, and so assembly outside any function.
	AssemblerMode ir.Mode
	// Survey, if not nil, looks at the whole module, and may mark it, before any function is compiled.
	Survey func(*ir.Module)
	// Begin writes the directives that open a file.
	Begin func(w *gas.Writer)
	// End, if not nil, closes it, with any helper of ours that the module has declared.
	End func(w *gas.Writer, m *ir.Module)
}

// An ISA is an instruction set. Its hooks are listed in the order in which they run.
type ISA struct {
	Costs *cost.Model
	// Dialect returns the inline assembly for a module.
	Dialect func(*ir.Module) *inlineasm.Dialect
	Rules   *legalizer.Rules
	// NoLatencies says that no order of the same instructions is faster than
	// another, so that scheduling after allocation is pointless.
	NoLatencies bool
	// Select chooses instructions. Scheduling and allocation follow.
	Select func(f *ir.Func, passes mir.Passes) *mir.Func
	// Finish adds the frame's code, expands every instruction that stands for
	// several or is a Copy or Undefined, and runs the target's peephole rules.
	// The second scheduling and the layout follow.
	Finish func(f *mir.Func, passes mir.Passes)
	// Unwinder explains the finished code to a debugger.
	Unwinder dwarf.Unwinder
	// Emit writes the function. By then a branch has its Target and falls through
	// otherwise, a Jump follows it where needed, and a jump to the next block is gone.
	Emit func(w *gas.Writer, f *mir.Func, passes mir.Passes)
}
