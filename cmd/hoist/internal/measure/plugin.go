package measure

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/runtime/counter"
)

// newestPluginAPI is the last version of QEMU's plugin interface to try.
// QEMU 9 raised the oldest version that it accepts from 1 to 2.
const newestPluginAPI = 2

// findPlugin returns the path of a build of the plugin that QEMU loads.
func (m *Meter) findPlugin(ctx context.Context, dir *scratch.Dir) (string, error) {
	cached, cacheErr := cachedPluginPath()
	if cacheErr == nil && m.loads(ctx, cached, dir) {
		return cached, nil
	}
	built := dir.Path("counter.so")
	for api := 1; api <= newestPluginAPI; api++ {
		if err := toolchain.BuildHostLibrary(ctx, counter.Source, built, fmt.Sprint("-DPLUGIN_API=", api)); err != nil {
			return "", fmt.Errorf("cannot build the QEMU plugin: %w", err)
		}
		if !m.loads(ctx, built, dir) {
			continue
		}
		if data, err := os.ReadFile(built); err == nil && cacheErr == nil {
			_ = output.Write(ctx, output.File{Path: cached, Data: data}) // if this fails, the next run builds it again
		}
		return built, nil
	}
	return "", errors.New("this QEMU does not load the counting plugin")
}

// cachedPluginPath names the plugin by its source. QEMU runs it, so it is
// kept in the user's own cache and never in a shared folder.
func cachedPluginPath() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "hoist")
	digest := sha256.Sum256([]byte(counter.Source))
	return filepath.Join(dir, fmt.Sprintf("counter-%s-%x.so", runtime.GOARCH, digest[:8])), os.MkdirAll(dir, 0o700)
}

// loads reports whether QEMU accepts a plugin, which then creates its output
// file before QEMU finds that there is no program to run.
func (m *Meter) loads(ctx context.Context, plugin string, dir *scratch.Dir) bool {
	out := dir.Path("probe")
	cmd, err := m.emulate(ctx, os.DevNull, nil, m.pluginFlags(plugin, out)...)
	if err == nil {
		_, err = observe(ctx, cmd, Input{})
	}
	return err == nil && os.Remove(out) == nil
}

func (m *Meter) pluginFlags(plugin, out string) []string {
	escape := strings.NewReplacer(",", ",,").Replace
	option := "file=" + escape(plugin) + ",out=" + escape(out)
	if m.tools.Machine() == cycles.ARM7 {
		option += ",arm=on"
	}
	return []string{"-plugin", option}
}

func (m *Meter) countWithPlugin(ctx context.Context, executable string, in Input) (Run, []cycles.Block, error) {
	out := executable + ".counts"
	cmd, err := m.emulate(ctx, executable, in.Args, m.pluginFlags(m.plugin, out)...)
	if err != nil {
		return Run{}, nil, err
	}
	run, err := observe(ctx, cmd, in)
	if err != nil || run.Exit.Signal != nil {
		return run, nil, err
	}
	text, err := os.ReadFile(out)
	if err != nil {
		return run, nil, err
	}
	blocks, err := parseCounts(text)
	return run, blocks, err
}

// parseCounts reads the plugin's output, which its source describes.
func parseCounts(text []byte) ([]cycles.Block, error) {
	text, started := bytes.CutPrefix(text, []byte("hoist-counts 1\n"))
	text, ended := bytes.CutSuffix(text, []byte("end\n"))
	if !started || !ended {
		return nil, errors.New("QEMU ended without writing its counts")
	}
	total := uint64(bytes.Count(text, []byte("block ")))
	var blocks []cycles.Block
	for lines := bufio.NewScanner(bytes.NewReader(text)); lines.Scan(); {
		kind, rest, _ := strings.Cut(lines.Text(), " ")
		switch n := numbers(rest); {
		case kind == "block" && len(n) == 4 && n[2] > 0:
			blocks = append(blocks, cycles.Block{
				Address: n[0], Bytes: n[1], Instructions: int(n[2]), Count: n[3],
				Edges: map[int]uint64{}, Passed: map[uint64]uint64{},
			})
		case kind == "passed" && len(n) == 2 && blocks != nil:
			blocks[len(blocks)-1].Passed[n[0]] = n[1]
		case kind == "edge" && len(n) == 2 && blocks != nil && n[0] < total:
			blocks[len(blocks)-1].Edges[int(n[0])] = n[1]
		default:
			return nil, fmt.Errorf("QEMU's counts have the malformed line %q", lines.Text())
		}
	}
	return blocks, nil
}

// numbers returns nil unless text is a list of decimal numbers.
func numbers(text string) []uint64 {
	var list []uint64
	for field := range strings.FieldsSeq(text) {
		n, err := strconv.ParseUint(field, 10, 64)
		if err != nil {
			return nil
		}
		list = append(list, n)
	}
	return list
}
