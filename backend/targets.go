package backend

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/arm"
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/machine"
	"github.com/hoistcc/hoist/backend/internal/mips"
	"github.com/hoistcc/hoist/backend/internal/thumb"
	"github.com/hoistcc/hoist/backend/internal/x86"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Target is a machine and an ABI to compile for.
type Target struct {
	Name, Description string
	Model             ir.DataModel
	Macros            []string // those that name the machine and the system, as NAME=VALUE

	system *machine.System
}

// Targets returns all the targets.
func Targets() []*Target {
	return []*Target{
		newTarget("arm7", "ARM7TDMI in ARM state, AAPCS, soft float", arm7.System(ir.ARMMode, arm.ISA(), thumb.ISA())),
		newTarget("thumb", "ARM7TDMI in Thumb state, AAPCS, soft float", arm7.System(ir.ThumbMode, arm.ISA(), thumb.ISA())),
		newTarget("mips", "MIPS32r2, big endian, o32, hard float", mips.BigEndian()),
		newTarget("mipsel", "MIPS32r2, little endian, o32, hard float", mips.LittleEndian()),
		newTarget("x86_64", "x86-64, System V, SSE2", x86.AMD64()),
		newTarget("i386", "32-bit x86, System V, SSE2 arithmetic", x86.I386()),
	}
}

func newTarget(name, description string, s *machine.System) *Target {
	return &Target{Name: name, Description: description, Model: s.Model, Macros: s.Macros, system: s}
}

// Lookup returns the target with a name.
func Lookup(name string) (*Target, error) {
	var names []string
	for _, t := range Targets() {
		if t.Name == name {
			return t, nil
		}
		names = append(names, t.Name)
	}
	return nil, fmt.Errorf("unknown target %q; the targets are %s", name, strings.Join(names, ", "))
}

// SetShortEnums says whether an enum takes the smallest type that holds its values, whatever the ABI says.
func (t *Target) SetShortEnums(short bool) {
	macro, size := t.system.EnumSizeMacro+"=", "4"
	if short {
		size = "1"
	}
	if i := slices.IndexFunc(t.Macros, func(m string) bool { return strings.HasPrefix(m, macro) }); i >= 0 {
		t.Macros[i] = macro + size
	}
	t.Model.ShortEnums = short
}

// Costs returns the cost model for f.
func (t *Target) Costs(f *ir.Func) *cost.Model { return t.system.ISA(f.Sym.Mode).Costs }
