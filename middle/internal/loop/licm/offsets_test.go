package licm

import (
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const tableWalk = `hoist-ir 1
model pointer=4 maxalign=8
func @f(ptr %s) {
b0:
  jump loop
loop:
  %i = phi i32 [b0 1], [loop %next]
  %element = ptradd ptr %s, %i
  %p = ptradd ptr %element, 256
  %next = load u8 %p
  branch %next, loop, done
done:
  return
}
`

func TestOffsetJoinsBase(t *testing.T) {
	for _, c := range []struct {
		name        string
		registers   int
		addressable func(cost.Address) bool
		hoisted     bool
	}{
		{"index or offset", 8, func(a cost.Address) bool { return a.Scale == 0 || a.Offset == 0 }, true},
		{"no register", 2, func(a cost.Address) bool { return a.Scale == 0 || a.Offset == 0 }, false},
		{"index and offset", 8, func(cost.Address) bool { return true }, false},
		{"no index", 8, func(a cost.Address) bool { return a.Scale == 0 }, false},
	} {
		m, err := ir.Parse(c.name, []byte(tableWalk))
		if err != nil {
			t.Fatal(err)
		}
		model := cost.Generic()
		model.Registers = c.registers
		model.Addressable = func(_ ir.MemType, a cost.Address) bool { return c.addressable(a) }
		Pass.Run(&pass.Context{Cost: model}, m.Funcs()[0])
		if err := m.Verify(); err != nil || strings.Contains(m.String(), "ptradd ptr %s, 256") != c.hoisted {
			t.Errorf("%s: error %v in\n%v", c.name, err, m)
		}
	}
}
