package middle_test

import (
	"fmt"
	"log"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
)

func ExamplePipeline_Optimize() {
	target, err := backend.Lookup("arm7")
	if err != nil {
		log.Fatal(err)
	}
	source := "static int twice(int x) { return x + x; } int answer(void) { return twice(21); }"
	module, err := frontend.Compile("answer.c", frontend.Options{Text: []byte(source), Model: target.Model})
	if err != nil {
		log.Fatal(err)
	}
	pipeline, err := middle.NewPipeline(middle.Options{Level: middle.O2})
	if err != nil {
		log.Fatal(err)
	}
	if err := pipeline.Optimize(module, target.Costs); err != nil {
		log.Fatal(err)
	}
	for _, f := range module.Funcs() {
		fmt.Println(f.Sym.Name, "returns", f.Entry().Terminator().Args[0].Int)
	}
	// Output: answer returns 42
}
