package page

import (
	"math"
	"slices"
	"strconv"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
	"github.com/hoistcc/hoist/cmd/hoist/internal/record"
	"github.com/hoistcc/hoist/cmd/hoist/internal/report"
	"github.com/hoistcc/hoist/middle"
)

// These types are the JSON that the page's own scripts read. What a program has
// thousands of is written as tuples, to keep the page small.
type data struct {
	Kind     Kind              `json:"kind"`
	Passes   map[string]string `json:"passes"` // their summaries
	Subjects []subject         `json:"subjects"`
}

type subject struct {
	Program   string             `json:"program"`
	Target    string             `json:"target"`
	Model     string             `json:"model"`
	Level     string             `json:"level"`
	Results   []result           `json:"results"`
	Ablations []compare.Ablation `json:"ablations"`
	States    []compare.State    `json:"states"`
	Diagnosis []string           `json:"diagnosis"`

	Measured  bool       `json:"measured"`
	Files     []file     `json:"files"`
	Functions []function `json:"functions"`
	Notes     []note     `json:"notes"`
	Spaces    []space    `json:"spaces"`
}

type result struct {
	compare.Result
	Verdict string `json:"verdict"`
}

type file struct {
	Name  string   `json:"name"`
	Lines []string `json:"lines"`
}

// A place is a line of one of a subject's files: line × their number + the file's index. It is 0 if unknown.
type place int

type function struct {
	Name      string   `json:"name"`
	Place     place    `json:"place"`
	LastLine  int      `json:"lastLine"`
	Frame     int64    `json:"frame"`
	Texts     []string `json:"texts"`  // of the IR's lines; a label's ends with a colon
	Places    []place  `json:"places"` // of the same
	Steps     []step   `json:"steps"`
	Optimized int      `json:"optimized"` // an index of Steps
	Code      [][4]any `json:"code"`      // text, place, runs, cycles
}

type step struct {
	Pass   string  `json:"pass"`
	Runs   []int32 `json:"runs"`             // pairs of the first index of Texts, and how many follow in order
	Blocks []block `json:"blocks,omitempty"` // left out if they are those of the step before
	Counts [6]int  `json:"counts"`           // as in record.Counts
	Notes  []note  `json:"notes,omitempty"`
}

// A block is its runs, and then the index and the runs of each successor.
type block []float64

type note struct {
	Place  place  `json:"place"`
	Pass   string `json:"pass"`
	Text   string `json:"text"`
	Advice string `json:"advice,omitempty"`
	Missed bool   `json:"missed,omitempty"`
	Times  int    `json:"times"`
}

type space struct {
	note
	Function string `json:"function"`
	Nest     place  `json:"nest"`
	Axes     []axis `json:"axes"`
	Parts    []part `json:"parts"`
}

type axis struct {
	Place place `json:"place"`
	Trips int64 `json:"trips"`
	Exact bool  `json:"exact"`
	Cut   bool  `json:"cut"`
}

type part struct {
	From    []int64 `json:"from"`
	To      []int64 `json:"to"`
	Text    string  `json:"text"`
	Costly  bool    `json:"costly"`
	Guarded bool    `json:"guarded"`
}

func newData(kind Kind, subjects []*compare.Subject) data {
	d := data{Kind: kind, Passes: map[string]string{}}
	for _, p := range middle.Passes() {
		d.Passes[p.Name] = p.Summary
	}
	for _, s := range subjects {
		out := subject{
			Program: s.Program, Target: s.Target, Model: s.Machine.Model(), Level: s.Focus.String(),
			Ablations: s.Ablations, States: s.States, Measured: s.Record.Measured,
		}
		for _, r := range s.Results {
			out.Results = append(out.Results, result{r, report.Verdict(r, s)})
		}
		if s.Disagreement != nil {
			out.Diagnosis = report.Diagnosis(s.Disagreement)
		}
		out.addRecord(s.Record)
		d.Subjects = append(d.Subjects, out)
	}
	return d
}

// fileIndex numbers a subject's files.
type fileIndex map[string]int

func (files fileIndex) place(p record.Place) place {
	if i, ok := files[p.File]; ok {
		return place(p.Line*len(files) + i)
	}
	return 0
}

func (s *subject) addRecord(r *record.Record) {
	files := fileIndex{}
	for i, f := range r.Files {
		files[f.Name], s.Files = i, append(s.Files, file(f))
	}
	for _, f := range slices.Concat(r.Functions, r.Hosts) {
		s.Functions = append(s.Functions, files.function(f))
	}
	s.Notes = files.notes(r.Remarks)
	for _, m := range r.Remarks {
		if m.Space != nil {
			s.Spaces = append(s.Spaces, files.space(m))
		}
	}
}

func (files fileIndex) function(f *record.Function) function {
	out := function{Name: f.Name, Place: files.place(f.Place), LastLine: f.LastLine(), Frame: f.FrameBytes}
	for _, l := range f.Lines {
		if l.Label {
			l.Text += ":"
		}
		out.Texts, out.Places = append(out.Texts, l.Text), append(out.Places, files.place(l.Place))
	}
	var last []block
	for i := range f.Steps {
		s := &f.Steps[i]
		if s == f.Optimized() {
			out.Optimized = i
		}
		c := f.Count(s)
		st := step{Pass: s.Pass, Runs: runsOf(s.Lines), Notes: files.notes(s.Remarks), Counts: [6]int{c.Operations, c.Loads, c.Stores, c.Branches, c.Products, c.Calls}}
		if blocks := blocksOf(s); !slices.EqualFunc(blocks, last, slices.Equal) {
			st.Blocks, last = blocks, blocks
		}
		out.Steps = append(out.Steps, st)
	}
	for _, c := range f.Code {
		out.Code = append(out.Code, [4]any{c.Text, files.place(c.Place), c.Runs, c.Cycles})
	}
	return out
}

func runsOf(lines []int32) (runs []int32) {
	for i, line := range lines {
		if i > 0 && line == lines[i-1]+1 {
			runs[len(runs)-1]++
		} else {
			runs = append(runs, line, 1)
		}
	}
	return runs
}

func blocksOf(s *record.Step) (blocks []block) {
	for _, b := range s.Blocks {
		out := block{rounded(b.Runs)}
		for _, e := range b.Succs {
			out = append(out, float64(e.To), rounded(e.Runs))
		}
		blocks = append(blocks, out)
	}
	return blocks
}

// rounded keeps three significant digits.
func rounded(x float64) float64 {
	x, err := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) { // JSON has neither
		return 0
	}
	return x
}

func (files fileIndex) notes(remarks []middle.Remark) (notes []note) {
	for _, n := range record.Notes(remarks) {
		notes = append(notes, note{files.place(n.Place), n.Pass, n.Text, n.Advice, n.Missed, n.Times})
	}
	return notes
}

func (files fileIndex) space(m middle.Remark) space {
	s := space{note: files.notes([]middle.Remark{m})[0], Function: m.Func, Nest: files.place(record.PlaceOf(m.Space.Nest))}
	for _, a := range m.Space.Axes {
		s.Axes = append(s.Axes, axis{files.place(record.PlaceOf(a.Pos)), a.Trips, a.Exact, a.Cut})
	}
	for _, p := range m.Space.Parts {
		s.Parts = append(s.Parts, part(p))
	}
	return s
}
