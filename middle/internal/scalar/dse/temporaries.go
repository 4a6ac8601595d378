package dse

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// bypassTemporaries makes the slots that only pass a struct along unread.
func bypassTemporaries(c *pass.Context, f *ir.Func) {
	var copies []*ir.Value
	for v := range f.Values() {
		if v.Op == ir.Copy && !v.Mem.Volatile && !shareConstant(c, v) {
			copies = append(copies, v)
		}
	}
	if len(copies) == 0 {
		return
	}
	memory := alias.NewMemory(alias.New(f))
	for _, v := range copies {
		readFromSource(c, v, memory)
	}
	for _, v := range copies {
		returnInPlace(c, v, memory.Analysis)
	}
	buildResultInPlace(c, f)
}

// shareConstant replaces a slot that is only read, once v has filled it, by the
// constant data that it is filled from. It reports whether it did.
func shareConstant(c *pass.Context, v *ir.Value) bool {
	slot, data := v.Args[0], v.Args[1]
	if !alias.IsLocal(slot) || v.Int != slot.Slot.Size || data.Op != ir.Global || !data.Sym.ReadOnly ||
		data.Sym.Align < slot.Slot.Align || !onlyLoaded(slot, v) || !c.Step() {
		return false
	}
	c.Applied(v.Pos, "local array not initialized on each call: its constant initializer is read instead")
	v.Remove()
	slot.ReplaceUses(data)
	return true
}

func onlyLoaded(p, write *ir.Value) bool {
	return !slices.ContainsFunc(p.Uses(), func(u ir.Use) bool {
		v := u.User
		return v != write && (v.Op != ir.Load || v.Mem.Volatile) && (v.Op != ir.PtrAdd || !onlyLoaded(v, write))
	})
}

// A reading is a use of a temporary's address that reads some of its bytes.
type reading struct {
	ir.Use
	location alias.Location
}

// readFromSource makes all that reads the slot which v fills read what it is a copy of.
func readFromSource(c *pass.Context, v *ir.Value, memory *alias.Memory) {
	to, from := alias.Of(v), alias.Source(v)
	if !alias.IsLocal(to.Base) || memory.MayOverlap(to, from) || int64(v.Mem.Align) < min(to.Base.Slot.Align, int64(c.Cost.WordBits/8)) {
		return
	}
	readings, ok := readingsOf(to.Base, v, nil)
	if !ok || len(readings) == 0 {
		return
	}
	dom := v.Block.Func.Dominators()
	for _, r := range readings {
		// The copy is the only write, so whatever follows it in all cases sees it.
		follows := dom.Dominates(v.Block, r.User.Block) && memory.Unchanged(from, v, r.User) && memory.Before(v) != memory.Before(r.User)
		if !follows || !to.Covers(r.location) || r.User.WritesMemory() && r.writesTo(from, memory.Analysis) {
			return
		}
	}
	if !c.Step() {
		return
	}
	c.Applied(v.Pos, "copy of a struct avoided: the original is read instead")
	for _, r := range readings {
		offset := r.location.Offset - to.Offset
		r.User.SetArg(r.Index, ir.Before(r.User).Imm(ir.PtrAdd, v.Args[1], offset))
		if r.User.Op != ir.Call {
			r.User.Mem.Align, r.User.Mem.Tag = min(r.User.Mem.Align, v.Mem.Offset(offset, 0).Align), ir.AliasTag{}
		}
	}
}

// writesTo reports whether the reader may write l before it has read all it needs.
func (r reading) writesTo(l alias.Location, a *alias.Analysis) bool {
	if call := r.User; call.Op == ir.Call { // arguments are copied before the callee starts
		return call.Sig.Returned != nil && a.MayOverlap(alias.At(call.Args[1], call.Sig.Returned.Size), l)
	}
	return a.Writes(r.User, l)
}

// readingsOf fails if p has a use, apart from the write, that is no plain reading.
func readingsOf(p, write *ir.Value, found []reading) (_ []reading, ok bool) {
	for _, u := range p.Uses() {
		switch v := u.User; {
		case v == write:
		case v.Mem.Volatile:
			return nil, false
		case v.Op == ir.PtrAdd && v.Args[1].Op == ir.Const:
			if found, ok = readingsOf(v, write, found); !ok {
				return nil, false
			}
		case v.Op == ir.Load:
			found = append(found, reading{u, alias.Of(v)})
		case v.Op == ir.Copy && u.Index == 1:
			found = append(found, reading{u, alias.Source(v)})
		case v.Op == ir.Call && u.Index > 0 && v.Sig.Params[u.Index-1].Shape != nil && v.Sig.Params[u.Index-1].Shape.Align <= int64(write.Mem.Align):
			found = append(found, reading{u, alias.At(p, v.Sig.Params[u.Index-1].Shape.Size)})
		default:
			return nil, false
		}
	}
	return found, true
}

// returnInPlace has a call put its result where the copy v would take it.
func returnInPlace(c *pass.Context, v *ir.Value, a *alias.Analysis) {
	to, temporary := alias.Of(v), v.Args[1]
	call := v.Prev()
	for call != nil && call.Op == ir.PtrAdd {
		call = call.Prev()
	}
	if !alias.IsLocal(temporary) || temporary.NumUses() != 2 || call == nil || call.Op != ir.Call || call.Sig.Returned == nil ||
		call.Args[1] != temporary || call.Sig.Returned.Size != v.Int || call.Sig.Returned.Align > int64(v.Mem.Align) ||
		!to.Base.Op.IsLeaf() || a.IsShared(to) || !a.DiesOnReturn(to) && !isResult(to.Base) {
		return
	}
	passesTarget := func(arg *ir.Value) bool { return arg.Type == ir.Ptr && a.MayOverlap(alias.At(arg, 1<<30), to) }
	if !slices.ContainsFunc(call.Args[1:], passesTarget) && c.Step() {
		c.Applied(v.Pos, "copy of a struct avoided: the call writes its result in place")
		call.SetArg(1, to.Address(ir.Before(call)))
		remove(v)
	}
}

func isResult(p *ir.Value) bool {
	return p.Op == ir.Arg && p.Int == 0 && p.Block.Func.Sig.Returned != nil
}

// buildResultInPlace puts the variable that every return statement names in the
// memory that the caller has for the result.
func buildResultInPlace(c *pass.Context, f *ir.Func) {
	if f.Sig.Returned == nil || f.Params[0].NumUses() == 0 {
		return
	}
	result, shape := f.Params[0], f.Sig.Returned
	var variable *ir.Value
	for _, u := range result.Uses() {
		v := u.User
		if v.Op != ir.Copy || u.Index != 0 || v.Mem.Volatile || v.Int != shape.Size || !returnsAfter(v) || variable != nil && v.Args[1] != variable {
			return
		}
		variable = v.Args[1]
	}
	if !alias.IsLocal(variable) || variable.Slot.Size != shape.Size || variable.Slot.Align > shape.Align || !staysInMemory(variable) || !c.Step() {
		return
	}
	c.Applied(result.Uses()[0].User.Pos, "copy of a struct avoided: the result is built in place")
	for result.NumUses() > 0 {
		result.Uses()[0].User.Remove()
	}
	variable.ReplaceUses(result)
}

// staysInMemory reports whether the slot at p is indexed, or its address is passed on.
func staysInMemory(p *ir.Value) bool {
	return slices.ContainsFunc(p.Uses(), func(u ir.Use) bool {
		v := u.User
		if v.Op == ir.PtrAdd {
			return v.Args[1].Op != ir.Const || staysInMemory(v)
		}
		return v.Op != ir.Load && v.Op != ir.Store && v.Op != ir.Copy && v.Op != ir.Fill
	})
}

// returnsAfter reports whether the function does nothing more after v.
func returnsAfter(v *ir.Value) bool {
	if v = v.Next(); v.Op == ir.Jump {
		v = v.Block.Succs[0].Block.First()
	}
	return v.Op == ir.Return
}
