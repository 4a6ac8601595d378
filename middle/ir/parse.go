package ir

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

type parser struct {
	scanner
	m     *Module
	files map[string]*File
	file  *File // of the last position

	// Where each thing is defined, for the verifier's complaints.
	symbolWords map[*Symbol]word
	blockWords  map[*Block]word
	valueWords  map[*Value]word
}

// Parse reads and verifies the text form of a module. Name is for errors, which
// have the form "name:line:col: error: text".
func Parse(name string, text []byte) (m *Module, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case syntaxError:
			m, err = nil, cause.error
		default:
			panic(cause)
		}
	}()
	p := &parser{
		scanner:     scanner{name: name},
		m:           &Module{Model: DataModel{PointerSize: 4, WideAlign: 8, LongDoubleSize: 8, LongDoubleAlign: 8, MaxAlign: 8}},
		files:       map[string]*File{},
		symbolWords: map[*Symbol]word{}, blockWords: map[*Block]word{}, valueWords: map[*Value]word{},
	}
	p.scan(string(text))
	if !p.done() {
		p.header()
	}
	p.declareSymbols()
	for !p.done() {
		p.definition()
	}
	p.verify()
	return p.m, nil
}

func (p *parser) header() {
	if p.accept("hoist-ir") {
		if w := p.next(); p.integer(w, w.text) != FormatVersion {
			p.fail(w, "this is version %s of the IR, and hoist reads version %d", w.text, FormatVersion)
		}
		p.endLine()
	}
	if p.accept("target") {
		w := p.next()
		p.m.Target = p.unquote(w, w.text)
		p.endLine()
	}
	if w := p.peek(); p.accept("model") {
		p.m.Model = DataModel{}
		scanFields(&p.scanner, modelFields, &p.m.Model)
		p.endLine()
		if err := p.m.Verify(); err != nil {
			p.fail(w, "%v", err)
		}
	}
	if p.m.NoBuiltin = p.accept("nobuiltin"); p.m.NoBuiltin {
		p.endLine()
	}
	if p.m.NoJumpTables = p.accept("nojumptables"); p.m.NoJumpTables {
		p.endLine()
	}
	for p.accept("asm") {
		p.m.Assembly = append(p.m.Assembly, p.quotedText())
		p.endLine()
	}
	if p.accept("linking") {
		scanFields(&p.scanner, linkingFields, &p.m.Linking)
		p.endLine()
	}
}

// declareSymbols looks ahead, so that a symbol can be used before its line.
func (p *parser) declareSymbols() {
	for i := p.at; i < len(p.words); i++ {
		if kind := p.words[i].text; (kind == "func" || kind == "data") && (i == 0 || p.words[i-1].text == "") {
			w := p.words[i+1]
			s := &Symbol{Name: p.symbolName(w), IsFunc: kind == "func"}
			if p.m.Declare(s) != s {
				p.fail(w, "%v is declared twice", s)
			}
			p.symbolWords[s] = w
		}
	}
}

func (p *parser) symbolName(w word) string {
	name, ok := strings.CutPrefix(w.text, "@")
	if !ok {
		p.expected(w, "a symbol")
	}
	if strings.HasPrefix(name, `"`) {
		return p.unquote(w, name)
	}
	return name
}

func (p *parser) symbol(w word) *Symbol {
	s := p.m.Lookup(p.symbolName(w))
	if s == nil {
		p.fail(w, "%s is not declared", w.text)
	}
	return s
}

func (p *parser) definition() {
	if !p.accept("func") && !p.accept("data") {
		p.expected(p.peek(), "'func' or 'data'")
	}
	s := p.symbol(p.next())
	var sig *Signature
	var params []word
	if s.IsFunc && p.peek().text == "(" {
		sig, params = p.signature(true)
	}
	scanFields(&p.scanner, symbolFields, s)
	s.Pos = p.position()
	switch {
	case sig != nil:
		p.body(p.m.NewFunc(s, sig), params)
	case !p.accept("="):
	case strings.HasPrefix(p.peek().text, "@"):
		s.AliasOf = p.symbol(p.next())
	default:
		s.Data = p.data()
	}
	p.endLine()
}

func (p *parser) data() *Data {
	w := p.next()
	d := &Data{Bytes: []byte(p.unquote(w, w.text))}
	for p.accept("[") {
		offset, target, addend := p.next(), p.next(), p.next()
		d.Relocs = append(d.Relocs, Reloc{p.integer(offset, offset.text), p.symbol(target), p.integer(addend, addend.text)})
		p.expect("]")
	}
	for p.accept("(") {
		offset, name, size := p.next(), p.next(), p.next()
		d.Labels = append(d.Labels, Label{p.unquote(name, name.text), p.integer(offset, offset.text), p.integer(size, size.text)})
		p.expect(")")
	}
	return d
}

// signature also returns the operand after each parameter, if they have them.
func (p *parser) signature(hasOperands bool) (sig *Signature, operands []word) {
	sig = &Signature{}
	p.expect("(")
	for more := p.peek().text != ")"; more; more = p.accept(",") {
		if !sig.Variadic && p.accept("...") {
			sig.Variadic, sig.Fixed = true, len(sig.Params)
			continue
		}
		sig.Params = append(sig.Params, p.param())
		if hasOperands {
			operands = append(operands, p.next())
		}
	}
	p.expect(")")
	for more := p.accept("->"); more; more = p.accept(",") {
		sig.Results = append(sig.Results, p.param())
	}
	scanFields(&p.scanner, signatureFields, sig)
	return sig, operands
}

func (p *parser) param() Param {
	w := p.next()
	param := Param{Type: named(&p.scanner, w, w.text, "a type", I32, Ptr)}
	scanFields(&p.scanner, paramFields, &param)
	return param
}

// position reads an optional !"file":line:col, or !line:col in the last file.
func (p *parser) position() (pos Pos) {
	text, ok := strings.CutPrefix(p.peek().text, "!")
	if !ok {
		return pos
	}
	w := p.next()
	if quoted, err := strconv.QuotedPrefix(text); err == nil {
		name := p.unquote(w, quoted)
		if p.files[name] == nil {
			p.files[name] = &File{Name: name}
		}
		p.file, text = p.files[name], strings.TrimPrefix(text[len(quoted):], ":")
	}
	if _, err := fmt.Sscanf(text, "%d:%d", &pos.Line, &pos.Col); err != nil || p.file == nil {
		p.expected(w, `a position such as !"a.c":1:2`)
	}
	pos.File = p.file
	return pos
}

func (p *parser) verify() {
	var broken *fault
	if !errors.As(p.m.Verify(), &broken) {
		return
	}
	at, known := p.valueWords[broken.value]
	if !known {
		at, known = p.blockWords[broken.block]
	}
	if !known {
		at = p.symbolWords[broken.sym]
	}
	p.fail(at, "%s", broken.text)
}
