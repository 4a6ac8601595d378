// Package storage finds the arrays whose layout a program cannot observe, and
// lays them out anew. The passes pad and regroup choose the layouts.
//
// The IR has no array types, and nothing here trusts that a subscript stays in
// its row. An object is taken as rows of some length, and a layout moves each
// byte to another place. That is invisible if every access is found and sent to
// the new place of its bytes, and if those bytes stay side by side:
//
//   - All accesses are found when the object is private and its address only
//     reaches loads, stores, copies and fills that can touch no other object.
//   - Locate proves in which bytes of a row an access lies. Where it cannot tell
//     the row from the subscripts, the row is computed at run time. So a flat
//     walk over the rows of a matrix stays right.
//   - Pointers that are compared go on counting in the old layout.
//
// The result is a new object, of which a debugger is told nothing.
package storage

import (
	"slices"
	"strings"
	"unicode"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Obstacle says why an object must keep its layout. The zero Obstacle is none.
type Obstacle struct{ Why, Advice string }

var (
	public     = Obstacle{"other files may use it", "declare it static, or link with -flto"}
	placed     = Obstacle{Why: "its attributes fix its place or its layout"}
	named      = Obstacle{Why: "assembly code names it"}
	escapes    = Obstacle{"its address is passed on, stored or converted", "reach it only by subscripts"}
	volatile   = Obstacle{Why: "it is accessed as volatile"}
	unfollowed = Obstacle{"a pointer into it cannot be followed", "reach it only by subscripts"}
	// Straddles is for an access that Locate cannot place.
	Straddles = Obstacle{Why: "an access may reach across its rows or members"}
)

// An Object is a static or local array.
type Object struct {
	Name        string
	Pos         ir.Pos
	Size, Align int64
	Accesses    []*Access
	Obstacle    Obstacle
	// Pinned says that not even the object's size and place may change.
	Pinned bool

	sym      *ir.Symbol // or else
	slot     *ir.Slot
	owner    *ir.Func    // of the slot
	leaves   []*ir.Value // its address, in each function
	fills    []*ir.Value // of all its bytes
	compared bool
}

// A Survey describes the arrays of a module. It stays right while they are
// rebuilt, each at most once, until Finish.
type Survey struct {
	Objects []*Object

	c       *pass.Context
	m       *ir.Module
	changed map[*ir.Func]bool
	heirs   map[*ir.Symbol]*ir.Symbol // of the objects that have been rebuilt
}

// A function holds the analyses that its accesses share.
type function struct {
	*ir.Func
	cost      *cost.Model
	heat      callgraph.Heat
	freq      *frequency.Frequencies
	induction *induction.Analysis
	// These are nil until they are needed.
	bits      *bits.Analysis
	ranges    *ranges.Analysis
	pressure  *pressure.Pressure
	shortages map[*ir.Loop]int
	// writer only emits. Having seen no value, it reuses none that follows the access.
	writer *induction.Analysis
}

// NewSurvey looks at the objects that have at least so many bytes.
func NewSurvey(c *pass.Context, m *ir.Module, leastSize int64) *Survey {
	s := &Survey{c: c, m: m, changed: map[*ir.Func]bool{}, heirs: map[*ir.Symbol]*ir.Symbol{}}
	suits := func(size int64) bool { return size >= leastSize && size <= reachOf(m)/2 }
	statics := s.findStatics(suits)
	pinNamed(m, statics)
	var heats map[*ir.Func]callgraph.Heat
	for _, f := range m.Funcs() {
		var fn *function
		for _, leaf := range slices.Clone(f.Leaves()) {
			o := statics[leaf.Sym]
			if leaf.Op == ir.SlotAddr && leaf.NumUses() > 0 && suits(leaf.Slot.Size) {
				o = s.addLocal(f, leaf)
			}
			if o == nil || leaf.NumUses() == 0 {
				continue
			}
			if heats == nil {
				heats = callgraph.New(m).Heats()
			}
			if fn == nil {
				edit.CanonicalLoops(f)
				fn = &function{Func: f, cost: c.CostOf(f), heat: heats[f], freq: frequency.Estimate(f), induction: induction.New(f)}
			}
			o.follow(fn, leaf)
		}
	}
	return s
}

func (s *Survey) findStatics(suits func(size int64) bool) map[*ir.Symbol]*Object {
	statics := map[*ir.Symbol]*Object{}
	for _, sym := range s.m.Symbols {
		if sym.Data == nil || sym.Literal || !suits(sym.Size) {
			continue
		}
		name, _, _ := strings.Cut(sym.Name, ".") // as in the source
		o := &Object{Name: name, Pos: sym.Pos, Size: sym.Size, Align: max(sym.Align, 1), sym: sym}
		switch {
		case sym.Linkage != ir.Internal:
			o.Obstacle, o.Pinned = public, true
		case sym.Used, sym.Opaque, sym.ThreadLocal, sym.Section != "":
			o.Obstacle, o.Pinned = placed, true
		}
		statics[sym], s.Objects = o, append(s.Objects, o)
	}
	for _, sym := range s.m.Symbols {
		if sym.Func != nil {
			continue
		}
		for _, target := range callgraph.References(sym) {
			if o := statics[target]; o != nil && sym.AliasOf != nil {
				o.Obstacle, o.Pinned = placed, true
			} else if o != nil {
				o.refuse(escapes)
			}
		}
	}
	return statics
}

// pinNamed protects the objects that assembly mentions, even if they are not marked as used.
func pinNamed(m *ir.Module, statics map[*ir.Symbol]*Object) {
	texts := slices.Clone(m.Assembly)
	for _, f := range m.Funcs() {
		for v := range f.Values() {
			if v.Op == ir.Asm {
				texts = append(texts, v.Asm.Text)
			}
		}
	}
	separates := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for _, text := range texts {
		for word := range strings.FieldsFuncSeq(text, separates) {
			if o := statics[m.Lookup(word)]; o != nil {
				o.refuse(named)
				o.Pinned = true
			}
		}
	}
}

func (s *Survey) addLocal(f *ir.Func, address *ir.Value) *Object {
	slot := address.Slot
	o := &Object{Name: slot.Name, Pos: address.Uses()[0].User.Pos, Size: slot.Size, Align: max(slot.Align, 1), slot: slot, owner: f}
	s.Objects = append(s.Objects, o)
	return o
}

func (o *Object) refuse(why Obstacle) {
	if o.Obstacle == (Obstacle{}) {
		o.Obstacle = why
	}
}

// follow records the uses of the object's address, and of the pointers that are computed from it.
func (o *Object) follow(fn *function, leaf *ir.Value) {
	o.leaves = append(o.leaves, leaf)
	derived := map[*ir.Value]bool{}
	for work := slices.Clone(leaf.Uses()); len(work) > 0; work = work[1:] {
		switch v, i := work[0].User, work[0].Index; {
		case v.Op == ir.PtrAdd, v.Op == ir.Phi, v.Op == ir.Select:
			if !derived[v] {
				derived[v], work = true, append(work, v.Uses()...)
			}
		case v.Op == ir.Cmp:
			if o.compared = true; fn.formsOf(v.Args[0], v.Block, leaf) == nil || fn.formsOf(v.Args[1], v.Block, leaf) == nil {
				o.refuse(unfollowed)
			}
		case v.Op != ir.Load && v.Op != ir.Copy && v.Op != ir.Fill && (v.Op != ir.Store || i != 0):
			o.refuse(escapes)
		case v.Mem.Volatile:
			o.refuse(volatile)
		case v.Op == ir.Fill && v.Args[0] == leaf && v.Int == o.Size:
			o.fills = append(o.fills, v)
		default:
			if forms := fn.formsOf(v.Args[i], v.Block, leaf); forms != nil {
				o.Accesses = append(o.Accesses, newAccess(o, fn, work[0], forms))
			} else {
				o.refuse(unfollowed)
			}
		}
	}
}

// formsOf returns the ways in which p, used in b, is an offset from base: over
// the program's own variables, and over the counters of the loops around b.
func (fn *function) formsOf(p *ir.Value, b *ir.Block, base *ir.Value) []induction.Form {
	sum := fn.induction.Sum(p)
	forms := []induction.Form{sum, fn.induction.Nested(fn.freq.LoopOf(b), sum)}
	if forms = slices.DeleteFunc(forms, func(f induction.Form) bool { return f.Base != base }); len(forms) == 0 {
		return nil
	}
	return forms
}

// IsLocal reports whether o lies in a function's frame.
func (o *Object) IsLocal() bool { return o.slot != nil }

// IsFilled reports whether the program sets all of o at once.
func (o *Object) IsFilled() bool { return len(o.fills) > 0 }

// Resembles reports whether two objects could be one: they live equally long,
// and neither would take the other into another section of the program.
func (o *Object) Resembles(p *Object) bool {
	if o.IsLocal() || p.IsLocal() {
		return o.owner == p.owner
	}
	return o.sym.ReadOnly == p.sym.ReadOnly && isZero(o.sym.Data) == isZero(p.sym.Data)
}

func isZero(d *ir.Data) bool {
	return len(d.Relocs) == 0 && !slices.ContainsFunc(d.Bytes, func(b byte) bool { return b != 0 })
}

// Speak makes the function that uses o most the subject of steps and remarks.
func (s *Survey) Speak(o *Object) { s.c.Func = Hottest(o.Accesses).fn.Func }

// Refuse tells the user that o is not changed in some way, and why.
func (s *Survey) Refuse(o *Object, change string, why Obstacle) {
	s.Speak(o)
	s.c.Advise(o.Pos, why.Advice, "'%s' not %s: %s", o.Name, change, why.Why)
}
