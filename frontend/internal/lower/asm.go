package lower

import (
	"strconv"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// asm has each output stored in a temporary, and assigns them afterwards.
func (f *function) asm(s *tree.Asm) {
	a := &ir.Assembly{Text: s.Text, Clobbers: s.Clobbers}
	var args, oldValues []*ir.Value
	var oldOperands []ir.AsmOperand
	var assignments [][2]place
	for i, o := range s.Operands {
		operand := ir.AsmOperand{Constraint: o.Constraint, Type: ir.MemPtr}
		if t := o.X.Type(); t.IsScalar() {
			operand.Type = memType(t)
		}
		switch a.Operands = append(a.Operands, operand); {
		case operand.InMemory():
			args = append(args, f.place(o.X).addr)
		case operand.IsOutput():
			target := f.place(o.X)
			output := f.newSlot("", target.typ.Unqualified(), target.typ.Size())
			args, assignments = append(args, output.addr), append(assignments, [2]place{target, output})
			if o.Updated {
				oldValues = append(oldValues, f.load(target))
				oldOperands = append(oldOperands, ir.AsmOperand{Constraint: strconv.Itoa(i), Type: operand.Type})
			}
		default:
			args = append(args, f.value(o.X))
		}
	}
	f.at(s.Pos)
	a.Operands = append(a.Operands, oldOperands...)
	f.b.Asm(a, ir.Void, append(args, oldValues...)...)
	for _, assignment := range assignments {
		f.store(assignment[0], f.load(assignment[1]))
	}
}
