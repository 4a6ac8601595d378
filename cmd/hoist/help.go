package main

const mainHelp = `hoist is an optimizing C compiler for ARM7TDMI, MIPS32 and x86.

usage: hoist [flags] FILE...                  compile and link .c, .s, .S, .o and .a files
       hoist run [flags] FILE... [-- ARG...]  build and run, natively or under QEMU
       hoist compare [flags] FILE...          run at each -O level, and show what each costs
       hoist explain [flags] FILE.c           show what each pass did to the program, and why
       hoist opt --passes=A,B FILE.ir         run passes on textual IR
       hoist passes | targets | doctor        list the passes, the targets, or the missing tools

  --target=NAME           the machine to compile for (default x86_64); -marm, -mthumb
  -O0 -O1 -O2 -O3 -Os     how hard to optimize (default -O0)
  -o FILE                 the output; - is the standard output
  -E, --emit-ir, -S, -c   stop at preprocessed C, IR, assembly or an object file
  -std=NAME, -Wall, -Wextra, -WNAME, -Wno-NAME, -Werror, -w, -fdiagnostics-color
  -I DIR, -D NAME[=VALUE], -l LIBRARY, -MMD, -fPIC, -shared, -T SCRIPT: as in gcc (man hoist)
  --toolchain=DIR         where binutils and the C library are, if not on the PATH
  -fprofile-generate[=DIR], -fprofile-use[=DIR]   count a run; optimize by the counts
  -flto, -fbounds-check, -fwrapv, -fno-strict-aliasing, -fno-builtin, -ffreestanding
  -fPASS, -fno-PASS       turn one pass on or off
  -Rpass[=REGEX]          say what the matching passes did; -Rpass-missed, what they could not
  --print-after=PASS, --verify, --bisect-limit=N   find a pass that goes wrong

hoist COMMAND --help describes a command.
`

const runHelp = `usage: hoist run [flags] FILE... [-- ARG...]

Builds a program and runs it, natively or under QEMU. The program gets the
arguments after -- and hoist's standard input, output and error. hoist exits
with its status. The flags are those of hoist --help.
`

const compareHelp = `usage: hoist compare [flags] FILE... [-- ARG...]

Builds a program at several levels, runs each build under QEMU, and shows its
instructions, modelled cycles and code size. The status is 1 unless all builds
give the same output and exit status. Each file that defines main is a program.

  --levels=LIST    the levels to build at (default 0,1,2,3,s)
  --target=LIST    the machines to build for
  --peer=LIST      also build with gcc, clang or both, at the same levels
  --pgo            also build at each level with the profile of a training run
  --functions      show each function's cycles, code and frame; on ARM7, its better state
  --ablate         show what each pass gains or costs, at the level of -O (default -O2)
  --html=FILE      also write a page with plots, the code and the passes
  --json           write JSON in place of the tables; --markdown, Markdown
  --baseline=FILE  fail if a build is slower than in this earlier JSON
  --threshold=N    the percentage by which it may be slower (default 1)
  --stdin=FILE     the program's standard input; - is hoist's own
  --timeout=TIME   the limit for each run, such as 30, 500ms or 2m (default 1m)

The other flags are those of hoist --help.
`

const explainHelp = `usage: hoist explain [flags] FILE.c...

Prints the source with what each pass did at each line, the chances that it
missed and what you could change, and the counts before and after.

  -OLEVEL          the level to explain (default -O2)
  --function=NAME  show only one function
  --html=FILE      write a page in place of the text; a program with main is run for it

With --html, the flags --levels, --peer, --ablate=false, --stdin and --timeout,
and arguments after --, work as in hoist compare. The other flags are those of
hoist --help.
`

const optHelp = `usage: hoist opt --passes=A,B [flags] FILE.ir

Runs the named passes, in order, on textual IR, and prints the result.
hoist --emit-ir makes such a file from C.

  --passes=LIST   the passes to run; hoist passes lists them
  -o FILE         the output (default: the standard output)
  -OLEVEL         the level whose budgets apply (default -O2)
  --target=NAME   the machine whose costs apply (default: the one that the file names)

-Rpass, -Rpass-missed, --print-after, --verify and --bisect-limit work as in hoist --help.
`

const passesHelp = `usage: hoist passes

Lists the passes, and the levels at which each runs.
`

const targetsHelp = `usage: hoist targets

Lists the names that --target takes.
`

const doctorHelp = `usage: hoist doctor [--target=LIST] [--toolchain=DIR] [--sysroot=DIR]

Names each tool or library that is missing to link and run programs, and the
command that installs them. The status is 1 if any is missing.
`
