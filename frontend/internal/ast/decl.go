package ast

// A Decl is a *Declaration, *FuncDef, *StaticAssert or, at file scope, *Asm.
type Decl interface {
	Node
	decl()
}

// A Declaration declares objects, functions, typedefs or struct members.
// It has no declarators if it declares only a tag or an anonymous member.
type Declaration struct {
	At
	Specs       *Specifiers
	Declarators []*InitDeclarator
}

// An InitDeclarator is a declarator with what may follow it.
type InitDeclarator struct {
	*Declarator
	AsmLabel *StringLit // __asm__("name"), or nil
	Init     Expr       // an expression, an *InitList, or nil
	Width    Expr       // of a bit-field, or nil
}

// A FuncDef defines a function. Declarator.Derived[0] is a *Function.
type FuncDef struct {
	At
	Specs      *Specifiers
	Declarator *Declarator
	OldParams  []*Declaration // between the parameter names and the body, in the old style
	Body       *Block
}

// A StaticAssert is _Static_assert(Cond, Message). Message may be nil.
type StaticAssert struct {
	At
	Cond    Expr
	Message *StringLit
}

func (*Declaration) decl()  {}
func (*FuncDef) decl()      {}
func (*StaticAssert) decl() {}
func (*Asm) decl()          {}

// Specifiers are the part of a declaration that its declarators share.
// With no Basic words and no Type, the type is an implicit int.
type Specifiers struct {
	At
	Storage          Storage
	ThreadLocal      bool
	Inline, Noreturn bool
	Quals            Qualifiers
	Basic            []Basic  // the type keywords, in source order
	Type             TypeSpec // nil if there is none; never set together with Basic
	Alignas          []Expr   // _Alignas(T) is given as _Alignas(_Alignof(T))
	Attrs            []*Attribute
}

// A Storage is a storage class.
type Storage uint8

// The storage classes.
const (
	NoStorage Storage = iota
	Typedef
	Extern
	Static
	Auto
	Register
)

// String returns the keyword.
func (s Storage) String() string {
	return [...]string{"", "typedef", "extern", "static", "auto", "register"}[s]
}

// Qualifiers are a set of type qualifiers.
type Qualifiers uint8

// The type qualifiers.
const (
	Const Qualifiers = 1 << iota
	Volatile
	Restrict
)

// A Basic is a keyword that names a type or a part of one. The parser itself
// refuses _Complex, _Atomic and __int128.
type Basic uint8

// The type keywords.
const (
	Void Basic = iota
	Bool
	Char
	Short
	Int
	Long
	Float
	Double
	Signed
	Unsigned
	VaList   // __builtin_va_list
	AutoType // __auto_type
)

// String returns the keyword.
func (b Basic) String() string {
	return [...]string{
		"void", "_Bool", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "__builtin_va_list",
		"__auto_type",
	}[b]
}

// A TypeSpec is a *TypedefName, *Record, *Enum or *Typeof.
type TypeSpec interface {
	Node
	typeSpec()
}

// A TypedefName is a use of a typedef.
type TypedefName struct {
	At
	Name string
}

// A Record is a struct or union specifier.
type Record struct {
	At
	Union   bool
	Tag     string       // "" if there is none
	Defined bool         // it has braces
	Members []Decl       // *Declaration and *StaticAssert
	Attrs   []*Attribute // from after the keyword and after the closing brace
	Pack    int          // the #pragma pack in force, in bytes; 0 if none is
}

// An Enum is an enum specifier.
type Enum struct {
	At
	Tag         string
	Defined     bool // it has braces
	Enumerators []*Enumerator
	Attrs       []*Attribute // from after the keyword and after the closing brace
}

// An Enumerator is Name = Value. Value may be nil.
type Enumerator struct {
	At
	Name  string
	Value Expr
}

// A Typeof is typeof(X) or typeof(Type); the other is nil.
type Typeof struct {
	At
	X           Expr
	Type        *TypeName
	Unqualified bool // spelled typeof_unqual
}

func (*TypedefName) typeSpec() {}
func (*Record) typeSpec()      {}
func (*Enum) typeSpec()        {}
func (*Typeof) typeSpec()      {}

// A Declarator names something and derives its type from the specifiers'.
// An abstract declarator has no name and may be empty, but is never nil.
type Declarator struct {
	At
	Name string
	// Derived reads from the name outwards, as one says the type aloud:
	// *a[3] is {Array, Pointer}, "array of pointers". To build the type, apply
	// them to the specifiers' type from last to first.
	Derived []Derivation
	// Attrs are those before and after the declarator.
	Attrs []*Attribute
	Inner []InnerAttribute
}

// An InnerAttribute follows a * or an opening parenthesis in a declarator.
type InnerAttribute struct {
	*Attribute
	Depth int // how many derivations lie between it and the name
}

// A Derivation is a *Pointer, *Array or *Function.
type Derivation interface {
	Node
	derivation()
}

// A Pointer is * with its qualifiers.
type Pointer struct {
	At
	Quals Qualifiers
}

// An Array is [Len].
type Array struct {
	At
	Len    Expr       // nil for [] and [*]
	Quals  Qualifiers // [const 3], in a parameter
	Static bool       // [static 3]
	Star   bool       // [*]
}

// A Function is a parameter list. (void) is one unnamed parameter of type
// void. There is a prototype if and only if there are Params.
type Function struct {
	At
	Params   []*Param
	Variadic bool
	Names    []*Ident // an old-style list of names
}

func (*Pointer) derivation()  {}
func (*Array) derivation()    {}
func (*Function) derivation() {}

// A Param is a parameter in a prototype.
type Param struct {
	At
	Specs      *Specifiers
	Declarator *Declarator
}

// A TypeName is a type as written in a cast or after sizeof.
type TypeName struct {
	At
	Specs      *Specifiers
	Declarator *Declarator // abstract
}

// An InitList is a braced initializer. It is an Expr so that it can stand
// wherever an initializer can, but appears nowhere else.
type InitList struct {
	At
	Items []InitItem
}

// A Table stands for many items of an InitList, all integers. token.Entries reads its Text.
type Table struct {
	At
	Text string
}

// An InitItem is one element of an InitList.
type InitItem struct {
	Designators []*Designator
	Value       Expr // an expression, an *InitList or a *Table
}

// A Designator is .Field, [Index] or [Index ... Last].
type Designator struct {
	At
	Field       string
	Index, Last Expr
}
