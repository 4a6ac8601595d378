package flags

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"unicode"
)

// maxResponseFiles ends the reading of a file that names itself.
const maxResponseFiles = 2000

// expand replaces each @FILE before "--" by the words in the file, and also returns the files' names.
func expand(args []string) (expanded, files []string, err error) {
	for len(args) > 0 && args[0] != "--" {
		path, isFile := strings.CutPrefix(args[0], "@")
		if !isFile {
			expanded, args = append(expanded, args[0]), args[1:]
			continue
		}
		if files = append(files, path); len(files) > maxResponseFiles {
			return nil, nil, fmt.Errorf("@%s: too many response files; does one name itself?", path)
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, nil, fmt.Errorf("@%s: %w", path, errors.Unwrap(err))
		}
		args = append(splitWords(string(text)), args[1:]...)
	}
	return append(expanded, args...), files, nil
}

// splitWords splits text at white space. As in gcc, either kind of quote protects
// white space, and a backslash protects any character, even inside quotes.
func splitWords(text string) (words []string) {
	var word []byte
	var quote byte
	started := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && i+1 < len(text):
			i++
			word = append(word, text[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && c <= unicode.MaxASCII && unicode.IsSpace(rune(c)):
			if started {
				words = append(words, string(word))
			}
			word, started = nil, false
			continue
		default:
			word = append(word, c)
		}
		started = true
	}
	if started {
		words = append(words, string(word))
	}
	return words
}
