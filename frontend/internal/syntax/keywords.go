package syntax

import (
	"errors"
	"io"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/token"
)

// The grammar's token types are those of token.Kind, and these.
const (
	keyword lexer.TokenType = 128 + iota // one that belongs to no class below
	storageClass
	qualifier
	basicType
	specifier      // any other keyword that can start a declaration
	attributeStart // __attribute__ or [[
	constantRun    // plain numbers in an initializer list, each with its comma
	extension      // __extension__, which the grammar never sees
	unsupported
)

// kindOf returns the kind of t. For a keyword, as at the end, that is token.EOF.
func kindOf(t *lexer.Token) token.Kind {
	if t.Type >= keyword || t.EOF() {
		return token.EOF
	}
	return token.Kind(t.Type)
}

// symbols names the token types that productions use.
type symbols struct{}

// Symbols implements lexer.Definition.
func (symbols) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Ident": lexer.TokenType(token.Ident),
		"Keyword": keyword, "Qualifier": qualifier, "Specifier": specifier,
	}
}

// Lex implements lexer.Definition.
func (symbols) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("the text must be preprocessed before it is parsed")
}

type reservedWord struct {
	class lexer.TokenType
	text  string // the spelling that the grammar uses
}

// reservedWords holds every spelling of every keyword.
var reservedWords = func() map[string]reservedWord {
	words := map[string]reservedWord{}
	add := func(class lexer.TokenType, keywords string) {
		for spellings := range strings.FieldsSeq(keywords) {
			usual, _, _ := strings.Cut(spellings, "=")
			for text := range strings.SplitSeq(spellings, "=") {
				words[text] = reservedWord{class, usual}
			}
		}
	}
	add(keyword, `break case continue default do else for goto if return sizeof switch while
		_Alignof=alignof __alignof__=__alignof _Generic _Static_assert=static_assert asm=__asm=__asm__ __label__
		__builtin_va_arg __builtin_offsetof __builtin_types_compatible_p`)
	add(storageClass, "typedef extern static auto register")
	add(qualifier, "const=__const=__const__ volatile=__volatile=__volatile__ restrict=__restrict=__restrict__")
	add(basicType, "void _Bool=bool char short int long float double signed=__signed=__signed__ unsigned __builtin_va_list __auto_type")
	add(specifier, `struct union enum typeof=__typeof=__typeof__ typeof_unqual=__typeof_unqual__ _Alignas=alignas
		inline=__inline=__inline__ _Noreturn _Thread_local=__thread=thread_local`)
	add(attributeStart, "__attribute__=__attribute")
	add(extension, "__extension__")
	add(unsupported, "_Atomic _Complex __complex__ _Imaginary __real__ __imag__ __int128 _BitInt constexpr")
	return words
}()
