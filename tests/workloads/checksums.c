/* Checksums and hashes over packets of many lengths. */
#include "workload.h"

static uint8_t data[4096];

uint16_t crc16(const uint8_t *p, size_t n)
{
    uint16_t crc = 0xffff;
    while (n--) {
        crc ^= *p++ << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
    }
    return crc;
}

uint32_t two_sums(const uint8_t *p, size_t n)
{
    uint32_t a = 1, b = 0;
    for (size_t i = 0; i < n; i++) {
        a = (a + p[i]) % 65521;
        b = (b + a) % 65521;
    }
    return b << 16 | a;
}

uint16_t ones_complement(const uint8_t *p, size_t n)
{
    uint32_t sum = 0;
    for (; n > 1; n -= 2, p += 2)
        sum += p[0] << 8 | p[1];
    if (n)
        sum += *p << 8;
    while (sum >> 16)
        sum = (sum & 0xffff) + (sum >> 16);
    return ~sum;
}

uint64_t wide_hash(const uint8_t *p, size_t n)
{
    uint64_t h = 0x243f6a8885a308d3;
    for (const uint8_t *end = p + n; p != end; p++)
        h = (h ^ *p) * 0x100000001b3 ^ h >> 29;
    return h;
}

static void prepare(void)
{
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = rnd();
}

static void work(void)
{
    for (int i = 0; i < 50; i++) {
        const uint8_t *packet = data + rnd() % 3000;
        size_t n = 1 + rnd() % 400;
        note(crc16(packet, n / 4));
        note(two_sums(packet, n));
        note(ones_complement(packet, 2 * n + 1));
        note(wide_hash(packet, n) >> 20);
    }
}
