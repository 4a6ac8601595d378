/* A NaN that the program writes is quiet on its machine, and its sign can be changed like any other. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline))

#ifdef __mips__
#define QUIET 0
#else
#define QUIET 1
#endif

static APART int is_quiet(double x) { unsigned long long u; memcpy(&u, &x, 8); return x != x && (u >> 51 & 1) == QUIET; }
static APART int is_quiet_float(float x) { unsigned u; memcpy(&u, &x, 4); return x != x && (u >> 22 & 1) == QUIET; }
static APART double negated(double x) { return -x; }
static APART float magnitude(float x) { return fabsf(x); }

static volatile double stored = NAN, folded = -(INFINITY - INFINITY);
static volatile float stored_float = -NAN;

int main(void) {
	printf("%d %d %d %d %d\n", is_quiet(NAN), is_quiet(stored), is_quiet(folded), is_quiet_float(NAN), is_quiet_float(stored_float));
	printf("%d %d %d\n", !!signbit(negated(stored)), !!signbit(stored_float), !!signbit(magnitude(stored_float)));
	printf("%g %g\n", negated(2.5), magnitude(-1.5f));
	return 0;
}
