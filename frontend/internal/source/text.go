package source

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
)

// normalize undoes the ways in which editors save one text differently: UTF-16,
// a byte-order mark, CRLF or bare CR, a final Ctrl-Z and a missing last newline.
func normalize(contents []byte) string {
	var text string
	switch {
	case bytes.HasPrefix(contents, []byte{0xff, 0xfe}), len(contents) >= 4 && contents[1]|contents[3] == 0:
		text = decodeUTF16(contents, binary.LittleEndian)
	case bytes.HasPrefix(contents, []byte{0xfe, 0xff}), len(contents) >= 4 && contents[0]|contents[2] == 0:
		text = decodeUTF16(contents, binary.BigEndian)
	default:
		text = string(contents)
	}
	text = strings.TrimPrefix(text, "\ufeff")
	text = strings.TrimRight(text, "\x1a")
	text = strings.ReplaceAll(text, "\r\n", "\n")
	text = strings.ReplaceAll(text, "\r", "\n")
	if !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	return text
}

func decodeUTF16(contents []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(contents)/2)
	for i := range units {
		units[i] = order.Uint16(contents[2*i:])
	}
	return string(utf16.Decode(units))
}

var trigraphs = strings.NewReplacer(
	"??=", "#", "??(", "[", "??/", `\`, "??)", "]", "??'", "^", "??<", "{", "??!", "|", "??>", "}", "??-", "~")

// splice joins each line that ends in a backslash to the next. It returns the
// text, which still ends in a newline, and where each physical line starts in it.
func splice(text string) (string, []int32) {
	var out strings.Builder
	out.Grow(len(text))
	starts := make([]int32, 0, strings.Count(text, "\n"))
	for line := range strings.Lines(text) {
		starts = append(starts, int32(out.Len()))
		// As in gcc, blanks after the backslash are taken for an accident.
		if joined, ok := strings.CutSuffix(strings.TrimRight(line, " \t\n"), `\`); ok {
			line = joined
		}
		out.WriteString(line)
	}
	if !strings.HasSuffix(out.String(), "\n") {
		out.WriteByte('\n')
	}
	return out.String(), starts
}
