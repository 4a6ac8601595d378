package lower_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/ir"
)

// TestBitFields runs the code for random structs, and compares it with their
// static images, which are made bit by bit.
func TestBitFields(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 400 {
		model := []ir.DataModel{narrowModel, wideModel}[i%2]
		model.BigEndian = i%4 >= 2
		source, values := randomStruct(random)
		m := compileText(t, source, model)
		memory := imageOf(m, "before")
		for n, want := range values {
			stored := run(t, m.Lookup(fmt.Sprint("set", n)).Func, memory)
			if loaded := run(t, m.Lookup(fmt.Sprint("get", n)).Func, memory); stored != want || loaded != want {
				t.Fatalf("field %d: stored %d and loaded %d, want %d, for %+v in\n%s", n, stored, loaded, want, model, source)
			}
		}
		if want := imageOf(m, "after"); !bytes.Equal(memory, want) {
			t.Fatalf("got %x, want %x, for %+v in\n%s", memory, want, model, source)
		}
	}
}

// randomStruct returns a program that sets each bit-field of a struct, and the
// values that they then have. The plain members between them keep theirs.
func randomStruct(random *rand.Rand) (source string, values []int64) {
	var members, before, after, functions strings.Builder
	for n := range 6 {
		if random.IntN(4) == 0 {
			fmt.Fprintf(&members, "char plain%d; ", n)
			before.WriteString("77, ")
			after.WriteString("77, ")
		}
		rank, signed := random.IntN(4), random.IntN(2)
		width, v := 1+random.IntN(8<<rank), random.Uint64()
		fmt.Fprintf(&members, "%s %s f%d : %d; ", []string{"unsigned", "signed"}[signed], []string{"char", "short", "int", "long long"}[rank], n, width)
		fmt.Fprintf(&before, "%#x, ", random.Uint64())
		fmt.Fprintf(&after, "%#x, ", v)
		fmt.Fprintf(&functions, "long long set%d(void) { return object.f%[1]d = %#x; }\n", n, v)
		fmt.Fprintf(&functions, "long long get%d(void) { return object.f%[1]d; }\n", n)
		if spare := 64 - width; signed == 1 {
			values = append(values, int64(v<<spare)>>spare)
		} else {
			values = append(values, int64(v<<spare>>spare))
		}
	}
	return fmt.Sprintf("struct %s S { %s};\nstruct S before = {%s}, after = {%s};\nextern %s struct S object;\n%s",
		[]string{"", "__attribute__((packed))"}[random.IntN(2)], &members, &before, &after,
		[]string{"", "volatile"}[random.IntN(2)], &functions), values
}

func imageOf(m *ir.Module, name string) []byte {
	sym := m.Lookup(name)
	image := make([]byte, sym.Size)
	copy(image, sym.Data.Bytes)
	return image
}

// run evaluates straight-line code that accesses one object.
func run(t *testing.T, f *ir.Func, memory []byte) int64 {
	for v := range f.Entry().Values() {
		switch v.Op {
		case ir.Return:
			return v.Args[0].Int
		case ir.PtrAdd:
		case ir.Load, ir.Store:
			base, offset := v.Args[0].SplitOffset()
			size := f.Module.Model.Size(v.Mem.Type)
			if offset%size != 0 || size > base.Sym.Align {
				t.Fatalf("%v is misaligned in\n%v", v, f)
			}
			access(v, memory[offset:offset+size])
		default:
			v.Replace(f.Fold(v.Op, v.Type, v.Attrs, v.Args...))
		}
	}
	t.Fatalf("no return in the first block of\n%v", f)
	return 0
}

func access(v *ir.Value, unit []byte) {
	b, n := ir.Before(v), int64(0)
	for i := range unit {
		shift := 8 * i
		if b.Module.Model.BigEndian {
			shift = 8 * (len(unit) - 1 - i)
		}
		if v.Op == ir.Store {
			unit[i] = byte(v.Args[1].Int >> shift)
		}
		n |= int64(unit[i]) << shift
	}
	if v.Op == ir.Load {
		v.Replace(b.Narrow(v.Mem.Type, b.Const(v.Type, n)))
	}
}
