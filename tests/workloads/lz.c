/* Dictionary compression with hash chains and a bit stream, there and back. */
#include "workload.h"

#define LENGTH 12000
#define WINDOW 2048
#define SHORTEST 3
#define LONGEST 18

struct stream {
    uint8_t *at;
    uint32_t bits;
    int count;
};

static uint8_t text[LENGTH + LONGEST], squeezed[2 * LENGTH], restored[LENGTH + LONGEST];
static int16_t newest[1024], older[WINDOW];

static void put(struct stream *s, uint32_t value, int width)
{
    s->bits |= value << s->count;
    for (s->count += width; s->count >= 8; s->count -= 8, s->bits >>= 8)
        *s->at++ = s->bits;
}

static uint32_t get(struct stream *s, int width)
{
    for (; s->count < width; s->count += 8)
        s->bits |= (uint32_t)*s->at++ << s->count;
    uint32_t value = s->bits & ((1u << width) - 1);
    s->bits >>= width, s->count -= width;
    return value;
}

static unsigned hash(const uint8_t *p) { return (p[0] << 6 ^ p[1] << 3 ^ p[2]) & 1023; }

int compress(const uint8_t *in, int n, uint8_t *out)
{
    struct stream s = {out, 0, 0};
    memset(newest, -1, sizeof newest);
    for (int i = 0; i < n;) {
        int best = 1, distance = 0, tries = 8;
        for (int j = newest[hash(in + i)]; j >= 0 && i - j < WINDOW && tries--; j = older[j % WINDOW]) {
            int length = 0;
            while (length < LONGEST && in[j + length] == in[i + length])
                length++;
            if (length > best && length >= SHORTEST)
                best = length, distance = i - j;
        }
        if (distance)
            put(&s, 1 | distance << 1 | (best - SHORTEST) << 12, 16);
        else
            put(&s, in[i] << 1, 9);
        for (; best-- && i < n; i++) {
            older[i % WINDOW] = newest[hash(in + i)];
            newest[hash(in + i)] = i;
        }
    }
    put(&s, 0, 7);
    return s.at - out;
}

void expand(uint8_t *in, uint8_t *out, int n)
{
    struct stream s = {in, 0, 0};
    for (uint8_t *end = out + n; out < end;) {
        if (!get(&s, 1)) {
            *out++ = get(&s, 8);
            continue;
        }
        const uint8_t *from = out - get(&s, 11);
        for (int length = get(&s, 4) + SHORTEST; length > 0; length--)
            *out++ = *from++;
    }
}

static void prepare(void)
{
    static const char *const words[] = {"the ", "register ", "loop ", "of ", "a ", "value ", "is ", "moved ", "out ", "and ", "kept. "};
    for (int i = 0; i < LENGTH;) {
        for (const char *p = words[rnd() % 11]; *p && i < LENGTH; p++)
            text[i++] = rnd() % 40 ? *p : 'A' + rnd() % 26;
    }
}

static void work(void)
{
    note(compress(text, LENGTH, squeezed));
    expand(squeezed, restored, LENGTH);
    for (int i = 0; i < LENGTH; i += 11)
        note(restored[i]);
}
