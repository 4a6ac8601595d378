/* Smooths a signal with three taps. The two pointers might overlap. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 40
#endif

#define SAMPLES 4096

static uint32_t signal[SAMPLES], smoothed[SAMPLES];
static volatile uint32_t seed = 3571;

__attribute__((noinline)) void smooth(uint32_t *to, const uint32_t *from, int count)
{
    for (int i = 1; i < count - 1; i++)
        to[i] = (from[i - 1] + 2 * from[i] + from[i + 1]) / 4;
}

int main(void)
{
    uint32_t sum = seed;

    for (int i = 0; i < SAMPLES; i++)
        signal[i] = (sum = sum * 1664525u + 1013904223u) >> 16;
    for (int r = 0; r < REPEAT; r++) {
        smooth(smoothed, signal, SAMPLES);
        smooth(signal, smoothed, SAMPLES);
        sum = sum * 31 + signal[(sum >> 8) % SAMPLES];
    }
    printf("%08x\n", (unsigned)sum);
    return 0;
}
