/* Promotions, conversions and floating point. Each case is both folded and computed at run time. */
#include <math.h>
#include <stdio.h>

#define TYPE(x) _Generic((x), int: "int", unsigned: "unsigned", long long: "llong", unsigned long long: "ullong", \
	float: "float", double: "double", const char *: "cstring", default: "other")
#define BOTH(format, as, A, a, B, b, expr) do {                   \
	volatile A x = a; volatile B y = b;                           \
	printf("%s " format " " format "\n", TYPE(expr(x, y)), (as)expr(x, y), (as)expr((A)(a), (B)(b))); \
} while (0)
#define INT(...) BOTH("%lld", long long, __VA_ARGS__)
#define REAL(...) BOTH("%.10g", double, __VA_ARGS__)

#define ADD(x, y) (x + y)
#define DIV(x, y) (x / y)
#define REM(x, y) (x % y)
#define SHR(x, y) (x >> y)
#define LESS(x, y) (x < y)
#define PICK(x, y) (x ? x : y)
#define FLIP(x, y) (~x - -y)
#define CONVERT(x, y) ((__typeof__(y))x)

typedef signed char schar;
typedef unsigned char uchar;
typedef unsigned short ushort;
typedef long long llong;
typedef unsigned long long ullong;

static void classify(double d)
{
	float f = d;
	printf("%d%d%d%d%d %d%d %d%d%d\n", !!isnan(d), !!isinf(d), !!isfinite(d), !!isnormal(d), !!signbit(d),
	       fpclassify(f) == FP_SUBNORMAL, fpclassify(d) == FP_ZERO, isless(d, 1), isunordered(f, d), islessgreater(d, 0));
}

/* Hashes the outcomes of checked arithmetic on values around the limits of some types. */
#define CHECKED(A, B, R) do {                                              \
	unsigned hash = 0;                                                     \
	R r;                                                                   \
	for (int i = 0; i < 121; i++) {                                        \
		A a = edges[i / 11];                                               \
		B b = edges[i % 11];                                               \
		hash = hash * 31 + __builtin_add_overflow(a, b, &r), hash += r;    \
		hash = hash * 31 + __builtin_sub_overflow(a, b, &r), hash += r;    \
		hash = hash * 31 + __builtin_mul_overflow(a, b, &r), hash += r;    \
	}                                                                      \
	printf("%x\n", hash);                                                  \
} while (0)

static const ullong edges[] = { 0, 1, 2, -1, -2, 0x7fffffff, 0x80000000, 0xffffffff, 1ULL << 32, -1ULL >> 1, 1ULL << 63 };

int main(void)
{
	INT(uchar, 200, uchar, 100, ADD);
	INT(schar, -1, unsigned, 0, ADD);
	INT(int, -1, unsigned, 1, LESS);
	INT(llong, -1, unsigned, 1, LESS);
	INT(short, -7, ushort, 2, DIV);
	INT(int, -7, unsigned, 2, DIV);
	INT(llong, -7, int, 4, REM);
	INT(ullong, -1, int, 10, REM);
	INT(int, -16, ullong, 2, SHR);
	INT(unsigned, -16, schar, 2, SHR);
	INT(int, -1, unsigned, 0, PICK);
	INT(ushort, 1, uchar, 1, FLIP);
	INT(int, 256, _Bool, 0, CONVERT);
	INT(double, 0.25, _Bool, 0, CONVERT);
	INT(int, 0x1ff80, schar, 0, CONVERT);
	INT(double, -3.9, int, 0, CONVERT);
	INT(double, 4e9, unsigned, 0, CONVERT);
	INT(float, 1e19, ullong, 0, CONVERT);
	INT(int, 16777217, float, 16777216, LESS);
	REAL(ullong, -1, double, 0, CONVERT);
	REAL(llong, 0x1000001000000001, float, 0, CONVERT);
	REAL(unsigned, -1, float, 0, CONVERT);
	REAL(float, 1, int, 3, DIV);
	REAL(float, 0.1, double, 0x1.8p1, ADD);

	printf("%s %s %s %s %s %s\n", TYPE('a'), TYPE(0x80000000), TYPE(1u << 1LL), TYPE(1 ? 1 : 1.f), TYPE(+(_Bool)1), TYPE(__func__));
	printf("%d %d %d %d\n", -2147483648 < 0, 0777, '\101' + '\x7f', (int)sizeof "a\0b\u00e9");

	uchar small = 250;
	_Bool flag = 0;
	int whole = 7;
	small += 10;
	small >>= 1;
	flag--;
	flag += 2;
	whole *= 1.5;
	whole /= -2u;
	printf("%d %d %d\n", small, flag, whole);

	double samples[] = { 0.0, -0.0, 1e-40, 5e-324, -2.5, INFINITY, -HUGE_VAL, NAN };
	for (int i = 0; i < 8; i++)
		classify(samples[i]);
	for (volatile unsigned n = 0x00f01000; n; n <<= 8)
		printf("%d %d %d %d %d %x %llx\n", __builtin_clz(n), __builtin_ctzll((ullong)n << 9), __builtin_popcount(n),
		       __builtin_parity(n), __builtin_ffs(n), (unsigned)__builtin_bswap32(n), (ullong)__builtin_bswap64(n));
	CHECKED(int, int, int);
	CHECKED(unsigned, unsigned, llong);
	CHECKED(llong, llong, llong);
	CHECKED(ullong, int, ullong);
	CHECKED(llong, ullong, schar);
	return 0;
}
