package cost_test

import (
	"fmt"
	"log"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// Passes ask the model what a machine can do, and never which machine it is.
func ExampleModel() {
	for _, name := range []string{"arm7", "mips"} {
		target, err := backend.Lookup(name)
		if err != nil {
			log.Fatal(err)
		}
		model := target.Costs(&ir.Func{Sym: &ir.Symbol{}})
		fmt.Println(name, "indexes words in one access:", model.Addressable(ir.MemI32, cost.Address{Scale: 4}))
	}
	// Output:
	// arm7 indexes words in one access: true
	// mips indexes words in one access: false
}
