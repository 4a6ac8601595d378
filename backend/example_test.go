package backend_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
)

// All three stages, from C to assembly.
func Example() {
	target, err := backend.Lookup("arm7")
	if err != nil {
		log.Fatal(err)
	}
	module, err := frontend.Compile("scale.c", frontend.Options{Text: []byte("int scale(int x) { return x * 5; }"), Model: target.Model})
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
	var assembly strings.Builder
	if err := target.Compile(&assembly, module, backend.Options{Optimizer: pipeline}); err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(assembly.String()) {
		if words := strings.Fields(line); len(words) > 0 && !strings.HasPrefix(words[0], ".") {
			fmt.Println(strings.Join(words, " "))
		}
	}
	// Output:
	// scale:
	// add r0, r0, r0, lsl #2
	// bx lr
}
