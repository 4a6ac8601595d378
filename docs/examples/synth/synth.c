/* Plays a chord into a buffer, and prints a checksum of the sound. */
#include <stdio.h>
#include "mix.h"

enum { VOICES = 4, SAMPLES = 256, FRAMES = 60 };

static signed char triangle[256];
static int buffer[SAMPLES];

int main(void)
{
    static const int steps[VOICES] = {1046, 1318, 1568, 2093};
    struct voice voices[VOICES];
    unsigned checksum = 0;

    for (int i = 0; i < 256; i++)
        triangle[i] = i < 128 ? i - 64 : 191 - i;
    for (int i = 0; i < VOICES; i++)
        voices[i] = (struct voice){triangle, 0, steps[i], 64 - 8 * i};

    for (int frame = 0; frame < FRAMES; frame++) {
        for (int i = 0; i < VOICES; i++)
            mix(buffer, &voices[i], SAMPLES);
        for (int i = 0; i < SAMPLES; i++) {
            checksum = checksum * 33 + buffer[i];
            buffer[i] = 0;
        }
    }
    printf("%08x\n", checksum);
    return 0;
}
