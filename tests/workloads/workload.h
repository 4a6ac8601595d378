/* What the workloads share: input that the compiler cannot foresee, and a checksum. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifndef REPEAT
#define REPEAT 4
#endif

static volatile uint32_t seed = 20261;
static uint32_t state, checksum;

static inline uint32_t rnd(void)
{
    state = state * 1664525u + 1013904223u;
    return state >> 12;
}

static inline void note(uint32_t x) { checksum = checksum * 31 + x; }

static void prepare(void);
static void work(void);

int main(void)
{
    state = seed;
    prepare();
    for (int r = 0; r < REPEAT; r++)
        work();
    printf("%08x\n", (unsigned)checksum);
    return 0;
}
