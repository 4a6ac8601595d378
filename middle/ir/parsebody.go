package ir

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxWrittenID bounds the numbers that a text may give as IDs, which size tables.
const maxWrittenID = 1 << 22

// A bodyParser reads one function. It makes the values as it meets them, and
// links them at the end, when all are known.
type bodyParser struct {
	*parser
	f      *Func
	values map[string]*Value
	blocks map[string]*Block
	slots  map[string]*Slot
	lines  []instruction
}

// An instruction is a value whose operands are still words.
type instruction struct {
	*Value
	operands []word
	blocks   []word // a phi's predecessors, or a terminator's successors
	edges    []Edge // the weights of those successors
}

func (p *parser) body(f *Func, params []word) {
	b := &bodyParser{parser: p, f: f, values: map[string]*Value{}, blocks: map[string]*Block{}, slots: map[string]*Slot{}}
	for i, w := range params {
		define(b, b.values, w, "%", f.Params[i])
	}
	p.expect("{")
	p.endLine()
	var current *Block
	for !p.accept("}") {
		switch w := p.peek(); {
		case p.done():
			p.fail(w, "the body of %v has no '}'", f.Sym)
		case p.accept("slot"):
			s := f.NewSlot("", 0, 1)
			define(b, b.slots, p.next(), "$", s)
			scanFields(&p.scanner, slotFields, s)
		case strings.HasSuffix(w.text, ":"):
			if current == nil {
				current = f.Entry()
			} else {
				current = f.NewBlock()
			}
			w.text = strings.TrimSuffix(p.next().text, ":")
			define(b, b.blocks, w, "", current)
			p.blockWords[current] = w
		default:
			current = cmp.Or(current, f.Entry()) // the entry needs no label
			b.instruction(current)
		}
		p.endLine()
	}
	b.link()
	b.keepNames()
}

func define[T any](p *bodyParser, names map[string]*T, w word, sigil string, x *T) {
	name, ok := strings.CutPrefix(w.text, sigil)
	if !ok || name == "" || strings.ContainsFunc(name, func(r rune) bool { return !isNameRune(r) }) {
		p.expected(w, "a name such as "+sigil+"x")
	}
	if names[name] != nil {
		p.fail(w, "%s is defined twice", w.text)
	}
	names[name] = x
}

func resolve[T any](p *bodyParser, names map[string]*T, w word, sigil string) *T {
	x := names[strings.TrimPrefix(w.text, sigil)]
	if x == nil {
		p.fail(w, "'%s' is not defined", w.text)
	}
	return x
}

func (p *bodyParser) instruction(b *Block) {
	v := p.f.newValue(Invalid, Void, Attrs{}, nil)
	b.insert(v, nil)
	start := p.peek()
	p.valueWords[v] = start
	isNamed := strings.HasPrefix(start.text, "%")
	if isNamed {
		define(p, p.values, p.next(), "%", v)
		p.expect("=")
	}
	p.operation(v, isNamed)
	line := instruction{Value: v}
	p.arguments(&line)
	if isNamed != (v.Type != Void) {
		p.fail(start, "a value has a name if, and only if, it has a result")
	}
	v.Mem.Align = v.defaultAlign()
	scanFields(&p.scanner, valueFields, &v.Attrs)
	v.Pos = p.position()
	p.lines = append(p.lines, line)
}

// operation reads the name of an operation, and the type or relation after it.
func (p *bodyParser) operation(v *Value, isNamed bool) {
	w := p.next()
	v.Op = named(&p.scanner, w, w.text, "an operation", Phi, NumOps-1)
	switch w = p.peek(); {
	case v.Op.hasCond():
		v.Type, v.Cond = I32, named(&p.scanner, w, p.next().text, "a relation", Eq, ULe)
	case v.Op == Load || v.Op == Store:
		v.Mem.Type = named(&p.scanner, w, p.next().text, "a type of access", MemS8, MemPtr)
		if v.Op == Load {
			v.Type = v.Mem.Type.Value()
		}
	case isNamed && v.Op != Call:
		v.Type = named(&p.scanner, w, p.next().text, "a type", I32, Tuple)
	}
}

func (p *bodyParser) arguments(in *instruction) {
	switch in.Op {
	case Call:
		callee := p.next()
		in.Sig, in.operands = p.signature(true)
		in.Type, in.operands = in.Sig.ResultType(), slices.Insert(in.operands, 0, callee)
	case Asm:
		p.assembly(in)
	case VaArg:
		in.operands = []word{p.next()}
		in.Sig, _ = p.signature(false)
	case Phi:
		for more := p.peek().text == "["; more; more = p.accept(",") {
			p.expect("[")
			in.blocks, in.operands = append(in.blocks, p.next()), append(in.operands, p.next())
			p.expect("]")
		}
	case Jump:
		p.successors(in)
	case Branch, Switch, JumpTable:
		in.operands = []word{p.next()}
		p.expect(",")
		p.successors(in)
	default:
		for more := p.peek().text != "" && p.peek().text[0] != '!'; more; more = p.accept(",") {
			in.operands = append(in.operands, p.next())
		}
	}
}

func (p *bodyParser) successors(in *instruction) {
	var cases []Case
	for more := true; more; more = p.accept(",") {
		in.blocks = append(in.blocks, p.next())
		if p.accept("[") {
			for more := true; more; more = p.accept(",") {
				w := p.next()
				lo, hi, _ := strings.Cut(w.text, "..")
				cases = append(cases, Case{p.integer(w, lo), p.integer(w, cmp.Or(hi, lo)), len(in.edges)})
			}
			p.expect("]")
		}
		var e Edge
		scanFields(&p.scanner, edgeFields, &e)
		in.edges = append(in.edges, e)
	}
	if in.Op == Switch || in.Op == JumpTable || cases != nil {
		slices.SortFunc(cases, func(a, b Case) int { return cmp.Compare(a.Lo, b.Lo) })
		in.Table = &Table{cases}
	}
}

func (p *bodyParser) link() {
	for _, in := range p.lines {
		for i, e := range in.edges {
			in.Block.AddEdge(resolve(p, p.blocks, in.blocks[i], ""))
			added := &in.Block.Succs[len(in.Block.Succs)-1]
			added.Weight, added.Share = e.Weight, e.Share
		}
	}
	for _, in := range p.lines {
		if in.Op == Phi {
			in.operands = p.inOrderOfPreds(in)
		}
		for _, w := range in.operands {
			in.AddArg(p.operand(w))
		}
	}
}

// inOrderOfPreds matches the nth mention of a block with its nth edge to the phi.
func (p *bodyParser) inOrderOfPreds(phi instruction) (operands []word) {
	if len(phi.blocks) != len(phi.Block.Preds) {
		p.fail(p.valueWords[phi.Value], "the phi needs %d arguments, one for each predecessor", len(phi.Block.Preds))
	}
	given := map[*Block][]word{}
	for i, w := range phi.blocks {
		b := resolve(p, p.blocks, w, "")
		given[b] = append(given[b], phi.operands[i])
	}
	for _, e := range phi.Block.Preds {
		if len(given[e.Block]) == 0 {
			p.fail(p.valueWords[phi.Value], "the phi has no argument for its predecessor '%s'", p.blockWords[e.Block].text)
		}
		operands, given[e.Block] = append(operands, given[e.Block][0]), given[e.Block][1:]
	}
	return operands
}

func (p *bodyParser) operand(w word) *Value {
	switch {
	case strings.HasPrefix(w.text, "%"):
		return resolve(p, p.values, w, "%")
	case strings.HasPrefix(w.text, "$"):
		return p.f.SlotAddr(resolve(p, p.slots, w, "$"))
	case strings.HasPrefix(w.text, "@"):
		return p.f.Global(p.symbol(w))
	}
	text, suffix, _ := strings.Cut(w.text, ":")
	t := named(&p.scanner, w, cmp.Or(suffix, "i32"), "a constant of a scalar type", I32, Ptr)
	if text == "undef" {
		return p.f.Undef(t)
	}
	if digits, isBits := strings.CutPrefix(text, "#"); isBits {
		if bits, err := strconv.ParseUint(digits, 16, p.m.Model.Bits(t)); err == nil {
			return p.f.FromBits(t, int64(bits))
		}
	} else if t.IsFloat() {
		if x, err := strconv.ParseFloat(text, p.m.Model.Bits(t)); err == nil && !math.IsNaN(x) {
			return p.f.Float(t, x)
		}
	} else if n, err := strconv.ParseInt(text, 0, p.m.Model.Bits(t)); err == nil {
		return p.f.Const(t, n)
	} else if n, err := strconv.ParseUint(text, 0, p.m.Model.Bits(t)); err == nil {
		return p.f.Const(t, int64(n))
	}
	p.expected(w, "an operand")
	return nil
}

// keepNames makes the function print as it was written.
func (p *bodyParser) keepNames() {
	f := p.f
	values := slices.AppendSeq(slices.Concat(f.Params, f.leafList), f.Values())
	var count int
	f.labels.values, count = renumber(p, values, p.values, "", func(v *Value, id int) { v.ID = int32(id) })
	f.numValues = int32(count)
	f.labels.blocks, count = renumber(p, f.Blocks, p.blocks, "b", func(b *Block, id int) { b.ID = int32(id) })
	f.numBlocks = int32(count)
	f.labels.slots, f.numSlots = renumber(p, f.Slots, p.slots, "", func(s *Slot, id int) { s.ID = id })
}

// renumber turns names of the form prefix and number into IDs, and gives higher
// IDs to all other things. It returns the other names, and the number of IDs.
func renumber[T any](p *bodyParser, all []*T, names map[string]*T, prefix string, setID func(*T, int)) (map[*T]string, int) {
	labels, numbered, count := map[*T]string{}, map[*T]bool{}, 0
	for name, x := range names {
		id, err := strconv.Atoi(strings.TrimPrefix(name, prefix))
		switch {
		case err != nil || name != prefix+strconv.Itoa(id):
			labels[x] = name
		case id >= maxWrittenID:
			p.fail(p.symbolWords[p.f.Sym], "the numbers in names must be below %d", maxWrittenID)
		default:
			setID(x, id)
			numbered[x], count = true, max(count, id+1)
		}
	}
	for _, x := range all {
		if !numbered[x] {
			setID(x, count)
			count++
		}
	}
	return labels, count
}
