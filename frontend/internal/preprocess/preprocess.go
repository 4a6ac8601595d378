// Package preprocess carries out C's translation phases 3 and 4: it splits
// source files into tokens, obeys directives and expands macros.
package preprocess

import (
	"io/fs"
	"time"

	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/warn"
	"github.com/hoistcc/hoist/middle/ir"
)

// Input beyond these limits is refused, so that no file can exhaust time or memory.
const (
	maxIncludeDepth = 200
	maxInclusions   = 100_000
	maxSourceBytes  = 1 << 28
	maxTokens       = 12_000_000
	maxNesting      = 4096    // of macro arguments, and of operators in #if
	maxUseWork      = 1 << 24 // tokens copied and bytes joined for one use of a macro
	maxTotalWork    = 1 << 27 // the same, for the whole translation unit
)

// A Macro is a -D or -U option.
type Macro struct {
	Name, Value string
	Undefine    bool
}

// A Config says where headers are and which macros are predefined.
type Config struct {
	Model        ir.DataModel
	Standard     dialect.Standard
	Macros       []Macro
	Preludes     []string // included before the first line
	Text         []byte   // if not nil, stands for the contents of the main file
	Preprocessed bool     // nothing is predefined
	// Included and Defined, if not nil, are told of each inclusion and of each macro that is left.
	Included func(Header)
	Defined  func(directive string)

	// Headers are searched for in these, in order; in the first only by #include "name".
	QuoteDirs   []string
	IncludeDirs []string
	VendorDirs  []string
	Builtin     fs.FS
	SystemDirs  []string

	// PackTables allows tokens of kind token.Table, which cannot be printed.
	PackTables   bool
	Freestanding bool
	Assembly     bool // the text is assembly, where # may also start a comment
	// RenameFile, if not nil, rewrites the paths that __FILE__ and __BASE_FILE__ give.
	RenameFile func(path string) string
	// Now is the time that __DATE__ and __TIME__ give.
	Now time.Time
	// HasAttribute and HasBuiltin answer __has_attribute and __has_builtin. Nil means no.
	HasAttribute, HasBuiltin func(name string) bool
}

type preprocessor struct {
	config Config
	diags  *source.Diagnostics

	macros   map[string]*macro
	pushed   map[string][]*macro // by #pragma push_macro; nil stands for undefined
	policies []warn.Policy       // the command line's, then those saved by #pragma GCC diagnostic push

	dirs       []directory
	headers    map[string]*header
	once       []*header // those with #pragma once
	inputs     []*input  // the include stack
	in         *input    // its top
	inclusions int
	mainName   string

	contexts  []context
	pending   token.Flags // the spacing of a macro's name, owed to the next token
	nesting   int
	useWork   int
	totalWork int
	counter   int
	stopped   bool // by an error that leaves nothing worth reading
}

// File preprocesses the file at path. The last token is token.EOF.
func File(path string, config Config, diags *source.Diagnostics) []token.Token {
	if config.Text != nil {
		return Text(path, config.Text, config, diags)
	}
	contents, err := readFile(path)
	if err != nil {
		diags.Errorf(0, "cannot read %s: %v", path, reason(err))
		return []token.Token{{}}
	}
	return Text(path, contents, config, diags)
}

// Text is like File, for contents that have been read already.
func Text(path string, contents []byte, config Config, diags *source.Diagnostics) []token.Token {
	p := &preprocessor{
		config:   config,
		diags:    diags,
		macros:   make(map[string]*macro, 2048),
		pushed:   map[string][]*macro{},
		policies: []warn.Policy{diags.Policy()},
		dirs:     searchPath(config),
		headers:  map[string]*header{},
		mainName: path,
	}
	diags.Files.Trigraphs = config.Standard.HasTrigraphs()
	p.defineDynamicMacros()
	p.enter(&header{path: path, contents: contents}, notSearched, 0)
	defer p.noteMacros()
	if config.Preprocessed {
		return p.run()
	}
	p.enter(&header{path: "<command line>", contents: commandLine(config.Macros, config.Preludes)}, notSearched, 0)
	p.enter(&header{path: "<built-in>", contents: predefined(config)}, notSearched, 0)
	return p.run()
}

func (p *preprocessor) run() []token.Token {
	var tables tableFinder
	out := make([]token.Token, 0, 4096)
	for {
		t := p.expanded()
		switch {
		case t.Kind == token.EOF:
			if !p.leave() {
				return append(out, t)
			}
			continue
		case t.Kind == token.Ident && t.Text == "_Pragma":
			var keep bool
			if t, keep = p.pragmaOperator(t); !keep {
				continue
			}
		}
		if len(out) >= maxTokens {
			p.stop(t.Pos, "the translation unit has more than %d tokens", maxTokens)
		}
		if len(out) == cap(out) && len(out) > maxTokens/20 {
			out = append(make([]token.Token, 0, maxTokens+2), out...) // untouched pages cost less than more copies
		}
		out = push(out, t)
		if p.config.PackTables && tables.see(t.Kind) {
			if table, ok := p.table(); ok {
				out = push(out, table)
			}
		}
	}
}

// push appends a token. Unlike append it doubles even a long list, which leaves less garbage.
func push(tokens []token.Token, t token.Token) []token.Token {
	if len(tokens) == cap(tokens) {
		tokens = append(make([]token.Token, 0, min(2*len(tokens), len(tokens)+maxTokens/4)+8), tokens...)
	}
	return append(tokens, t)
}

// errorf reports an error after which preprocessing can go on.
func (p *preprocessor) errorf(pos source.Pos, format string, args ...any) {
	if !p.stopped {
		p.diags.Errorf(pos, format, args...)
		p.stopped = p.diags.Full()
	}
}

// stop reports an error and makes all input appear to end.
func (p *preprocessor) stop(pos source.Pos, format string, args ...any) {
	p.errorf(pos, format, args...)
	p.stopped = true
}
