// Package debug describes a program's variables and types to a debugger. No
// pass reads it, and the text form of the IR leaves it out.
package debug

// A Kind classifies a Type.
type Kind uint8

// The kinds of type.
const (
	Signed Kind = iota
	Unsigned
	SignedChar
	UnsignedChar
	Bool
	Float
	Enum
	Pointer
	Array
	Function
	Struct
	Union
	Typedef
	Const
	Volatile
)

// A Type is a C type. The nil Type is void.
type Type struct {
	Kind Kind
	Name string
	Size int64 // in bytes; negative if incomplete. Of an array, its length.
	// Of is what the type points to, holds, returns, names, qualifies or is compatible with.
	Of      *Type
	Members []Member // or enumerators, or parameters
}

// A Member is a part of a Type.
type Member struct {
	Name  string
	Type  *Type
	Value int64 // of an enumerator; of a member its offset, in bits if it has a Width
	Width int
}

// A Variable is a named object or function.
type Variable struct {
	Name string
	Type *Type
	File string
	// A variable in a block is visible from Line to LastLine.
	Line, LastLine int32
	// Symbol is the assembler's name for a static variable in a block.
	Symbol string

	Params, Locals []*Variable // of a function
}
