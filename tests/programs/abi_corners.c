/* Calls that the ABIs treat specially, and that the passes after legalization must leave whole. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#define APART __attribute__((noinline))
static volatile int one = 1;

/* The empty statement keeps the compiler from trusting the type's alignment. */
static int is_aligned(const void *p, uintptr_t n) { __asm__("" : "+r"(p)); return (uintptr_t)p % n == 0; }

/* On x86-64 this lies on the stack at its own alignment, where va_arg looks for it. */
struct line { _Alignas(64) int n[3]; };
APART int unnamed(int count, ...) {
	va_list ap;
	va_start(ap, count);
	int sum = 0;
	while (count--) {
		struct line l = va_arg(ap, struct line);
		sum = sum * 100 + l.n[2] * 10 + is_aligned(&l, 64);
	}
	va_end(ap);
	return sum;
}
APART int pass_lines(void) { struct line a = {{1, 2, 3}}, b = {{4, 5, 6}}; return unnamed(2, a, b); }
APART int at_depth(int n) { char *volatile room = __builtin_alloca(16 * n); return room ? pass_lines() : 0; }

/* These calls have no effect, but their results and arguments travel in memory or on the x87's stack. */
struct large { int n[40]; };
struct pair { int low, high; };
APART __attribute__((const)) long double third(int n) { return n / 3.0L; }
APART __attribute__((const)) double half(int n) { return n / 2.0; }
APART __attribute__((const)) int last(struct large l) { return l.n[39]; }
APART __attribute__((const)) struct pair around(int n) { return (struct pair){n - 1, n + 1}; }

static APART void without_effects(int n) {
	struct large l = {{0}};
	long double thirds = third(n * 3) + third(n * 3);
	double halves = 0;
	int sum = 0;
	for (int i = 0; i < 10 * n; i++) {
		l.n[39] = i;
		sum += last(l) + around(n).high;
		thirds += third(6);
		halves += half(i);
		third(i), half(i);
	}
	l.n[39] = 5;
	int before = last(l);
	l.n[39] = 7;
	printf("%d %d %d %d %d\n", (int)thirds, (int)halves, sum, before, last(l));
}

/* A call without a prototype puts floats where a function with one expects them. */
APART double scaled(double x, double y, int n) { return (x - y) * n; }
static double (*volatile unprototyped)() = scaled;

/* The stack pointer, which is the address of the first slot, cannot be scaled. */
APART uintptr_t shifted(void) { char first[8]; return (uintptr_t)first << 2; }

int main(void) {
	for (int n = 1; n <= 4; n++) printf("%d ", at_depth(n));
	without_effects(one);
	printf("%d %d\n", (int)unprototyped(7.5, 2.5, 3), (int)(shifted() & 3));
	return 0;
}
