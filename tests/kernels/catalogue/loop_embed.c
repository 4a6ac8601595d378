/* Runs a small register machine, one instruction for each call; filters a picture, one column for each call; and plays
   a tone, asking before each sample whether a timer is due. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 20
#endif

#define W 500
#define H 400

struct machine {
    uint32_t r[8], pc, carry, memory[64];
    uint16_t code[256];
};

static struct machine machine;
uint32_t picture[H][W], shade[H][W];
static volatile uint32_t seed = 5150;

#define ARITHMETIC(base, operand) \
    case base + 0: m->carry = *to + (operand) < *to, *to += (operand); break; \
    case base + 1: m->carry = *to < (operand), *to -= (operand); break; \
    case base + 2: *to ^= (operand) + m->carry; break; \
    case base + 3: *to = *to * 5 + (operand); break; \
    case base + 4: *to = (*to << 7 | *to >> 25) + (operand); break; \
    case base + 5: m->memory[(operand) & 63] += *to; break; \
    case base + 6: m->pc += (*to ^ (operand)) >> 31; break; \
    case base + 7: *to += m->memory[(operand) >> 26] | 1; break;

void step(struct machine *m)
{
    uint32_t word = m->code[m->pc++ & 255], *to = &m->r[word & 7], from = m->r[word >> 3 & 7];

    switch (word >> 11) {
        ARITHMETIC(0, from)
        ARITHMETIC(8, word * 0x10001)
        ARITHMETIC(16, m->memory[from & 63])
        ARITHMETIC(24, from >> (word >> 6 & 31))
    }
}

void filter_column(int x, uint32_t light)
{
    for (int y = 1; y < H; y++) {
        uint32_t above = picture[y - 1][x], here = picture[y][x], dark = shade[y][x];
        uint32_t red = ((above >> 16 & 255) + 3 * (here >> 16 & 255) + (dark >> 16 & 255)) >> 2;
        uint32_t green = ((above >> 8 & 255) + 3 * (here >> 8 & 255) + (dark >> 8 & 255)) >> 2;
        uint32_t blue = ((above & 255) + 3 * (here & 255) + (dark & 255)) >> 2;
        picture[y][x] = (red << 16 ^ green << 8 ^ blue) + light;
    }
}

static struct timer { uint32_t due, period, pitch, volume; } timers[4];
static uint32_t next_due, pitch, volume;

#define EXPIRE(t) \
    if (t.due == next_due) { \
        t.period = (t.period * 13 + t.pitch) % 1021 + 200, t.due += t.period; \
        t.pitch = (t.pitch * 5 + t.volume) % 4093, t.volume = (t.volume + t.period) % 61; \
        pitch = (3 * pitch + t.pitch) / 4, volume = (volume + 2 * t.volume) / 3; \
    }
#define EARLIER(a, b) ((a) < (b) ? (a) : (b))

void run_timers(uint32_t now)
{
    while (__builtin_expect(next_due <= now, 0)) {
        EXPIRE(timers[0]) EXPIRE(timers[1]) EXPIRE(timers[2]) EXPIRE(timers[3])
        EXPIRE(timers[(pitch ^ volume) & 3]) EXPIRE(timers[(pitch + volume) & 3])
        next_due = EARLIER(EARLIER(timers[0].due, timers[1].due), EARLIER(timers[2].due, timers[3].due));
    }
}

static uint32_t play(uint32_t from, uint32_t to)
{
    uint32_t phase = 0, mix = 0;

    for (uint32_t now = from; now < to; now += 2) {
        run_timers(now);
        mix += (phase += pitch) >> 12 & volume;
        run_timers(now + 1);
        mix ^= (phase += pitch) >> 13 & volume;
    }
    return mix;
}

int main(void)
{
    uint32_t sum = seed;

    for (int i = 0; i < 256; i++)
        machine.code[i] = (sum = sum * 1664525u + 1013904223u) >> 16;
    for (int y = 0; y < H; y++)
        for (int x = 0; x < W; x++)
            picture[y][x] = sum * y + x, shade[y][x] = sum * x + y;
    for (int r = 0; r < REPEAT; r++) {
        for (int i = 0; i < 100000; i++)
            step(&machine);
        for (int x = 0; x < W; x++)
            filter_column(x, sum);
        sum = sum * 31 + machine.r[r & 7] + picture[H - 1][sum % W] + play(r * 400000, (r + 1) * 400000);
    }
    printf("%08x\n", (unsigned)sum);
    return 0;
}
