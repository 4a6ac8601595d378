package legalizer

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// unnamedBytes stands for the size of the unnamed arguments, which is unknown.
const unnamedBytes = 1 << 30

// spareRegisters makes room for the registers that may hold unnamed arguments,
// and returns them, if the function reads such arguments.
func (l *Legalizer) spareRegisters() []Piece {
	for v := range l.Func.Values() {
		if v.Op == ir.VaStart {
			l.Unnamed = l.stackArea(ir.IncomingSlot, l.Own.Unnamed, unnamedBytes)
			l.SaveArea = l.Unnamed
			if l.model.VaListRecord {
				l.SaveArea = l.padded(&ir.Shape{Size: l.end(l.Own.Spare)})
			}
			return l.Own.Spare
		}
	}
	return nil
}

// nextArgument steps a va_list that is a plain pointer.
func (l *Legalizer) nextArgument(v *ir.Value) {
	b, p := ir.Before(v), v.Sig.Params[0]
	size := l.model.Size(p.Type.Mem())
	align := min(size, int64(l.model.WideAlign))
	if p.Shape != nil {
		size, align = p.Shape.Size, l.rules.StructAlign(p.Shape)
	}
	at := b.Load(l.whole(ir.Ptr), v.Args[0])
	if align > 4 {
		at = roundUp(b, at, align)
	}
	b.Store(l.whole(ir.Ptr), v.Args[0], b.Imm(ir.PtrAdd, at, mir.AlignUp(size, 4)))
	v.Replace(at)
}
