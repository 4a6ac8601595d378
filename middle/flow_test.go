package middle_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/hoistcc/hoist/middle/ir"
)

var flowSeeds = flag.Uint64("flow-seeds", 400, "how many random flow graphs to try")

// A flowGenerator makes a function of random tests and jumps over a few variables.
type flowGenerator struct {
	*ir.Builder
	*rand.Rand
	variables []*ir.Value // their addresses
}

var wordAccess = ir.Access{Type: ir.MemI32, Align: 4}

func (g flowGenerator) number() int64 {
	return []int64{0, 1, 2, g.Int64N(12) - 3, g.Int64N(12) - 3, 255, 1<<31 - 1, -1 << 31}[g.IntN(8)]
}

func (g flowGenerator) variable() *ir.Value { return g.variables[g.IntN(len(g.variables))] }

func (g flowGenerator) operand() *ir.Value {
	if g.IntN(2) == 0 {
		return g.Const(ir.I32, g.number())
	}
	return g.Load(wordAccess, g.variable())
}

func (g flowGenerator) assign() {
	to := g.variable()
	switch x := g.Load(wordAccess, g.variable()); g.IntN(6) {
	case 0, 1:
		g.Store(wordAccess, to, g.operand())
	case 2:
		g.Store(wordAccess, to, g.Imm(ir.Add, g.Load(wordAccess, to), g.Int64N(4)-1))
	case 3:
		g.Store(wordAccess, to, g.Imm([]ir.Op{ir.SDiv, ir.SRem, ir.URem, ir.AShr, ir.Mul}[g.IntN(5)], x, 1+g.Int64N(7)))
	default:
		g.Store(wordAccess, to, g.Binary([]ir.Op{ir.Add, ir.Sub, ir.And, ir.Or, ir.Xor}[g.IntN(5)], g.operand(), x))
	}
}

// leave ends a block. Jumps backward use up fuel, so that the function ends.
func (g flowGenerator) leave(blocks []*ir.Block, at int, fuel *ir.Value) {
	later := func() *ir.Block { return blocks[min(at+1+g.IntN(3), len(blocks)-1)] }
	switch x := g.Load(wordAccess, g.variable()); g.IntN(8) {
	case 0, 1:
		g.Jump(later())
	case 2:
		table := &ir.Table{Cases: []ir.Case{{Lo: 0, Hi: 0, Succ: 1}, {Lo: 1, Hi: 2, Succ: 2}, {Lo: 5, Hi: 5, Succ: 1}}}
		g.Terminate(ir.Switch, ir.Attrs{Table: table}, []*ir.Value{x}, later(), later(), later())
	case 3:
		left := g.Imm(ir.Add, g.Load(wordAccess, fuel), -1)
		g.Store(wordAccess, fuel, left)
		g.Branch(g.Compare(ir.Gt, left, g.Bool(false)), blocks[g.IntN(at+1)], later())
	default:
		g.Branch(g.Compare(ir.Cond(g.IntN(int(ir.ULe)+1)), x, g.operand()), later(), later())
	}
}

func randomFlow(seed uint64) (*ir.Module, flowGenerator) {
	m, word := &ir.Module{Model: ir.DataModel{PointerSize: 4, MaxAlign: 8}}, ir.Param{Type: ir.I32}
	f := m.NewFunc(m.Declare(&ir.Symbol{Name: "f"}), &ir.Signature{Params: []ir.Param{word, word, word}, Results: []ir.Param{word}})
	g := flowGenerator{Builder: ir.AtEnd(f.Entry()), Rand: rand.New(rand.NewPCG(seed, 7))}
	declare := func(initial *ir.Value) *ir.Value {
		address := f.SlotAddr(f.NewSlot("", 4, 4))
		g.Store(wordAccess, address, initial)
		return address
	}
	for _, p := range f.Params {
		g.variables = append(g.variables, declare(p))
	}
	fuel, blocks := declare(f.Const(ir.I32, 9)), make([]*ir.Block, 4+g.IntN(12))
	for i := range blocks {
		blocks[i] = f.NewBlock()
	}
	g.Jump(blocks[0])
	for i, b := range blocks[:len(blocks)-1] {
		g.Enter(b)
		for range g.IntN(3) {
			g.assign()
		}
		g.leave(blocks, i, fuel)
	}
	g.Enter(blocks[len(blocks)-1])
	sum := g.Load(wordAccess, fuel)
	for _, address := range g.variables {
		sum = g.Binary(ir.Add, g.Imm(ir.Mul, sum, 31), g.Load(wordAccess, address))
	}
	g.Return(sum)
	f.RemoveUnreachable()
	return m, g
}

func TestRandomFlowKeepsItsResults(t *testing.T) {
	machines := []string{`{}`, `{"Select": 0, "Branch": 3}`, `{"Predicated": true, "ShiftedOperand": 31}`}
	for seed := range *flowSeeds {
		before, g := randomFlow(seed)
		after, _ := randomFlow(seed)
		script{settings: map[string]string{"cost": machines[seed%3]}}.transform(t, after, []string{"all"})
		for range 20 {
			args := fmt.Sprint(g.number(), g.number(), g.number())
			if got, want := interpret(after, "f", args), interpret(before, "f", args); got != want {
				t.Fatalf("seed %d, arguments %s: got %s, want %s\n%v\n%v", seed, args, got, want, before, after)
			}
		}
	}
}
