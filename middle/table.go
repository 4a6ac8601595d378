package middle

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/internal/pass"
)

// An entry is a row of the table of passes.
type entry struct {
	def     pass.Def // just a name, if the back end runs it
	family  family
	levels  levelSet
	summary string
}

type family string

const (
	scalar     family = "Scalar"
	whole      family = "Whole program"
	redundancy family = "Redundancy"
	loop       family = "Loop"
	nest       family = "Nest"
	machine    family = "Machine"
)

type levelSet uint8

const (
	fromO3    levelSet = 1 << O3
	forSpeed           = 1<<O2 | fromO3
	fromO2             = forSpeed | 1<<Os
	optimized          = fromO2 | 1<<O1
)

func (s levelSet) has(l Level) bool { return s>>l&1 != 0 }

func lookup(name string) (*entry, error) {
	for i := range table {
		if table[i].def.Name == name {
			return &table[i], nil
		}
	}
	return nil, fmt.Errorf("unknown pass %q: 'hoist passes' lists them", name)
}
