package frontend

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/warn"
	"github.com/hoistcc/hoist/middle/ir"
)

// CheckCalls reports the calls of functions that have the attribute error or
// warning. It is for an optimized module, since a call that goes away does not count.
func CheckCalls(m *ir.Module, opts Options) error {
	if !slices.ContainsFunc(m.Symbols, func(s *ir.Symbol) bool { return s.CallError != "" || s.CallWarning != "" }) {
		return nil
	}
	policy := warn.NewPolicy(opts.WarningFlags)
	action := policy.Action(warn.AttributeWarning)
	var failures []error
	for _, call := range emittedCalls(m) {
		switch s := call.Callee(); {
		case s.CallError != "":
			failures = append(failures, fmt.Errorf("%v: error: '%s' must not be called: %s", call.Pos, s.Name, s.CallError))
		case s.CallWarning == "" || opts.Warnings == nil:
		case action == warn.Fail:
			failures = append(failures, fmt.Errorf("%v: error: '%s' is called: %s [-Werror=%v]", call.Pos, s.Name, s.CallWarning, warn.AttributeWarning))
		case action == warn.Report: // a warning that cannot be shown must not fail the build
			_, _ = fmt.Fprintf(opts.Warnings, "%v: warning: '%s' is called: %s [-W%v]\n", call.Pos, s.Name, s.CallWarning, warn.AttributeWarning)
		}
	}
	return errors.Join(failures...)
}

// emittedCalls lists the direct calls in the functions that become code.
func emittedCalls(m *ir.Module) []*ir.Value {
	var calls []*ir.Value
	for _, f := range m.Funcs() {
		for v := range f.Values() {
			if v.Callee() != nil && f.Sym.Linkage != ir.InlineOnly {
				calls = append(calls, v)
			}
		}
	}
	return calls
}
