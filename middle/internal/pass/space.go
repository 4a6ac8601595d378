package pass

import "github.com/hoistcc/hoist/middle/ir"

// A Space pictures how a pass has divided the trips of a loop nest.
type Space struct {
	Nest  ir.Pos // of the outermost loop; a later Space of the same nest refines the earlier ones
	Axes  []Axis // the outermost first
	Parts []Part
}

// An Axis is one loop of a Space.
type Axis struct {
	Pos   ir.Pos
	Trips int64
	Exact bool // otherwise the trips, and the ends of the parts, are only typical
	Cut   bool // the parts differ along it
}

// A Part is a box of trips that are treated alike.
type Part struct {
	From, To []int64 // for each axis, its first trip and the one after its last
	Text     string
	Costly   bool // its trips still do the work that other parts have lost
	Guarded  bool // it is so only when a test before the loop passes
}
