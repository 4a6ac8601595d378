/* Awkward loops: wrap-around, zero trips, narrow counters, several exits, special first and last trips. */
#include <limits.h>
#include <stdio.h>

#define KEEP __attribute__((noinline))
#define N 80

static int a[N], b[N], grid[9][7];
static short halves[N];
static unsigned char bytes[N], copy[N];
static unsigned hash;
static volatile int opaque;

static void mix(unsigned x) { hash = (hash ^ x) * 16777619u + 1; }
static int hide(int x) { opaque = x; return opaque; }

static void report(const char *name)
{
    for (int i = 0; i < N; i++)
        mix(a[i] + 3u * b[i] + 5u * halves[i] + 7u * bytes[i] + 11u * copy[i]);
    printf("%s %08x\n", name, hash);
    for (int i = 0; i < N; i++)
        a[i] = i * i - 40, b[i] = 7 - 3 * i, halves[i] = 900 - 37 * i, bytes[i] = 11 * i, copy[i] = i;
}

KEEP static int sum(const int *p, int lo, int hi) { int s = 0; for (int i = lo; i < hi; i++) s += p[i]; return s; }
KEEP static int strided(int lo, int hi) { int s = 0, i; for (i = lo; i <= hi; i += 3) s += halves[i]; return s + i; }
KEEP static int down(int n) { int s = 0; while (n-- > 0) s = s / 2 + a[n]; return s + n; }
KEEP static void difference(int *p, unsigned n) { for (unsigned i = 0; i != n; i++) p[i] = p[i + 1] - p[i]; }
KEEP static int column(const int *p, int step, int n) { int s = 0; for (int i = 0; i < n; i++) s += p[i * step] * i; return s; }
KEEP static void reverse(short *p, short *q) { for (; p < q; p++, q--) { short t = *p; *p = *q; *q = t; } }
KEEP static int once(int i, int n) { int s = 0; do s += b[i]; while ((i += 2) < n); return s * 100 + i; }
KEEP static int find(int x, int n) { int i; for (i = 0; i < n; i++) if (a[i] == x) break; return i; }
KEEP static long long wide(long long lo, long long hi) { long long s = 0; for (long long i = lo; i < hi; i++) s += i * a[i - lo]; return s; }

KEEP static unsigned wraps(unsigned i, unsigned end) { unsigned s = 0; for (; i != end; i++) s += bytes[i + 8] * i; return s; }
KEEP static unsigned top(int i) { unsigned s = 0; for (; i < INT_MAX; i++) s += a[INT_MAX - i]; return s + i; }
KEEP static unsigned odd(unsigned end) { unsigned s = 0; for (unsigned i = 5; i != end; i += 0x40000003u) s += i >> 7; return s; }
KEEP static int narrow(unsigned char i, unsigned char end) { int s = 0; for (; i != end; i++) s += i * 3; return s; }
KEEP static int tiny(void) { int s = 0; for (signed char i = 120; i > 0; i += 3) s += i; for (unsigned char i = 2; i < 70; i++) s += a[i]; return s; }
KEEP static long long extended(unsigned i, int n) { long long s = 0; while (n--) s += i++; return s; }

KEEP static void ends(int n, int flag)
{
    for (int i = 0; i < n; i++) a[i] += i == 0 ? 100 : b[i - 1];
    for (int i = 0; i < n; i++) if (i < n - 1) b[i] += a[i + 1]; else b[i] = 1;
    for (int i = 0, first = 1; i < n; i++, first = 0) if (!first) halves[i] += halves[i - 1];
    for (int i = 0; i < n; i++) if (flag) bytes[i] += 3; else copy[i] ^= 5;
}

KEEP static int guarded(const int *p, int d, int n) { int s = 0; for (int i = 0; i < n; i++) { if (a[i] < -39 + d) break; s += *p + 1000 / (d + 1); } return s; }

KEEP static unsigned divide(int n, int d, unsigned from)
{
    unsigned s = 0;
    for (int i = 0; i < n; i++) if (d) s = s * 3 + i / d * 16 + i % d;
    for (int i = -4; i < n; i++) if (i >= 0) s = s * 5 + i % 3 + i / 7;
    for (int i = -4; i < n; i++) s = s * 5 + i % 3;
    for (unsigned i = from; i < from + n; i++) if (d) s = s * 7 + i % (unsigned)d + i / (unsigned)d;
    for (unsigned i = from, k = n; k--; i++) s = s * 7 + i % 5;
    return s;
}

KEEP static void blocks(unsigned char *to, const unsigned char *from, int n)
{
    for (int i = 0; i < n; i++) to[i] = from[i];
    for (int i = 0; i < n; i++) bytes[i] = bytes[i + 1];
    for (int i = 0; i < n; i++) copy[i + 1] = copy[i] + (i == 1000);
    for (int i = n; i > 0; i--) bytes[i + 9] = bytes[i + 7];
    for (int i = n / 2; i >= 0; i--) halves[i] = -1;
    for (int i = 30; i < 70; i++) b[i] = a[i - 5];
    for (int i = 0; i < n / 3; i++) copy[i + 40] = n;
}

KEEP static int nest(int n)
{
    int s = 0;
    for (int i = 0; i < 9; i++) for (int j = 0; j < 7; j++) grid[i][j] = i * n - j;
    for (int j = 0; j < 7; j++) for (int i = j; i < 9; i++) { if (grid[i][j] == 50) goto out; s += grid[i][j] * a[i + j]; }
out:
    for (int i = 0; i < 3; i++) for (int j = 0; j <= i; j++) s += grid[j][i];
    return s;
}

int main(void)
{
    static const int counts[] = {0, 1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 35};

    report("start");
    for (unsigned k = 0; k < sizeof counts / sizeof *counts; k++) {
        int n = hide(counts[k]);
        mix(sum(a, 3, n)), mix(sum(b + 9, -n / 4, n)), mix(strided(1, n)), mix(down(n));
        mix(column(a + 40, hide(-1), n)), mix(column(b, hide(0), n)), mix(once(hide(4), n));
        mix(find(n * n - 40, hide(1 << 30))), mix(find(1, n)), mix(wide(0xfffffffeLL, 0xfffffffeLL + n) >> 3);
        difference(b, n), reverse(halves, halves + n);
        mix(wraps(hide(-5), n)), mix(top(INT_MAX - n)), mix(odd(5 + n * 0x40000003u));
        mix(narrow(hide(250), n)), mix(tiny()), mix(extended(hide(-3), n) >> 16);
        mix(guarded(hide(0) ? a : 0, hide(0), n)), mix(guarded(b, hide(-2), n));
        ends(n, k & 1);
        mix(divide(n, hide(4), 0)), mix(divide(n, hide(-3), hide(-40))), mix(divide(n, hide(0), hide(-2))), mix(divide(n, hide(INT_MIN), 9));
        blocks(bytes + 1 + k % 2, bytes + hide(0), n), blocks(copy, bytes + 3, n);
        mix(nest(n));
        report("round");
    }
    return 0;
}
