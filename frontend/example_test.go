package frontend_test

import (
	"fmt"
	"log"
	"os"

	"github.com/hoistcc/hoist/frontend"
)

func ExamplePreprocess() {
	err := frontend.Preprocess(os.Stdout, "area.c", frontend.Options{
		Text:          []byte("int area = SQUARE(3);"),
		Macros:        []frontend.Macro{{Name: "SQUARE(x)", Value: "x * x"}},
		NoLinemarkers: true,
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: int area = 3 * 3;
}

func ExampleCompile() {
	module, err := frontend.Compile("table.c", frontend.Options{
		Text:  []byte("long table[4]; long first(void) { return table[0]; }"),
		Model: headerModels["LP64"], // a backend.Target has the model of a real machine
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(module.Lookup("table").Size, module.Funcs()[0].Sym.Name)
	// Output: 32 first
}
