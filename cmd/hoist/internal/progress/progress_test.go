package progress

import (
	"fmt"
	"strings"
	"testing"
)

func TestBar(t *testing.T) {
	empty := "[" + strings.Repeat(".", 30) + "] 0/2 building"
	half := "[" + strings.Repeat("#", 15) + strings.Repeat(".", 15) + "] 1/2 building"
	for terminal, want := range map[bool]string{
		false: "warning\n",
		true:  empty + clearLine + half + clearLine + "warning\n" + half + clearLine,
	} {
		var got strings.Builder
		b := New(&got)
		b.drawn = b.drawn || terminal
		b.Start("building", 2)
		b.Advance()
		fmt.Fprintln(b, "warning")
		b.Clear()
		if got.String() != want {
			t.Errorf("terminal %v: got %q, want %q", terminal, &got, want)
		}
	}
}
