/* A NaN that the program writes is quiet on its machine, and its sign can be changed like any other. */
#include <fenv.h>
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

static volatile double large = 3e9, larger = 1e19;
static volatile unsigned long sink;

/* A program may have asked for a trap on "invalid", so nothing that is valid may raise it. */
static APART int raises_invalid(void) {
#ifdef FE_INVALID
	feclearexcept(FE_INVALID);
	sink = (unsigned)large;
	sink = (unsigned long)(sizeof(long) == 8 ? larger : large);
	sink = isless(stored, large) + isgreaterequal(stored, large) + isfinite(stored);
	return fetestexcept(FE_INVALID);
#else
	return 0;
#endif
}

int main(void) {
	printf("%d %d %d %d %d\n", is_quiet(NAN), is_quiet(stored), is_quiet(folded), is_quiet_float(NAN), is_quiet_float(stored_float));
	printf("%d %d %d\n", !!signbit(negated(stored)), !!signbit(stored_float), !!signbit(magnitude(stored_float)));
	printf("%g %g %d\n", negated(2.5), magnitude(-1.5f), raises_invalid());
	return 0;
}
