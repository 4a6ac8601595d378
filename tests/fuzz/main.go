// Fuzz tests hoist against gcc on random programs. docs/testing.md describes it.
package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/pflag"
	"golang.org/x/sync/errgroup"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/tests/internal/random"
)

type options struct {
	random.Campaign
	first, last uint64 // the seeds
	jobs        int
	keep        string
	shrink      bool
	reproduces  string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	o, err := parseOptions()
	switch {
	case err != nil:
	case o.reproduces != "":
		t := random.Trial{Hoist: o.Hoist, Generator: o.Generator, Target: o.Targets[0], Dir: "."}
		err = t.Reproduces(ctx, o.Recipes[0], random.Symptom(o.reproduces))
	default:
		err = o.fuzz(ctx)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "fuzz:", err)
		os.Exit(1)
	}
}

func parseOptions() (*options, error) {
	o := &options{}
	var targets, generators []string
	for _, t := range backend.Targets() {
		targets = append(targets, t.Name)
	}
	for _, g := range random.Generators() {
		generators = append(generators, g.Name)
	}
	hoist := pflag.String("hoist", "bin/hoist", "the compiler to test")
	generator := pflag.String("generator", generators[0], "the kind of program: "+strings.Join(generators, ", "))
	seeds := pflag.String("seeds", "1-100", "one seed, or a range")
	levels := pflag.StringSlice("levels", []string{"0", "1", "2", "3", "s"}, "the -O levels")
	flags := pflag.StringSlice("flags", nil, "further flags for hoist")
	pflag.BoolVar(&o.Spread, "spread", false, "give each program one target, one level and random flags")
	pflag.StringSliceVar(&o.Targets, "targets", targets, "the targets")
	pflag.IntVar(&o.jobs, "jobs", runtime.NumCPU(), "how many seeds to try at once")
	pflag.StringVar(&o.keep, "keep", "build/fuzz", "the folder for programs that fail")
	pflag.BoolVar(&o.shrink, "shrink", true, "shrink each failing program with cvise")
	pflag.StringVar(&o.reproduces, "reproduces", "", "only test whether ./"+random.SourceName+" shows this symptom")
	pflag.Parse()

	at := slices.Index(generators, *generator)
	if at < 0 {
		return nil, fmt.Errorf("unknown generator %q", *generator)
	}
	o.Generator = random.Generators()[at]
	if len(o.Targets) == 0 || len(*levels) == 0 || o.jobs < 1 || pflag.NArg() > 0 {
		return nil, errors.New("need a target, a level and a job, and no argument other than flags")
	}
	for _, name := range o.Targets {
		if _, err := backend.Lookup(name); err != nil {
			return nil, err
		}
	}
	for _, level := range *levels {
		if _, err := middle.ParseLevel(level); err != nil {
			return nil, err
		}
		o.Recipes = append(o.Recipes, append(random.Recipe{"-O" + level}, *flags...))
	}
	var err error
	if o.first, o.last, err = parseSeeds(*seeds); err != nil {
		return nil, err
	}
	if o.Hoist, err = filepath.Abs(*hoist); err == nil {
		_, err = os.Stat(o.Hoist)
	}
	return o, err
}

func parseSeeds(text string) (first, last uint64, err error) {
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	first, firstErr := strconv.ParseUint(from, 10, 63)
	last, lastErr := strconv.ParseUint(to, 10, 63)
	if firstErr != nil || lastErr != nil || first > last {
		return 0, 0, fmt.Errorf("%q is neither a seed nor a range such as 1-100", text)
	}
	return first, last, nil
}

func (o *options) fuzz(ctx context.Context) error {
	o.Found = o.investigate
	totals := make([]random.Tally, len(o.Targets))
	var mutex sync.Mutex
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(o.jobs)
	for seed := o.first; seed <= o.last && running.Err() == nil; seed++ {
		group.Go(func() error {
			tallies, err := o.Try(running, seed)
			mutex.Lock()
			defer mutex.Unlock()
			for i, t := range tallies {
				totals[i].Add(t)
			}
			return err
		})
	}
	err := group.Wait()
	o.printFirings(totals)
	for i, t := range totals {
		fmt.Printf("%s: %d programs agree, %d differ, %d passed over\n", o.Targets[i], t.Agreed, t.Differed, t.PassedOver)
		switch {
		case err != nil:
		case t.Differed > 0:
			err = fmt.Errorf("the failing programs are in %s", o.keep)
		case t.Agreed == 0:
			err = fmt.Errorf("no program ran on %s", o.Targets[i])
		}
	}
	return err
}

func (o *options) printFirings(totals []random.Tally) {
	var all random.Tally
	for _, t := range totals {
		all.Add(t)
	}
	for _, name := range slices.Sorted(maps.Keys(all.Fired)) {
		fmt.Printf("%s fired %d times\n", name, all.Fired[name])
	}
	for _, name := range all.Idle(o.Generator, o.Targets...) {
		fmt.Printf("%s never fired, and so was not tested\n", name)
	}
}
