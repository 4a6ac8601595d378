package ir_test

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/ir"
)

func ExampleBuilder() {
	module := &ir.Module{Model: ir.DataModel{PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8}}
	word := []ir.Param{{Type: ir.I32}}
	f := module.NewFunc(module.Declare(&ir.Symbol{Name: "next", IsFunc: true}), &ir.Signature{Params: word, Results: word})
	b := ir.AtEnd(f.Entry())
	b.Terminate(ir.Return, ir.Attrs{}, []*ir.Value{b.Imm(ir.Add, f.Params[0], 1)})

	fmt.Println("mistakes:", module.Verify())
	for v := range f.Values() {
		fmt.Println(v.Op)
	}
	// Output:
	// mistakes: <nil>
	// add
	// return
}
