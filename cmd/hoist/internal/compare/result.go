package compare

import (
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
	"github.com/hoistcc/hoist/cmd/hoist/internal/record"
	"github.com/hoistcc/hoist/middle"
)

// Hoist is the Compiler of our own plain builds.
const Hoist = "hoist"

// A Subject is one program on one target, with all that was found out about it.
type Subject struct {
	Program, Target string
	Machine         cycles.Machine
	// Results has hoist at each level, then each other compiler at each level.
	Results []Result
	// Focus is the level of the Ablations, the States and the Record.
	Focus        middle.Level
	Ablations    []Ablation
	States       []State
	Disagreement *Disagreement
	Record       *record.Record
}

// Reference returns the build that the others must agree with, or nil if none ran to its end.
func (s *Subject) Reference() *Result {
	if i := slices.IndexFunc(s.Results, func(r Result) bool { return r.Agrees }); i >= 0 {
		return &s.Results[i]
	}
	return nil
}

// DropFunctions forgets all that Options.Functions added.
func (s *Subject) DropFunctions() {
	s.States = nil
	for i := range s.Results {
		s.Results[i].Functions, s.Results[i].Definitions = nil, nil
	}
}

// The JSON names of the types below are a stable interface.

// A Build is one way to make a program.
type Build struct {
	Program  string `json:"program"`
	Target   string `json:"target"`
	Compiler string `json:"compiler"`
	Level    string `json:"level"`
}

// Name returns the compiler and level, as in "hoist -O2".
func (b Build) Name() string { return b.Compiler + " -O" + b.Level }

// A Result is the measurement of one build.
type Result struct {
	Build
	cycles.Cost
	CodeBytes uint64 `json:"code_bytes"`
	// Agrees says that the output and status are those of the first build that ran to its end.
	Agrees bool `json:"agrees"`
	Status int  `json:"status"`
	// Failure says why the program did not run to its end. It then has no cost.
	Failure       string  `json:"failure,omitempty"`
	NativeSeconds float64 `json:"native_seconds,omitempty"`
	// Fastest and Smallest mark the best of the program's builds for one processor.
	Fastest  bool `json:"fastest,omitempty"`
	Smallest bool `json:"smallest,omitempty"`
	// BaselineCycles is 0 if the baseline lacks the build.
	BaselineCycles uint64 `json:"baseline_cycles,omitempty"`
	TooSlow        bool   `json:"too_slow,omitempty"`
	// Functions are those that ran, and Definitions those that the program's own objects hold.
	Functions   []cycles.Function `json:"functions,omitempty"`
	Definitions []Definition      `json:"definitions,omitempty"`
}

// A Definition is the room that a function takes.
type Definition struct {
	Name      string `json:"name"`
	CodeBytes uint64 `json:"code_bytes"`
	// FrameBytes is nil for a function that came as assembly or in an object.
	FrameBytes *int64 `json:"frame_bytes,omitempty"`
}

// An Ablation is what one pass is worth: the build without it, less the build with it.
type Ablation struct {
	Build
	Pass        string `json:"pass"`
	CyclesSaved int64  `json:"cycles_saved"`
	BytesSaved  int64  `json:"bytes_saved"`
	// Agrees and Failure describe the build without the pass.
	Agrees  bool   `json:"agrees"`
	Failure string `json:"failure,omitempty"`
}

// A State compares a function in the ARM7's two instruction sets.
type State struct {
	Program     string `json:"program"`
	Level       string `json:"level"`
	Function    string `json:"function"`
	ARMCycles   uint64 `json:"arm_cycles"`
	ThumbCycles uint64 `json:"thumb_cycles"`
	ARMBytes    uint64 `json:"arm_bytes"`
	ThumbBytes  uint64 `json:"thumb_bytes"`
	Better      string `json:"better"` // "arm" or "thumb"
}

// A Disagreement describes the first build that does not behave like the reference.
type Disagreement struct {
	Build
	Reference string `json:"reference"`
	// Output is nil if the outputs are the same, or differ only beyond what is kept of them.
	Output *Difference `json:"output,omitempty"`
	// Varies says that the reference does not even agree with itself.
	Varies bool `json:"varies,omitempty"`
	// Culprit is nil if no optional step makes the difference.
	Culprit *Culprit `json:"culprit,omitempty"`
}

// A Difference is the first line at which two outputs part. An output that has ended has "".
type Difference struct {
	Line     int    `json:"line"`
	Expected string `json:"expected"`
	Got      string `json:"got"`
}

// A Culprit is the optional step with which a build starts to behave differently.
type Culprit struct {
	Level    string `json:"level"`
	Pass     string `json:"pass"`
	Function string `json:"function"`
	File     string `json:"file"`
	Step     int    `json:"step"` // as --bisect-limit numbers those of the file
}
