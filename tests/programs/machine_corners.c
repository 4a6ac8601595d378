/* Operations that instruction selection treats specially, at the values where a shortcut would show. */
#include <stdio.h>
#include <string.h>

#define KEEP __attribute__((noinline))
#define COUNT(a) (int)(sizeof(a) / sizeof *(a))
typedef unsigned long long u64;

static u64 hash;
static KEEP void mix(u64 x) { hash = (hash ^ x) * 0x100000001b3ull; hash ^= hash >> 29; }
static KEEP void report(const char *what) { printf("%s %016llx\n", what, hash); hash = 0; }
static u64 bits(double d) { u64 u; memcpy(&u, &d, 8); return d != d ? 1 : u; }

static volatile double zero;
static volatile u64 wide[] = {0, 1, 2, 127, 128, 255, 0x7fff, 0x8000, 0xffffff, 0x1000001, 0x7fffffff, 0x80000000, 0x80000081,
	0xffffffff, 0x100000000, 0x20000000000001, 0x7fffffffffffffff, 0x8000000000000000, 0x8000008000000001,
	0x8000000000000401, 0xffffffff00000000, 0xffffffff80000000, 0xffffffffffffff80, 0xffffffffffffffff};

#define RELATIONS(F) F(==) F(!=) F(<) F(<=) F(>) F(>=)
#define EACH_WAY(op) mix(a op b); if (a op b) mix(3); mix(a op b ? p : q); mix(!(a op b) ? p : q);

static KEEP void doubles(double a, double b, int p, int q) {
	RELATIONS(EACH_WAY)
	mix(bits(a < b ? a : b)); mix(bits(a > b ? a : b)); mix(bits(a < b ? b : a)); mix(bits(a <= b ? a : b));
	mix(bits(-a)); mix(bits(__builtin_fabs(a))); mix(bits(a * 2.5 - b)); mix(bits((float)a));
}
static KEEP void floats(float a, float b, u64 p, u64 q) { RELATIONS(EACH_WAY) mix(bits(a > b ? a : b)); mix(bits(-a)); }
static KEEP void signeds(long long a, long long b, int p, int q) { RELATIONS(EACH_WAY) }
static KEEP void unsigneds(u64 a, u64 b, u64 p, u64 q) { RELATIONS(EACH_WAY) mix(a + b); mix(a - b); mix(a * b); }

static KEEP void conversions(u64 x) {
	unsigned low = x;
	mix(bits(x)); mix(bits((float)x)); mix(bits((long long)x)); mix(bits((float)(long long)x));
	mix(bits(low)); mix(bits((float)low)); mix(bits((int)low));
	mix((u64)((double)x * 0.75)); mix((u64)((float)x * 0.75f));
	mix((unsigned)((double)low * 0.75)); mix((unsigned)((float)low * 0.75f));
	mix(low); mix((int)low); mix((short)low); mix((signed char)low); mix(x & 0xffffffff); mix(x & 0x80000001);
}

/* The flags of a subtraction that overflows are not those of its result. */
static KEEP void results(unsigned a, unsigned b) {
	int d = a - b, s = a + b, m = a & b, n = -a, h = a << 1;
	if (d < 0) mix(d);
	if (s > 0) mix(s);
	if (m <= 0) mix(m);
	if (n >= 0) mix(n);
	if (h == 0) mix(5);
	if (a >> (b & 31) & 1) mix(7);
	if (!(a & 1u << (b & 31))) mix(9);
	mix(a << (b & 31) | a >> (-b & 31));
	if (b) { mix(a / b); mix(a % b); }
	if (b && (int)b != -1) { mix((int)a % (int)b); mix((int)a / (int)b); }
}

struct narrow { signed char s8; unsigned char u8; short s16; unsigned short u16; int i32; u64 u64; };
#define AGAINST(m) if (p->m < 0) mix(1); if (p->m > 127) mix(2); if (p->m == 255) mix(3); if (p->m >= -128) mix(4); \
	if (p->m & 0x80) mix(5); if ((p->m & 0x41) > 0) mix(6); if (p->m & 0x8000) mix(7); if (p->m < 0x8000u) mix(8);
static KEEP void in_memory(struct narrow *p, u64 x) {
	p->s8 = x; p->u8 = x; p->s16 = x; p->u16 = x; p->i32 = x; p->u64 = x;
	mix(0);
	AGAINST(s8) AGAINST(u8) AGAINST(s16) AGAINST(u16) AGAINST(i32) AGAINST(u64)
	p->u8 += 200; p->s8 ^= x >> 4; p->u16 -= x >> 3; p->s16 |= 0x8001; p->i32 &= 0x8000ffff; p->u64 += 0x80000000;
	mix(0);
	mix(p->s8); mix(p->u8); mix(p->s16); mix(p->u16); mix(p->i32); mix(p->u64);
}

static unsigned char from[300], to[300];
static KEEP void summarize(void) { for (int i = 0; i < COUNT(to); i++) mix(to[i]); }
#define BLOCK(n) memcpy(to + 1, from + n % 7, n); summarize(); memset(to + 2, n % 2 ? 0xa5 : 0, n); summarize();

int main(void) {
	double specials[] = {zero, -zero, 1.5, -2.25, 1 / zero, -1 / zero, zero / zero};
	for (int i = 0; i < COUNT(specials); i++)
		for (int j = 0; j < COUNT(specials); j++) {
			doubles(specials[i], specials[j], i, 100 + j);
			floats(specials[i], specials[j], wide[16 + i], wide[j]);
		}
	report("floats");
	for (int i = 0; i < COUNT(wide); i++)
		for (int j = 0; j < COUNT(wide); j++) {
			signeds(wide[i], wide[j], i, 100 + j);
			unsigneds(wide[i], wide[j], wide[j] + 1, wide[i] - 1);
			results(wide[i], wide[j]);
		}
	report("integers");
	struct narrow n;
	for (int i = 0; i < COUNT(wide); i++) conversions(wide[i]);
	report("conversions");
	for (int i = 0; i < COUNT(wide); i++) in_memory(&n, wide[i]);
	report("memory");
	for (int i = 0; i < COUNT(from); i++) from[i] = i * 7 + 1;
	BLOCK(15) BLOCK(16) BLOCK(17) BLOCK(20) BLOCK(21) BLOCK(24) BLOCK(25) BLOCK(47) BLOCK(256) BLOCK(257)
	report("blocks");
	return 0;
}
