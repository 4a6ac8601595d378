package ir

// A Footprint bounds the memory that a function, with all that it calls, touches
// outside its own frame. It is a result of analysis, and no part of the text form.
type Footprint struct{ Reads, Writes Reach }

// A Reach is a set of objects.
type Reach struct {
	Objects map[*Symbol]bool
	Params  uint64 // bit i stands for the object that parameter i points into
	Exposed bool   // any object whose address has escaped
	All     bool
}

// IsEmpty reports whether r holds no object.
func (r *Reach) IsEmpty() bool { return len(r.Objects) == 0 && r.Params == 0 && !r.Exposed && !r.All }

// ForgetFootprints is for a pass that changes parameters, or moves objects.
func (m *Module) ForgetFootprints() {
	for _, s := range m.Symbols {
		s.Footprint = nil
	}
}
