// Where C leaves a choice or gcc goes beyond it, the result must be gcc's.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define SHOW(x) printf("%llx ", (unsigned long long)(x))
#define OPAQUE __attribute__((noinline))

struct { unsigned long long a : 40, b : 33; long long c : 40; unsigned small : 3; } wide = { 0xffffffffff, 1ULL << 32, -1, 7 };

static void wide_bit_fields(void)
{
	SHOW(wide.a + 1), SHOW(wide.a + 1ULL), SHOW(wide.a << 8), SHOW(~wide.b), SHOW(-wide.b), SHOW(wide.a == -1);
	SHOW(wide.c + wide.a), SHOW(wide.c * wide.b), SHOW(wide.small ? -1 : wide.b), SHOW(({ wide.small; }) - 8 < 0);
	puts("");
}

typedef struct halves Halves;
struct __attribute__((may_alias)) halves { short low, high; };

OPAQUE int overwrite(int *whole, Halves *halves)
{
	*whole = 1;
	halves->low = halves->high = 2;
	return *whole;
}

// It is the result that does not return.
OPAQUE void (__attribute__((noreturn)) *way_out(void))(int) { return exit; }

// The stack would not hold all these arrays at once.
static int leave_arrays(volatile int size)
{
	void *volatile again = &&top;
	int rounds = 0;
top:
	if (++rounds < 2000) {
		volatile char array[size];
		array[0] = 0;
		goto *again;
	}
	return rounds + ({ void *volatile to = &&past; int n = 1; goto *to; n = 2; past: n; ; });
}

extern int elsewhere;
int one, other;
static const struct point { int x, y; } corners[] = { { 1, 2 }, { 3, 4 } };
static struct point corner = corners[1];
static int copied[] = (int[]){ 5, 6, 7 };
static union number { int i; double d; } cast = (union number)2.5;
static struct { int tag; struct { int length; char text[]; } string; } nested = { 1, { 8, "flexible" } };
static int facts[] = { &elsewhere ? 1 : 2, &one == &other, (uintptr_t)&corner.y - (uintptr_t)&corner, abs(-3) };
static double roots[] = { sqrt(6.25), fabs(-1.5), __builtin_copysign(2, -0.0) };

int main(void)
{
	int word;
	wide_bit_fields();
	printf("%x %d\n", overwrite(&word, (Halves *)&word), leave_arrays(10000));
	printf("%d %d %g %s\n", corner.y, copied[2], cast.d, nested.string.text);
	printf("%d %d %d %d %g %g %g\n", facts[0], facts[1], facts[2], facts[3], roots[0], roots[1], roots[2]);
	printf("%d %d %d\n", __builtin_clrsb(wide.small), __builtin_clrsbll(wide.c), (char *)0 - 1 > (char *)5);
	void (*leave)(int) = way_out();
	puts("leaving");
	leave(0);
}
