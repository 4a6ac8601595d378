package exprtest

import (
	"go/ast"
	"go/types"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// words gives the choices that each word of a shape stands for. A digit after a
// word makes it another choice among the same.
var words = map[string]string{
	"COND": "eq ne lt ge gt le ult uge ugt ule", "ORDER": "lt ge gt le ult uge ugt ule", "FCOND": "eq ne lt ge gt le",
	"EQUAL": "eq ne", "SOME": "eq lt ugt",
	"ANY": "add sub mul sdiv udiv srem urem and or xor shl lshr ashr",
	"SUM": "add sub", "RING": "add sub mul", "LOGIC": "and or xor", "JOIN": "or xor add", "SHIFT": "shl lshr ashr",
	"SDIV": "sdiv srem", "UDIV": "udiv urem", "EXTEND": "sext8 sext16", "WIDEN": "sext zext",
	"HALF": "low high", "PAIRSUM": "addpair subpair", "PRODUCT": "smulwide umulwide",
	"FLOATOP": "fadd fsub fmul fdiv", "TOFLOAT": "stof utof", "FLOAT": "f32 f64",
	"SMALL": "-12 -4 -1 2 3 4 6 12", "REAL": "0 -0 1 2 -4 0.1 3",
}

// variables lists the names that a shape may use, with their types. Void stands
// for both I32 and I64.
var variables = map[string]ir.Type{
	"x": ir.Void, "y": ir.Void, "z": ir.Void, "i": ir.I32, "j": ir.I32, "k": ir.I32, "l": ir.I64, "m": ir.I64,
	"p": ir.Ptr, "q": ir.Ptr, "f": ir.F32, "g": ir.F32, "d": ir.F64,
}

const slotSize = 2

// A shape is an expression that stands for many functions.
type shape struct {
	root      ast.Expr
	texts     map[ast.Expr]string
	variables []string
	constants int // how many of A, B and C it has
}

func newShape(root ast.Expr) *shape {
	s, seen := &shape{root: root, texts: map[ast.Expr]string{}}, map[string]bool{}
	for node := range ast.Preorder(root) {
		e, ok := node.(ast.Expr)
		if !ok {
			continue
		}
		text := types.ExprString(e)
		_, isVariable := variables[text]
		switch s.texts[e] = text; {
		case seen[text]:
		case isVariable:
			s.variables = append(s.variables, text)
		case text == "A" || text == "B" || text == "C":
			s.constants++
		}
		seen[text] = true
	}
	return s
}

// An instance is one of the functions of a shape, being built.
type instance struct {
	*ir.Builder
	*shape
	*odometer
	suite *Suite
	built map[string]*ir.Value // by text: what is available in the block in hand
}

// build makes the function that the odometer shows.
func (s *shape) build(suite *Suite, o *odometer) *ir.Func {
	m, sig := &ir.Module{Model: ir.DataModel{PointerSize: suite.Cost.WordBits / 8, MaxAlign: 8}}, &ir.Signature{}
	for _, name := range s.variables {
		t := variables[name]
		if t == ir.Void {
			t = ir.I32 + ir.Type(o.choose("x", 2))
		}
		sig.Params = append(sig.Params, ir.Param{Type: t})
	}
	f := m.NewFunc(m.Declare(&ir.Symbol{Name: "f"}), sig)
	in := &instance{ir.AtEnd(f.Entry()), s, o, suite, map[string]*ir.Value{}}
	if strings.Contains(s.texts[s.root], "slot") {
		in.built["slot"], in.built["nextSlot"] = f.SlotAddr(f.NewSlot("", slotSize, 1)), f.SlotAddr(f.NewSlot("", slotSize, 1))
	}
	for i, name := range s.variables {
		in.built[name] = f.Params[i]
	}
	result := in.value(s.root, ir.I32)
	sig.Results = []ir.Param{{Type: result.Type}}
	in.Return(result)
	f.RemoveUnreachable()
	return f
}

// integer returns the type of x, y and z.
func (in *instance) integer() ir.Type {
	if x := in.built["x"]; x != nil {
		return x.Type
	}
	return ir.I32
}

// word returns the text of e, or the choice in hand if that is one of words.
func (in *instance) word(e ast.Expr) string {
	text := in.texts[e]
	if choices := strings.Fields(words[strings.TrimRight(text, "0123456789")]); len(choices) > 0 {
		return choices[in.choose(text, len(choices))]
	}
	return text
}

// value builds e. If that is a constant, it gets the type t.
func (in *instance) value(e ast.Expr, t ir.Type) *ir.Value {
	text := in.texts[e]
	if v := in.built[text]; v != nil {
		return v
	}
	if call, ok := e.(*ast.CallExpr); ok {
		in.built[text] = in.call(call, t)
		return in.built[text]
	}
	width := in.Module.Model.Bits(t)
	switch text = in.word(e); {
	case t.IsFloat():
		return in.Float(t, must(strconv.ParseFloat(text, width)))
	case text == "A" || text == "B" || text == "C":
		numbers := in.suite.numbers(t, width, in.constants)
		return in.Const(t, numbers[in.choose(text, len(numbers))])
	}
	return in.Const(t, must(strconv.ParseInt(text, 0, 64)))
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// count builds the count of a shift of a value of type t.
func (in *instance) count(e ast.Expr, t ir.Type) *ir.Value {
	width := int64(in.Module.Model.Bits(t))
	switch text := in.texts[e]; text {
	case "N", "M":
		counts := []int64{1, 2, 8, width / 2, width - 8, width - 2, width - 1}
		return in.Const(ir.I32, counts[in.choose(text, len(counts))])
	case "TOP":
		return in.Const(ir.I32, width-1)
	}
	return in.value(e, ir.I32)
}

// pair builds two operands of one type, which is t if both are constants.
func (in *instance) pair(a, b ast.Expr, t ir.Type) (x, y *ir.Value) {
	if _, isCall := a.(*ast.CallExpr); isCall || in.built[in.texts[a]] != nil {
		x = in.value(a, t)
		return x, in.value(b, x.Type)
	}
	y = in.value(b, t)
	return in.value(a, y.Type), y
}

func (in *instance) call(e *ast.CallExpr, t ir.Type) *ir.Value {
	name, args := in.word(e.Fun), e.Args
	for c := ir.Eq; c <= ir.ULe; c++ {
		if c.String() == name {
			return in.compare(c, args)
		}
	}
	switch name {
	case "when":
		return in.when(args[0], args[1], args[2], in.integer())
	case "choose":
		c := in.value(args[0], ir.I32)
		x, y := in.pair(args[1], args[2], in.integer())
		return in.Insert(ir.Select, x.Type, ir.Attrs{}, c, x, y)
	case "cases":
		return in.cases(args[0], args[1], args[2])
	case "loop":
		return in.loop(args[0])
	case "low", "high":
		x, op := in.value(args[0], ir.F64), ir.Extract
		if x.Type == ir.F64 {
			op = ir.FHalf
		}
		return in.Insert(op, ir.I32, ir.Attrs{Int: truth(name == "high")}, x)
	}
	for op := ir.Add; op < ir.NumOps; op++ {
		if op.String() == name {
			return in.operation(op, e, t)
		}
	}
	panic("no operation is called " + name)
}

func (in *instance) wordsOf(args []ast.Expr) (values []*ir.Value) {
	for _, a := range args {
		values = append(values, in.value(a, ir.I32))
	}
	return values
}

func (in *instance) compare(c ir.Cond, args []ast.Expr) *ir.Value {
	if len(args) == 4 {
		return in.Insert(ir.CmpPair, ir.I32, ir.Attrs{Cond: c}, in.wordsOf(args)...)
	}
	op := ir.Cmp
	x, y := in.pair(args[0], args[1], ir.I32)
	if x.Type.IsFloat() {
		op = ir.FCmp
	}
	return in.Insert(op, ir.I32, ir.Attrs{Cond: c}, x, y)
}

func (in *instance) operation(op ir.Op, e *ast.CallExpr, t ir.Type) *ir.Value {
	var attrs ir.Attrs
	if op == ir.Add || op == ir.Sub || op == ir.Mul || op == ir.Shl {
		attrs.NoWrap = in.choose(in.texts[e], 2) == 1
	}
	args := e.Args
	switch op {
	case ir.Shl, ir.LShr, ir.AShr, ir.RotR:
		x := in.value(args[0], t)
		return in.Insert(op, x.Type, attrs, x, in.count(args[1], x.Type))
	case ir.PtrAdd:
		return in.Insert(op, ir.Ptr, attrs, in.value(args[0], ir.Ptr), in.value(args[1], in.Module.Model.Word()))
	case ir.SToF, ir.UToF, ir.FToS, ir.FToU:
		to := map[string]ir.Type{"i32": ir.I32, "i64": ir.I64, "f32": ir.F32, "f64": ir.F64}[in.word(args[1])]
		return in.Insert(op, to, attrs, in.value(args[0], t))
	case ir.AddPair, ir.SubPair, ir.SMulWide, ir.UMulWide:
		return in.Insert(op, ir.Tuple, attrs, in.wordsOf(args)...)
	case ir.FJoin:
		return in.Insert(op, ir.F64, attrs, in.wordsOf(args)...)
	}
	if len(args) == 1 {
		x := in.value(args[0], t)
		return in.Insert(op, in.resultOf(op, x.Type), attrs, x)
	}
	x, y := in.pair(args[0], args[1], t)
	return in.Insert(op, x.Type, attrs, x, y)
}

// resultOf returns the type that an operation makes of its one operand.
func (in *instance) resultOf(op ir.Op, t ir.Type) ir.Type {
	switch op {
	case ir.SExt, ir.ZExt:
		return ir.I64
	case ir.Trunc:
		return ir.I32
	case ir.PtrToInt:
		return in.Module.Model.Word()
	case ir.IntToPtr:
		return ir.Ptr
	case ir.FConvert:
		return ir.F32 + ir.F64 - t
	case ir.Bitcast:
		return [...]ir.Type{ir.I32: ir.F32, ir.I64: ir.F64, ir.F32: ir.I32, ir.F64: ir.I64}[t]
	}
	return t
}
