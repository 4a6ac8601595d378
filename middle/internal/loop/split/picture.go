package split

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/middle/internal/interval"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A stretch says where a piece lies among the trips of the loop that the user wrote.
type stretch struct {
	from, to, whole int64
	exact           bool
}

func (v *survey) stretchOf(l *ir.Loop) stretch {
	if s := v.notes[l.Header].stretch; s.whole > 0 {
		return s
	}
	const mostTrips = 1 << 40
	trips, exact := int64(min(math.Ceil(v.trips(l)), mostTrips)), false
	if e := v.latchExit(l); e != nil {
		_, exact = e.Constant()
	}
	return stretch{0, trips, trips, exact}
}

// locate gives each piece its stretch. Where the ends are not constants, it guesses.
func (p *plan) locate() {
	all, total := p.stretchOf(p.loop), 0.0
	for _, piece := range p.pieces {
		total += max(piece.trips, 1)
	}
	sum, from := 0.0, all.from
	for i := range p.pieces {
		sum += max(p.pieces[i].trips, 1)
		to := all.from + int64(math.Round(sum/total*float64(all.to-all.from)))
		p.pieces[i].stretch, from = stretch{from, to, all.whole, all.exact && p.kind == atConstants}, to
		if p.kind == inVersions { // one or another takes all the trips
			p.pieces[i].stretch = all
		}
	}
}

// picture shows the pieces within the loops around them.
func (p *plan) picture() *pass.Space {
	space := &pass.Space{Nest: loopPos(p.root)}
	var from, to []int64
	for l := p.loop; l != nil; l = l.Parent {
		s := p.stretchOf(l)
		axis := pass.Axis{Pos: loopPos(l), Trips: s.whole, Exact: s.exact}
		if l == p.loop {
			axis.Exact, axis.Cut = p.pieces[0].stretch.exact, true
		}
		space.Axes, from, to = slices.Insert(space.Axes, 0, axis), slices.Insert(from, 0, s.from), slices.Insert(to, 0, s.to)
	}
	decided := p.decided()
	for _, piece := range p.pieces {
		part := pass.Part{From: slices.Clone(from), To: slices.Clone(to), Guarded: p.kind == inVersions}
		part.From[len(from)-1], part.To[len(to)-1] = piece.stretch.from, piece.stretch.to
		part.Text, part.Costly = p.outcomes(piece, decided)
		if p.kind != inVersions || !part.Costly {
			space.Parts = append(space.Parts, part)
		}
	}
	return space
}

// outcomes says what a piece knows of some tests, and whether it still makes any of them.
func (p *plan) outcomes(piece piece, tests []*test) (text string, tested bool) {
	var phrases []string
	for i, t := range p.tests {
		if !slices.Contains(tests, t) {
			continue
		}
		phrase := "is decided"
		switch piece.verdict[i] {
		case 0:
			phrase = "is not reached"
		case interval.Unknown:
			phrase, tested = "is still tested", true
		}
		phrases = append(phrases, fmt.Sprintf("the condition at %d:%d %s", t.cond.Pos.Line, t.cond.Pos.Col, phrase))
	}
	if p.kind == inVersions {
		return "if the test before the loop passes, " + strings.Join(phrases, "; "), tested
	}
	return strings.Join(phrases, "; "), tested
}

func loopPos(l *ir.Loop) ir.Pos { return l.Latch().Terminator().Pos }
