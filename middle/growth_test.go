package middle_test

import (
	"strings"
	"testing"
)

// growthCase has a hot call of a function whose loop seldom makes a trip.
const growthCase = `; level: 3
; passes: loop-embed
data @port size=4 align=4 = ""

func @callee(i32 %from) -> i32 {
entry:
  jump test
test:
  %x = phi i32 [entry %from], [trip %next]
  %due = and i32 %x, 8
  branch %due, trip weight=1, done weight=1000000
trip:
  STORES
  %next = add i32 %x, 1
  jump test
done:
  return %x
}

func @caller() {
entry:
  jump loop
loop:
  %i = phi i32 [entry 0], [loop %next]
  %r = call @callee(i32 %i) -> i32
  %next = add i32 %i, 1 nowrap
  %more = cmp lt %next, 20
  branch %more, loop, done
done:
  return
  EXPECTED
}
`

// These callees are too long to keep in a file.
func TestLoopEmbedLimitsGrowth(t *testing.T) {
	refused := func(why string) string {
		return "; UNCHANGED\n; MISSED: out of 'callee': " + why + "\n; MISSED: into 'callee': " + why
	}
	for stores, expected := range map[int]string{
		1000: "; REMARK: loop moved out of 'callee'",
		1800: refused("the budget for growth is spent"),
		2100: refused("it is too large to copy"),
	} {
		filler := strings.NewReplacer("STORES", strings.Repeat("store i32 @port, %x volatile\n", stores), "EXPECTED", expected)
		runText(t, "growth.ir", filler.Replace(growthCase))
	}
}
