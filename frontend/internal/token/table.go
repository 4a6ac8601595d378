package token

import (
	"encoding/binary"
	"iter"
)

// AppendEntry adds an integer to the text of a Table. An embedded asset has
// millions, which as tokens would take a hundred times its size.
func AppendEntry(text []byte, n int64) []byte { return binary.AppendVarint(text, n) }

// Entries yields the integers in the text of a Table.
func Entries(text string) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for rest := []byte(text); len(rest) > 0; {
			n, size := binary.Varint(rest)
			if rest = rest[size:]; !yield(n) {
				return
			}
		}
	}
}
