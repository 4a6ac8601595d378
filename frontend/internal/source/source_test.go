package source

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/hoistcc/hoist/frontend/internal/warn"
)

func encodeUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func TestSavedFormsGiveOneText(t *testing.T) {
	const clean = "int é\\\nx;\nint y;\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, saved := range map[string]string{
		"clean":                 clean,
		"byte-order mark":       "\ufeff" + clean,
		"CRLF":                  crlf,
		"CR":                    strings.ReplaceAll(clean, "\n", "\r"),
		"no final newline":      strings.TrimSuffix(clean, "\n"),
		"Ctrl-Z":                crlf + "\x1a",
		"blank after backslash": strings.Replace(clean, `\`, "\\ \t", 1),
		"UTF-16LE":              encodeUTF16("\ufeff"+crlf, binary.LittleEndian),
		"UTF-16BE":              encodeUTF16("\ufeff"+clean, binary.BigEndian),
		"UTF-16LE, unmarked":    encodeUTF16(clean, binary.LittleEndian),
		"UTF-16BE, unmarked":    encodeUTF16(clean, binary.BigEndian),
	} {
		var set Set
		f := set.Add("a.c", []byte(saved))
		if f.Text != "int éx;\nint y;\n" {
			t.Errorf("%s: text is %q", name, f.Text)
		}
		if got := set.Position(f.Pos(strings.Index(f.Text, "y"))).String(); got != "a.c:3:5" {
			t.Errorf("%s: y is at %s", name, got)
		}
	}
}

func TestDiagnostics(t *testing.T) {
	var warnings strings.Builder
	d := NewDiagnostics(&warnings)
	main := d.Files.Add("main.c", []byte("#include <a.h>\n\tint x;"))
	header := d.Files.Add("a.h", []byte("int y;"))
	header.IncludedAt, header.System = main.Pos(1), true

	d.Warnf(warn.Cpp, header.Pos(0), "quiet")
	d.Notef(main.Pos(0), "quiet too")
	d.Warnf(warn.Cpp, main.Pos(20), "unused")
	if want := "main.c:2:6: warning: unused [-Wcpp]\n\tint x;\n\t    ^\n"; warnings.String() != want || d.Err() != nil {
		t.Errorf("warnings are %q, want %q; error is %v", &warnings, want, d.Err())
	}
	d.Errorf(header.Pos(4), "bad")
	if want := "a.h:1:5: error: bad\nint y;\n    ^\nmain.c:1:2: note: in the file included here"; d.Err().Error() != want {
		t.Errorf("error is %q, want %q", d.Err(), want)
	}
}
