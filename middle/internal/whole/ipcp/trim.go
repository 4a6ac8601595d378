package ipcp

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// argumentWords is how many words calls are assumed to pass in registers.
const argumentWords = 4

// A piece is a parameter of the new signature: an old one, or what some loads read through it.
type piece struct {
	param  int
	offset int64
	access ir.Access
	loads  []*ir.Value // nil for the parameter itself
}

// trim gives f and its calls the signature that passes least.
func trim(c *pass.Context, f *ir.Func, calls []*ir.Value) {
	pieces, notes := choosePieces(c, f, calls)
	dropResult := len(f.Sig.Results) > 0 && !slices.ContainsFunc(calls, func(call *ir.Value) bool { return call.NumUses() > 0 })
	if len(notes) == 0 && !dropResult || !c.Step() {
		return
	}
	for _, n := range notes {
		c.Applied(f.Sym.Pos, "argument %d of '%s' %s", argumentNumber(f, n.param), f.Sym.Name, n.text)
	}
	sig := &ir.Signature{Results: f.Sig.Results, Returned: f.Sig.Returned}
	for _, p := range pieces {
		param := f.Sig.Params[p.param]
		if p.loads != nil {
			param = ir.Param{Type: p.access.Type.Value()}
		}
		sig.Params = append(sig.Params, param)
	}
	if dropResult {
		c.Applied(f.Sym.Pos, "the result of '%s' is dropped: no caller uses it", f.Sym.Name)
		sig.Results = nil
		for _, t := range returns(f) {
			t.SetArgs()
		}
	}
	for _, call := range calls {
		rewriteCall(call, sig, pieces)
	}
	rewriteBody(f, sig, pieces)
}

type note struct {
	param int
	text  string
}

func choosePieces(c *pass.Context, f *ir.Func, calls []*ir.Value) (pieces []piece, notes []note) {
	model, words := c.CostOf(f), 0
	for _, p := range f.Params {
		words += model.Words(p.Type)
	}
	for i, p := range f.Params {
		if i == 0 && f.Sig.Returned != nil {
			pieces = append(pieces, piece{})
			continue
		}
		if !slices.ContainsFunc(p.Uses(), func(u ir.Use) bool { return u.User.Callee() != f.Sym || u.Index != i+1 }) {
			notes, words = append(notes, note{i, "is dropped: it is unused"}), words-model.Words(p.Type)
			continue
		}
		parts, need := readParts(p), 0
		for _, part := range parts {
			need += model.Words(part.access.Type.Value())
		}
		byValue := f.Sig.Params[i].Shape != nil
		if parts == nil || byValue && need > argumentWords || !byValue && (words-1+need > argumentWords || !pays(p, parts, calls)) {
			pieces = append(pieces, piece{param: i})
			continue
		}
		pieces, words = append(pieces, parts...), words-1+need
		notes = append(notes, note{i, "is passed as the values that are read from it"})
	}
	return pieces, notes
}

// readParts returns what is loaded through the parameter p, or nil if p has any other use.
func readParts(p *ir.Value) (parts []piece) {
	for work := slices.Clone(p.Uses()); len(work) > 0; work = work[1:] {
		v := work[0].User
		if v.Op == ir.PtrAdd && v.Args[1].Op == ir.Const {
			work = append(work, v.Uses()...)
			continue
		}
		if v.Op != ir.Load || v.Mem.Volatile || len(parts) > argumentWords {
			return nil
		}
		_, offset := v.Args[0].SplitOffset()
		shape := p.Block.Func.Sig.Params[p.Int].Shape
		if shape != nil && (offset < 0 || offset > shape.Size-p.Block.Func.Module.Model.Size(v.Mem.Type)) {
			return nil
		}
		i := slices.IndexFunc(parts, func(part piece) bool { return part.offset == offset && part.access.Type == v.Mem.Type })
		if i < 0 {
			i, parts = len(parts), append(parts, piece{param: int(p.Int), offset: offset, access: v.Mem})
		}
		parts[i].access.Tag, parts[i].access.Align = ir.AliasTag{}, min(parts[i].access.Align, v.Mem.Align)
		parts[i].loads = append(parts[i].loads, v)
	}
	return parts
}

// pays reports whether the callers may do the loads through a plain pointer, which
// holds if they come before any effect, and whether that frees a caller's
// variables from memory.
func pays(p *ir.Value, parts []piece, calls []*ir.Value) bool {
	early := map[*ir.Value]bool{}
	for v := p.Block.First(); !v.HasEffect(); v = v.Next() {
		early[v] = true
	}
	for _, part := range parts {
		if slices.ContainsFunc(part.loads, func(load *ir.Value) bool { return !early[load] }) {
			return false
		}
	}
	return slices.ContainsFunc(calls, func(call *ir.Value) bool {
		base, _ := call.Args[p.Int+1].SplitOffset()
		return base.Op == ir.SlotAddr
	})
}

func rewriteCall(call *ir.Value, sig *ir.Signature, pieces []piece) {
	at, old, args := ir.Before(call), slices.Clone(call.Args), []*ir.Value{call.Args[0]}
	for _, p := range pieces {
		arg := old[p.param+1]
		if p.loads != nil {
			arg = at.Load(p.access, at.Imm(ir.PtrAdd, arg, p.offset))
		}
		args = append(args, arg)
	}
	call.Type = sig.ResultType()
	call.Reset(ir.Call, ir.Attrs{Sig: sig}, args...)
}

func rewriteBody(f *ir.Func, sig *ir.Signature, pieces []piece) {
	old := f.Params
	f.SetSignature(sig)
	for i, p := range pieces {
		if p.loads == nil {
			old[p.param].ReplaceUses(f.Params[i])
		}
		for _, load := range p.loads {
			load.Replace(f.Params[i])
		}
	}
	for _, p := range old { // what remains computes addresses that nothing uses
		p.ReplaceUses(f.Undef(p.Type))
	}
}
