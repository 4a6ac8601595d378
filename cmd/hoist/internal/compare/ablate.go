package compare

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/hoistcc/hoist/middle"
)

// ablate builds the program without each pass that runs at the focus.
func (s *session) ablate(ctx context.Context, st *study) error {
	if !s.Ablate || st.focus.Failure != "" {
		return nil
	}
	for _, p := range middle.Passes() {
		on, chosen := st.builder.Optimizer.Switches[p.Name]
		if on || !chosen && slices.Contains(p.Levels, st.Focus) {
			st.Ablations = append(st.Ablations, Ablation{Build: st.focus.Build, Pass: p.Name, Agrees: true})
		}
	}
	errs := s.each("leaving out passes", len(st.Ablations), func(i int) error { return s.leaveOut(ctx, st.focus, &st.Ablations[i]) })
	slices.SortStableFunc(st.Ablations, func(a, b Ablation) int {
		return cmp.Or(cmp.Compare(b.CyclesSaved, a.CyclesSaved), cmp.Compare(b.BytesSaved, a.BytesSaved))
	})
	return cmp.Or(errs...)
}

func (s *session) leaveOut(ctx context.Context, whole *trial, a *Ablation) error {
	t := whole.variant()
	t.builder.Optimizer.Switches = map[string]bool{}
	maps.Copy(t.builder.Optimizer.Switches, whole.builder.Optimizer.Switches)
	t.builder.Optimizer.Switches[a.Pass] = false
	return t.inScratch(func() error {
		if err := t.build(ctx, false); err != nil {
			return fmt.Errorf("the build with -O%s -fno-%s failed: %w", t.Level, a.Pass, err)
		}
		if t.digest == whole.digest { // most passes leave a given program alone
			return nil
		}
		if err := s.measure(ctx, t); err != nil {
			return err
		}
		a.Agrees, a.Failure = t.behavesLike(whole), t.Failure
		a.BytesSaved = int64(t.CodeBytes) - int64(whole.CodeBytes)
		if t.Failure == "" {
			a.CyclesSaved = int64(t.Cycles) - int64(whole.Cycles)
		}
		return nil
	})
}
