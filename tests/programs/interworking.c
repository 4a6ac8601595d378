/* Calls between ARM and Thumb code, in every direction and by every route. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __arm__
#define ARM __attribute__((target("arm"), noinline))
#define THUMB __attribute__((target("thumb"), noinline))
#else
#define ARM __attribute__((noinline))
#define THUMB __attribute__((noinline))
#endif

static volatile int one = 1;

ARM static int arm_leaf(int x) { return x * 3 + one; }
THUMB static int thumb_leaf(int x) { return x * 5 + one; }

/* Only its own mode calls each of these, but a tail call passes on the other's return address. */
ARM static int arm_inner(int x) { return arm_leaf(x) + thumb_leaf(x + 1); }
THUMB static int thumb_inner(int x) { return thumb_leaf(x) + arm_leaf(x + 1); }
ARM static int arm_passes_on(int x) { return arm_inner(x + 2); }
THUMB static int thumb_passes_on(int x) { return thumb_inner(x + 2); }

THUMB static int odd(unsigned n);
ARM static int even(unsigned n) { return n == 0 ? 1 : odd(n - 1); }
THUMB static int odd(unsigned n) { return n == 0 ? 0 : even(n - 1); }

static int (*volatile table[])(int) = {arm_leaf, thumb_leaf, abs};

ARM static int arm_through(int x) { return table[0](x) + table[1](x) + table[2](-x); }
THUMB static int thumb_through(int x) { return table[0](x) + table[1](x) + table[2](-x); }
ARM static int arm_jumps(int i, int x) { return table[i](x); }
THUMB static int thumb_jumps(int i, int x) { return table[i](x); }

THUMB static long long thumb_sum(int n, ...)
{
    va_list ap;
    long long sum = 0;
    va_start(ap, n);
    while (n--)
        sum += va_arg(ap, long long) * arm_leaf(n);
    va_end(ap);
    return sum;
}

THUMB static int descending(const void *a, const void *b) { return thumb_leaf(*(const int *)b) - arm_leaf(*(const int *)a) * 5 / 3; }

ARM static void from_arm(void)
{
    int v[] = {30, 10, 20};
    qsort(v, 3, sizeof *v, descending);
    printf("%d %d %d %d\n", thumb_passes_on(one), thumb_through(one), thumb_jumps(0, one), thumb_jumps(1, one));
    printf("%lld %d %d %d\n", thumb_sum(3, 1LL << 40, 2LL, -3LL), v[0], v[1], v[2]);
}

THUMB static void from_thumb(void)
{
    printf("%d %d %d %d\n", arm_passes_on(one), arm_through(one), arm_jumps(0, one), arm_jumps(1, one));
    printf("%d %d\n", even(100 + one), odd(100 + one));
}

int main(void)
{
    from_arm();
    from_thumb();
    return 0;
}
