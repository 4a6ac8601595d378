/* Division by run-time values, for quotients of every length and all signs. */
#include <stdio.h>

static volatile unsigned seed = 1;

static unsigned next(void) { return seed = seed * 1664525u + 1013904223u; }

int main(void)
{
    static volatile const int edges[] = {1, -1, 2, -2, 15, 16, 17, 0x7fffffff, -0x7fffffff, -0x7fffffff - 1, 0x40000000};
    unsigned hash = 0;
    for (int top = 0; top < 32; top++)
        for (int bottom = 0; bottom < 32; bottom++) {
            unsigned n = next() >> top, d = next() >> bottom | 1;
            int sn = (int)next() >> top | 1, sd = (int)next() >> bottom | 1;
            hash = hash * 31 + n / d;
            hash = hash * 31 + (n ^ 1) % d;
            hash = hash * 31 + sn / sd;
            hash = hash * 31 + (sn ^ 2) % sd;
        }
    printf("%08x\n", hash);
    /* The divisor stays the same through the inner loop. */
    for (int i = 0; i < 11; i++) {
        int d = edges[i];
        for (int j = 0; j < 40; j++) {
            int n = j < 11 ? edges[j] : (int)next();
            hash = hash * 31 + (unsigned)n / (unsigned)d + (unsigned)n % (unsigned)d * 7;
            if (d != -1 || n != -0x7fffffff - 1)
                hash = hash * 31 + n / d + (unsigned)(n % d) * 7;
        }
    }
    printf("%08x\n", hash);
    return 0;
}
