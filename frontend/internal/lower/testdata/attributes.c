// ir: nobuiltin
__attribute__((optimize("no-tree-loop-distribute-patterns"))) void part_of_memset(void);

#pragma GCC push_options
#pragma GCC target("thumb")
// ir: func @by_pragma() thumb
void by_pragma(void) {}
// ir: func @by_attribute() arm
__attribute__((target("arm"))) void by_attribute(void) {}
#pragma GCC optimize("-O0")
// ir: func @wait(ptr %) noinline
// ir: load i32 % volatile
void wait(int *ready) { while (!*ready) {} }
#pragma GCC pop_options
// ir: func @after_pop()
// not: thumb
// not: noinline
void after_pop(void) {}

// ir: func @delay() noinline
// ir: store i32 $0, 0 volatile
__attribute__((optimize(0))) void delay(void) { for (int i = 0; i < 1000; i++) {} }

// An attribute may promise less than the type does.
// ir: func @unaligned(
// ir: load i32 @odd align=1
extern int odd __attribute__((aligned(1)));
int unaligned(void) { return odd; }

// The linker may prefer a definition that has only the alignment of the type.
// ir: func @shared(
// ir: @halves n=8 align=2
__attribute__((common)) struct four { unsigned short h[4]; } halves;
void shared(void) { struct four copy = halves; }

// ir: func @counted(
// ir: load i32 @count_of_calls
int counted(void) { static int n __asm__("count_of_calls"); return n++; }

// ir: func @device(
// ir: store i32 67108868:ptr, 1 volatile
struct __attribute__((packed)) registers { int status, control; };
void device(void) { ((volatile struct registers *)0x4000000)->control = 1; }

// ir: func @punned(
// not: store i32 %, 0 tag
enum __attribute__((may_alias)) any { NONE };
void punned(enum any *p) { *p = NONE; }

// ir: func @aligned(
// ir: call @device(
void *aligned(void *p) { return __builtin_assume_aligned(p, 8, (device(), 0)); }

// ir: func @first = @last
void first(void) __attribute__((alias("second"))), second(void) __attribute__((alias("last")));
void last(void) {}
