package record

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/middle"
)

// A Recorder watches one build.
type Recorder struct {
	mutex    sync.Mutex
	modules  map[string]*module // by file
	measured bool
}

// A module is the part of a build that one goroutine compiles.
type module struct {
	listing   string // the name under which the line table knows its assembly
	functions map[string]*growing
	remarks   []middle.Remark
	code      []codeIndex // by the line numbers of the listing, less 1
}

// growing is a function that is still getting steps.
type growing struct {
	*Function
	known map[Line][]int32 // a step may have several equal lines
}

// Attach has a Recorder watch the next build of b. The machine code stays as it would have been.
func Attach(b *build.Builder) *Recorder {
	r := &Recorder{modules: map[string]*module{}}
	b.Applied, b.Missed = nil, nil
	b.Source.Debug = false // the line table is needed for the listing
	b.Probe.Tune = func(file string, optimizer *middle.Options, generator *backend.Options) {
		m := r.module(file)
		optimizer.Watch = m.addStep
		optimizer.Remark = func(remark middle.Remark) { m.remarks = append(m.remarks, remark) }
		generator.Lines = true
		generator.Frame = func(name string, bytes int64) { m.functions[name].FrameBytes = bytes }
	}
	b.Probe.Edit = func(file string, assembly []byte) []byte { return r.module(file).addCode(string(assembly)) }
	return r
}

func (r *Recorder) module(file string) *module {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.modules[file] == nil {
		r.modules[file] = &module{listing: listingName(len(r.modules)), functions: map[string]*growing{}}
	}
	return r.modules[file]
}

func (m *module) addStep(s middle.Snapshot) {
	f := m.functions[s.Func]
	if f == nil {
		f = &growing{&Function{Name: s.Func, Place: PlaceOf(s.Pos)}, map[Line][]int32{}}
		m.functions[s.Func] = f
	}
	step := Step{Pass: s.Pass, Legalized: s.Legalized, Remarks: s.Remarks}
	seen := map[Line]int{}
	add := func(line Line) {
		if seen[line] == len(f.known[line]) {
			f.known[line] = append(f.known[line], int32(len(f.Lines)))
			f.Lines = append(f.Lines, line)
		}
		step.Lines = append(step.Lines, f.known[line][seen[line]])
		seen[line]++
	}
	for _, b := range s.Blocks {
		add(Line{Text: b.Name, Label: true})
		for _, v := range b.Values {
			add(Line{Text: v.Text, Place: PlaceOf(v.Pos), Op: v.Op})
		}
		step.Blocks = append(step.Blocks, Block{b.Runs, b.Succs})
	}
	if n := len(f.Steps); n == 0 || !slices.Equal(step.Lines, f.Steps[n-1].Lines) {
		f.Steps = append(f.Steps, step)
	}
}

// Record returns what the build did. It leaves out the headers that gave no code.
func (r *Recorder) Record() *Record {
	record := &Record{Measured: r.measured}
	inputs := slices.Sorted(maps.Keys(r.modules))
	shown := map[string]bool{}
	for _, file := range inputs {
		m := r.modules[file]
		shown[file] = len(m.functions) > 0
		record.Remarks = append(record.Remarks, m.remarks...)
		for _, name := range slices.Sorted(maps.Keys(m.functions)) {
			f := m.functions[name].Function
			record.Functions = append(record.Functions, f)
			for _, c := range f.Code {
				shown[c.File] = c.File != ""
			}
		}
	}
	record.Functions = slices.DeleteFunc(record.Functions, func(f *Function) bool { return !shown[f.File] && f.Code == nil })
	slices.SortStableFunc(record.Functions, func(a, b *Function) int { return comparePlaces(a.Place, b.Place) })
	record.Remarks = slices.DeleteFunc(record.Remarks, func(m middle.Remark) bool { return !shown[PlaceOf(m.Pos).File] })
	for _, name := range slices.Sorted(maps.Keys(shown)) {
		if shown[name] {
			record.Files = append(record.Files, File{name, readLines(name)})
		}
	}
	return record
}

func comparePlaces(a, b Place) int {
	return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
}

// readLines returns nil for what is no file, since #line can give any name.
func readLines(path string) []string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	var lines []string
	for line := range strings.Lines(string(data)) {
		lines = append(lines, strings.TrimRight(line, "\r\n"))
	}
	return lines
}
