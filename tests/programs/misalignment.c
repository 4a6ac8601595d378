/* Memory at every alignment, in the ways that tempt a compiler to use wider accesses. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline))
#define PACKED __attribute__((packed))
static volatile int one = 1;
static unsigned hash;

APART void note(const void *p, int size)
{
    for (int i = 0; i < size; i++)
        hash = hash * 31 + ((const unsigned char *)p)[i];
}

struct pair { int a, b; };
struct halves { short h[6]; };
struct bytes { char b[12]; };
struct PACKED record { char c; short s; int i; long long l; struct pair p; int field : 20; unsigned rest : 12; int row[4]; double d; };
#pragma pack(push, 2)
struct even { short s; int i; struct pair p; long long l; };
#pragma pack(pop)
typedef int __attribute__((aligned(1), may_alias)) loose;

APART struct pair swapped(struct pair p) { return (struct pair){p.b, p.a}; }
APART struct bytes reversed(struct bytes in)
{
    struct bytes out;
    for (int i = 0; i < 12; i++)
        out.b[i] = in.b[11 - i];
    return out;
}

APART long long members(struct record *r, struct even *e, int n)
{
    *r = (struct record){1, 2, 3, 4, {5, 6}, -7, 8, {9, 10, 11, 12}, 0.5};
    *e = (struct even){r->s, r->i, r->p, r->l};
    for (int i = 1; i < n; i++)
        r->row[i] += r->row[i - 1], r->l += e->i++, r->field--;
    r->p = swapped(e->p), e->p = r->p;
    for (int i = 0; i < n - 1; i++)
        r->row[i] = r->row[i + 1];
    return r->c + r->s + r->l + e->p.a * r->field + r->rest + r->row[0] * r->row[2] + e->l + (int)(r->d * 4);
}

APART void loops(unsigned char *restrict to, const unsigned char *restrict from, short *restrict halves, int n)
{
    for (int i = 0; i < 8; i++)
        to[i] = from[i];
    for (int i = 8; i < 8 + n; i++)
        to[i] = 0x55;
    for (int i = 0; i < 6; i++)
        halves[i] = 0;
    to[16] = to[17] = to[18] = to[19] = 0;
    halves[6] = 0x0101, halves[7] = 0x0202;
}

APART unsigned assembled(unsigned char *p)
{
    unsigned little = p[0] | p[1] << 8 | p[2] << 16 | (unsigned)p[3] << 24, big = p[4] << 8 | p[5];
    p[8] = little, p[9] = little >> 8, p[10] = little >> 16, p[11] = little >> 24;
    return little ^ big;
}

APART void copies(char *to, const char *from, struct halves *h)
{
    uint64_t wide;
    uint32_t word;
    memcpy(&wide, from, 8), memcpy(&word, from + 8, 4);
    memcpy(to, &wide, 8), memcpy(to + 8, &word, 4), memset(to + 12, 7, 8), memmove(to + 1, to, 8);
    ((loose *)to)[5] = ((const loose *)from)[0], ((loose *)to)[6] = ((const loose *)from)[1];
    *(struct bytes *)(to + 28) = reversed(*(const struct bytes *)from);
    hash += memcmp(to, from, 4) == 0;
    h[0] = (struct halves){{0x101, 0x202, 0x303}}, h[1] = h[0];
}

/* Each kind of frame must leave the stack pointer a multiple of 8 at its calls. */
#ifdef __arm__
APART int skew(void)
{
    _Alignas(8) char probe[8];
    char *volatile at = probe;
    return (uintptr_t)at % 8;
}
#else
APART int skew(void) { return one - 1; }
#endif
APART int bare(void) { return skew() * 2; }
APART int odd_local(void) { volatile char c[3] = {0}; return skew() + c[1]; }
APART int far_local(void) { volatile int c[1025]; c[1024] = 0; return skew() + c[1024]; }
APART int varying(int n) { volatile char c[n]; c[0] = 0; return skew() + c[0]; }
APART int fifth(int a, int b, int c, int d, int e) { return skew() + a * b * c * d * e; }
APART int saving(int a, int b, int c, int d) { return a ? fifth(0, 0, 0, 0, a) + skew() * a * b * c * d : 0; }
APART int unnamed(int n, ...)
{
    va_list ap;
    va_start(ap, n);
    n = skew() + va_arg(ap, int);
    va_end(ap);
    return n;
}

int main(void)
{
    static _Alignas(8) unsigned char from[32], to[96];
    static union { long long align; short h[40]; struct { short pad; struct even e; } odd; } two;
    static struct PACKED { char pad; struct record r; } shifted[4];
    long long sum = 0;
    for (int i = 0; i < 32; i++)
        from[i] = i * 37 + one;
    for (int i = 0; i < 4 * one; i++) {
        sum += members(&shifted[i].r, &two.odd.e, 3 + one);
        memset(&two, 0, sizeof two);
        loops(to + i, from + 3 - i, two.h + i, 5 + one);
        sum += assembled(to + i);
        copies((char *)to + 24 + i, (char *)from + (i + 1) % 4, (struct halves *)(two.h + 16 + i));
        note(to, sizeof to), note(&two, sizeof two);
    }
    printf("%lld %x\n", sum, hash);
    printf("%d\n", bare() | odd_local() | far_local() | varying(one) | saving(one, 2, 3, 4) | unnamed(1, 0));
    return 0;
}
