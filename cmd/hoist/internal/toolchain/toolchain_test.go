package toolchain

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestEverythingIsInstalled(t *testing.T) {
	for _, s := range systems {
		tools, err := For(s.target, Setup{})
		if err != nil {
			t.Fatal(err)
		}
		for _, missing := range tools.Missing() {
			t.Errorf("%s: %v", s.target, missing)
		}
		if tools.HeaderDirs() == nil {
			t.Errorf("%s has no headers", s.target)
		}
	}
}

func TestLibrariesBesideTheAssemblerComeFirst(t *testing.T) {
	root, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{
		"bin/arm-none-eabi-as",
		"lib/gcc/arm-none-eabi/9.3.1/thumb/nofp/libgcc.a",
		"lib/gcc/arm-none-eabi/13.2.1/thumb/nofp/libgcc.a",
		"lib/gcc/arm-none-eabi/14.1.0/README",
	} {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o755); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", filepath.Join(root, "bin"))
	tools, err := For("thumb", Setup{})
	if err != nil {
		t.Fatal(err)
	}
	want := filepath.Join(root, "lib/gcc/arm-none-eabi/13.2.1/thumb/nofp")
	if got, err := tools.libgccDir(); got != want {
		t.Errorf("libgcc is in %q (%v), want %q", got, err, want)
	}
	var packages []string
	for _, missing := range tools.Missing() {
		packages = append(packages, missing.Package)
	}
	if want := []string{"binutils-arm-none-eabi", "qemu-user"}; !slices.Equal(packages, want) {
		t.Errorf("missing %v, want %v", packages, want)
	}
}

func TestQuoteForNewlib(t *testing.T) {
	got, err := quoteForNewlib([]string{"plain", "", "a b", `say "hi"`, "'x", "it's"})
	if want := []string{"plain", `""`, `"a b"`, `'say "hi"'`, `"'x"`, "it's"}; !slices.Equal(got, want) {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
	for _, arg := range []string{`" '`, strings.Repeat("x", newlibLineLimit+1)} {
		if _, err := quoteForNewlib([]string{arg}); err == nil {
			t.Errorf("%q was accepted", arg)
		}
	}
}
