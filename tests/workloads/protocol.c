/* A serial protocol's receiver: a ring buffer, a state machine fed byte by byte, and a hash table of devices. */
#include "workload.h"

enum { START = 0x7e, ESCAPE = 0x7d };
enum phase { IDLE, ADDRESS, LENGTH, BODY, SUM };

struct ring {
    uint8_t bytes[64], head, tail;
};

struct receiver {
    enum phase phase;
    unsigned escaped : 1, length : 6, filled : 6;
    uint8_t address, sum, body[32];
    unsigned good, bad;
};

static struct device {
    uint8_t address, used;
    uint16_t messages;
    int32_t total;
} devices[128];

static uint8_t line[16000];
static int sent;
static struct ring ring;
static struct receiver receiver;

static struct device *find(uint8_t address)
{
    unsigned i = address * 37u % 128;
    while (devices[i].used && devices[i].address != address)
        i = (i + 1) % 128;
    devices[i].used = 1, devices[i].address = address;
    return &devices[i];
}

static void deliver(const struct receiver *r)
{
    struct device *d = find(r->address);
    d->messages++;
    for (unsigned i = 0; i + 1 < r->length; i += 2)
        d->total += (int16_t)(r->body[i] | r->body[i + 1] << 8);
}

void receive(struct receiver *r, uint8_t c)
{
    if (c == START) {
        r->phase = ADDRESS, r->sum = 0, r->escaped = 0, r->filled = 0;
        return;
    }
    if (c == ESCAPE) {
        r->escaped = 1;
        return;
    }
    if (r->escaped)
        c ^= 0x20, r->escaped = 0;
    r->sum += c;
    switch (r->phase) {
    case IDLE: break;
    case ADDRESS: r->address = c % 100, r->phase = LENGTH; break;
    case LENGTH: r->length = c, r->phase = c && c <= 32 ? BODY : IDLE; break;
    case BODY:
        r->body[r->filled++] = c;
        if (r->filled == r->length)
            r->phase = SUM;
        break;
    case SUM:
        r->phase = IDLE;
        if (r->sum)
            r->bad++;
        else
            r->good++, deliver(r);
    }
}

static uint8_t send(uint8_t c)
{
    if (c == START || c == ESCAPE)
        line[sent++] = ESCAPE, line[sent++] = c ^ 0x20;
    else
        line[sent++] = c;
    return c;
}

static void prepare(void)
{
    while (sent < 15000) {
        line[sent++] = START;
        uint8_t length = 1 + rnd() % 24, sum = send(rnd());
        for (sum += send(length); length; length--)
            sum += send(rnd());
        send(rnd() % 16 ? -sum : sum);
    }
}

static void work(void)
{
    for (int i = 0; i < sent;) {
        while (i < sent && (uint8_t)(ring.head - ring.tail) < sizeof ring.bytes)
            ring.bytes[ring.head++ % sizeof ring.bytes] = line[i++];
        while (ring.tail != ring.head)
            receive(&receiver, ring.bytes[ring.tail++ % sizeof ring.bytes]);
    }
    for (int i = 0; i < 128; i++)
        note(devices[i].total + devices[i].messages + receiver.bad);
}
