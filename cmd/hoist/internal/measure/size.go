package measure

import (
	"bytes"
	"debug/elf"
	"fmt"
	"os"
)

// CodeBytes returns the size of the executable sections of object files,
// which is their instructions and literal pools.
func CodeBytes(objects []string) (uint64, error) {
	var total uint64
	for _, path := range objects {
		data, err := os.ReadFile(path)
		if err != nil {
			return 0, err
		}
		file, err := elf.NewFile(bytes.NewReader(data))
		if err != nil {
			return 0, fmt.Errorf("reading %s: %w", path, err)
		}
		for _, s := range file.Sections {
			if s.Flags&elf.SHF_EXECINSTR != 0 {
				total += s.Size
			}
		}
	}
	return total, nil
}
