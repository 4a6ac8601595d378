/* Multiplies two square matrices in the plain way. Each element is loaded N times. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 4
#endif

#ifndef N
#define N 48
#endif

#ifndef ELEMENT
#define ELEMENT int32_t
#endif

static ELEMENT a[N][N], b[N][N], c[N][N];
static volatile uint32_t seed = 6007;

static void multiply(void)
{
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            ELEMENT sum = 0;

            for (int k = 0; k < N; k++)
                sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
}

int main(void)
{
    uint32_t sum = seed;

    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) {
            sum = sum * 1664525u + 1013904223u;
            a[i][j] = sum >> 24;
            b[i][j] = sum >> 16 & 255;
        }
    for (int r = 0; r < REPEAT; r++) {
        multiply();
        for (int i = 0; i < N; i++)
            sum = sum * 31 + (int32_t)c[i][(sum >> 8) % N];
        a[sum % N][r % N] = sum >> 24;
    }
    printf("%08x\n", (unsigned)sum);
    return 0;
}
