package compare

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
)

func TestFirstDifference(t *testing.T) {
	for _, c := range []struct {
		expected, got string
		want          *Difference
	}{
		{"a\nb\n", "a\nb\n", nil},
		{"a\nbc\nd\n", "a\nbx\ne\n", &Difference{2, "bc\n", "bx\n"}},
		{"a\nb\n", "a\n", &Difference{2, "b\n", ""}},
		{"a", "a\n", &Difference{1, "a", "a\n"}},
	} {
		if diff := cmp.Diff(c.want, firstDifference([]byte(c.expected), []byte(c.got))); diff != "" {
			t.Errorf("%q against %q: %s", c.expected, c.got, diff)
		}
	}
}

func TestStates(t *testing.T) {
	build := func(hot, cold uint64, bytes uint64) *Result {
		return &Result{
			Cost:        cycles.Cost{Cycles: hot + cold},
			Functions:   []cycles.Function{{Name: "hot", Cost: cycles.Cost{Cycles: hot}}, {Name: "cold", Cost: cycles.Cost{Cycles: cold}}},
			Definitions: []Definition{{"cold", bytes, new(int64)}, {"hot", bytes, new(int64)}, {"assembly", 8, nil}},
		}
	}
	want := []State{{"", "", "hot", 9000, 12000, 100, 70, "arm"}, {"", "", "cold", 20, 30, 100, 70, "thumb"}}
	if diff := cmp.Diff(want, states(build(9000, 20, 100), build(12000, 30, 70))); diff != "" {
		t.Error(diff)
	}
}
