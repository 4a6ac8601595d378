/* Fades each column of a picture, and labels it. The label keeps the two loops from being interchanged. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 4
#endif

#define N 1024

uint32_t picture[N][N], label[N]; /* visible outside, so pad leaves the rows alone */
static volatile uint32_t seed = 5003;

static void fade(uint32_t serial)
{
    for (int x = 0; x < N; x++) {
        label[x] = serial = serial * 1664525u + 1013904223u;
        for (int y = 0; y < N; y++)
            picture[y][x] += x + y - (picture[y][x] >> 3);
    }
}

int main(void)
{
    uint32_t sum = seed;

    for (int r = 0; r < REPEAT; r++) {
        fade(sum);
        for (int y = 0; y < N; y++)
            sum = sum * 31 + label[y] + picture[y][(sum >> 8) % N];
    }
    printf("%08x\n", (unsigned)sum);
    return 0;
}
