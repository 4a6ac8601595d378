/* Fixed-point signal processing: a FIR filter, a biquad, and a radix-2 Fourier transform. */
#include "workload.h"

#define POINTS 512
#define TAPS 24

struct complex16 { int16_t re, im; };
struct biquad { int32_t b0, b1, b2, a1, a2, x1, x2, y1, y2; };

static int16_t input[POINTS + TAPS], taps[TAPS], filtered[POINTS];
static struct complex16 points[POINTS], roots[POINTS / 2];

void fir(const int16_t *in, const int16_t *h, int16_t *out, int n, int order)
{
    for (int i = 0; i < n; i++) {
        int32_t sum = 1 << 14;
        for (int k = 0; k < order; k++)
            sum += in[i + k] * h[k];
        out[i] = sum >> 15;
    }
}

void smooth(struct biquad *f, int16_t *samples, int n)
{
    for (int i = 0; i < n; i++) {
        int32_t x = samples[i], y = (f->b0 * x + f->b1 * f->x1 + f->b2 * f->x2 - f->a1 * f->y1 - f->a2 * f->y2) >> 12;
        f->x2 = f->x1, f->x1 = x, f->y2 = f->y1, f->y1 = y;
        samples[i] = y > 32767 ? 32767 : y < -32768 ? -32768 : y;
    }
}

void transform(struct complex16 *v, int n)
{
    for (int i = 1, j = 0; i < n; i++) {
        int bit = n >> 1;
        for (; j & bit; bit >>= 1)
            j ^= bit;
        if (i < (j |= bit)) {
            struct complex16 t = v[i];
            v[i] = v[j], v[j] = t;
        }
    }
    for (int half = 1, stride = POINTS / 2; half < n; half *= 2, stride /= 2)
        for (int start = 0; start < n; start += 2 * half)
            for (int k = 0; k < half; k++) {
                struct complex16 *a = v + start + k, *b = a + half, w = roots[k * stride];
                int re = (b->re * w.re - b->im * w.im) >> 14, im = (b->re * w.im + b->im * w.re) >> 14;
                b->re = (a->re - re) >> 1, b->im = (a->im - im) >> 1;
                a->re = (a->re + re) >> 1, a->im = (a->im + im) >> 1;
            }
}

static void prepare(void)
{
    for (int32_t i = 0, re = 1 << 20, im = 0; i < POINTS / 2; i++) {
        roots[i] = (struct complex16){re >> 6, im >> 6};
        re += im * 201 >> 14;
        im -= re * 201 >> 14;
    }
    for (int k = 0; k < TAPS; k++)
        taps[k] = (k + 1) * (TAPS - k) * 10;
}

static void work(void)
{
    static struct biquad lowpass = {275, 550, 275, -4682, 1691, 0, 0, 0, 0};
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < POINTS + TAPS; i++)
            input[i] = (int)(rnd() % 16384) - 8192;
        fir(input, taps, filtered, POINTS, TAPS - pass * (rnd() & 3));
        smooth(&lowpass, filtered, POINTS);
        for (int i = 0; i < POINTS; i++)
            points[i] = (struct complex16){filtered[i], 0};
        transform(points, POINTS);
        for (int i = 0; i < POINTS; i += 4)
            note(points[i].re * points[i].re + points[i].im * points[i].im);
    }
}
