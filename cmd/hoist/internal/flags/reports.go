package flags

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
	"github.com/hoistcc/hoist/middle"
)

// Measuring is what the command lines of hoist compare and hoist explain share.
type Measuring struct {
	build.Config
	compare.Options
	// HTML names the page to write, or is empty.
	HTML string
}

func (m *Measuring) newParser() *parser {
	m.Levels = []middle.Level{middle.O0, middle.O1, middle.O2, middle.O3, middle.Os}
	m.Timeout = time.Minute
	p := newParser(&m.Config)
	p.value("levels", "", func(list string) (err error) { m.Levels, err = parseLevels(list); return err })
	p.value("timeout", "", func(text string) (err error) { m.Timeout, err = parseTimeout(text); return err })
	p.StringSliceVar(&m.Peers, "peer", nil, "")
	p.StringVar(&m.Stdin, "stdin", "", "")
	p.BoolVar(&m.Ablate, "ablate", false, "")
	p.StringVar(&m.HTML, "html", "", "")
	return p
}

func (m *Measuring) parse(p *parser, args []string) (err error) {
	if m.Args, err = p.parse(args); err != nil {
		return err
	}
	if p.Changed("optimize") {
		m.Focus = new(m.Optimizer.Level)
	}
	if m.Record = m.HTML != ""; m.Record && !p.Changed("ablate") {
		m.Ablate = true
	}
	return nil
}

// Compare is the command line of hoist compare.
type Compare struct {
	Measuring
	JSON, Markdown bool
	Baseline       string
	// Threshold is the percentage by which a build may be slower than the baseline.
	Threshold float64
}

// ParseCompare reads the arguments of hoist compare.
func ParseCompare(args []string) (*Compare, error) {
	c := &Compare{Threshold: 1}
	p := c.newParser()
	targets := &targetList{Value: p.Lookup("target").Value}
	p.Lookup("target").Value = targets
	p.BoolVar(&c.Functions, "functions", false, "")
	p.BoolVar(&c.PGO, "pgo", false, "")
	p.BoolVar(&c.JSON, "json", false, "")
	p.BoolVar(&c.Markdown, "markdown", false, "")
	p.StringVar(&c.Baseline, "baseline", "", "")
	p.value("threshold", "", func(text string) (err error) { c.Threshold, err = parsePercentage(text); return err })
	switch err := c.parse(p, args); {
	case err != nil:
		return nil, err
	case c.JSON && c.Markdown:
		return nil, errors.New("choose one of --json and --markdown")
	case p.Changed("threshold") && c.Baseline == "":
		return nil, errors.New("--threshold needs --baseline")
	case targets.all != nil && targets.all[0].Name != c.Target.Name:
		return nil, errors.New("-marm and -mthumb cannot go with a list of targets")
	}
	for _, target := range targets.all {
		p.applyDataModel(target)
	}
	c.Targets = targets.all
	return c, nil
}

// A targetList lets --target take several names. The usual flag gets the first.
type targetList struct {
	pflag.Value
	all []*backend.Target // nil for one name
}

func (l *targetList) Set(list string) error {
	l.all = nil
	first, _, several := strings.Cut(list, ",")
	if !several {
		return l.Value.Set(list)
	}
	for name := range strings.SplitSeq(list, ",") {
		target, err := chooseTarget(name, nil)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(l.all, func(t *backend.Target) bool { return t.Name == target.Name }) {
			l.all = append(l.all, target)
		}
	}
	return l.Value.Set(first)
}

// Explain is the command line of hoist explain.
type Explain struct {
	Measuring
	Function string
}

// ParseExplain reads the arguments of hoist explain.
func ParseExplain(args []string) (*Explain, error) {
	e := new(Explain)
	e.Optimizer.Level = middle.O2
	p := e.newParser()
	p.StringVar(&e.Function, "function", "", "")
	if err := e.parse(p, args); err != nil {
		return nil, err
	}
	if e.HTML == "" && (len(e.Args) > 0 || slices.ContainsFunc([]string{"levels", "timeout", "peer", "stdin", "ablate"}, p.Changed)) {
		return nil, errors.New("explain runs the program only for --html, so it has no use for arguments or for the flags of compare")
	}
	if e.Focus = new(e.Optimizer.Level); !slices.Contains(e.Levels, *e.Focus) {
		e.Levels = append(e.Levels, *e.Focus)
	}
	return e, nil
}

func parsePercentage(text string) (float64, error) {
	n, err := strconv.ParseFloat(strings.TrimSuffix(text, "%"), 64)
	if err != nil || n < 0 || math.IsNaN(n) {
		return 0, errors.New("want a percentage such as 2 or 0.5")
	}
	return n, nil
}

func parseLevels(list string) ([]middle.Level, error) {
	var levels []middle.Level
	for name := range strings.SplitSeq(list, ",") {
		level, err := middle.ParseLevel(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(levels, level) {
			levels = append(levels, level)
		}
	}
	return levels, nil
}

func parseTimeout(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout <= 0 {
		return 0, errors.New("want a positive time such as 30, 500ms or 2m")
	}
	return timeout, nil
}
