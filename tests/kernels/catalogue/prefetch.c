/* Prices a list of orders from a stock list that is far larger than the cache. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 4
#endif

#define ITEMS (1 << 23)
#define ORDERS (1 << 19)

static uint32_t stock[ITEMS], item[ORDERS];
static volatile uint32_t seed = 2463;

static __attribute__((noinline)) uint32_t price(uint32_t total)
{
    for (int i = 0; i < ORDERS; i++) {
        uint32_t left = stock[item[i]];

        if (left & 64)
            total += total / (left | 1);
        else
            stock[item[i]] = left + total;
        total = total * 31 + left;
    }
    return total;
}

int main(void)
{
    uint32_t state = seed, sum = 0;

    for (int i = 0; i < ITEMS; i += 16)
        stock[i] = (state = state * 1664525u + 1013904223u) >> 8;
    for (int i = 0; i < ORDERS; i++)
        item[i] = ((state = state * 1664525u + 1013904223u) >> 9) & -16;
    for (int r = 0; r < REPEAT; r++)
        sum = price(sum);
    printf("%08x\n", (unsigned)sum);
    return 0;
}
