package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	// maxStoredConstants is the most constants that an initializer stores one by one.
	maxStoredConstants = 8
	// maxImagePerConstant bounds the bytes of read-only data spent on each of more.
	maxImagePerConstant = 32
	// maxGaps is the most gaps that are cleared apart, rather than the whole object.
	maxGaps = 3
)

// An operand is an evaluated part of an initializer: a scalar, or else a record.
type operand struct {
	scalar *ir.Value
	record place
}

// An initialization is the work of giving an automatic object its first value.
type initialization struct {
	*function
	object   place
	operands map[tree.Expr]operand // the parts of a range share one
}

func (f *function) initializeVariable(s *tree.Symbol) {
	parts := partsOf(s)
	f.at(s.Pos)
	if len(parts) == 1 && s.Type.IsScalar() {
		v := f.value(parts[0].Value)
		f.at(s.Pos)
		f.store(f.local(s), v)
		return
	}
	if len(parts) == 1 && s.Type.IsRecord() {
		if call, ok := parts[0].Value.(*tree.Call); ok && call.T.Record == s.Type.Record {
			f.initializeByCall(s, call)
			return
		}
	}
	in := initialization{f, f.local(s), map[tree.Expr]operand{}}
	in.run(parts)
}

// initializeByCall has the callee build its result in s, unless it might also
// reach s through a pointer.
func (f *function) initializeByCall(s *tree.Symbol, call *tree.Call) {
	operands := f.operands(call)
	_, mentioned := f.locals[s]
	to := f.local(s)
	if !mentioned && !f.passedLabel && !to.isVolatile() && to.align >= s.Type.Record.Align {
		f.emitCall(call, operands, to.addr)
		return
	}
	result := f.temporary(s.Type)
	f.emitCall(call, operands, result.addr)
	f.copy(to, result)
}

// initializeLiteral evaluates all parts before it stores any: in a loop they
// may read what the literal held the last time round.
func (f *function) initializeLiteral(s *tree.Symbol) {
	in := initialization{f, f.local(s), map[tree.Expr]operand{}}
	for _, p := range partsOf(s) {
		if _, done := in.operands[p.Value]; !done && p.Value.Type().IsRecord() {
			in.operands[p.Value] = operand{record: f.recordCopy(p.Value)}
		} else if !constant.IsStaticPart(p) {
			in.evaluate(p.Value)
		}
	}
	in.run(partsOf(s))
}

func (in initialization) run(parts []tree.Part) {
	var constants, others []tree.Part
	for _, p := range parts {
		if constant.IsStaticPart(p) {
			constants = append(constants, p)
		} else {
			others = append(others, p)
		}
	}
	if n := int64(len(constants)); n > maxStoredConstants && constants[n-1].End() <= n*maxImagePerConstant {
		in.copyImage(constants)
		parts = others
	} else {
		in.clearGaps(parts)
	}
	for _, p := range parts {
		in.storePart(p)
	}
}

// copyImage sets the object to some constants, and the rest of it to zero.
func (in initialization) copyImage(constants []tree.Part) {
	align := min(in.object.align, maxAccessAlign)
	size := min((constants[len(constants)-1].End()+align-1)&-align, in.object.typ.Size())
	data := in.image(constants, size)
	if len(data.Bytes) == 0 && len(data.Relocs) == 0 {
		size = 0
	} else {
		sym := in.addLiteral(".Linit", data, size)
		sym.Align = align
		in.copyBytes(in.object, in.global(sym, in.object.typ.Unqualified()), size)
	}
	in.clear(size, in.object.typ.Size())
}

// clearGaps zeroes the bytes that no part replaces in full.
func (in initialization) clearGaps(parts []tree.Part) {
	type gap struct{ from, to int64 }
	var gaps []gap
	var done int64
	for _, p := range parts {
		if p.BitField != nil {
			continue
		}
		if done < p.Offset {
			gaps = append(gaps, gap{done, p.Offset})
		}
		done = p.End()
	}
	size := in.object.typ.Size()
	if len(gaps) > maxGaps {
		gaps, done = nil, 0
	}
	for _, g := range append(gaps, gap{done, size}) {
		in.clear(g.from, g.to)
	}
}

func (in initialization) clear(from, to int64) {
	if from < to {
		in.fill(in.within(in.object, from, in.object.typ), in.b.Const(ir.I32, 0), to-from)
	}
}

func (in initialization) evaluate(e tree.Expr) operand {
	v, done := in.operands[e]
	switch {
	case done:
		return v
	case e.Type().IsScalar():
		v.scalar = in.value(e)
	default:
		v.record = in.place(e)
	}
	in.operands[e] = v
	return v
}

func (in initialization) storePart(p tree.Part) {
	v := in.evaluate(p.Value)
	in.at(p.Value.Pos())
	offset := p.Offset
	if p.BitField != nil {
		offset -= p.BitField.Offset
	}
	to := in.within(in.object, offset, p.Value.Type())
	to.bitField, to.volatile = p.BitField, in.object.isVolatile()
	if v.scalar != nil {
		in.store(to, v.scalar)
	} else {
		in.copyBytes(to, v.record, min(p.End(), in.object.typ.Size())-p.Offset)
	}
}
