package cycles

import (
	"bytes"
	"cmp"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"sort"
	"strings"
)

// An image is the code of an executable, with its symbols.
type image struct {
	order    binary.ByteOrder
	sections []section
	// functions and states are sorted by address. The states are ARM's
	// mapping symbols, which mark where ARM and Thumb code start.
	functions, states []symbol
}

type section struct {
	address uint64
	code    []byte
}

type symbol struct {
	name          string
	address, size uint64
}

func readImage(path string) (*image, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	file, err := elf.NewFile(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	img := &image{order: file.ByteOrder}
	for _, s := range file.Sections {
		if s.Flags&elf.SHF_EXECINSTR == 0 {
			continue
		}
		code, err := s.Data()
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", path, err)
		}
		img.sections = append(img.sections, section{s.Addr, code})
	}
	symbols, err := file.Symbols()
	if errors.Is(err, elf.ErrNoSymbols) {
		return nil, errors.New("a stripped program cannot be measured")
	} else if err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	img.index(symbols, file.Machine == elf.EM_ARM)
	return img, nil
}

func (img *image) index(symbols []elf.Symbol, arm bool) {
	for _, s := range symbols {
		kind := elf.ST_TYPE(s.Info)
		switch stem, _, _ := strings.Cut(s.Name, "."); {
		case arm && (stem == "$a" || stem == "$t"):
			img.states = append(img.states, symbol{name: stem, address: s.Value})
		case kind == elf.STT_FUNC && arm:
			img.functions = append(img.functions, symbol{s.Name, s.Value &^ 1, s.Size}) // bit 0 marks Thumb
		case kind == elf.STT_FUNC:
			img.functions = append(img.functions, symbol{s.Name, s.Value, s.Size})
		}
	}
	slices.SortStableFunc(img.states, func(a, b symbol) int { return cmp.Compare(a.address, b.address) })
	// Of a function's aliases the shortest is the one people know: memcpy, not __GI_memcpy.
	slices.SortFunc(img.functions, func(a, b symbol) int {
		return cmp.Or(cmp.Compare(a.address, b.address), cmp.Compare(b.size, a.size),
			cmp.Compare(len(a.name), len(b.name)), cmp.Compare(a.name, b.name))
	})
	img.functions = slices.CompactFunc(img.functions, func(a, b symbol) bool { return a.address == b.address })
}

// code returns up to size bytes at an address, or nil if there is no code there.
func (img *image) code(address, size uint64) []byte {
	for _, s := range img.sections {
		if offset := address - s.address; offset < uint64(len(s.code)) {
			return s.code[offset:min(offset+size, uint64(len(s.code)))]
		}
	}
	return nil
}

func (img *image) isThumb(address uint64) bool {
	state, _ := preceding(img.states, address)
	return state.name == "$t"
}

func (img *image) functionAt(address uint64) symbol {
	if function, ok := preceding(img.functions, address); ok && img.code(address, 1) != nil {
		return function
	}
	return symbol{name: "(unknown)"}
}

// preceding returns the last symbol at or before an address.
func preceding(symbols []symbol, address uint64) (symbol, bool) {
	i := sort.Search(len(symbols), func(i int) bool { return symbols[i].address > address })
	if i == 0 {
		return symbol{}, false
	}
	return symbols[i-1], true
}
