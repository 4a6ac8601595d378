// Package middle is the machine-independent optimizer: it runs the passes of
// one table over a module, in the order and at the levels that the table gives.
package middle

import (
	"fmt"
	"io"
	"strings"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Level is what an -O flag asks for.
type Level uint8

// The levels.
const (
	O0 Level = iota
	O1
	O2
	O3
	Os
)

const levelNames = "0123s"

// String returns what follows the -O.
func (l Level) String() string { return levelNames[l : l+1] }

// ParseLevel is the inverse of Level.String.
func ParseLevel(name string) (Level, error) {
	if i := strings.Index(levelNames, name); i >= 0 && len(name) == 1 {
		return Level(i), nil
	}
	return O0, fmt.Errorf("unknown optimization level %q: use 0, 1, 2, 3 or s", name)
}

func (l Level) goal() pass.Goal {
	return [...]pass.Goal{O0: pass.Quick, O1: pass.Quick, O2: pass.Speed, O3: pass.MaxSpeed, Os: pass.Size}[l]
}

// A Remark tells the user what a pass did or, if Missed, why it did not.
type Remark struct {
	Pos              ir.Pos
	Pass, Func, Text string
	Missed           bool
	Advice           string // what the user could change, for a missed chance
	Space            *Space // for a change that divides the trips of loops, if Options.Watch is set
}

// These describe how a pass has divided the trips of a loop nest.
type (
	// A Space is a nest's loops, and the parts into which their trips fall.
	Space = pass.Space
	// An Axis is one loop of a Space.
	Axis = pass.Axis
	// A Part is a box of trips that are treated alike.
	Part = pass.Part
)

// Options says what a Pipeline runs, and what it tells.
type Options struct {
	Level    Level
	Switches map[string]bool // -fPASS and -fno-PASS
	Verify   bool            // check the IR after every pass
	// Bisect numbers the optional steps, and skips those after BisectLimit.
	Bisect      bool
	BisectLimit int
	PrintAfter  []string       // the passes after which the IR is dumped
	Log         io.Writer      // for dumps and bisection lines
	Remark      func(Remark)   // nil for none; called in a deterministic order
	Watch       func(Snapshot) // nil for none; makes the pipeline serial
}

// PassInfo describes an optional pass.
type PassInfo struct {
	Name, Family, Summary string
	Levels                []Level
}

// Passes lists the optional passes, by family.
func Passes() []PassInfo {
	infos := make([]PassInfo, len(table))
	for i, e := range table {
		infos[i] = PassInfo{Name: e.def.Name, Family: string(e.family), Summary: e.summary}
		for l := O0; l <= Os; l++ {
			if e.levels.has(l) {
				infos[i].Levels = append(infos[i].Levels, l)
			}
		}
	}
	return infos
}
