#include "mix.h"

/* Adds count samples of a voice to out. */
void mix(int *out, struct voice *v, int count)
{
    for (int i = 0; i < count; i++) {
        out[i] += v->wave[v->phase >> 8 & 255] * v->volume;
        v->phase += v->step;
    }
}
