package tests

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
)

var updateMistakes = flag.Bool("update-mistakes", false, "rewrite hoist's messages in mistakes.txtar")

var messagePlace = regexp.MustCompile(`(?m)^(\S+:\d+:\d+): (?:error|warning): `)

// TestMistakes checks our answer to each common mistake, and that it points only to places that clang's does.
func TestMistakes(t *testing.T) {
	t.Parallel()
	const path = "mistakes.txtar"
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := txtar.Write(archive, dir); err != nil {
		t.Fatal(err)
	}
	for i, file := range archive.Files {
		name, ok := strings.CutSuffix(file.Name, ".hoist")
		if !ok {
			continue
		}
		cmd := exec.CommandContext(t.Context(), hoist, "-Wall", "-Wextra", "--emit-ir", "-o", "out.ir", name+".c")
		cmd.Dir = dir
		got, err := cmd.CombinedOutput()
		if failed := err != nil; failed != strings.Contains(string(got), ": error: ") {
			t.Errorf("%s: the exit status (%v) does not fit the messages", name, err)
		}
		if *updateMistakes {
			archive.Files[i].Data = got
		} else if diff := cmp.Diff(string(file.Data), string(got)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
		clang, err := os.ReadFile(filepath.Join(dir, name+".clang"))
		if err != nil {
			t.Fatal(err)
		}
		places := messagePlace.FindAllStringSubmatch(string(got), -1)
		if places == nil {
			t.Errorf("%s: no message", name)
		}
		for _, place := range places {
			if !strings.Contains(string(clang), place[1]+":") {
				t.Errorf("%s: clang does not point to %s", name, place[1])
			}
		}
	}
	if *updateMistakes {
		if err := os.WriteFile(path, txtar.Format(archive), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}
