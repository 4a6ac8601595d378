/* Values that are repeated on some paths only: moved, updated, speculated, or given their own copy of the code. */
#include <stdio.h>

#define APART __attribute__((noinline))

struct font { int scale; const unsigned char *widths; };
static unsigned char events[64];
static int row[66];
static volatile int zero;

APART static int scaled(int limit, int room, int peak, const struct font *font) {
    int total = 0;
    for (int i = 0; i < 64; i++) {
        if (events[i] > limit)
            total += room / peak + font->widths[i] * font->scale;
        total ^= i;
    }
    return total;
}

APART static unsigned ledger(unsigned count, unsigned price) {
    unsigned held = count * price;
    for (int i = 0; i < 64; i++) {
        int event = events[i] % 6;
        if (event == 0) count++;
        else if (event == 1) count -= 2;
        else if (event == 2) count = 1;
        else if (event == 3) count = 12, price = 5;
        else if (event == 4) price += events[i] * 0x1000000u;
        held += count * price;
    }
    return held;
}

APART static long long slope(long long y, long long pitch, int from) {
    long long sum = 0;
    for (int i = 0; i < 64; i++) {
        sum += y * pitch + ((i - from) * (3 * i + 1) + from);
        if (events[i] & 4) y++;
    }
    return sum;
}

APART static int smooth(int *p, int *other, int n) {
    for (int i = 0; i < n; i++) {
        p[i + 2] += (p[i] + p[i + 1]) / 4;
        if (events[i] & 8) *other = i;
    }
    return p[n + 1];
}

APART static unsigned twice(unsigned a, unsigned b, int flags) {
    unsigned r = 0;
    if (flags & 1) r += a / b;
    r = flags & 2 ? r * 3 : r + 7;
    if (flags & 4) r += a / b;
    return r;
}

static int successor(int x) { return x + 1; }
static int doubled(int x) { return 2 * x + 1; }
int (*hook)(int) = successor;

/* On ARM, the pair skips a register and so fills the last one for arguments. */
APART void show(const char *name, long long x) { printf("%s %d %u\n", name, (int)(x >> 32), (unsigned)x); }
APART void show_next(const char *name, long long x) { show(name, x + 1); }

int main(void) {
    for (int i = 0; i < 64; i++)
        row[i] = events[i] = i * i * 37 / 5 + zero;
    struct font font = {3, events};
    printf("%d %d\n", scaled(100, 5000, 7 + zero, &font), scaled(255 + zero, 1, zero, 0));
    printf("%u\n", ledger(9 + zero, 1000 + zero));
    show_next("slope", slope(-5 + zero, 0x123456789LL + zero, 20 + zero));
    printf("%d\n", smooth(row, &row[30 + zero], 64 + zero));
    for (int flags = 0; flags < 8; flags++)
        printf("%u ", twice(100 + zero, flags & 5 ? 7 : 0, flags));
    int x = 0;
    for (int i = 0; i < 40; i++) {
        x = hook(x);
        if (i == 30 + zero) hook = doubled;
    }
    printf("%d\n", x);
    return 0;
}
