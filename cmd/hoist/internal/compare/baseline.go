package compare

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// JSONVersion rises when a field changes its meaning or goes away.
const JSONVersion = 1

// A Baseline holds the cycles of an earlier comparison.
type Baseline struct {
	path   string
	cycles map[Build]uint64
}

// ReadBaseline reads what compare --json wrote.
func ReadBaseline(path string) (*Baseline, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	var report struct {
		Version int
		Results []Result
	}
	switch err := json.Unmarshal(data, &report); {
	case err != nil || report.Results == nil:
		return nil, fmt.Errorf("%s is no baseline; hoist compare --json writes one", path)
	case report.Version > JSONVersion:
		return nil, fmt.Errorf("%s has version %d, and this hoist reads only version %d", path, report.Version, JSONVersion)
	}
	b := &Baseline{path, map[Build]uint64{}}
	for _, r := range report.Results {
		b.cycles[r.cleaned()] = r.Cycles
	}
	return b, nil
}

func (b Build) cleaned() Build {
	b.Program = filepath.Clean(b.Program)
	return b
}

// Judge notes the baseline's cycles in the results, and marks hoist's builds that
// are slower by more than a percentage. Its error names each of those.
func (b *Baseline) Judge(subjects []*Subject, percent float64) error {
	var errs []error
	matched := false
	for _, s := range subjects {
		for i := range s.Results {
			r := &s.Results[i]
			if r.BaselineCycles = b.cycles[r.cleaned()]; r.BaselineCycles == 0 || !strings.HasPrefix(r.Compiler, Hoist) {
				continue
			}
			matched = true
			change := 100 * (float64(r.Cycles) - float64(r.BaselineCycles)) / float64(r.BaselineCycles)
			if r.TooSlow = change > percent; r.TooSlow {
				errs = append(errs, fmt.Errorf("%s on %s with %s takes %.2f%% more cycles than the baseline; the threshold is %v%%",
					r.Program, r.Target, r.Name(), change, percent))
			}
		}
	}
	if !matched {
		return fmt.Errorf("%s has none of these programs, targets and levels", b.path)
	}
	return errors.Join(errs...)
}
