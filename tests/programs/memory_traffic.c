/* Loads and stores that look removable, movable or mergeable, and only some of which are. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OPAQUE __attribute__((noinline))

struct pair { int a, b; };
struct big { int v[9]; };
struct mixed { char c; short s; float f; unsigned lo : 3, hi : 9; long long w; };
union bytes { unsigned word; unsigned char byte[4]; short half[2]; float real; };

static int counter, hidden;
static jmp_buf escape;
volatile int zero, three = 3;

OPAQUE static struct big reversed(struct big x) {
    struct big y;
    for (int i = 0; i < 9; i++) y.v[i] = x.v[8 - i];
    return y;
}

/* The result must not be built where the callee still reads. */
OPAQUE static struct big rotated(const struct big *x) {
    struct big y;
    for (int i = 0; i < 9; i++) y.v[i] = x->v[(i + 1) % 9];
    return y;
}

OPAQUE static void swap(struct big *p, struct big *q) { struct big t = *p; *p = *q; *q = t; }

static void structs(void) {
    struct big x = {{1, 2, 3, 4, 5, 6, 7, 8, 9}}, y = {{0}};
    x = reversed(x);
    x = rotated(&x);
    y.v[three] = 40;
    swap(&x, &y);
    swap(&y, &y);
    printf("%d %d %d %d\n", x.v[3], y.v[0], y.v[7], y.v[8]);

    struct mixed m = {0}, n;
    m.c = 'k', m.hi = 300 + three, m.lo = 5 + three, m.w = -three;
    n = m;
    n.s = (short)(40000 + three), n.f = three / 2.0f;
    m = n;
    printf("%c %d %g %d %d %d\n", m.c, m.s, m.f, m.lo, m.hi, (int)(m.w >> 40));

    struct pair p = {three, 7}, q;
    for (int i = 0; i < three; i++) { q = p; p.a = q.b; p.b = q.a + q.b; }
    printf("%d %d\n", p.a, p.b);
}

static void unions(void) {
    union bytes u = {.word = 0x01010101u * three};
    u.byte[0] = u.byte[3] = 0xf0;
    unsigned sum = u.word, bits;
    u.half[0] = u.half[1] = -2;
    sum += u.word;
    u.real = three;
    memcpy(&bits, &u, sizeof bits);
    printf("%x %x\n", sum, bits);
}

OPAQUE static int accumulate(int *total, const int *from, int n) {
    for (int i = 0; i < n; i++) *total += from[i];
    return *total;
}

OPAQUE static void count_if(int *where, const int *from, int n) {
    for (int i = 0; i < n; i++)
        if (from[i] < 0) ++*where;
}

OPAQUE static int scaled(const int *scale, int divisor, int n) {
    int sum = 0;
    for (int i = 0; i < n; i++)
        if (scale && divisor) sum += *scale / divisor;
    return sum;
}

OPAQUE static void leave_at(int i) { if (i == 2) longjmp(escape, 1); }
OPAQUE static void bump(void) { hidden++; }

OPAQUE static int previous(int *a, int n) {
    for (int i = 1; i < n; i++) a[i] += a[i - 1];
    for (int *p = a; p + 1 < a + n; p++) p[1] ^= p[0];
    return a[n - 1];
}

static void loops(void) {
    static const int fixed = 11;
    int a[] = {1, 2, 3, 4};
    printf("%d ", accumulate(&a[1], a, 4));
    count_if(NULL, a, 4);
    count_if((int *)&fixed, a, 4);
    printf("%d %d %d ", scaled(NULL, zero, three), scaled(&fixed, 2, three), previous(a, 4));
    if (!setjmp(escape))
        for (int i = 0; i < 10; i++) { counter += 5; leave_at(i); }
    for (int i = 0; i < three; i++) { hidden += 10; bump(); }
    printf("%d %d\n", counter, hidden);
}

/* Allocated memory takes the type of the latest store. */
OPAQUE static int retyped(int *i, float *f) {
    int old = *i;
    *f = 1.0f;
    *i = old;
    return old;
}

OPAQUE static int lookup(int i) {
    int fixed[] = {3, 1, 4, 1, 5, 9, 2, 6}, changed[] = {3, 1, 4, 1, 5, 9, 2, 6};
    changed[i] += 10;
    return fixed[i] * 100 + changed[i] + changed[5];
}

int main(void) {
    structs();
    unions();
    loops();
    int *cell = malloc(sizeof *cell);
    *cell = 77;
    retyped(cell, (float *)cell);
    printf("%d %d %d\n", *cell, lookup(5), lookup(three));
    free(cell);
    return 0;
}
