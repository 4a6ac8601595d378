/* Corners where a plain translation of C goes wrong. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct pair { int a, b; };
struct big { char name[37]; long long n; };
struct bits { char before; int s : 5; unsigned u : 3; _Bool flag : 1; long long wide : 40; char after; };
struct __attribute__((packed)) tight { char c; int x; short a[3]; unsigned f : 27; struct pair p; };

static int calls, cell = 1;
static int *where(void) { calls++; return &cell; }
static int bump(void) { cell = 10; return 5; }
static struct pair shared = {1, 2};
static struct pair swapped(const struct pair *p) { struct pair r; r.a = p->b; r.b = p->a; return r; }
static struct big named(const char *s) { struct big b = {"", 7}; strcpy(b.name, s); return b; }
static int spoil(struct big b) { b.name[0] = '!'; return b.name[0] + (int)b.n; }
static int sum(struct pair p) { return p.a * 10 + p.b; }
static int old(c, f) signed char c; float f; { return c + (int)(f * 2); }

static int twice(int n, ...) {
	va_list first, second;
	va_start(first, n);
	va_copy(second, first);
	int total = sum(va_arg(first, struct pair));
	total += (int)va_arg(first, double);
	total += (int)(va_arg(first, long long) >> 32);
	total += va_arg(second, struct pair).b;
	va_end(first);
	va_end(second);
	return total + n;
}

static void updates(void) {
	*where() += 2;
	(*where())++;
	printf("%d %d", calls, cell);
	cell += bump();
	_Bool b = 1;
	unsigned char c = 255;
	signed char s = 127;
	int old_b = b++, old_c = c++, new_s = ++s;
	printf(" %d %d %d %d %d %d", cell, old_b, b, old_c, c, new_s);
	b--, b--;
	c += 200.9;
	s /= -2u;
	printf(" %d %d %d\n", b, c, s);
}

static void conversions(void) {
	volatile double d = 3e9, half = 0.5;
	volatile unsigned u = 4000000000u;
	volatile unsigned long long huge = 0xffffffffffffff00ull;
	volatile long long high = 1LL << 32;
	volatile signed char minus = -1;
	printf("%u %d %d %d %d", (unsigned)d, (_Bool)half, (_Bool)high, (double)u > 0, (float)huge > 1e19f);
	printf(" %d %d %d\n", (unsigned short)minus, (unsigned long long)minus == ~0ull, (int)((long long)(unsigned)minus >> 31));
}

static void bit_fields(int n) {
	struct bits x = {1, n, n, n, -n, 2};
	int assigned = x.s = 17, stepped = ++x.u, previous = x.flag--;
	x.wide <<= 30;
	printf("%d %d %d %d %d %d %d %d", x.before, assigned, stepped, previous, x.flag, (int)(x.wide >> 30), x.u - 1 < 0, x.after);
	struct tight t = {1, n, {2, 3, 4}, 0x7ffffff, {5, 6}};
	t.a[n & 1] += t.x;
	t.f++;
	printf(" %d %u %d\n", t.a[1], t.f, sum(t.p));
}

static void records(int yes) {
	shared = swapped(&shared);
	struct pair p, q, r = {3, 4};
	p = q = r;
	r = (struct pair){r.b, r.a};
	struct big b = named("big");
	int spoilt = spoil(b);
	printf("%d %d %d %d %s %c", sum(shared), sum(p) + sum(q), sum(yes ? r : p), spoilt, b.name, named("xyz").name[yes]);
	for (int i = 0; i < 3; i++) {
		int *fresh = (int[3]){i};
		int table[12] = {1, 2, 3, 4, i, 6, 7, 8, 9, 10};
		printf(" %d", fresh[0] + fresh[2] + table[4] + table[9] + table[11]);
		fresh[2] = table[11] = table[9] = 99;
	}
	printf(" %d %d\n", old(0x181, 1.5), twice(1, r, 2.5, 5LL << 32));
}

static int jumps(int n) {
	int total = 0;
	switch (n % 3) {
		do {
		case 0: total += 100;
		case 2: total += 10;
			if (0) { case 1: total += 1000; }
			total++;
		} while ((n -= 3) > 0);
	}
	goto inside;
	while (n < 3) {
		total *= 2;
		for (; 0;) { inside: total += 3; continue; }
		n++;
	}
	return total;
}

int main(void) {
	updates();
	conversions();
	bit_fields(7);
	records(1);
	printf("%d %d %d\n", jumps(3), jumps(4), jumps(5));
	return 0;
}
