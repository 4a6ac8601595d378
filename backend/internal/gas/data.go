package gas

import (
	"bytes"
	"fmt"

	"github.com/hoistcc/hoist/middle/ir"
)

// Symbol writes all that s needs apart from a function's code.
func (w *Writer) Symbol(s *ir.Symbol, model *ir.DataModel) {
	switch {
	case s.Linkage == ir.InlineOnly:
	case s.Common:
		w.restrict(s)
		w.Line(".comm\t%s, %d, %d", Name(s), max(s.Size, 1), max(s.Align, 1))
	case s.Data != nil:
		w.object(s, model)
	case s.AliasOf != nil:
		w.bind(s)
		w.Line(".set\t%s, %s", Name(s), Name(s.AliasOf))
	case s.Func != nil:
		w.startEntry(s, ir.Constructor, "init_array", model)
		w.startEntry(s, ir.Destructor, "fini_array", model)
	case s.Linkage == ir.Weak:
		w.bind(s)
	default:
		w.restrict(s)
	}
}

// startEntry lists the function s in one of the arrays that the C library runs through.
func (w *Writer) startEntry(s *ir.Symbol, kind ir.StartKind, array string, model *ir.DataModel) {
	if s.Start&kind == 0 {
		return
	}
	section := "." + array
	if s.Priority != 0 {
		section += fmt.Sprintf(".%05d", s.Priority)
	}
	w.Line(`.section	%s,"aw",%%%s`, section, array)
	w.Line(".balign\t%d", model.PointerSize)
	w.Line(".%dbyte\t%s", model.PointerSize, Name(s))
}

func (w *Writer) object(s *ir.Symbol, model *ir.DataModel) {
	w.Text = append(w.Text, '\n')
	w.objectSection(s)
	w.Line(".balign\t%d", max(s.Align, 1))
	if !s.Literal {
		w.bind(s)
		w.Line(".type\t%s, %%object", Name(s))
		w.Line(".size\t%s, %d", Name(s), s.Size)
	}
	w.Define(Name(s))
	for _, l := range s.Data.Labels {
		part := &ir.Symbol{Name: l.Name}
		w.bind(part)
		w.Line(".set\t%s, %s", Name(part), Address(s, l.Offset))
		w.Line(".type\t%s, %%object", Name(part))
		w.Line(".size\t%s, %d", Name(part), l.Size)
	}
	at := int64(0)
	for _, r := range s.Data.Relocs {
		w.bytes(s.Data.Bytes, at, r.Offset)
		w.Line(".%dbyte\t%s", model.PointerSize, Address(r.Sym, r.Addend))
		at = r.Offset + int64(model.PointerSize)
	}
	w.bytes(s.Data.Bytes, at, max(s.Size, int64(len(s.Data.Bytes))))
}

// bytes writes data[from:to], where data goes on with zeros beyond its length.
func (w *Writer) bytes(data []byte, from, to int64) {
	const perLine = 64
	size := int64(len(data))
	rest := data[min(from, size):min(to, size)]
	for len(rest) > 0 {
		zeros := len(rest) - len(bytes.TrimLeft(rest, "\x00"))
		if zeros == len(rest) {
			break
		}
		n := min(len(rest), perLine)
		if zeros >= perLine {
			n = zeros
			w.Line(".zero\t%d", n)
		} else {
			w.Line(".ascii\t%s", Quoted(string(rest[:n])))
		}
		rest, from = rest[n:], from+int64(n)
	}
	if from < to {
		w.Line(".zero\t%d", to-from)
	}
}
