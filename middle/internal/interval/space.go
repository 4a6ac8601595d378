package interval

import "math/bits"

// A Span is the integers from Lo to Hi.
type Span struct{ Lo, Hi uint64 }

// Len returns the number of s's members, roughly if they are many.
func (s Span) Len() float64 { return float64(s.Hi-s.Lo) + 1 }

func (s Span) halves() (lower, upper Span) {
	middle := s.Lo + (s.Hi-s.Lo)/2
	return Span{s.Lo, middle}, Span{middle + 1, s.Hi}
}

// MaxDimensions is the number of coordinates of a point.
const MaxDimensions = 6

// A Box has a span in each dimension. Those that are not in use hold just 0.
type Box [MaxDimensions]Span

// With returns b with another span in one dimension.
func (b Box) With(dimension int, s Span) Box {
	b[dimension] = s
	return b
}

// Outcomes has a bit for each way that a test may go.
type Outcomes uint64

// Unknown holds every outcome.
const Unknown = ^Outcomes(0)

// Only returns the number of the outcome, if there is just one.
func (o Outcomes) Only() (int, bool) {
	return bits.TrailingZeros64(uint64(o)), bits.OnesCount64(uint64(o)) == 1
}

func (o Outcomes) open() bool { return o&(o-1) != 0 }

// A Run is a slice of a box, across its first dimension, in which a test has
// one outcome or else Unknown.
type Run struct {
	Span
	Outcomes Outcomes
}

// A Search finds the outcomes of a test by halving boxes.
type Search struct {
	// Test returns at least the outcomes at the points of a box.
	Test func(Box) Outcomes
	// Fuel is how often Test may still be called. Then all is Unknown.
	Fuel int
}

// Decide returns the outcome that all the points of b share, or Unknown.
func (s *Search) Decide(b Box) Outcomes {
	// Where the outcome varies, these points mostly show it at once.
	var first, middle, last Box
	for i, span := range b {
		lower, _ := span.halves()
		first[i], middle[i], last[i] = Span{span.Lo, span.Lo}, Span{lower.Hi, lower.Hi}, Span{span.Hi, span.Hi}
	}
	seen := s.decide(first, 0)
	if first == b {
		return seen
	}
	for _, part := range [...]Box{middle, last, b} {
		if !seen.open() {
			seen = s.decide(part, seen)
		}
	}
	return seen
}

// decide adds the outcomes in b to those seen, and stops once there are two.
func (s *Search) decide(b Box, seen Outcomes) Outcomes {
	if s.Fuel <= 0 {
		return Unknown
	}
	s.Fuel--
	here := s.Test(b)
	widest := 0
	for i, span := range b {
		if span.Hi-span.Lo > b[widest].Hi-b[widest].Lo {
			widest = i
		}
	}
	if !here.open() || b[widest].Lo == b[widest].Hi {
		if seen |= here; seen.open() {
			return Unknown
		}
		return seen
	}
	lower, upper := b[widest].halves()
	if seen = s.decide(b.With(widest, lower), seen); seen.open() {
		return Unknown
	}
	return s.decide(b.With(widest, upper), seen)
}

// Divide cuts b into runs, in ascending order, of which no two neighbours have
// the same outcomes. It fails if it takes more than most.
func (s *Search) Divide(b Box, most int) (runs []Run, ok bool) {
	for work := []Span{b[0]}; len(work) > 0 && len(runs) <= most; {
		span := work[len(work)-1]
		work = work[:len(work)-1]
		outcomes := s.Decide(b.With(0, span))
		switch last := len(runs) - 1; {
		case outcomes == Unknown && span.Lo < span.Hi && s.promising(b, span):
			lower, upper := span.halves()
			work = append(work, upper, lower)
		case last >= 0 && runs[last].Outcomes == outcomes:
			runs[last].Hi = span.Hi
		default:
			runs = append(runs, Run{span, outcomes})
		}
	}
	return runs, len(runs) <= most
}

// promising reports whether the test is decided at an end of span, or in its middle.
func (s *Search) promising(b Box, span Span) bool {
	lower, _ := span.halves()
	for _, k := range [...]uint64{span.Lo, span.Hi, lower.Hi} {
		if s.Decide(b.With(0, Span{k, k})) != Unknown {
			return true
		}
	}
	return false
}
