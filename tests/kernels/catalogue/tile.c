/* Draws a picture transposed. One of the two arrays is walked down its columns, whichever loop is innermost. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 4
#endif

#ifndef N
#define N 1024
#endif
#define TRANSPARENT 0

uint32_t picture[N][N], turned[N][N]; /* visible outside, so pad leaves the rows alone */
static volatile uint32_t seed = 40503;

static void transpose(uint32_t tint)
{
    for (int y = 0; y < N; y++)
        for (int x = 0; x < N; x++)
            if (picture[x][y] != TRANSPARENT)
                turned[y][x] = picture[x][y] + tint;
}

int main(void)
{
    uint32_t sum = seed;

    for (int y = 0; y < N; y++)
        for (int x = 0; x < N; x++)
            picture[y][x] = sum * y + x;
    for (int r = 0; r < REPEAT; r++) {
        transpose(sum);
        for (int y = 0; y < N; y++)
            sum = sum * 31 + turned[y][(sum >> 8) % N];
    }
    printf("%08x\n", (unsigned)sum);
    return 0;
}
