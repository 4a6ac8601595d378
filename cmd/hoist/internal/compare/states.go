package compare

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
)

const armTarget, thumbTarget = "arm7", "thumb"

// worthwhile is the share of the program's cycles that a function must save to be worth more bytes.
const worthwhile = 0.005

// compareStates gives the first ARM7 study of each program its States.
func (s *session) compareStates(ctx context.Context, studies []*study) error {
	for i, st := range studies {
		other := map[string]string{armTarget: thumbTarget, thumbTarget: armTarget}[st.Target]
		at := slices.IndexFunc(studies, func(o *study) bool { return o.Program == st.Program && o.Target == other })
		if !s.Functions || other == "" || st.focus.Failure != "" || 0 <= at && at < i {
			continue
		}
		var twin *trial
		var err error
		if at >= 0 {
			twin = studies[at].focus
		} else if twin, err = s.retarget(ctx, st.focus, other); err != nil {
			// A program may well be written for one state alone.
			if ctx.Err() != nil {
				return err
			}
			fmt.Fprintf(s.bar, "hoist: warning: ARM is not compared with Thumb, since %s does not build for %s\n", st.Program, other)
			continue
		}
		switch {
		case twin.Failure != "":
		case other == thumbTarget:
			st.States = states(&st.focus.Result, &twin.Result)
		default:
			st.States = states(&twin.Result, &st.focus.Result)
		}
	}
	return nil
}

// retarget returns the measured build that is like t, but for another target.
func (s *session) retarget(ctx context.Context, t *trial, target string) (twin *trial, err error) {
	s.bar.Start("trying the other state", 1)
	twin = t.variant()
	config := twin.builder.Config
	if config.Target, err = backend.Lookup(target); err != nil {
		return nil, err
	}
	config.Target.Model.UnsignedChar = t.builder.Target.Model.UnsignedChar
	config.Target.SetShortEnums(t.builder.Target.Model.ShortEnums)
	b, err := build.New(ctx, config, &twin.log)
	if err != nil {
		return nil, err
	}
	twin.builder, twin.Target = *b, target
	if err := s.prepareMeter(ctx, b); err != nil {
		return nil, err
	}
	return twin, twin.inScratch(func() error { return s.buildAndMeasure(ctx, twin, true) })
}

// states compares the functions that both builds have, the costliest first.
func states(arm, thumb *Result) (list []State) {
	armCycles, thumbCycles := arm.CyclesByFunction(), thumb.CyclesByFunction()
	thumbBytes := map[string]uint64{}
	for _, d := range thumb.Definitions {
		thumbBytes[d.Name] = d.CodeBytes
	}
	for _, d := range arm.Definitions {
		if thumbBytes[d.Name] == 0 || d.FrameBytes == nil {
			continue
		}
		s := State{arm.Program, arm.Level, d.Name, armCycles[d.Name], thumbCycles[d.Name], d.CodeBytes, thumbBytes[d.Name], "thumb"}
		gain := (float64(s.ThumbCycles) - float64(s.ARMCycles)) / float64(arm.Cycles)
		if gain >= worthwhile || gain > -worthwhile && s.ARMBytes < s.ThumbBytes {
			s.Better = "arm"
		}
		list = append(list, s)
	}
	slices.SortStableFunc(list, func(a, b State) int { return cmp.Compare(b.ARMCycles, a.ARMCycles) })
	return list
}

// CyclesByFunction adds up the functions that share a name.
func (r *Result) CyclesByFunction() map[string]uint64 {
	sums := map[string]uint64{}
	for _, f := range r.Functions {
		sums[f.Name] += f.Cycles
	}
	return sums
}
