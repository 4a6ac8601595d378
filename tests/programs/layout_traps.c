// Programs that would notice if their arrays were padded or regrouped carelessly,
// or if a loop crossed a call that it must not.
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#define OPAQUE __attribute__((noinline))
enum { ROWS = 70, COLUMNS = 128, COUNT = 1100 };
static volatile int zero;

// The order of these loops must stay, so only padding can help them.
#define STIR(a) \
	for (int x = 0; x < COLUMNS; x++) \
		for (int y = 0; y < ROWS; y++) a[y][x] = s = s * 69069 + a[y][x] + y

OPAQUE unsigned walks_across_rows(unsigned s) {
	static unsigned a[ROWS][COLUMNS] = {{1, 2}, {[COLUMNS - 1] = 3}, [ROWS - 1] = {4}};
	STIR(a);
	for (unsigned *p = &a[2][COLUMNS - 5] + zero; p < a[3] + 5; p++) s = s * 3 + *p;
	memset(a[5], 1, sizeof a[5]);
	return s + (&a[6][0])[zero - 1] + (&a[0][0])[s % (ROWS * COLUMNS)];
}

OPAQUE unsigned measures_rows(unsigned s) {
	static unsigned a[ROWS][COLUMNS];
	STIR(a);
	return s + (unsigned)((char *)a[3 + zero] - (char *)a[zero]);
}

OPAQUE unsigned clears_two_rows(unsigned s) {
	static unsigned a[ROWS][COLUMNS];
	STIR(a);
	memset(&a[1][COLUMNS - 2], 0, 16);
	return s + a[2][zero] + a[2][zero + 2];
}

// The subscript is far from 0, and only the constant brings it back.
OPAQUE unsigned offsets_far(unsigned s, int address) {
	enum { BASE = (1 << 26) - 2 };
	static unsigned a[ROWS][COLUMNS];
	STIR(a);
	return address < BASE ? 0 : s + ((unsigned *)a)[address - BASE];
}

OPAQUE unsigned keeps_addresses(unsigned s) {
	static struct { unsigned key; const char *name; unsigned rest[6]; } a[COUNT] = {{1, "first"}, [COUNT - 1] = {2, "last", {3}}};
	for (int round = 0; round < 9; round++)
		for (int i = 0; i < COUNT; i++) s = s * 31 + a[i].key++;
	return s + a[zero].name[1] + a[COUNT - 1 + zero].name[2] + a[COUNT - 1 + zero].rest[0];
}

OPAQUE unsigned chooses_an_array(unsigned s) {
	static unsigned a[4096], b[4096], c[4096], d[4096], e[4096] = {5};
	for (int i = 0; i < 4096; i++) {
		unsigned k = (s = s * 69069 + 1) >> 20;
		s += a[k]++ + (b[k] ^= s) + (c[k] += i) + (d[k] |= s) + e[k]--;
	}
	return (s & 1 ? c : d)[s >> 20] + a[zero] + b[zero + 1];
}

// Each call gives its stack back.
static inline __attribute__((always_inline)) int scratch(int n) {
	volatile char *p = __builtin_alloca(n);
	return p[n - 1] = 1;
}

// This has no external definition, so it must be inlined.
inline __attribute__((always_inline)) int twice(int x) { return 2 * x; }

OPAQUE int jumps(void) {
	static jmp_buf back;
	if (setjmp(back)) return twice(zero + 4);
	longjmp(back, twice(1));
}

int main(void) {
	printf("%08x %08x %08x\n", walks_across_rows(zero + 1), measures_rows(zero + 2), clears_two_rows(zero + 3));
	printf("%08x %08x %08x\n", offsets_far(zero + 4, zero + (1 << 26) + 1000), keeps_addresses(zero + 5), chooses_an_array(zero + 6));
	int calls = 0;
	while (calls < 5000) calls += scratch(zero + 4000);
	printf("%d %d\n", calls, jumps());
	return 0;
}
