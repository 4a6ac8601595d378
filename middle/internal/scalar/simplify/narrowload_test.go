package simplify

import (
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

func TestNarrowLoad(t *testing.T) {
	for _, c := range []struct{ order, load, use, want, offset string }{
		{"", "i32 %p", "and i32 %x, 255", "load u8 %p", ""},
		{"bigendian", "i32 %p", "and i32 %x, 255", "load u8", "%p, 3"},
		{"", "i32 %p", "ashr i32 %x, 16", "load s16", "%p, 2"},
		{"bigendian", "i32 %p", "ashr i32 %x, 16", "load s16 %p", ""},
		{"", "s16 %p", "lshr i32 %x, 24", "load s16 %p", ""},
		{"", "i32 %p volatile", "and i32 %x, 255", "load i32 %p", ""},
	} {
		m, err := ir.Parse("test", []byte("hoist-ir 1\nmodel pointer=4 maxalign=8 "+c.order+
			"\nfunc @f(ptr %p) -> i32 {\nb0:\n%x = load "+c.load+"\n%y = "+c.use+"\nreturn %y\n}\n"))
		if err != nil {
			t.Fatal(err)
		}
		f := m.Funcs()[0]
		Pass.Run(&pass.Context{Cost: cost.Generic(), Legalized: true}, f)
		if got := f.String(); !strings.Contains(got, c.want) || !strings.Contains(got, c.offset) {
			t.Errorf("%+v gives\n%s", c, got)
		}
	}
}
