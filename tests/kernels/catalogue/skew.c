/* Lets a front cross a grid column by column. Each cell needs its neighbours above and below in the column before. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 4
#endif

#define N 1024

uint32_t grid[N][N]; /* visible outside, so pad leaves the rows alone */
static volatile uint32_t seed = 8209;

static void advance(uint32_t source)
{
    for (int x = 1; x < N; x++)
        for (int y = 1; y < N - 1; y++)
            grid[y][x] += (grid[y - 1][x - 1] + grid[y + 1][x - 1]) / 2 + source;
}

int main(void)
{
    uint32_t sum = seed;

    for (int r = 0; r < REPEAT; r++) {
        advance(sum);
        for (int y = 0; y < N; y++)
            sum = sum * 31 + grid[y][(sum >> 8) % N];
    }
    printf("%08x\n", (unsigned)sum);
    return 0;
}
