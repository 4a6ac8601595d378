// Package token defines the tokens that the preprocessor hands to the parser,
// and the operators that the syntax tree names.
package token

import "github.com/hoistcc/hoist/frontend/internal/source"

// A Token is a preprocessing token. Keywords are still identifiers.
type Token struct {
	// Text is the spelling, with any quotes, prefix and suffix.
	Text string
	// Pos is where the token stands, in a file or in the expansion of a macro.
	Pos   source.Pos
	Kind  Kind
	Flags Flags
}

// Flags record what the preprocessor knows about a token.
type Flags uint8

// The flags of a token.
const (
	Spaced    Flags = 1 << iota // white space comes before it
	LineStart                   // it is the first on its line
	Painted                     // it names a macro but must never be expanded
)

// A Kind is a class of tokens, or one punctuator.
type Kind uint8

// The kinds of token.
const (
	EOF Kind = iota
	Ident
	Number // a preprocessing number, not yet known to be valid
	Char
	String
	Pragma // a whole pragma; Text is what follows the word "pragma"
	Table  // a long run of an initializer's integers, each with its comma; see AppendEntry
	Other  // a stray character, or a literal without its closing quote

	LParen
	RParen
	LBracket
	RBracket
	LBrace
	RBrace
	Dot
	Arrow
	Ellipsis
	Comma
	Semicolon
	Colon
	Question
	Hash
	HashHash

	Inc
	Dec
	Not
	Tilde

	Add
	Sub
	Mul // also indirection
	Div
	Rem
	And // also address-of
	Or
	Xor
	Shl
	Shr

	Assign
	AddAssign
	SubAssign
	MulAssign
	DivAssign
	RemAssign
	AndAssign
	OrAssign
	XorAssign
	ShlAssign
	ShrAssign

	Eq
	Ne
	Lt
	Gt
	Le
	Ge
	AndAnd
	OrOr
)

var spellings = [...]string{
	EOF: "end of file", Ident: "identifier", Number: "number", Char: "character constant",
	String: "string literal", Pragma: "#pragma", Table: "number", Other: "stray character",

	LParen: "(", RParen: ")", LBracket: "[", RBracket: "]", LBrace: "{", RBrace: "}",
	Dot: ".", Arrow: "->", Ellipsis: "...", Comma: ",", Semicolon: ";", Colon: ":", Question: "?",
	Hash: "#", HashHash: "##", Inc: "++", Dec: "--", Not: "!", Tilde: "~",
	Add: "+", Sub: "-", Mul: "*", Div: "/", Rem: "%", And: "&", Or: "|", Xor: "^", Shl: "<<", Shr: ">>",
	Assign: "=", AddAssign: "+=", SubAssign: "-=", MulAssign: "*=", DivAssign: "/=", RemAssign: "%=",
	AndAssign: "&=", OrAssign: "|=", XorAssign: "^=", ShlAssign: "<<=", ShrAssign: ">>=",
	Eq: "==", Ne: "!=", Lt: "<", Gt: ">", Le: "<=", Ge: ">=", AndAnd: "&&", OrOr: "||",
}

// String returns a punctuator's usual spelling, or the name of a class.
func (k Kind) String() string { return spellings[k] }

// IsPunctuator reports whether k is a punctuator.
func (k Kind) IsPunctuator() bool { return k >= LParen }

// IsAssignment reports whether k is = or a compound assignment.
func (k Kind) IsAssignment() bool { return Assign <= k && k <= ShrAssign }

// Binary returns the operator that a compound assignment applies: Add for AddAssign.
func (k Kind) Binary() Kind { return k - AddAssign + Add }

var precedences = [len(spellings)]uint8{
	OrOr: 1, AndAnd: 2, Or: 3, Xor: 4, And: 5, Eq: 6, Ne: 6, Lt: 7, Gt: 7, Le: 7, Ge: 7,
	Shl: 8, Shr: 8, Add: 9, Sub: 9, Mul: 10, Div: 10, Rem: 10,
}

// Precedence returns how tightly a binary operator binds, from 1 for || to 10
// for *. It is 0 for all other tokens, the comma and assignments included.
func (k Kind) Precedence() int { return int(precedences[k]) }
