/* Sums of products, quotients with their remainders, misaligned words and spilled doubles. */
#include <stdio.h>

#define OPAQUE __attribute__((noinline))
typedef long long wide;
typedef unsigned long long uwide;

static int a[12], b[12];

OPAQUE int dot(int n, int sum) {
    for (int i = 0; i < n; i++) sum += (short)a[i] * (signed char)b[i];
    return sum;
}

OPAQUE unsigned until_odd(unsigned sum) {
    for (int i = 0; i < 12; i++) {
        sum -= (unsigned)a[i] * b[i];
        if (i > 3 && (a[i] & 1)) return sum + 1;
        if (b[i] < 0) sum += (unsigned)b[i] * b[i];
    }
    return sum;
}

OPAQUE unsigned watched(unsigned sum) {
    unsigned seen = 0;
    for (int i = 0; i < 12; i++) {
        sum += (unsigned)a[i] * b[i];
        seen ^= sum;
    }
    return seen;
}

OPAQUE unsigned dividing(unsigned sum, int by) {
    for (int i = 0; i < 12; i++) sum += (unsigned)(a[i] / by) * (b[i] % by);
    return sum;
}

OPAQUE wide long_dot(int n) {
    wide sum = -5;
    for (int i = 0; i < n; i++) sum += (wide)(a[i] >> 2) * (b[i] >> 2);
    return sum;
}

OPAQUE uwide long_difference(uwide sum) {
    for (int i = 0; i < 12; i++) sum -= (uwide)(unsigned)a[i] * (unsigned)b[i];
    return sum;
}

OPAQUE unsigned chain(const unsigned *x, const unsigned *y, unsigned *partial) {
    unsigned sum = x[0] * y[0] + x[1] * y[1] - x[2] * y[2] + x[3] * y[3];
    *partial = sum;
    return sum + x[4] * y[4] + x[5] * y[5] + x[6] * sum - x[7] * y[7];
}

OPAQUE int long_chain(const int *x, int k) {
    return (int)(((wide)x[0] * k + (wide)x[1] * 77 - (wide)x[2] * k + (wide)x[3] * 9000) >> 29);
}

OPAQUE uwide shared_product(uwide sum, unsigned x, unsigned y, uwide *product) {
    *product = (uwide)x * y;
    return (sum + *product) ^ (sum - *product) << 1;
}

OPAQUE int divided(int x, int y, int both) {
    int r = x % y;
    return both ? r + 100 * (x / y) : r;
}

struct __attribute__((packed)) record { char tag; unsigned word; uwide pair; float real; };

OPAQUE void update(struct record *to, const struct record *from) {
    *to = *from;
    to->word += 0x01020304;
    to->pair -= from->word;
    to->real *= 2;
}

OPAQUE double halved(double x) { return x / 2; }

/* More doubles live across calls than registers are saved, beside an odd number of words. */
OPAQUE double crowded(double x, int n) {
    volatile int word = n;
    double c = halved(x), d = halved(c), e = halved(d), f = halved(e), g = halved(f), h = halved(g), i = halved(h);
    double j = halved(i), k = halved(j);
    return (c < d ? c : e) + (d != e ? word : 0) + (f >= g ? f : h) + g + h + i + j + k + (x > n);
}

int main(void) {
    unsigned seed = 1, partial;
    for (int i = 0; i < 12; i++) {
        a[i] = (int)(seed = seed * 1664525 + 1013904223);
        b[i] = (int)(seed = seed * 22695477 + 2);
    }
    printf("%d %d %u %u %u\n", dot(12, 3), dot(0, 4), until_odd(5), watched(6), dividing(7, -1000));
    printf("%lld %lld %llu\n", long_dot(12), long_dot(0), long_difference(1));
    unsigned whole = chain((unsigned *)a, (unsigned *)b, &partial);
    printf("%u %u %d\n", whole, partial, long_chain(a, -123456));
    uwide product, mixed = shared_product(0x1ffffffffull, a[0], b[1], &product);
    printf("%llu %llu %d %d\n", mixed, product, divided(-47, 5, 1), divided(47, -5, 0));
    struct record records[4] = {{1, 0xf1e2d3c4, 0x100000000ull, 1.25f}};
    for (int i = 1; i < 4; i++) update(&records[i], &records[i - 1]);
    printf("%d %x %llx %g\n", records[3].tag, records[3].word, records[3].pair, records[3].real);
    printf("%g %g\n", crowded(1024, 3), crowded(-512, 7));
    return 0;
}
