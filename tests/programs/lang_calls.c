/* Structs by value, variable arguments and setjmp. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#define APART __attribute__((noinline))

struct tiny { char c[3]; };
struct mixed { float f; int i; double d; };
struct large { long long n[5]; char tail; };
union number { double d; long long n; };

APART static struct tiny rotate(struct tiny t) { return (struct tiny){ { t.c[1], t.c[2], t.c[0] } }; }
APART static struct mixed scale(int by, struct mixed m) { m.f *= by, m.i *= by, m.d *= by; return m; }
APART static union number negate(char pad, union number u) { u.d = pad - u.d; return u; }

APART static struct large reverse(struct large l)
{
	struct large r = l;
	for (int i = 0; i < 5; i++)
		r.n[i] = l.n[4 - i];
	l.tail = 0;
	return r;
}

static void print_list(const char *kinds, va_list list)
{
	for (; *kinds; kinds++)
		switch (*kinds) {
		case 'i': printf("%d ", va_arg(list, int)); break;
		case 'l': printf("%lld ", va_arg(list, long long)); break;
		case 'd': printf("%g ", va_arg(list, double)); break;
		case 's': printf("%s ", va_arg(list, char *)); break;
		case 't': printf("%.3s ", va_arg(list, struct tiny).c); break;
		case 'm': printf("%g ", va_arg(list, struct mixed).d); break;
		case 'L': printf("%lld ", va_arg(list, struct large).n[4]); break;
		}
	printf("\n");
}

static void print_twice(const char *kinds, ...)
{
	va_list list, copy;
	va_start(list, kinds);
	va_copy(copy, list);
	print_list(kinds, list);
	print_list(kinds, copy);
	va_end(copy);
	va_end(list);
}

static jmp_buf escape;

APART static int descend(int depth)
{
	if (depth % 4 == 0)
		longjmp(escape, depth);
	return descend(depth + 1) + 1;
}

int main(void)
{
	struct tiny t = { "abc" };
	struct mixed m = { 1.5f, 2, 3.25 }, other = { 0 };
	struct large l = { { 1, 2, 3, 4, 1LL << 40 }, 'z' };
	t = rotate(rotate(t));
	other = m = scale(2, m);
	l = reverse(l);
	printf("%.3s %c %g %d %g\n", t.c, rotate(t).c[2], other.f, (t.c[0] ? scale(3, m) : m).i, (l.tail++, m).d);
	printf("%lld %lld %c %g\n", l.n[0], reverse(l).n[0], l.tail, negate(1, (union number){ 4 }).d);
	print_twice("ildstmLi", (char)1, 1LL << 33, 2.5f, "s", t, m, l, (short)-1);
	print_twice("dddddddddliiiiimi", 1., 2., 3., 4., 5., 6., 7., 8., 9., 10LL, 11, 12, 13, 14, 15, m, 16);

	volatile int rounds = 0;
	int kept = m.i;
	switch (setjmp(escape)) {
	case 0: rounds++; descend(1); break;
	case 4: rounds++; descend(5); break;
	case 8: printf("%d %d\n", rounds, kept);
	}
	return 0;
}
