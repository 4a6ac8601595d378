package ir

import "strconv"

// Names lets the parts of one function keep their names while passes renumber
// them, so that two listings differ only where the code does.
type Names struct{ labels labels }

// NewNames returns Names that have seen nothing yet.
func NewNames() *Names {
	return &Names{labels{values: map[*Value]string{}, blocks: map[*Block]string{}, slots: map[*Slot]string{}}}
}

// While has the values, blocks and slots of f print under their lasting names during work.
func (n *Names) While(f *Func, work func()) {
	for _, v := range f.Params {
		nameOnce(n.labels.values, v, "")
	}
	for _, s := range f.Slots {
		nameOnce(n.labels.slots, s, "")
	}
	for _, b := range f.Blocks {
		nameOnce(n.labels.blocks, b, "b")
		for v := range b.Values() {
			if v.Type != Void {
				nameOnce(n.labels.values, v, "")
			}
		}
	}
	own := f.labels
	defer func() { f.labels = own }()
	f.labels = n.labels
	work()
}

func nameOnce[T comparable](names map[T]string, part T, prefix string) {
	if names[part] == "" {
		names[part] = prefix + strconv.Itoa(len(names))
	}
}
