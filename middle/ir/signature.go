package ir

import (
	"cmp"
	"slices"
)

// A Signature says how a function is called. It never changes once in use.
type Signature struct {
	// Params has an entry for each argument. In the signature of a call it
	// covers the variable arguments too, which follow the first Fixed.
	Params []Param
	// Results has at most one entry before legalization.
	Results []Param
	// Returned is the shape of a struct or union result. Results is then empty,
	// and the first parameter points to memory for the result, which the callee
	// can reach in no other way.
	Returned *Shape
	Variadic bool
	Fixed    int // meaningful only if Variadic
}

// A Param describes a parameter or a result.
type Param struct {
	Type Type
	// Narrow is the C type of an I32 that is a char or a short. The value is
	// already extended.
	Narrow MemType
	// Shape marks a struct or union passed by value. The argument points to
	// the caller's object, and the parameter to the callee's own copy.
	Shape    *Shape
	Restrict bool
	Place    Place
}

// A Place is where a calling convention puts a value. Legalization decides it.
type Place struct {
	Reg    int32 // a register in the target's numbering, or 0 for the stack
	Offset int32 // from the first argument on the stack
}

// A Shape is what calling conventions need to know of a struct or a union.
type Shape struct {
	Size, Align int64
	// MemberAlign is the strictest alignment that a member has, or that the type
	// of a bit-field has, if that differs from Align; otherwise 0.
	MemberAlign int64
	// Bit i of IntBytes or FloatBytes is set if byte i belongs to an integer
	// or pointer, or to a float or double. They cover the first 16 bytes.
	IntBytes, FloatBytes uint16
	// Irregular marks a misaligned member, or one that is an 80-bit float.
	Irregular bool
	// X87 marks an 80-bit float, or what stands for one: as a result it comes back in st(0).
	X87 bool
	// AlignedScalar marks one that holds a scalar whose type is aligned to 16 bytes
	// or more, as are the types of all that lies around it.
	AlignedScalar bool
}

// NaturalAlign returns the alignment that the members alone ask for.
func (s *Shape) NaturalAlign() int64 { return cmp.Or(s.MemberAlign, s.Align) }

// ResultType returns the type of a call with this signature.
func (s *Signature) ResultType() Type {
	switch len(s.Results) {
	case 0:
		return Void
	case 1:
		return s.Results[0].Type
	}
	return Tuple
}

// Matches reports whether a call with signature s passes and expects exactly
// what a function with signature t takes and returns. C programs may call a
// function through another type.
func (s *Signature) Matches(t *Signature) bool {
	return s.Variadic == t.Variadic && sameShape(s.Returned, t.Returned) &&
		slices.EqualFunc(s.Params, t.Params, sameParam) && slices.EqualFunc(s.Results, t.Results, sameParam)
}

func sameParam(p, q Param) bool {
	return p.Type == q.Type && p.Narrow == q.Narrow && p.Place == q.Place && sameShape(p.Shape, q.Shape)
}

func sameShape(s, t *Shape) bool { return s == t || s != nil && t != nil && *s == *t }

// PassesStructs reports whether a struct or a union is among the parameters.
func (s *Signature) PassesStructs() bool {
	return slices.ContainsFunc(s.Params, func(p Param) bool { return p.Shape != nil })
}
