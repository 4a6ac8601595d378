package middle

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// libraryHooks are the names, besides those that start with an underscore, that
// the C library or generated code may use and that a program may define.
const libraryHooks = `main memcpy memmove memset memcmp
	malloc calloc realloc free cfree memalign aligned_alloc posix_memalign valloc pvalloc malloc_usable_size
	abort exit atexit raise signal kill getpid sbrk brk open close read write lseek fstat stat isatty link unlink
	rename times time clock gettimeofday getentropy fork execve wait fcntl mkdir getenv
	putchar putc fputc puts fputs fwrite fflush getchar getc fgetc
	environ errno optarg opterr optind optopt stdin stdout stderr timezone daylight tzname signgam matherr
	program_invocation_name program_invocation_short_name argp_program_version argp_program_bug_address
	argp_program_version_hook argp_err_exit_status error_print_progname obstack_alloc_failed_handler
	hardware_init_hook software_init_hook`

// Internalize tells the optimizer that m is the whole program but for the C
// library, so that most of its definitions become private.
func Internalize(m *ir.Module) {
	hooks := strings.Fields(libraryHooks)
	for _, s := range m.Symbols {
		// What has a section of its own is found by its place, as a vector table is.
		if s.IsDefined() && !s.Used && s.Section == "" && !strings.HasPrefix(s.Name, "_") && !slices.Contains(hooks, s.Name) {
			s.Linkage, s.Common = ir.Internal, false
		}
	}
}
