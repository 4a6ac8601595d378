package profile

import (
	_ "embed" // for the support code
	"fmt"
	"os"

	"github.com/hoistcc/hoist/middle/ir"
)

//go:embed support.ir
var supportText string

type instrumenter struct {
	m            *ir.Module
	counts, note *ir.Symbol
	next         int64 // the offset of the next counter
}

// Instrument returns a module that does what m does, and at exit adds its counts
// to the file at path. It uses m up.
func Instrument(m *ir.Module, path string) (*ir.Module, error) {
	layouts := layoutsOf(m)
	if len(layouts) == 0 {
		return m, nil
	}
	support, err := newSupport(m, layouts, path)
	if err != nil {
		return nil, err
	}
	in := &instrumenter{counts: support.Lookup("hoist.counts"), note: support.Lookup("hoist.note")}
	if in.m, err = ir.Link(m, support); err != nil {
		return nil, err
	}
	for _, l := range layouts {
		in.instrument(l)
	}
	return in.m, nil
}

func newSupport(m *ir.Module, layouts []*layout, path string) (*ir.Module, error) {
	head, counters := header(layouts), 0
	for _, l := range layouts {
		counters += l.counters()
	}
	blanks := map[string]string{
		"WORD": m.Model.Word().String(), "POINTER": fmt.Sprint(m.Model.PointerSize),
		"HEADER": fmt.Sprint(len(head)), "COUNTS": fmt.Sprint(counters * countSize),
	}
	model := (&ir.Module{Target: m.Target, Model: m.Model}).String()
	support, err := ir.Parse("profile support", []byte(model+os.Expand(supportText, func(name string) string { return blanks[name] })))
	if err != nil {
		return nil, err
	}
	support.Lookup("hoist.header").Data.Bytes = head
	name := support.Lookup("hoist.path")
	name.Data.Bytes, name.Size = []byte(path), int64(len(path)+1)
	return support, nil
}

func (in *instrumenter) instrument(l *layout) {
	l.f.Sym.Traits &^= ir.NoReads | ir.NoWrites
	in.count(ir.Before(l.f.Entry().First()))
	for _, b := range l.forks {
		for i := range b.Succs {
			in.count(ir.AtEnd(b.SplitEdge(i)))
		}
	}
	for _, s := range l.sites {
		size := int64(in.m.Model.PointerSize)
		list := &ir.Symbol{Name: "hoist.targets", Linkage: ir.Internal, ReadOnly: true, Data: &ir.Data{}, Align: size, Size: size}
		for _, target := range s.targets {
			list.Data.Relocs = append(list.Data.Relocs, ir.Reloc{Offset: list.Size - size, Sym: target})
			list.Size += size
		}
		at := ir.Before(s.call)
		at.Call(in.note.Func.Sig, at.Global(in.note), s.call.Args[0], at.Global(in.m.AddUnique(list)), in.take(at, len(s.targets)+1))
	}
}

// take returns the address of the next n counters.
func (in *instrumenter) take(at *ir.Builder, n int) *ir.Value {
	address := at.Imm(ir.PtrAdd, at.Global(in.counts), in.next)
	in.next += int64(n) * countSize
	return address
}

func (in *instrumenter) count(at *ir.Builder) {
	access, address := ir.Access{Type: ir.MemI64, Align: countSize}, in.take(at, 1)
	at.Store(access, address, at.Imm(ir.Add, at.Load(access, address), 1))
}
