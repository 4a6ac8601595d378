/* Arithmetic that the optimizer rewrites, at the edges of each type. */
#include <stdint.h>
#include <stdio.h>

static volatile int64_t edges[] = {
    0, 1, -1, 2, 6, 7, -7, 9, 10, 99, 100, 127, -128, 255, 256, 1000, -1001, 32767, 65535, 65536, 0x12345678,
    INT32_MAX, INT32_MIN, INT32_MIN + 1, UINT32_MAX - 1, 1LL << 32, 999999999999LL, -0x123456789abcdefLL, INT64_MAX, INT64_MIN,
};
enum { EDGES = sizeof edges / sizeof *edges };

static uint32_t hash;
__attribute__((noinline)) static void mix(uint64_t v) { hash = (hash ^ (uint32_t)v) * 16777619u + (uint32_t)(v >> 32); }

#define BY(x, d) mix((x) / (d)), mix((x) % (d));
#define DIVIDE(name, T) \
    static void name(int64_t n) \
    { \
        T x = n; \
        BY(x, 2) BY(x, 3) BY(x, 7) BY(x, -8) BY(x, 10) BY(x, 14) BY(x, -100) BY(x, 641) BY(x, INT32_MAX) BY(x, INT32_MIN) \
        mix(x % 6 == 0), mix(x % 25 != 0), mix(x % 9 == 1); \
    }
DIVIDE(divide_s8, int8_t)
DIVIDE(divide_u16, uint16_t)
DIVIDE(divide_s32, int32_t)
DIVIDE(divide_u32, uint32_t)
DIVIDE(divide_s64, int64_t)
DIVIDE(divide_u64, uint64_t)

static void multiply(int64_t n)
{
    uint32_t x = n;
    uint64_t y = n;
    mix(x * 3), mix(x * 7), mix(x * -7), mix(x * 45), mix(x * 100), mix(x * 0x01010101), mix(x * 0x7fffffff), mix(x * -12);
    mix(y * 3), mix(y * 10), mix(y * -4), mix(y * 0x100000001), mix((uint64_t)x * 24);
}

static void choose(int64_t n)
{
    int x = (int32_t)n / 2, y = (int16_t)(n >> 3), count = 5;
    mix(x < 0 ? -x : x), mix(y > 0 ? y : -y), mix(x < 0 ? 0 : x), mix(y <= 0 ? y : 0), mix(x < y ? x : y);
    mix(x < 0 ? y ^ 0x1021 : y), mix(x >= 0 ? y : y - 1), mix(x == y ? 8 : 0), mix(x > y ? 3 : 4);
    if ((unsigned)x < (unsigned)y) count++;
    if (x != y) count--;
    if (x >= 0 && y >= 0) mix(count);
    if (!(x & 1) && !(x & 8)) mix(~count);
}

static void bytes(int64_t n)
{
    static uint8_t buffer[12];
    uint32_t x = n, k = n >> 2 & 31;
    uint8_t *volatile hidden = buffer + 1 + (n & 3), *p = hidden;
    mix(x << 5 | x >> 27), mix(x >> k | x << (-k & 31)), mix((uint64_t)n << 8 | (uint64_t)n >> 56);
    mix(x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24);
    buffer[0] = x, buffer[1] = x >> 8, buffer[2] = x >> 16, buffer[3] = x >> 24;
    p[0] = x >> 24, p[1] = x >> 16, p[2] = x >> 8, p[3] = x;
    mix(buffer[4] | buffer[5] << 8), mix(buffer[2] << 8 | buffer[3]);
    mix(p[1] | p[2] << 8 | p[3] << 16 | (uint32_t)p[4] << 24);
    mix((uint32_t)buffer[0] << 24 | buffer[1] << 16 | buffer[2] << 8 | buffer[3]);
}

static void bounded(int64_t n)
{
    int limit = n & 15;
    for (int i = 0; i < limit; i++)
        mix((i + 1) % limit), mix(i % limit), mix((signed char)(i * 9)), mix((i - 3) / 4), mix(i + 1 <= limit);
    for (int64_t i = -3; i < 20; i += 4)
        mix(i * i / 3), mix(i * (int32_t)n), mix(i >> 1);
    for (uint8_t i = 250; i != 4; i++)
        mix(i < 128), mix(i + limit - (n & 3) + 7);
    if (n > -1000 && n < 1000000)
        mix(n / 7), mix(n * n), mix(n % (limit + 1));
}

static void scan(int64_t n)
{
    enum { START, ONES, GAP, DONE } state = START;
    uint32_t count = 0;
    for (uint64_t rest = n; rest && state != DONE; rest >>= 1)
        switch (state) {
        case START: if (rest & 1) state = ONES; count += 1; break;
        case ONES: if (!(rest & 1)) state = GAP; count += 100; break;
        default: state = rest & 1 ? ONES : rest & 2 ? START : DONE; count += 10000; break;
        }
    mix(count), mix(state);
}

int main(void)
{
    static void (*const tests[])(int64_t) = {
        divide_s8, divide_u16, divide_s32, divide_u32, divide_s64, divide_u64, multiply, choose, bytes, bounded, scan,
    };
    for (unsigned t = 0; t < sizeof tests / sizeof *tests; t++) {
        hash = t;
        for (int i = 0; i < EDGES; i++)
            tests[t](edges[i]);
        printf("%u: %08x\n", t, (unsigned)hash);
    }
    return 0;
}
