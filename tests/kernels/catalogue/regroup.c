/* Meters packets. Each updates the figures of its flow, which lie in four arrays; then an audit reads one member of every account. */
#include <stdint.h>
#include <stdio.h>

#ifndef REPEAT
#define REPEAT 40
#endif
#ifndef FLOWS
#define FLOWS 65536
#endif

static uint32_t packets[FLOWS], bytes[FLOWS], last_seen[FLOWS], longest_gap[FLOWS];
static struct account {
    uint32_t balance, opened;
    char holder[56];
} accounts[FLOWS];
static volatile uint32_t seed = 90001;

static uint32_t meter(uint32_t state)
{
    for (uint32_t now = 0; now < FLOWS; now++) {
        state = state * 1664525u + 1013904223u;
        uint32_t flow = (state >> 8) % FLOWS, gap = now - last_seen[flow];
        packets[flow]++;
        bytes[flow] += state >> 24;
        last_seen[flow] = now;
        longest_gap[flow] |= gap;
    }
    return state;
}

static uint32_t audit(uint32_t fee)
{
    uint32_t total = 0;

    for (int i = 0; i < FLOWS; i++)
        total += accounts[i].balance ^ fee;
    return total;
}

int main(void)
{
    uint32_t sum = seed;

    for (int i = 0; i < FLOWS; i++) {
        accounts[i].balance = sum * i;
        accounts[i].opened = i;
        for (int c = 0; c < 2; c++)
            accounts[i].holder[c] = 'a' + (i + c) % 26;
    }
    for (int r = 0; r < REPEAT; r++) {
        sum = meter(sum);
        sum += audit(sum);
        sum += accounts[sum % FLOWS].opened + accounts[sum % FLOWS].holder[sum >> 31];
    }
    for (int i = 0; i < FLOWS; i++)
        sum = sum * 31 + (packets[i] ^ bytes[i]) + (last_seen[i] ^ longest_gap[i]);
    printf("%08x\n", (unsigned)sum);
    return 0;
}
