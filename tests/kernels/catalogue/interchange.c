/* Darkens a large picture column by column. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 4
#endif

#define N 1024

uint32_t picture[N][N]; /* visible outside, so pad leaves the rows alone */
static volatile uint32_t seed = 7919;

static void darken(uint32_t floor)
{
    for (int x = 0; x < N; x++)
        for (int y = 0; y < N; y++)
            picture[y][x] += floor + x - (picture[y][x] >> 2);
}

int main(void)
{
    uint32_t sum = seed;

    for (int r = 0; r < REPEAT; r++) {
        darken(sum);
        for (int y = 0; y < N; y++)
            sum = sum * 31 + picture[y][(sum >> 8) % N];
    }
    printf("%08x\n", (unsigned)sum);
    return 0;
}
