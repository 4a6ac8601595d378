package toolchain

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A Peer is another C compiler, set up for the same target. It serves only
// for comparisons that the user asks for.
type Peer struct {
	Name  string
	path  string
	flags []string
}

// Peer finds the compiler called "gcc" or "clang".
func (t *Toolchain) Peer(name string) (*Peer, error) {
	p := &Peer{Name: name}
	var err error
	switch name {
	case "gcc":
		p.flags = t.gccFlags
		p.path, err = t.gnuTool("gcc", t.gccPackage)
	case "clang":
		p.flags = slices.Concat(t.clangFlags, []string{"-nostdlibinc"})
		for _, dir := range t.HeaderDirs() {
			p.flags = append(p.flags, "-idirafter", dir)
		}
		p.path, err = program("clang", clangNames()...)
	default:
		err = fmt.Errorf("unknown peer %q; the peers are gcc and clang", name)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// With returns a Peer that also gets a flag.
func (p *Peer) With(flag string) *Peer {
	q := *p
	q.flags = append(slices.Clone(p.flags), flag)
	return &q
}

// clangNames lists the names that clang is installed under, the preferred one first.
func clangNames() []string {
	names := []string{"clang"}
	for version := 30; version >= 14; version-- {
		names = append(names, fmt.Sprint("clang-", version))
	}
	return names
}

// Compile writes the object file of one C source, which is read from text if its path is "-".
// The compiler's messages go to log.
func (p *Peer) Compile(ctx context.Context, source, text, object string, flags []string, log io.Writer) error {
	// -pipe leaves no temporary files behind when the compiler is killed.
	args := slices.Concat(p.flags, flags, []string{"-pipe", "-c", "-o", object, "-x", "c", source})
	cmd := command(ctx, p.path, args...)
	cmd.Stdin = strings.NewReader(text)
	// The driver has children of its own, which must stop with it.
	killChildrenToo(cmd)
	return runTool(ctx, cmd, log)
}
