package preprocess

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/hoistcc/hoist/frontend/internal/hint"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// builtinDir is the directory in which the built-in headers appear to be.
const builtinDir = "<hoist>"

// notSearched is the place in the search path of a file that was not found by searching it.
const notSearched = -1

type directory struct {
	path       string
	system     bool
	quotesOnly bool
}

// A header is a file that has been looked for.
type header struct {
	path     string
	contents []byte
	err      error  // why it could not be read
	guard    string // a macro that, while defined, makes the file expand to nothing
}

// An input is a file that is being read.
type input struct {
	scanner
	header     *header
	file       *source.File
	dir        int // its place in the search path
	conditions []condition
	// shortRunEnd is the offset after the last run that was too short for a table, so that none is scanned twice.
	shortRunEnd int
	outerItems  int    // tokens and directives outside all conditions
	guard       string // what the last outermost condition tests, if it is a plain #ifndef
}

// searchPath lists each directory once. As in gcc, -I does not move a system directory forward.
func searchPath(config Config) []directory {
	var dirs []directory
	for _, path := range config.QuoteDirs {
		dirs = append(dirs, directory{path: filepath.Clean(path), quotesOnly: true})
	}
	add := func(path string, system bool) {
		if dir := (directory{path: filepath.Clean(path), system: system}); !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	for _, path := range config.IncludeDirs {
		same := func(system string) bool { return filepath.Clean(system) == filepath.Clean(path) }
		if !slices.ContainsFunc(config.SystemDirs, same) && !slices.ContainsFunc(config.VendorDirs, same) {
			add(path, false)
		}
	}
	for _, path := range config.VendorDirs {
		add(path, true)
	}
	if config.Builtin != nil {
		add(builtinDir, true)
	}
	for _, path := range config.SystemDirs {
		add(path, true)
	}
	return dirs
}

func (p *preprocessor) enter(h *header, dir int, from source.Pos) {
	name := h.path
	if rest, ok := strings.CutPrefix(name, builtinDir+"/"); ok {
		name = "<hoist/" + rest + ">" // ccache knows by the brackets that this is no file
	}
	file := p.diags.Files.Add(name, h.contents)
	file.IncludedAt = from
	if dir != notSearched {
		file.System = p.dirs[dir].system
	}
	if from != 0 && p.in.file.System {
		file.System = true
	}
	s := scanner{text: file.Text, base: file.Pos(0), flags: spacing, assembly: p.config.Assembly}
	p.in = &input{scanner: s, header: h, file: file, dir: dir}
	p.inputs = append(p.inputs, p.in)
}

// leave ends the current file, and reports whether there is another to go back to.
func (p *preprocessor) leave() bool {
	in := p.in
	if in.openComment != 0 {
		p.stop(in.openComment, "unterminated /* comment")
	}
	for _, c := range in.conditions {
		p.errorf(c.directive.Pos, "#%s without #endif", c.directive.Text)
	}
	if in.outerItems == 1 {
		in.header.guard = in.guard
	}
	p.inputs = p.inputs[:len(p.inputs)-1]
	if len(p.inputs) == 0 || p.stopped {
		return false
	}
	p.in = p.inputs[len(p.inputs)-1]
	return true
}

func (p *preprocessor) include(directive token.Token) {
	h, dir := p.namedFile(directive)
	switch {
	case h == nil, p.isDefined(h.guard), slices.ContainsFunc(p.once, h.sameFile):
	case len(p.inputs) > maxIncludeDepth:
		p.stop(directive.Pos, "#include is nested more than %d deep", maxIncludeDepth)
	case p.inclusions == maxInclusions:
		p.stop(directive.Pos, "more than %d files are included", maxInclusions)
	case p.diags.Files.Size()+len(h.contents) > maxSourceBytes:
		p.stop(directive.Pos, "the included files hold more than %d bytes", maxSourceBytes)
	default:
		p.inclusions++
		p.enter(h, dir, directive.Pos)
		p.noteHeader()
	}
}

// sameFile reports whether two headers are one file, perhaps reached by different paths.
func (h *header) sameFile(other *header) bool {
	if h == other || !bytes.Equal(h.contents, other.contents) {
		return h == other
	}
	a, errA := os.Stat(h.path)
	b, errB := os.Stat(other.path)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

// namedFile reads the name in an #include or #embed, and returns the file or nil.
func (p *preprocessor) namedFile(directive token.Token) (*header, int) {
	p.in.atLineEnd()
	pos := p.in.pos()
	name, ok := p.in.headerName()
	if !ok {
		name = spell(p.expandAll(p.in.restOfLine()))
	}
	if !isHeaderName(name) {
		p.stop(pos, `#%s expects "FILENAME" or <FILENAME>`, directive.Text)
		return nil, 0
	}
	if directive.Text != "embed" {
		p.endDirective(directive)
	}
	h, dir := p.find(name, directive.Text == "include_next")
	switch {
	case h == nil:
		file := name[1 : len(name)-1]
		p.stop(pos, "'%s' file not found%s", file, hint.Header(file))
	case h.err != nil:
		p.stop(pos, "cannot read %s: %v", h.path, reason(h.err))
	default:
		return h, dir
	}
	return nil, 0
}

func isHeaderName(text string) bool {
	last := len(text) - 1
	return last > 1 && (text[0] == '"' && text[last] == '"' || text[0] == '<' && text[last] == '>')
}

// find looks for "name" or <name>, and returns the header and its place in the search path.
func (p *preprocessor) find(headerName string, next bool) (*header, int) {
	name := headerName[1 : len(headerName)-1]
	if filepath.IsAbs(name) {
		return p.load(name), notSearched
	}
	first := 0
	if next {
		first = p.in.dir + 1
	} else if headerName[0] == '"' {
		// Paths are not cleaned: "link/.." need not be the directory that holds the link.
		here, _ := filepath.Split(p.in.header.path)
		if h := p.load(here + name); h != nil {
			return h, notSearched
		}
	}
	for i := first; i < len(p.dirs); i++ {
		if p.dirs[i].quotesOnly && headerName[0] != '"' {
			continue
		}
		if h := p.load(p.dirs[i].path + "/" + name); h != nil {
			return h, i
		}
	}
	return nil, 0
}

// load returns the header at path, or nil if there is no such file.
func (p *preprocessor) load(path string) *header {
	h, seen := p.headers[path]
	if seen {
		return h
	}
	h = &header{path: path}
	if name, ok := strings.CutPrefix(path, builtinDir+"/"); ok && p.config.Builtin != nil {
		if h.contents, h.err = fs.ReadFile(p.config.Builtin, name); h.err != nil {
			h.err = fs.ErrNotExist
		}
	} else {
		h.contents, h.err = readFile(path)
	}
	if errors.Is(h.err, fs.ErrNotExist) || errors.Is(h.err, syscall.ENOTDIR) || errors.Is(h.err, syscall.EISDIR) {
		h = nil
	}
	p.headers[path] = h
	return h
}

// readFile is like os.ReadFile, but gives up on a file that is too large or never ends.
func readFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // nothing was written
	var contents bytes.Buffer
	if info, err := f.Stat(); err == nil && info.Size() < maxSourceBytes {
		contents.Grow(int(info.Size()) + bytes.MinRead)
	}
	n, err := contents.ReadFrom(io.LimitReader(f, maxSourceBytes))
	if n == maxSourceBytes {
		return nil, errors.New("the file is too large")
	}
	return contents.Bytes(), err
}

// reason strips the operation and the path from a file error.
func reason(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
