/* Moves particles in three passes over the same arrays. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 40
#endif

#define PARTICLES 4096

static uint32_t place[PARTICLES], speed[PARTICLES];
static volatile uint32_t seed = 1871;

static uint32_t step(uint32_t pull)
{
    uint32_t centre = 0;

    for (int i = 0; i < PARTICLES; i++)
        speed[i] += pull - (place[i] >> 4);
    for (int i = 0; i < PARTICLES; i++)
        place[i] += speed[i];
    for (int i = 0; i < PARTICLES; i++)
        centre += place[i];
    return centre;
}

int main(void)
{
    uint32_t sum = seed;

    for (int i = 0; i < PARTICLES; i++)
        place[i] = sum = sum * 1664525u + 1013904223u;
    for (int r = 0; r < REPEAT; r++)
        sum = sum * 31 + step(sum >> 20);
    printf("%08x\n", (unsigned)sum);
    return 0;
}
