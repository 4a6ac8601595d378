package types

// A Record is the identity and the layout of a struct or a union.
type Record struct {
	Tag         string
	Union       bool
	Complete    bool
	Fields      []*Field
	Size, Align int64
	// MayAlias and Transparent are as in a Type. They hold also for the types that named the record before its definition.
	MayAlias, Transparent bool

	memberQuals Quals
	index       map[string]int // a name's field, or the anonymous member that holds it
}

// A Field is a member of a record.
type Field struct {
	Name     string // empty for an anonymous member or an unnamed bit-field
	Type     *Type
	BitField bool
	Width    int
	Packed   bool
	MinAlign int64 // from _Alignas or an attribute

	Offset int64 // in bytes; of a bit-field, that of its first byte
	Align  int64
	// Bit counts the bits of that byte before a bit-field. It counts from the
	// low end on a little-endian target and from the high end otherwise.
	Bit int
	// RunStart and RunEnd bound the bytes that a store to a bit-field may
	// rewrite: those of the adjacent bit-fields, and padding.
	RunStart, RunEnd int64
}

// Packing holds what the source asks of a record's layout.
type Packing struct {
	Packed   bool  // the packed attribute
	MinAlign int64 // the aligned attribute
	MaxAlign int64 // #pragma pack; zero for no limit
}

// IsPadding reports whether f is an unnamed bit-field.
func (f *Field) IsPadding() bool { return f.BitField && f.Name == "" }

// IsAnonymous reports whether f's own members count as those of its record.
func (f *Field) IsAnonymous() bool { return !f.BitField && f.Name == "" }

// Find returns the index of the field with a name, or else of the anonymous
// member that holds such a field.
func (r *Record) Find(name string) (index int, ok bool) {
	index, ok = r.index[name]
	return index, ok
}

// Names lists the names by which f makes members of its record available.
func (f *Field) Names() []string {
	switch {
	case f.IsPadding():
		return nil
	case f.IsAnonymous():
		return f.Type.Record.Names()
	}
	return []string{f.Name}
}

// Names lists the members of r, with those of its anonymous members.
func (r *Record) Names() []string {
	var names []string
	for _, f := range r.Fields {
		names = append(names, f.Names()...)
	}
	return names
}

// LayOut places the fields of r as gcc does, and completes it.
func (u *Universe) LayOut(r *Record, p Packing) {
	r.Align = max(p.MinAlign, 1)
	r.index = make(map[string]int, len(r.Fields))
	var next, end int64 // in bits
	for i, f := range r.Fields {
		if r.Union {
			next = 0
		}
		f.Align = p.alignment(f)
		start, bits := roundUp(next, f.Align*8), f.Type.Size()*8
		switch {
		case p.isWholeInteger(f, next):
			f.Align, bits = max(f.Align, p.limited(u.wholeAlign(f))), int64(f.Width)
			start = roundUp(next, p.limited(max(f.MinAlign, 1))*8)
		case f.BitField:
			start, bits = p.bitFieldStart(f, next), int64(f.Width)
		}
		if !f.IsPadding() || u.Model.UnnamedBitFieldsAlign {
			r.Align = max(r.Align, f.Align)
		}
		f.Offset, f.Bit = start/8, int(start%8)
		next = min(start+bits, (u.MaxObjectSize()+1)*8)
		end = max(end, next)

		for _, q := range []Quals{Const, Volatile} {
			if f.Type.Holds(q) {
				r.memberQuals |= q
			}
		}
		for _, name := range f.Names() {
			r.index[name] = i
		}
	}
	r.Size = roundUp(end, r.Align*8) / 8
	r.Complete = true
	r.boundRuns()
}

func (p Packing) alignment(f *Field) int64 {
	align := f.Type.Align()
	if f.BitField && f.Width == 0 {
		return max(align, f.MinAlign) // no packing applies
	}
	if (p.Packed || f.Packed) && (!f.BitField || p.MaxAlign == 0) {
		align = 1
	}
	return p.limited(max(align, f.MinAlign))
}

func (p Packing) limited(align int64) int64 {
	if p.MaxAlign != 0 {
		return min(align, p.MaxAlign)
	}
	return align
}

// isWholeInteger reports whether the bit-field f, at the bit next, is as wide and
// as aligned as some integer. gcc then places it like one, whatever its declared type.
func (p Packing) isWholeInteger(f *Field, next int64) bool {
	return f.Width >= 8 && f.Width&(f.Width-1) == 0 && next%int64(f.Width) == 0 && !p.Packed && !f.Packed
}

// wholeAlign returns the alignment of such a bit-field. An attribute exempts it from i386's limit.
func (u *Universe) wholeAlign(f *Field) int64 {
	if f.MinAlign != 0 {
		return int64(f.Width / 8)
	}
	return u.Integer(f.Width/8, true).Align()
}

// bitFieldStart returns the first bit, from next on, where f may go. Unless it
// is packed, it must fit in one aligned object of its declared type.
func (p Packing) bitFieldStart(f *Field, next int64) int64 {
	unit := f.Type.Align() * 8
	if f.MinAlign != 0 {
		next = roundUp(next, min(f.MinAlign, f.Align)*8)
	}
	packed := p.Packed || f.Packed || p.MaxAlign != 0
	if f.Width == 0 || !packed && roundUp(next%unit+int64(f.Width), unit) > f.Type.Size()*8 {
		return roundUp(next, unit)
	}
	return next
}

// boundRuns finds the extent of each run of adjacent bit-fields.
func (r *Record) boundRuns() {
	var start int64
	var run []*Field
	finish := func(end int64) {
		for _, f := range run {
			f.RunStart, f.RunEnd = start, end
		}
		run = run[:0]
	}
	for _, f := range r.Fields {
		switch {
		case f.BitField && f.Width > 0:
			run = append(run, f)
		case r.Union:
		case f.BitField:
			finish(f.Offset)
			start = f.Offset
		default:
			finish(f.Offset)
			start = f.Offset + f.Type.Size()
		}
	}
	finish(r.Size)
}

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }
