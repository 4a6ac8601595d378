package induction_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

func parse(t *testing.T, text string) *ir.Func {
	t.Helper()
	m, err := ir.Parse("test.ir", []byte(text))
	if err != nil {
		t.Fatal(err, text)
	}
	edit.CanonicalLoops(m.Funcs()[0])
	return m.Funcs()[0]
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// nearEdge returns a number close to a place where some type wraps.
func nearEdge(r *rand.Rand, edge int32) int64 { return int64(edge + r.Int32N(41) - 20) }

func someEdge(r *rand.Rand) int32 { return pick[int32](r, 0, 0, 128, 256, math.MinInt32) }

// randomLoop returns a function whose loop has a counted exit, and may have
// another that is taken on trip %stop.
func randomLoop(r *rand.Rand, edge int32) string {
	operand := func(name string) string { return pick(r, name, name, fmt.Sprint(nearEdge(r, edge))) }
	start, limit := operand("%a"), operand("%b")
	cond := pick(r, "ne", "lt", "le", "gt", "ge", "ult", "ule", "ugt", "uge")
	step := fmt.Sprintf("add i32 %%i, %d%s", pick(r, 1, 1, -1, -1, 2, -2, 3, -3, 4, 12), pick(r, "", " nowrap"))
	return fmt.Sprintf(`func @f(i32 %%a, i32 %%b, i32 %%stop) -> i32 {
entry:
  %%guard = cmp %[3]s %[1]s, %[2]s
  %[4]s
loop:
  %%i = phi i32 [entry %[1]s], [latch %%next]
  %%k = phi i32 [entry 0], [latch %%k1]
  %%k1 = add i32 %%k, 1
  %%sum = %[5]s
  %%next = %[6]s
  %%scaled = mul i32 %%i, %%b
  %%signed = sext i64 %%i
  %%unsigned = zext i64 %%i
  %%ahead = zext i64 %%next
  %%low = and i32 %%k, 15
  %%early = cmp eq %%k, %%stop
  %[7]s
latch:
  %%more = cmp %[3]s %[8]s, %[2]s
  branch %%more, loop, done
done:
  return 0
}`, start, limit, cond, pick(r, "jump loop", "branch %guard, loop, done"),
		step, pick(r, step, step, step, "and i32 %sum, 255", "sext8 i32 %sum"),
		pick(r, "jump latch", "branch %early, done, latch"), pick(r, "%i", "%next"))
}

// A trace is one run of a function with one loop.
type trace struct {
	values  map[*ir.Value]*ir.Value
	trips   uint64
	leftBy  *ir.Block // nil if the run was cut short
	entered bool
}

// run interprets f, and calls visit at the end of each block. It stops at a
// broken promise, and after many trips.
func run(f *ir.Func, l *ir.Loop, args []int64, visit func(*trace, *ir.Block)) *trace {
	const maxTrips = 300
	t := &trace{values: map[*ir.Value]*ir.Value{}}
	for i, p := range f.Params {
		t.values[p] = f.Const(p.Type, args[i])
	}
	for e := (ir.Edge{Block: f.Entry()}); t.trips < maxTrips; {
		b := e.Block
		if b == l.Header && t.entered {
			t.trips++
		}
		t.entered = t.entered || b == l.Header
		for v := range b.Values() {
			if !t.execute(v, e.Index) {
				return t
			}
		}
		visit(t, b)
		next := 0
		if last := b.Terminator(); last.Op == ir.Return {
			break
		} else if last.Op == ir.Branch {
			next = last.SuccFor(t.of(last.Args[0]).Int)
		}
		if e = b.Succs[next]; l.Contains(b) && !l.Contains(e.Block) {
			t.leftBy = b
		}
	}
	return t
}

func (t *trace) of(v *ir.Value) *ir.Value {
	if v.Op == ir.Const {
		return v
	}
	return t.values[v]
}

func (t *trace) execute(v *ir.Value, from int) bool {
	var args []*ir.Value
	for _, arg := range v.Args {
		args = append(args, t.of(arg))
	}
	switch {
	case v.Op == ir.Phi:
		t.values[v] = args[from]
	case !v.Op.IsTerminator():
		t.values[v] = v.Block.Func.Fold(v.Op, v.Type, v.Attrs, args...)
	}
	return !v.NoWrap || args[0].Int+args[1].Int == t.values[v].Int
}

// A claim says that two values are equal at the end of a block.
type claim struct {
	block        *ir.Block
	value, equal *ir.Value
}

func TestAgainstBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	counted, extended := 0, 0
	for range 1200 {
		edge := someEdge(r)
		text := randomLoop(r, edge)
		f := parse(t, text)
		l, a := f.Loops().All[0], induction.New(f)
		trips, before := a.Trips(l), ir.AtEnd(l.Preheader())
		var claims []claim
		linear := map[*ir.Value]induction.Linear{}
		var values []*ir.Value
		for v := range l.Header.Values() {
			if x, ok := a.In(l, v); ok {
				values, linear[v] = append(values, v), x
			}
		}
		for _, v := range values {
			claims = append(claims, claim{l.Header, v, a.Emit(ir.AtEnd(l.Header), overAllCounters(a, v))})
			if trips.Only != nil {
				claims = append(claims, claim{trips.Only.To(), v, a.EmitAtExit(before, linear[v], trips.Only)})
			}
			if v.Type == ir.I64 {
				extended++
			}
		}
		counts := make([]*ir.Value, len(trips.Exits))
		for i := range counts {
			counts[i] = a.EmitCount(before, &trips.Exits[i])
		}
		for range 12 {
			args := []int64{nearEdge(r, pick(r, edge, edge, someEdge(r))), nearEdge(r, edge), r.Int64N(60)}
			got := run(f, l, args, func(at *trace, b *ir.Block) {
				for _, c := range claims {
					if c.block == b && at.of(c.value) != at.of(c.equal) {
						t.Fatalf("%v, trip %d: %v is %v, not %v\n%s", args, at.trips, c.value, at.of(c.value), at.of(c.equal), text)
					}
				}
			})
			if !got.entered || got.leftBy == nil && strings.Contains(text, "nowrap") {
				continue // a promise is broken, or may be later
			}
			if got.trips > trips.Max {
				t.Fatalf("%v: %d trips, above the bound %d\n%s", args, got.trips, trips.Max, text)
			}
			for i, e := range trips.Exits {
				counted++
				n := got.of(counts[i]).Uint()
				if n < got.trips || n > e.Max || got.leftBy == e.From && n != got.trips {
					t.Fatalf("%v: %d trips, but %v counts %d, at most %d\n%s", args, got.trips, e.From, n, e.Max, text)
				}
			}
		}
	}
	if counted < 2000 || extended < 400 {
		t.Errorf("only %d counts and %d extensions were checked", counted, extended)
	}
}

func TestNest(t *testing.T) {
	f := parse(t, `func @f(ptr %a, i32 %n) -> i32 {
entry:
  jump outer
outer:
  %i = phi i32 [entry 0], [next %i1]
  %i1 = add i32 %i, 1 nowrap
  %row = mul i32 %i, %n
  jump inner
inner:
  %j = phi i32 [outer 0], [inner %j1]
  %index = add i32 %row, %j
  %bytes = shl i32 %index, 2
  %p = ptradd ptr %a, %bytes
  %j1 = add i32 %j, 1 nowrap
  %more = cmp le %j1, %i
  branch %more, inner, next
next:
  %again = cmp lt %i1, 10
  branch %again, outer, done
done:
  return 0
}`)
	a, inner, outer := induction.New(f), f.Loops().All[0], f.Loops().All[1]
	for v := range inner.Header.Values() {
		if v.Op != ir.PtrAdd {
			continue
		}
		rest, perColumn := overAllCounters(a, v).Split(inner)
		rest, perRow := rest.Split(outer)
		if perColumn.Const != 4 || !perRow.Equal(induction.Opaque(f.Params[1]).Times(4)) || !rest.Equal(induction.Opaque(f.Params[0])) {
			t.Errorf("the address is %v", overAllCounters(a, v))
		}
	}
	e := a.Trips(inner).Only
	if count := a.Nested(outer, e.Distance); e.Guarded || e.Max != 9 || !count.Equal(induction.Counter(ir.I32, outer)) {
		t.Errorf("the inner loop's count is %v: %+v", count, e.Count)
	}
}

func overAllCounters(a *induction.Analysis, v *ir.Value) induction.Form {
	return a.Nested(v.Block.Func.Loops().Of(v.Block), a.Sum(v))
}
