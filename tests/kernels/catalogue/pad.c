/* Scrambles a picture column by column. Each pixel depends on the one before it, so the loops must keep their order. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 200
#endif

#define W 1024
#define H 256

static uint32_t picture[H][W];
static volatile uint32_t seed = 7411;

static uint32_t scramble(uint32_t key)
{
    for (int x = 0; x < W; x++)
        for (int y = 0; y < H; y++)
            picture[y][x] = key = (key >> 1) + picture[y][x];
    return key;
}

int main(void)
{
    uint32_t sum = seed;

    for (int y = 0; y < H; y++)
        for (int x = 0; x < W; x++)
            picture[y][x] = sum * y + x;
    for (int r = 0; r < REPEAT; r++)
        sum = scramble(sum) * 31 + r;
    printf("%08x\n", (unsigned)sum);
    return 0;
}
