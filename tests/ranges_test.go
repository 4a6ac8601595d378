package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/backend"
)

// repeated joins n copies of a format, in which %[1]d is the copy's number and %[2]s a large constant of its own.
func repeated(n int, separator, format string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format+"%.0[2]s", i, constantFor(i))
	}
	return strings.Join(parts, separator)
}

func constantFor(i int) string { return fmt.Sprintf("%#xu", uint32(i+1)*2654435761) }

const rangesPrelude = `#include <stdio.h>
#include <stdarg.h>
#define APART __attribute__((noinline))
static volatile unsigned sink = 1;
`

// beyondRanges are programs that outgrow the reach of some branch, pool or offset on some target.
func beyondRanges() map[string]string {
	return map[string]string{
		"long loop": `APART unsigned leaf(unsigned n) {
	for (unsigned i = 0; i < n; i++) {
		if (i & 1) continue;
		` + repeated(6000, "\n", "sink = sink * 3 + %[2]s;") + `
	}
	return sink;
}
int main(void) { printf("%u ", leaf(0)); printf("%u\n", leaf(5)); }`,

		"large switch": `APART unsigned pick(unsigned k) {
	switch (k) {
	` + repeated(1200, "\n", "case %[1]d: sink += %[2]s; if (sink & 4) break; return sink ^ %[1]d;") + `
	default: return 7;
	}
	return sink;
}
int main(void) { unsigned h = 0; for (unsigned k = 0; k < 1210; k++) h = h * 31 + pick(k); printf("%u\n", h); }`,

		"large frame": `struct big { int a[70000]; };
APART int far(struct big b, int last) { return b.a[0] + b.a[69999] + last; }
APART unsigned frame(int a, int b, int c, int d, int e, long long f, double g) {
	volatile signed char c1[300001]; volatile short s[150001]; volatile long long w[20000]; volatile double x[2000];
	struct big copy;
	for (int i = 0; i < 70000; i++) copy.a[i] = i + a;
	c1[0] = a; c1[300000] = -b; s[0] = c; s[150000] = -d; w[19999] = f; w[0] = e; x[1999] = g; x[0] = 1;
	return far(copy, e) + c1[0] + c1[300000] + s[0] + s[150000] + (w[19999] >> 32) + w[0] + (int)(x[1999] + x[0]);
}
int main(void) { printf("%u\n", frame(sink, 2, 3, 4, 5, 6LL << 32, 7.5)); }`,

		"many arguments": `APART unsigned wide(` + repeated(400, ", ", "unsigned a%[1]d, signed char b%[1]d") + `) {
	return ` + repeated(400, " + ", "(a%[1]d ^ %[1]d) * b%[1]d") + `;
}
APART double total(int n, ...) { va_list ap; va_start(ap, n); double t = 0; while (n--) t += va_arg(ap, double); va_end(ap); return t; }
unsigned (*volatile through)(` + repeated(400, ", ", "unsigned a%[1]d, signed char b%[1]d") + `) = wide;
int main(void) {
	printf("%u ", through(` + repeated(400, ", ", "sink + %[2]s, (signed char)%[1]d") + `));
	printf("%d\n", (int)total(300, ` + repeated(300, ", ", "%[1]d.5") + `));
}`,

		"many live values": `APART void touch(void) { sink += 3; }
int main(void) {
	` + repeated(400, "\n", "unsigned v%[1]d = sink * %[2]s;") + `
	for (int i = 0; i < 3; i++) {
		touch();
		` + repeated(400, "\n", "v%[1]d = (v%[1]d >> 1) + sink;") + `
	}
	printf("%u\n", ` + repeated(400, " ^ ", "v%[1]d") + `);
}`,
	}
}

func TestBeyondRanges(t *testing.T) {
	for name, text := range beyondRanges() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "main.c")
			if err := os.WriteFile(path, []byte(rangesPrelude+text), 0o666); err != nil {
				t.Fatal(err)
			}
			want := outputWithGCC(t, path)
			for _, target := range backend.Targets() {
				check(t, target, "O0", want, path)
				check(t, target, "O2", want, path)
				if target.Name == "mips" { // where position-independent code has no long jump
					check(t, target, "O1", want, "-fPIE", "-pie", path)
				}
			}
		})
	}
}
