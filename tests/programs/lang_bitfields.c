/* Bit-fields and packed members: values, promotions, and neighbours left intact. */
#include <stdio.h>

enum level { LOW, HIGH = 3 };
struct flags {
	char before;
	unsigned a : 3;
	int b : 5;
	_Bool c : 1;
	enum level d : 2;
	unsigned : 0;
	unsigned full : 32;
	long long wide : 40;
	unsigned long long narrow : 9;
	char after;
};
struct __attribute__((packed)) tight { char tag; int value; unsigned low : 7, high : 30; long long big; short list[2]; };
#pragma pack(push, 2)
struct paired { char tag; int value; double real; };
#pragma pack(pop)

static struct flags preset = { 'x', 9, -3, 4, HIGH, 0x80000000u, -0x123456789, 300, 'y' };
static struct tight packed[2] = { [1] = { 1, -2, 100, 0x2aaaaaaa, 0x1122334455667788, { 5, 6 } } };

static void show(const struct flags *f)
{
	printf("%c %d %d %d %d %u %lld %d %c\n", f->before, f->a, f->b, f->c, f->d, f->full, (long long)f->wide,
	       (int)f->narrow, f->after);
}

static void show_tight(const struct tight *t)
{
	printf("%d %d %d %x %llx %d\n", t->tag, t->value, t->low, t->high, t->big, t->list[1]);
}

int main(void)
{
	volatile int nine = 9;
	struct flags f = { 'p', nine, -nine, nine, .wide = nine, .after = 'q' };
	show(&preset);
	show(&f);
	printf("%d %d %d\n", f.a - 2 < 0, (unsigned)f.a - 2 < 1, f.full - 1 > 0);
	printf("%d\n", f.a = nine + 6);
	printf("%d\n", f.b = nine * 2);
	printf("%d\n", (f.a = 1) - 2 < 0);
	printf("%d\n", f.a -= 2);
	printf("%d\n", f.a++);
	printf("%d\n", --f.a);
	printf("%d\n", f.a /= -1);
	f.c--;
	f.d = HIGH;
	f.wide = 0x7fffffffff;
	f.narrow = -nine;
	f.full = ~f.a;
	show(&f);

	show_tight(&packed[1]);
	packed[0] = packed[1];
	packed[0].value *= nine;
	packed[0].high += 0x20000000;
	packed[0].low = ~0;
	packed[0].big >>= nine;
	packed[0].list[1]++;
	show_tight(&packed[0]);
	show_tight(&packed[1]);

	struct paired pair[2] = { { 1, 2, 3.5 }, { 4, nine, 6.5 } };
	pair[1].real *= pair[0].value;
	printf("%d %d %d %g\n", (int)sizeof(struct tight), (int)sizeof pair, pair[1].value, pair[1].real);
	return 0;
}
