package mir

import (
	"iter"
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Func is a function in machine instructions. It has no phis: a virtual
// register may have several defs.
type Func struct {
	Source  *ir.Func // legalized
	Machine *Machine
	Blocks  []*Block // the first is the entry
	Slots   []*Slot
	// ReturnsTwice says that the function calls setjmp, so that no two values
	// may share a slot.
	ReturnsTwice bool
	// FrameBytes is how far the stack pointer lies below the caller's, once ResolveSlots has run.
	FrameBytes int64
	// MovesStack says that it needs a frame pointer. That holds what the stack pointer did after the prologue.
	MovesStack bool

	regTypes  []ir.Type
	numBlocks int
}

// A Block is a run of instructions, of which only the last terminates.
type Block struct {
	ID           int
	Instrs       []*Instr
	Succs, Preds []*Block // a block appears once for each edge
	Freq         float64  // runs for each call of the function
	Taken        float64  // once the layout is final, the share of those in which its branch is taken
	Loop         *Loop    // the innermost, or nil
	Frameless    bool     // it runs before the frame is set up, or without one
}

// A Loop is a natural loop, as instruction selection found it.
type Loop struct {
	Header *Block
	Parent *Loop
	Depth  int // 1 for an outermost loop
}

// Contains reports whether b is in l or in a loop inside it.
func (l *Loop) Contains(b *Block) bool {
	inner := b.Loop
	for inner != nil && inner.Depth > l.Depth {
		inner = inner.Parent
	}
	return inner == l
}

// NewReg returns a new virtual register for a value of type t.
func (f *Func) NewReg(t ir.Type) Reg {
	f.regTypes = append(f.regTypes, t)
	return FirstVirtual + Reg(len(f.regTypes)-1)
}

// NumRegs returns the size of a table indexed by register.
func (f *Func) NumRegs() int { return int(FirstVirtual) + len(f.regTypes) }

// TypeOf returns the type that the virtual register r holds.
func (f *Func) TypeOf(r Reg) ir.Type { return f.regTypes[r-FirstVirtual] }

// NewBlock appends an empty block.
func (f *Func) NewBlock(freq float64, loop *Loop) *Block {
	b := &Block{ID: f.numBlocks, Freq: freq, Loop: loop}
	f.numBlocks++
	f.Blocks = append(f.Blocks, b)
	return b
}

// NumBlocks returns the size of a table indexed by block ID.
func (f *Func) NumBlocks() int { return f.numBlocks }

// Instrs yields every instruction.
func (f *Func) Instrs() iter.Seq[*Instr] {
	return func(yield func(*Instr) bool) {
		for _, b := range f.Blocks {
			for _, in := range b.Instrs {
				if !yield(in) {
					return
				}
			}
		}
	}
}

// Rewrite replaces each instruction by what expand appends to out.
func (f *Func) Rewrite(expand func(out []*Instr, in *Instr) []*Instr) {
	for _, b := range f.Blocks {
		out := make([]*Instr, 0, len(b.Instrs)+2)
		for _, in := range b.Instrs {
			first := len(out)
			out = expand(out, in)
			for _, made := range out[first:] {
				made.Pos = in.Pos
			}
		}
		b.Instrs = out
	}
}

// RemoveUnreachable drops the blocks that the entry does not reach, and
// computes Preds anew from Succs.
func (f *Func) RemoveUnreachable() {
	reached := make([]bool, f.numBlocks)
	reached[f.Blocks[0].ID] = true
	for work := []*Block{f.Blocks[0]}; len(work) > 0; {
		b := work[len(work)-1]
		work, b.Preds = work[:len(work)-1], nil
		for _, s := range b.Succs {
			if !reached[s.ID] {
				reached[s.ID] = true
				work = append(work, s)
			}
		}
	}
	f.Blocks = slices.DeleteFunc(f.Blocks, func(b *Block) bool { return !reached[b.ID] })
	for _, b := range f.Blocks {
		for _, s := range b.Succs {
			s.Preds = append(s.Preds, b)
		}
	}
}

// Last returns the instruction that ends b.
func (b *Block) Last() *Instr { return b.Instrs[len(b.Instrs)-1] }

// Body returns the instructions of b but the last.
func (b *Block) Body() []*Instr { return b.Instrs[: len(b.Instrs)-1 : len(b.Instrs)-1] }

// Append inserts instructions before the one that ends b.
func (b *Block) Append(ins ...*Instr) { b.Instrs = slices.Insert(b.Instrs, len(b.Instrs)-1, ins...) }

// Passes is how the back end's optional passes ask for leave and report back.
type Passes interface {
	// Runs reports whether to run a pass on f now. Each call is a step for bisection.
	Runs(pass string, f *ir.Func) bool
	Remark(pass string, f *ir.Func, pos ir.Pos, missed bool, text string)
	Optimizing() bool
	ForSize() bool
}
