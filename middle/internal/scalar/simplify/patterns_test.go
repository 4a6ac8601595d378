package simplify

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// patterns are shapes that random functions seldom have. Step n defines %sn, the
// last is the result, and each word in capitals is chosen afresh from choices.
var patterns = []string{
	"cmp COND %x, K; cmp COND %x, K; LOGIC i32 %s0, %s1",
	"add i32 %x, K; cmp COND %s0, K; cmp COND %x, K; LOGIC i32 %s1, %s2",
	"cmp COND %x, %y; cmp COND %x, %y; LOGIC i32 %s0, %s1",
	"cmp COND %x, %y; cmp COND %y, %x; LOGIC i32 %s0, %s1",
	"cmp COND %x, 0; cmp COND %y, 0; LOGIC i32 %s0, %s1",
	"lshr i32 %y, 1; cmp COND %x, 0; cmp COND %x, %s0; LOGIC i32 %s1, %s2",
	"lshr i32 %y, 1; cmp COND %x, 0; cmp COND %s0, %x; LOGIC i32 %s2, %s1",
	"SHIFT i32 %x, N; and i32 %s0, K; cmp COND %s1, 0",
	"SHIFT i32 %x, N; and i32 %s0, K; SHIFT i32 %s1, N",
	"SHIFT i32 %x, N; SHIFT i32 %s0, N",
	"and i32 %x, K; EXTEND i32 %s0; cmp COND %s1, K",
	"EXTEND i32 %x; and i32 %s0, K; cmp COND %s1, K",
	"xor i32 %z, -1; and i32 %z, %x; and i32 %y, %s0; LOGIC i32 %s1, %s2",
	"shl i32 1, %y; mul i32 %x, %s0",
	"cmp COND %x, 0; select i32 %s0, K, K; add i32 %s1, K",
	"ptradd ptr %p, %x; sub i32 0, %x; ptradd ptr %s0, %s1",
	"ptradd ptr %p, INT; ptradd ptr %p, INT; ptradd ptr %s1, K; ptrtoint i32 %s0; ptrtoint i32 %s2; sub i32 %s3, %s4",
	"fcmp ORDER %f, %g; cmp COND %s0, 0; select i32 %s1, %x, %y",
	"fconvert f64 %f; fconvert f64 %g; FLOATOP f64 %s0, %s1; fconvert f32 %s2",
	"fconvert f64 %f; FLOATOP f64 %s0, REAL:f64; fconvert f32 %s1",
	"fconvert f64 %f; fcmp ORDER %s0, REAL:f64",
	"fconvert f64 %f; ftos i32 %s0",
	"FLOATOP f32 %f, REAL:f32",
	"fneg f32 %f; fabs f32 %s0",
	"stof FLOAT %x; ftos i32 %s0",
	"WIDEN i64 %x; TOFLOAT FLOAT %s0",
}

var (
	integers = []int64{0, 0, 1, -1, -1, 2, 5, 127, -128, 255, 256, 65535, math.MaxInt32, math.MinInt32, 1<<24 + 1}
	reals    = []float32{0, float32(math.Copysign(0, -1)), 1, 2, -4, 0.1, 3, 1e-40, 3e38, float32(math.Inf(1)), float32(math.NaN())}
	choices  = map[string]string{
		"COND": "eq ne lt ge gt le ult uge ugt ule", "ORDER": "eq ne lt ge gt le", "N": "1 8 16 16 24 24 31",
		"LOGIC": "and or xor", "SHIFT": "shl lshr ashr", "EXTEND": "sext8 sext16", "WIDEN": "sext zext", "INT": "0 %x %y",
		"FLOATOP": "fadd fsub fmul fdiv", "TOFLOAT": "stof utof", "FLOAT": "f32 f64", "REAL": "0 -0 1 2 -4 0.1 3",
	}
	capitals = regexp.MustCompile(`[A-Z]+`)
)

func oneOf[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

func instantiate(random *rand.Rand, pattern string) string {
	steps := strings.Split(capitals.ReplaceAllStringFunc(pattern, func(word string) string {
		if word == "K" {
			return strconv.FormatInt(oneOf(random, integers), 10)
		}
		return oneOf(random, strings.Fields(choices[word]))
	}), "; ")
	result, body := "i32", ""
	if last := strings.Fields(steps[len(steps)-1]); !strings.HasSuffix(last[0], "cmp") {
		result = last[1]
	}
	for i, step := range steps {
		body += "%s" + strconv.Itoa(i) + " = " + step + "\n"
	}
	return "hoist-ir 1\nmodel pointer=4 maxalign=8\nfunc @f(i32 %x, i32 %y, i32 %z, ptr %p, f32 %f, f32 %g) -> " + result +
		" {\nb0:\n" + body + "return %s" + strconv.Itoa(len(steps)-1) + "\n}\n"
}

func parseFunc(t *testing.T, text string) *ir.Func {
	t.Helper()
	m, err := ir.Parse("test", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return m.Funcs()[0]
}

func TestPatternsKeepResults(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	integer := func() int64 { return oneOf(random, integers) + random.Int64N(3) - 1 }
	float := func() int64 { return int64(math.Float32bits(oneOf(random, reals))) }
	for _, pattern := range patterns {
		fired := false
		for range *seeds / 50 {
			text := instantiate(random, pattern)
			before, after := parseFunc(t, text), parseFunc(t, text)
			c := &pass.Context{Func: after, Cost: cost.Generic()}
			Pass.Run(c, after)
			if err := after.Verify(); err != nil {
				t.Fatalf("%v\n%s", err, text)
			}
			fired = fired || c.Changed
			for range 16 {
				args := []int64{integer(), integer(), integer(), 4096, float(), float()}
				all, want := exprtest.Evaluate(before, args)
				if _, got := exprtest.Evaluate(after, args); got != want && !slices.Contains(all, exprtest.Result{Invalid: true}) {
					t.Fatalf("arguments %d: got %v, want %v\n%v\n%v", args, got, want, before, after)
				}
			}
		}
		if !fired {
			t.Errorf("no rule applies to %s", pattern)
		}
	}
}
