package compare

import (
	"bytes"
	"context"
	"maps"
	"math"
	"math/bits"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/middle"
)

// diagnose looks into the first build that does not behave like the reference.
func (s *session) diagnose(ctx context.Context, st *study) error {
	reference := st.reference()
	i := slices.IndexFunc(st.trials, func(t *trial) bool { return !t.Agrees })
	if reference == nil || i < 0 {
		return nil
	}
	odd := st.trials[i]
	d := &Disagreement{Build: odd.Build, Reference: reference.Name()}
	st.Disagreement = d
	if odd.run != nil {
		d.Output = firstDifference(reference.run.Output, odd.run.Output)
	}

	s.bar.Start("running again", 1)
	again := reference.variant()
	again.executable = reference.executable
	if err := s.measure(ctx, again); err != nil {
		return err
	}
	if d.Varies = !again.behavesLike(reference); d.Varies {
		return nil
	}
	var err error
	if d.Culprit, err = s.bisect(ctx, odd, reference); err == nil && d.Culprit == nil && odd.run != nil {
		d.Culprit, err = s.bisect(ctx, reference, odd) // coming first does not make it right
	}
	return err
}

// firstDifference returns nil if there is none.
func firstDifference(expected, got []byte) *Difference {
	same := 0
	for same < min(len(expected), len(got)) && expected[same] == got[same] {
		same++
	}
	if same == len(expected) && same == len(got) {
		return nil
	}
	const around = 60 // bytes on each side
	start := max(bytes.LastIndexByte(got[:same], '\n')+1, same-around)
	excerpt := func(output []byte) string {
		text := output[start:min(len(output), same+around)]
		if end := bytes.IndexByte(text, '\n'); end >= 0 {
			text = text[:end+1]
		}
		return string(text)
	}
	return &Difference{Line: 1 + bytes.Count(got[:same], []byte("\n")), Expected: excerpt(expected), Got: excerpt(got)}
}

// bisect returns the optional step with which suspect stops behaving like good,
// or nil if it differs even without any.
func (s *session) bisect(ctx context.Context, suspect, good *trial) (*Culprit, error) {
	if suspect.builder.Peer != nil {
		return nil, nil
	}
	s.bar.Start("bisecting", 1)
	steps, err := listSteps(ctx, suspect)
	if err != nil || steps == nil {
		return nil, err
	}
	s.bar.Start("bisecting", 1+bits.Len(uint(len(steps))))
	behaves := func(count int) (bool, error) {
		defer s.bar.Advance()
		limits := map[string]int{}
		for _, step := range steps[:count] {
			limits[step.File] = step.Step
		}
		t := suspect.variant()
		t.timeout = min(s.Timeout, 30*good.elapsed+5*time.Second) // a wrong build may never end
		t.builder.Probe.Tune = func(file string, optimizer *middle.Options, _ *backend.Options) {
			optimizer.Bisect, optimizer.BisectLimit = true, limits[file]
		}
		err := t.inScratch(func() error { return s.buildAndMeasure(ctx, t, false) })
		return t.behavesLike(good), err
	}
	if ok, err := behaves(0); !ok || err != nil {
		return nil, err
	}
	right, wrong := 0, len(steps)
	for wrong-right > 1 {
		half := (right + wrong) / 2
		switch ok, err := behaves(half); {
		case err != nil:
			return nil, err
		case ok:
			right = half
		default:
			wrong = half
		}
	}
	return &steps[wrong-1], nil
}

var stepLine = regexp.MustCompile(`(?m)^bisect: running step \d+: (\S+) on (.*)$`)

// listSteps returns the optional steps of a build, file by file.
func listSteps(ctx context.Context, whole *trial) (steps []Culprit, err error) {
	var mutex sync.Mutex
	logs := map[string]*bytes.Buffer{}
	t := whole.variant()
	t.builder.Probe.Tune = func(file string, optimizer *middle.Options, _ *backend.Options) {
		mutex.Lock()
		defer mutex.Unlock()
		logs[file] = new(bytes.Buffer)
		if optimizer.Log = logs[file]; !optimizer.Bisect {
			optimizer.Bisect, optimizer.BisectLimit = true, math.MaxInt
		}
	}
	if err := t.inScratch(func() error { return t.build(ctx, false) }); err != nil {
		return nil, err
	}
	for _, file := range slices.Sorted(maps.Keys(logs)) {
		for i, match := range stepLine.FindAllStringSubmatch(logs[file].String(), -1) {
			steps = append(steps, Culprit{Level: t.Level, Pass: match[1], Function: match[2], File: file, Step: i + 1})
		}
	}
	return steps, nil
}
