package build

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// macros returns those that follow from the target and the flags, and then the user's.
func (c *Config) macros(in Input) (macros []frontend.Macro) {
	for _, definition := range slices.Concat(c.Target.Macros, levelMacros(c.Optimizer.Level), positionMacros(c.Linking.Position),
		stackProtectors[c.StackProtector].macros) {
		if definition[0] == '_' || !c.Source.Standard.Strict { // a name such as linux belongs to a conforming program
			macros = append(macros, Define(definition))
		}
	}
	if filepath.Base(in.Name) == cmakeProbe {
		macros = append(macros, frontend.Macro{Name: "__GNUC_MINOR__", Undefine: true}, Define("__GNUC_MINOR__=7"))
	}
	return append(macros, c.Source.Macros...)
}

// cmakeProbe is the file from whose macros CMake learns the compiler's version. It
// refuses C11 to any gcc before 4.7, a version that we cannot claim to programs:
// they and the C library's headers would use extensions that we lack.
const cmakeProbe = "CMakeCCompilerId.c"

// levelMacros are gcc's, by which glibc's headers decide whether to offer inline functions.
func levelMacros(level middle.Level) []string {
	switch level {
	case middle.O0:
		return []string{"__NO_INLINE__"}
	case middle.Os:
		return []string{"__OPTIMIZE__", "__OPTIMIZE_SIZE__"}
	}
	return []string{"__OPTIMIZE__"}
}

func positionMacros(position ir.Position) []string {
	return [...][]string{
		ir.Fixed: nil, ir.PIE: {"__PIC__=2", "__pic__=2", "__PIE__=2", "__pie__=2"}, ir.PIC: {"__PIC__=2", "__pic__=2"},
	}[position]
}

// stackProtectors has gcc's macro for each protector, and what follows -fstack-protector in its flag.
var stackProtectors = [...]struct {
	macros []string
	suffix string
}{
	backend.ProtectBuffers: {[]string{"__SSP__=1"}, ""},
	backend.ProtectExposed: {[]string{"__SSP_STRONG__=3"}, "-strong"},
	backend.ProtectAll:     {[]string{"__SSP_ALL__=2"}, "-all"},
}

// Define returns the macro of a definition written as for -D.
func Define(definition string) frontend.Macro {
	name, value, ok := strings.Cut(definition, "=")
	if !ok {
		value = "1"
	}
	return frontend.Macro{Name: name, Value: value}
}
