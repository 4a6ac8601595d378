package frontend_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle/ir"
)

var headerModels = map[string]ir.DataModel{
	"LP64": {PointerSize: 8, WideAlign: 8, LongDoubleSize: 16, LongDoubleAlign: 16, MaxAlign: 16, VaListRecord: true},
	"AAPCS": {
		PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8,
		UnsignedChar: true, UnsignedWchar: true, LongInt32: true,
	},
}

func TestPreprocessWritesNothingAfterAMistake(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("SOURCE_DATE_EPOCH", "86400")
	if err := os.WriteFile("a.c", []byte("__DATE__\n#if FAIL\n#error no\n#endif\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err := frontend.Preprocess(&out, "a.c", frontend.Options{Macros: []frontend.Macro{{Name: "FAIL", Value: "1"}}})
	if mistake, ok := errors.AsType[*frontend.Error](err); !ok || mistake.Pos.Line != 3 || out.Len() > 0 {
		t.Errorf("output is %q and error %v; want only an error on line 3", &out, err)
	}
	err = frontend.Preprocess(&out, "a.c", frontend.Options{})
	if want := "# 1 \"a.c\"\n\"Jan  2 1970\"\n"; err != nil || out.String() != want {
		t.Errorf("output is %q and error %v; want %q", &out, err, want)
	}
}

func TestFreestandingHeaders(t *testing.T) {
	for name, model := range headerModels {
		if _, err := frontend.Compile("testdata/freestanding.c", frontend.Options{Model: model, Freestanding: true}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
