/* Scopes, linkage, inline functions, old-style definitions and attributes. */
#include <stdio.h>

typedef int T;
int tentative, tentative, sized[];
int tentative = 3, sized[4];
static int hidden = 5;
extern int hidden;
struct node { int outer; };
enum { ONE = 1, TWO, BIG = 0x7fffffff };

inline int twice(int n) { return 2 * n; }
extern int twice(int);
extern inline __attribute__((gnu_inline)) int replaced(void) { return 1; }
int replaced(void) { return 1; }
static inline int never_compiled(int n) { int variable[n]; __asm__("nop"); return sizeof variable; }

static double old(c, f, n) char c; float f; { return c + f + n; }
static int prototyped(short, int);
static int prototyped(s, n) short s; { return s * n; }

int renamed(int) __asm__("real_name");
int real_name(int n) { return n + 100; }
int synonym(int) __attribute__((alias("real_name")));
extern int absent(void) __attribute__((weak));
extern void undefined(void);

static int started;
__attribute__((constructor(200))) static void second(void) { started = started * 10 + 2; }
__attribute__((constructor(101))) static void first(void) { started = started * 10 + 1; }

typedef union { int *whole; const short *half; } either __attribute__((transparent_union));
static int first_half(either e) { return *e.half; }
typedef unsigned __attribute__((mode(HI))) half_word;
static _Alignas(64) char aligned;

static int counter(void) { static int n; { static int n = 10; n++; } return ++n; }
static int (*choose(int T))(int) { return T ? twice : renamed; }

int main(void)
{
	int tentative = 8;
	{
		extern int tentative;
		struct node;
		struct link { struct node *to; } link;
		struct node { int inner; } node = { TWO };
		T T = sizeof(T);
		enum { ONE = ONE + 10 };
		link.to = &node;
		printf("%d %d %d %d\n", tentative, link.to->inner, T, ONE);
	}
	for (T hidden = 0; hidden < 1; hidden++) {
		T hidden = 9;
		printf("%d\n", hidden);
	}
	counter();
	printf("%d %d %d %d\n", tentative, hidden, (int)sizeof sized, counter());
	printf("%d %d %d %s\n", choose(1)(4), (**choose(0))(4), replaced(), __func__);
	printf("%g %d %d\n", old(0x101, 0.5f, 2), prototyped(4, 2.5), synonym(1));
	if (sizeof(T) == 1)
		undefined();
	short half = -4;
	printf("%d %d %d\n", absent ? absent() : -1, started, first_half(&half));
	printf("%d %d\n", (half_word)-1, (int)((unsigned long)&aligned % 64));
	return 0;
}
