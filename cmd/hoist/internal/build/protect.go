package build

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"

	"github.com/hoistcc/hoist/frontend"
)

// A readLog collects the files that builds read beside their inputs. It is safe for concurrent use.
type readLog struct {
	mutex   sync.Mutex
	paths   map[string]bool
	headers map[string][]frontend.Header // by source
}

func newReadLog() *readLog {
	return &readLog{paths: map[string]bool{}, headers: map[string][]frontend.Header{}}
}

func (l *readLog) add(path string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.paths[path] = true
}

func (l *readLog) addHeader(source string, h frontend.Header) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.paths[h.Path], l.headers[source] = true, append(l.headers[source], h)
}

// ProtectInputs refuses an output that is an input, a file that the builds so far have read, or one of others.
func (b *Builder) ProtectInputs(path string, others ...string) error {
	existing, err := os.Stat(path)
	if err != nil || !existing.Mode().IsRegular() {
		return nil
	}
	names := slices.Concat(others, b.ResponseFiles, b.linkerReads(), slices.Sorted(maps.Keys(b.read.paths)))
	for _, in := range b.Inputs {
		if in.Kind != LinkerOption {
			names = append(names, in.Name)
		}
	}
	for _, name := range names {
		input, err := os.Stat(name)
		if name == standardInputName || name == StandardInput {
			input, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(input, existing) {
			return fmt.Errorf("the output would overwrite the input file %s", name)
		}
	}
	return nil
}
