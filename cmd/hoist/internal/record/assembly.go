package record

import (
	"cmp"
	"debug/dwarf"
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
)

func listingName(n int) string { return fmt.Sprint("hoist-listing-", n) }

type codeIndex struct {
	function *Function
	index    int
}

// addCode gives the functions their assembly. In the text that it returns, each
// instruction has a line number of its own in place of the source's, so that the
// executable's line table leads from an address back to the instruction.
func (m *module) addCode(assembly string) []byte {
	if len(m.functions) == 0 {
		return []byte(assembly)
	}
	out := fmt.Appendf(nil, "\t.file\t1 %q\n", m.listing)
	files := map[string]string{}
	var f *growing
	var place Place
	for line := range strings.Lines(assembly) {
		text := strings.TrimSpace(line)
		word, rest, _ := strings.Cut(text, "\t")
		switch number, operand, _ := strings.Cut(rest, " "); {
		case word == ".file" && isNumber(number):
			files[number] = unquoted(operand)
			continue
		case word == ".loc":
			lineNumber, _, _ := strings.Cut(operand, " ")
			place.File = files[number]
			place.Line, _ = strconv.Atoi(lineNumber) // what is no number is no line
			continue
		case word == ".type":
			f, place = m.functions[unquoted(strings.TrimSuffix(rest, ", %function"))], Place{}
		case word == ".size":
			f = nil
		case f == nil || text == "":
		case strings.HasSuffix(text, ":"):
			f.Code = append(f.Code, Code{Text: text, Label: true})
		case word == ".word":
			f.Code = append(f.Code, Code{Text: text})
		case word[0] != '.':
			m.code = append(m.code, codeIndex{f.Function, len(f.Code)})
			f.Code = append(f.Code, Code{Text: text, Place: place})
			out = fmt.Appendf(out, "\t.loc\t1 %d\n", len(m.code))
		}
		out = append(out, line...)
	}
	return out
}

func isNumber(text string) bool {
	_, err := strconv.Atoi(text)
	return err == nil
}

func unquoted(text string) string {
	if plain, err := strconv.Unquote(text); err == nil {
		return plain
	}
	return text
}

// A span is the machine code of one line of assembly.
type span struct {
	from, to uint64
	code     *Code
}

// Charge gives each instruction of the recorded executable its cost in a run.
func (r *Recorder) Charge(executable string, costs map[uint64]cycles.Cost) error {
	if !slices.ContainsFunc(slices.Collect(maps.Values(r.modules)), func(m *module) bool { return m.code != nil }) {
		return nil
	}
	spans, err := r.readSpans(executable)
	if err != nil {
		return fmt.Errorf("reading the program's line table: %w", err)
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	for address, cost := range costs {
		i := sort.Search(len(spans), func(i int) bool { return spans[i].from > address }) - 1
		if i >= 0 && address < spans[i].to {
			code := spans[i].code
			code.Runs = max(code.Runs, cost.Instructions)
			code.Add(cost)
		}
	}
	r.measured = true
	return nil
}

func (r *Recorder) readSpans(executable string) (spans []span, err error) {
	file, err := elf.Open(executable)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	data, err := file.DWARF()
	if err != nil {
		return nil, err
	}
	listings := map[string]*module{}
	for _, m := range r.modules {
		listings[m.listing] = m
	}
	for units := data.Reader(); ; units.SkipChildren() {
		unit, err := units.Next()
		if unit == nil {
			return spans, err
		}
		name, _ := unit.Val(dwarf.AttrName).(string)
		if m := listings[path.Base(name)]; m != nil {
			if spans, err = m.appendSpans(spans, data, unit); err != nil {
				return nil, err
			}
		}
	}
}

func (m *module) appendSpans(spans []span, data *dwarf.Data, unit *dwarf.Entry) ([]span, error) {
	rows, err := data.LineReader(unit)
	if rows == nil {
		return spans, err
	}
	var row, last dwarf.LineEntry
	for ; ; last = row {
		if err := rows.Next(&row); errors.Is(err, io.EOF) {
			return spans, nil
		} else if err != nil {
			return nil, err
		}
		if !last.EndSequence && last.Line > 0 && last.Line <= len(m.code) && last.Address < row.Address {
			at := m.code[last.Line-1]
			spans = append(spans, span{last.Address, row.Address, &at.function.Code[at.index]})
		}
	}
}
