package preprocess

import (
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/token"
)

// An embedding is a file as the parameters of an #embed present it.
type embedding struct {
	data                    []byte
	prefix, suffix, ifEmpty string
}

// embed obeys #embed, which stands for the bytes of a file with commas between them.
func (p *preprocessor) embed(directive token.Token) {
	h, _ := p.namedFile(directive)
	if h == nil {
		return
	}
	e, unknown := p.embedding(h, directive, p.in.restOfLine())
	switch {
	case len(unknown) > 0:
		p.stop(unknown[0].Pos, "#embed takes only limit(N), prefix(...), suffix(...) and if_empty(...)")
	case p.diags.Files.Size()+len(e.data)*len("255,") > maxSourceBytes:
		p.stop(directive.Pos, "%s is too large to embed", h.path)
	default:
		p.enter(&header{path: h.path, contents: e.text()}, notSearched, directive.Pos)
		p.noteHeader()
	}
}

// embedding applies parameters to a file, and returns those from the first that is not understood.
func (p *preprocessor) embedding(h *header, directive token.Token, parameters []token.Token) (_ embedding, unknown []token.Token) {
	e := embedding{data: h.contents}
	for len(parameters) > 0 {
		operand, ok := parenthesized(parameters[1:])
		if !ok {
			break
		}
		switch strings.Trim(parameters[0].Text, "_") {
		case "limit":
			e.data = e.data[:min(p.evaluate(directive, operand), uint64(len(e.data)))]
		case "prefix":
			e.prefix = spell(operand)
		case "suffix":
			e.suffix = spell(operand)
		case "if_empty":
			e.ifEmpty = spell(operand)
		default:
			return e, parameters
		}
		parameters = parameters[1+len(operand)+len("()"):]
	}
	return e, parameters
}

func (e embedding) text() []byte {
	if len(e.data) == 0 {
		return []byte(e.ifEmpty)
	}
	text := []byte(e.prefix + " ")
	for _, b := range e.data {
		text = append(strconv.AppendUint(text, uint64(b), 10), ',')
	}
	text[len(text)-1] = ' '
	return append(text, e.suffix...)
}

// hasEmbed gives the value of __has_embed.
func (p *preprocessor) hasEmbed(operator token.Token) token.Token {
	const notFound, found, empty = 0, 1, 2
	operand, ok := p.queryOperand(operator)
	s := scanner{text: operand + "\n"}
	name, named := s.headerName()
	if !ok || !named {
		return numberToken(notFound)
	}
	h, _ := p.find(name, false)
	if h == nil || h.err != nil {
		return numberToken(notFound)
	}
	switch e, unknown := p.embedding(h, operator, p.scanText(operand[s.offset:], operator.Pos)); {
	case len(unknown) > 0:
		return numberToken(notFound)
	case len(e.data) == 0:
		return numberToken(empty)
	}
	return numberToken(found)
}
