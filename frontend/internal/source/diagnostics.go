package source

import (
	"fmt"
	"io"
	"slices"
	"sort"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/warn"
	"github.com/hoistcc/hoist/middle/ir"
)

// MaxErrors is the number of errors after which no more are recorded.
const MaxErrors = 20

// An Error is the list of mistakes found in a translation unit.
type Error struct {
	// Pos is the place of the first mistake.
	Pos ir.Pos

	rendered string
}

// Error returns every diagnostic with its source line and caret, without a final newline.
func (e *Error) Error() string { return e.rendered }

// Diagnostics collects the errors of a translation unit, and prints its warnings.
type Diagnostics struct {
	// Files holds the text that positions refer to.
	Files *Set
	// Color adds a terminal's escape sequences to the messages.
	Color bool

	warnings io.Writer      // nil if none is wanted
	policies []policyChange // in source order; the first is the command line's
	held     []*message     // the first error and all that came after it
	errors   int
	promoted int // warnings that count as errors
	reported int
	notes    io.Writer // where the last diagnostic went; nil if it was dropped
}

type policyChange struct {
	from Pos
	warn.Policy
}

type message struct {
	strings.Builder
	pos     Pos
	isError bool
}

// NewDiagnostics returns a collector with an empty file set, whose warnings obey
// what follows -W in some flags. Until there is an error, warnings are written as
// they arise; a nil writer turns them all off.
func NewDiagnostics(warnings io.Writer, flags ...string) *Diagnostics {
	return &Diagnostics{Files: &Set{}, warnings: warnings, policies: []policyChange{{0, warn.NewPolicy(flags)}}}
}

// Errorf records an error.
func (d *Diagnostics) Errorf(pos Pos, format string, args ...any) {
	if d.notes = nil; !d.Full() {
		d.errors++
		d.report(pos, errorSeverity, fmt.Sprintf(format, args...))
	}
}

// Warnf reports a warning, if those of its kind are wanted at pos.
func (d *Diagnostics) Warnf(kind warn.Kind, pos Pos, format string, args ...any) {
	d.notes = nil
	switch action := d.action(kind, pos); {
	case action == warn.Report:
		d.report(pos, warningSeverity, fmt.Sprintf("%s [-W%v]", fmt.Sprintf(format, args...), kind))
	case action == warn.Fail && d.promoted < MaxErrors:
		d.promoted++
		d.report(pos, errorSeverity, fmt.Sprintf("%s [-Werror=%v]", fmt.Sprintf(format, args...), kind))
	}
}

// Notef adds a note to the last error or warning.
func (d *Diagnostics) Notef(pos Pos, format string, args ...any) {
	if d.notes != nil {
		d.write(d.render(pos, noteSeverity, fmt.Sprintf(format, args...)))
	}
}

func (d *Diagnostics) report(pos Pos, s severity, text string) {
	d.reported++
	d.notes = d.warnings
	if s == errorSeverity || len(d.held) > 0 {
		m := &message{pos: pos, isError: s == errorSeverity}
		d.held, d.notes = append(d.held, m), m
	}
	d.write(d.render(pos, s, text))
}

func (d *Diagnostics) write(text string) {
	_, _ = io.WriteString(d.notes, text) // a warning that cannot be shown must not fail the build
}

// Wants reports whether a warning at pos would be shown, for those that take work to find.
func (d *Diagnostics) Wants(kind warn.Kind, pos Pos) bool { return d.action(kind, pos) != warn.Ignore }

// action keeps system headers quiet. Of their macros, it spares only the matters of style.
func (d *Diagnostics) action(kind warn.Kind, pos Pos) warn.Action {
	if d.warnings == nil {
		return warn.Ignore
	}
	later := d.policies[1:]
	action := d.policies[sort.Search(len(later), func(i int) bool { return d.Files.Compare(later[i].from, pos) > 0 })].Action(kind)
	if action != warn.Ignore && (d.Files.IsSystem(pos) || !kind.IsDefault() && d.Files.IsSystem(d.Files.written(pos))) {
		return warn.Ignore
	}
	return action
}

// Policy returns the policy that was set last.
func (d *Diagnostics) Policy() warn.Policy { return d.policies[len(d.policies)-1].Policy }

// SetPolicy changes the policy for all that follows pos. Calls must come in source order.
func (d *Diagnostics) SetPolicy(pos Pos, policy warn.Policy) {
	d.policies = append(d.policies, policyChange{pos, policy})
}

// Mute turns all further warnings off.
func (d *Diagnostics) Mute() { d.warnings = nil }

// Reported returns the number of errors and warnings so far.
func (d *Diagnostics) Reported() int { return d.reported }

// Failed reports whether there has been an error, other than a warning that counts as one.
func (d *Diagnostics) Failed() bool { return d.errors > 0 }

// Full reports whether there have been so many errors that work should stop.
func (d *Diagnostics) Full() bool { return d.errors >= MaxErrors }

// Err returns the errors as an *Error, or nil if there were none. They come in
// source order, whichever stage found them.
func (d *Diagnostics) Err() error {
	if len(d.held) == 0 {
		return nil
	}
	slices.SortStableFunc(d.held, func(a, b *message) int { return d.Files.Compare(a.pos, b.pos) })
	var text strings.Builder
	for _, m := range d.held {
		text.WriteString(m.String())
	}
	if d.Full() {
		text.WriteString(d.headline(0, errorSeverity, "too many errors; stopping here"))
	}
	first := d.held[slices.IndexFunc(d.held, func(m *message) bool { return m.isError })]
	return &Error{Pos: d.Files.Position(first.pos), rendered: strings.TrimSuffix(text.String(), "\n")}
}
