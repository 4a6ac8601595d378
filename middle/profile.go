package middle

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/profile"
	"github.com/hoistcc/hoist/middle/internal/whole/callcache"
	"github.com/hoistcc/hoist/middle/ir"
)

// Instrument returns a module that does what the unoptimized m does, and at exit
// adds its counts to the profile at path. It uses m up.
func Instrument(m *ir.Module, path string) (*ir.Module, error) { return profile.Instrument(m, path) }

// UseProfile prepares the unoptimized m to be optimized by the counts in a profile.
// It returns the functions that have changed since, for which estimates must serve.
func (p *Pipeline) UseProfile(m *ir.Module, costs func(*ir.Func) *cost.Model, data []byte) (stale []*ir.Symbol, err error) {
	stale, guesses, err := profile.Apply(m, data)
	if err != nil {
		return nil, err
	}
	return stale, p.runAll(m, costs, p.chosen([]pass.Def{callcache.Counted(guesses)}))
}
