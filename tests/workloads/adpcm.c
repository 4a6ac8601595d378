/* A four-bit adaptive delta codec for sound, there and back. */
#include "workload.h"

#define SAMPLES 6000

struct channel {
    int predicted, index;
};

static int16_t steps[64], sound[SAMPLES], decoded[SAMPLES];
static uint8_t packed[SAMPLES / 2];
static const int8_t adapt[8] = {-1, -1, -1, 0, 1, 3, 5, 8};

static int clamp(int x, int low, int high) { return x < low ? low : x > high ? high : x; }

static int follow(struct channel *c, unsigned code)
{
    int change = (2 * (int)(code & 7) + 1) * steps[c->index] >> 3;
    c->predicted = clamp(code & 8 ? c->predicted - change : c->predicted + change, -32768, 32767);
    c->index = clamp(c->index + adapt[code & 7], 0, 63);
    return c->predicted;
}

void encode(struct channel *c, const int16_t *in, uint8_t *out, int n)
{
    for (int i = 0; i < n; i++) {
        int error = in[i] - c->predicted, step = steps[c->index];
        unsigned code = 0;
        if (error < 0)
            code = 8, error = -error;
        for (unsigned bit = 4; bit; bit >>= 1, step >>= 1)
            if (error >= step)
                code |= bit, error -= step;
        follow(c, code);
        if (i & 1)
            *out++ |= code << 4;
        else
            *out = code;
    }
}

void decode(struct channel *c, const uint8_t *in, int16_t *out, int n)
{
    for (; n > 0; n -= 2, in++) {
        *out++ = follow(c, *in & 15);
        *out++ = follow(c, *in >> 4);
    }
}

static void prepare(void)
{
    int position = 0, speed = 900;
    for (int i = 0, step = 8; i < 64; i++, step += step / 8)
        steps[i] = step;
    for (int i = 0; i < SAMPLES; i++) {
        speed -= position / 200;
        position += speed;
        sound[i] = clamp(position + (int)(rnd() & 511) - 256, -32768, 32767);
    }
}

static void work(void)
{
    struct channel sender = {0, 0}, receiver = {0, 0};
    encode(&sender, sound, packed, SAMPLES);
    decode(&receiver, packed, decoded, SAMPLES);
    for (int i = 0; i < SAMPLES; i += 7)
        note(decoded[i]);
}
