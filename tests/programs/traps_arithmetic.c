// Expressions that set the traps into which other compilers have fallen. Each
// comment names the public report that gave the idea.
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define OPAQUE __attribute__((noinline))
typedef unsigned long long wide;

// golang/go#42876: a logical operation leaves the overflow flag of the comparison before it.
OPAQUE int stale_overflow(int low, int high, int a, int b) {
	if (low >= high)
		return 0;
	return (a & b) < 0 ? 1 : (a ^ b) >= 0 ? 2 : 3;
}

OPAQUE int wrapped_sum(unsigned a, unsigned b) { return (int)(a + b) < 0 ? 1 : (int)(a - b) > 0 ? 2 : 3; }

// Rolled up like this, a constant is known only late in the pipeline.
static inline int late(int value) {
	int digits[3] = {0, value, 0}, sum = 0;
	for (int i = 0; i < 3; i++)
		sum += digits[i];
	return sum;
}

// golang/go#48476: the pieces of a 64-bit shift have counts outside the range of the instruction.
OPAQUE wide far_shifts(wide x) { return (x << late(3) << 6) ^ (x >> late(31) >> 2) ^ (wide)((long long)x >> late(32)); }

// golang/go#64715: on ARM, the encoding of a right shift by 0 means 32.
OPAQUE unsigned no_shift(unsigned short x, int y) { return (x >> late(0)) + (y >> late(0)) * 3u; }

// golang/go#48473: two equal shifts in a row do not cancel a subtraction.
OPAQUE unsigned shifted_twice(unsigned x) { return x - (x << late(7) << 7); }

// golang/go#19153: the upper half of a register is no part of a 32-bit dividend.
OPAQUE unsigned narrow_quotient(wide x) { return (unsigned)x / 7 + (unsigned short)x / 19 + (int)x % 11; }

// llvm/llvm-project#136646: this is fabs for every number, but a NaN keeps its sign.
OPAQUE double magnitude(double x) { return x <= 0 ? 0 - x : x; }
OPAQUE double nearly_magnitude(double x) { return x < 0 ? -x : x; }

// llvm/llvm-project#213029: "not different from k" does not mean "equal to k".
OPAQUE float substitute(float x, float y) { return x < 3 || x > 3 ? y : 3; }

// llvm/llvm-project#74297: adding a zero in place of nothing changes a signalling NaN, or the other zero.
OPAQUE void add_if(float *x, float y, int wanted) { *x = wanted ? *x + y : *x; }

static unsigned untouched(unsigned bits) {
	float x;
	memcpy(&x, &bits, sizeof x);
	add_if(&x, 1, 0);
	memcpy(&bits, &x, sizeof x);
	return bits;
}

int main(void) {
	volatile int least = INT_MIN + 5, greatest = INT_MAX, six = 6;
	volatile wide pattern = 0x89abcdef12345679;
	volatile double nan = -NAN, minus_zero = -0.0;
	printf("stale_overflow %d %d\n", stale_overflow(least, greatest, six, 9), stale_overflow(least, six, -six, -1));
	printf("wrapped_sum %d %d\n", wrapped_sum(greatest, six), wrapped_sum(least, greatest));
	wide shifted = far_shifts(pattern);
	printf("far_shifts %08x%08x\n", (unsigned)(shifted >> 32), (unsigned)shifted);
	printf("no_shift %u\n", no_shift(pattern, -six));
	printf("shifted_twice %u\n", shifted_twice(six));
	printf("narrow_quotient %u\n", narrow_quotient(pattern));
	printf("magnitude %d %d %d\n", !!signbit(magnitude(nan)), !!signbit(magnitude(minus_zero)), !!signbit(nearly_magnitude(minus_zero)));
	printf("substitute %d\n", (int)substitute(nan, six));
	printf("add_if %08x %08x\n", untouched(0x7fa00000 + six), untouched(0x80000000));
	return 0;
}
