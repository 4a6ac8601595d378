package flags

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

// A family is the targets that one gcc would serve.
type family struct {
	targets []string
	// choices are the -m flags that select one of the targets.
	choices map[string]string
	// restating are patterns for the -m flags that our code satisfies as it is.
	restating string
}

var families = []family{
	{
		targets: []string{"arm7", "thumb"},
		choices: map[string]string{"arm": "arm7", "no-thumb": "arm7", "thumb": "thumb"},
		restating: `cpu=arm7tdmi cpu=arm7tdmi-s cpu=arm7[124]0t cpu=arm9tdmi cpu=arm9[24][02]t tune=* arch=armv4t
			thumb-interwork no-thumb-interwork float-abi=soft little-endian abi=aapcs no-unaligned-access
			long-calls no-long-calls`,
	},
	{
		targets: []string{"mips", "mipsel"},
		choices: map[string]string{"eb": "mips", "el": "mipsel"},
		restating: `arch=mips32r2 arch=24k[cf] arch=34k[cf] arch=74k[cf] ips32r2 tune=* abi=32 hard-float double-float fpxx gp32
			no-odd-spreg nan=legacy abicalls plt no-shared no-mips16 no-micromips no-check-zero-division long-calls no-long-calls`,
	},
	{
		targets:   []string{"x86_64", "i386"},
		choices:   map[string]string{"64": "x86_64", "32": "i386"},
		restating: `tune=* arch=* mmx sse sse2 fpmath=sse cmodel=small no-avx* no-sse[34]* no-ssse3 no-omit-leaf-frame-pointer omit-leaf-frame-pointer`,
	},
}

// withoutSSE2 are the processors that gcc's -march knows and that cannot run our x86 code.
const withoutSSE2 = `arch=i[3456]86 arch=lakemont arch=pentium arch=pentium-mmx arch=pentiumpro arch=pentium[23]*
	arch=k6* arch=athlon arch=athlon-[tx4m]* arch=geode arch=c3* arch=winchip*`

func matchesAny(patterns, text string) bool {
	return slices.ContainsFunc(strings.Fields(patterns), func(pattern string) bool {
		matched, _ := path.Match(pattern, text) // fails only on a malformed pattern
		return matched
	})
}

func (f family) knows(flag string) bool {
	foreign := strings.HasPrefix(flag, "arch=arm") || strings.HasPrefix(flag, "arch=mips") || matchesAny(withoutSSE2, flag)
	return f.choices[flag] != "" || slices.Contains(strings.Fields(f.restating), flag) || matchesAny(f.restating, flag) && !foreign
}

// chooseTarget applies the -m flags to the target with a name or a GNU triple.
func chooseTarget(name string, machineFlags []string) (*backend.Target, error) {
	if target, ok := toolchain.TargetOf(name); ok {
		name = target
	}
	i := slices.IndexFunc(families, func(f family) bool { return slices.Contains(f.targets, name) })
	if i < 0 {
		return backend.Lookup(name)
	}
	for _, flag := range machineFlags {
		own := families[i]
		if own.choices[flag] != "" {
			name = own.choices[flag]
		} else if !own.knows(flag) {
			return nil, refuseMachineFlag(flag, name)
		}
	}
	return backend.Lookup(name)
}

func refuseMachineFlag(flag, target string) error {
	for _, f := range families {
		// x86 takes any -march, so that says nothing about what was meant.
		if f.knows(flag) && (!strings.HasPrefix(flag, "arch=") || strings.Contains(f.restating, flag)) {
			return fmt.Errorf("-m%s needs --target=%s", flag, strings.Join(f.targets, " or --target="))
		}
	}
	return fmt.Errorf("-m%s: not supported for %s", flag, target)
}

// TargetOfProgram returns the target that a program's name starts with, as
// arm-none-eabi-hoist and thumb-hoist do.
func TargetOfProgram(name string) (target string, ok bool) {
	i := strings.LastIndex(name, "-")
	if i < 0 {
		return "", false
	}
	return toolchain.TargetOf(name[:i])
}

// machine takes what follows -m.
func (p *parser) machine(flag string) {
	if p.machineFlags = append(p.machineFlags, flag); strings.HasSuffix(flag, "long-calls") {
		p.config.Linking.LongCalls = flag == "long-calls"
	}
}
