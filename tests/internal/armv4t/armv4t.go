// Package armv4t finds the instructions that QEMU runs but an ARM7TDMI need not:
// those that ARMv4T lacks or calls unpredictable, and those that keep data below
// the stack pointer, where an interrupt overwrites it.
package armv4t

import (
	"cmp"
	"debug/elf"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// Check returns a line for each fault in the code of an object file.
func Check(path string) ([]string, error) {
	file, err := elf.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	symbols, err := file.Symbols()
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(symbols, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })
	var faults []string
	for i, header := range file.Sections {
		if header.Flags&elf.SHF_EXECINSTR == 0 {
			continue
		}
		s := section{name: header.Name}
		if s.code, err = header.Data(); err != nil {
			return nil, err
		}
		s.check(slices.DeleteFunc(slices.Clone(symbols), func(sym elf.Symbol) bool { return int(sym.Section) != i }))
		faults = append(faults, s.faults...)
	}
	return faults, nil
}

// A content is what a mapping symbol says of the bytes from it on.
type content string

const (
	armCode   content = "$a"
	thumbCode content = "$t"
	data      content = "$d"
)

type section struct {
	name     string
	code     []byte
	contents []content // by offset
	faults   []string
}

func (s *section) check(symbols []elf.Symbol) {
	s.readMappingSymbols(symbols)
	for _, sym := range symbols {
		at, want := int(sym.Value&^1), [...]content{armCode, thumbCode}[sym.Value&1]
		if elf.ST_TYPE(sym.Info) == elf.STT_FUNC && sym.Size > 0 && s.contents[at] != want {
			s.report(at, "the symbol "+sym.Name+" is for another state than its code")
		}
	}
	for at := 0; at < len(s.code); {
		switch s.contents[at] {
		case armCode:
			s.report(at, armFault(bits(binary.LittleEndian.Uint32(s.code[at:]))))
			at += 4
		case thumbCode:
			s.report(at, thumbFault(bits(binary.LittleEndian.Uint16(s.code[at:])), at))
			at += 2
		case data:
			at++
		default:
			s.report(at, "no mapping symbol")
			return
		}
	}
}

func (s *section) readMappingSymbols(symbols []elf.Symbol) {
	s.contents = make([]content, len(s.code)+1)
	for _, sym := range symbols {
		if stem, _, _ := strings.Cut(sym.Name, "."); slices.Contains([]content{armCode, thumbCode, data}, content(stem)) {
			s.contents[sym.Value] = content(stem)
		}
	}
	for at := range s.code {
		s.contents[at+1] = cmp.Or(s.contents[at+1], s.contents[at])
	}
}

func (s *section) report(at int, fault string) {
	if fault != "" {
		s.faults = append(s.faults, fmt.Sprintf("%s+%#x: %s", s.name, at, fault))
	}
}
