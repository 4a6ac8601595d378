package build

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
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
	output, err := os.Stat(path)
	if err != nil || !output.Mode().IsRegular() {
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
		if err == nil && os.SameFile(input, output) {
			return fmt.Errorf("the output would overwrite the input file %s", name)
		}
	}
	return nil
}

// linkerReads returns the scripts, and the libraries that -l may stand for.
func (b *Builder) linkerReads() []string {
	paths := slices.Clone(b.Linker.Scripts)
	for i, in := range b.Inputs {
		var files []string
		switch option, value, joined := strings.Cut(in.Name, "="); {
		case in.Kind != LinkerOption:
		case strings.HasPrefix(in.Name, "-l:"):
			files = []string{in.Name[3:]}
		case strings.HasPrefix(in.Name, "-l"):
			files = []string{"lib" + in.Name[2:] + ".a", "lib" + in.Name[2:] + ".so"}
		case !slices.Contains([]string{"-T", "--script", "--version-script", "--dynamic-list"}, option):
			if script, ok := strings.CutPrefix(in.Name, "-T"); ok {
				paths = append(paths, script)
			}
		case joined:
			paths = append(paths, value)
		case i+1 < len(b.Inputs):
			paths = append(paths, b.Inputs[i+1].Name)
		}
		for _, file := range files {
			for _, dir := range b.Linker.LibraryDirs {
				paths = append(paths, filepath.Join(dir, file))
			}
		}
	}
	return paths
}
