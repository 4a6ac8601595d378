package profile

import (
	"slices"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/ir"
)

func sample(t testing.TB) (*ir.Module, []byte) {
	t.Helper()
	m, err := ir.Parse("sample", []byte("func @f(i32 %c) {\n branch %c, yes, no\nyes:\n return\nno:\n return\n}\n"))
	if err != nil {
		t.Fatal(err)
	}
	data := header(layoutsOf(m))
	for _, x := range []uint64{7, 5, 2, ((31+7)*31+5)*31 + 2} {
		data = order.AppendUint64(data, x)
	}
	return m, data
}

func TestCountsBecomeWeights(t *testing.T) {
	m, data := sample(t)
	if stale, _, err := Apply(m, data); err != nil || len(stale) > 0 {
		t.Fatal(stale, err)
	}
	f := m.Funcs()[0]
	if succs := f.Entry().Succs; f.Sym.Runs != 7 || succs[0].Weight != 5+benefitOfDoubt || succs[1].Weight != 2+benefitOfDoubt {
		t.Errorf("got\n%v", m)
	}
}

func TestEveryDamageIsFound(t *testing.T) {
	_, data := sample(t)
	for i := range data {
		if _, err := decode(data[:i]); err == nil {
			t.Errorf("the first %d bytes pass for a profile", i)
		}
		for bit := range 8 {
			damaged := slices.Clone(data)
			damaged[i] ^= 1 << bit
			if _, err := decode(damaged); err == nil {
				t.Errorf("a change to bit %d of byte %d goes unnoticed", bit, i)
			}
		}
	}
	if _, err := decode(append(data, 0)); err == nil {
		t.Error("an extra byte goes unnoticed")
	}
}

func TestOtherVersionIsRefused(t *testing.T) {
	_, data := sample(t)
	data[len(magic)]++
	if _, err := decode(data); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("got %v", err)
	}
}

// Whatever a profile holds, it is refused or leaves a valid module.
func FuzzApply(f *testing.F) {
	_, data := sample(f)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		m, _ := sample(t)
		if _, _, err := Apply(m, data); err == nil {
			if err := m.Verify(); err != nil {
				t.Error(err)
			}
		}
	})
}
