package measure

import (
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"os"
)

// A Size is the bytes of instructions and literal pools in some object files.
type Size struct {
	Code      uint64            // all the executable sections
	Functions map[string]uint64 // by name; static functions with one name are added up
}

// Sizes measures object files.
func Sizes(objects []string) (Size, error) {
	size := Size{Functions: map[string]uint64{}}
	for _, path := range objects {
		data, err := os.ReadFile(path)
		if err != nil {
			return Size{}, err
		}
		if err := size.add(data); err != nil {
			return Size{}, fmt.Errorf("reading %s: %w", path, err)
		}
	}
	return size, nil
}

func (size *Size) add(object []byte) error {
	file, err := elf.NewFile(bytes.NewReader(object))
	if err != nil {
		return err
	}
	for _, s := range file.Sections {
		if s.Flags&elf.SHF_EXECINSTR != 0 {
			size.Code += s.Size
		}
	}
	symbols, err := file.Symbols()
	if err != nil && !errors.Is(err, elf.ErrNoSymbols) {
		return err
	}
	for _, s := range symbols {
		if elf.ST_TYPE(s.Info) == elf.STT_FUNC && s.Size > 0 {
			size.Functions[s.Name] += s.Size
		}
	}
	return nil
}
