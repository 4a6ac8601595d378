package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	standardHeaders = `assert ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg
		stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath time wchar wctype`
	// newlib lacks the first two, which are standard, and some of the rest, which are from POSIX.
	glibcHeaders = `threads uchar arpa/inet dirent dlfcn fcntl getopt glob netdb poll pthread regex sched semaphore
		strings sys/ioctl sys/mman sys/select sys/socket sys/stat sys/time sys/types sys/wait termios unistd`
)

// TestHeaders compiles the C library's headers, which must draw no warning.
func TestHeaders(t *testing.T) {
	t.Parallel()
	for target, headers := range map[string]string{
		"arm7": standardHeaders, "thumb": standardHeaders,
		"mips": glibcHeaders + " " + standardHeaders, "mipsel": glibcHeaders + " " + standardHeaders,
		"i386": glibcHeaders + " " + standardHeaders, "x86_64": glibcHeaders + " " + standardHeaders,
	} {
		t.Run(target, func(t *testing.T) {
			var text []byte
			for name := range strings.FieldsSeq(headers) {
				text = fmt.Appendf(text, "#include <%s.h>\n", name)
			}
			path := filepath.Join(t.TempDir(), "headers.c")
			if err := os.WriteFile(path, text, 0o600); err != nil {
				t.Fatal(err)
			}
			for _, flags := range []string{"-std=gnu17", "-std=c89", "-std=c99 -O2", "-std=c23", "-D_GNU_SOURCE -O2"} {
				args := []string{"--target=" + target, "-Wall", "-Wextra", "-Werror", "-S", "-o", "-", path}
				run(t, hoist, append(args, strings.Fields(flags)...)...)
			}
		})
	}
}
