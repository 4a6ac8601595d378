/* Game logic: shortest paths over a tile map with a binary heap, and a flood fill. */
#include "workload.h"

#define SIDE 48

static uint8_t tiles[SIDE][SIDE], region[SIDE][SIDE];
static uint16_t distance[SIDE][SIDE];
static struct entry { uint16_t cost; uint8_t x, y; } heap[4 * SIDE * SIDE];
static int size;
static const int8_t step_x[] = {1, 0, -1, 0}, step_y[] = {0, 1, 0, -1};

static void push(struct entry e)
{
    int i = size++;
    for (; i > 0 && heap[(i - 1) / 2].cost > e.cost; i = (i - 1) / 2)
        heap[i] = heap[(i - 1) / 2];
    heap[i] = e;
}

static struct entry pop(void)
{
    struct entry first = heap[0], last = heap[--size];
    int i = 0;
    for (int child = 1; child < size; i = child, child = 2 * i + 1) {
        if (child + 1 < size && heap[child + 1].cost < heap[child].cost)
            child++;
        if (last.cost <= heap[child].cost)
            break;
        heap[i] = heap[child];
    }
    heap[i] = last;
    return first;
}

static int is_open(int x, int y) { return x >= 0 && x < SIDE && y >= 0 && y < SIDE && tiles[y][x]; }

void explore(int x, int y)
{
    memset(distance, 0xff, sizeof distance);
    distance[y][x] = 0;
    for (push((struct entry){0, x, y}); size;) {
        struct entry e = pop();
        for (int d = 0; d < 4 && e.cost == distance[e.y][e.x]; d++) {
            x = e.x + step_x[d], y = e.y + step_y[d];
            if (is_open(x, y) && e.cost + tiles[y][x] < distance[y][x])
                push((struct entry){distance[y][x] = e.cost + tiles[y][x], x, y});
        }
    }
}

int flood(int x, int y, int limit)
{
    if (!is_open(x, y) || region[y][x] || tiles[y][x] > limit)
        return 0;
    region[y][x] = 1;
    int area = 1 + flood(x + 1, y, limit);
    area += flood(x - 1, y, limit);
    area += flood(x, y + 1, limit);
    return area + flood(x, y - 1, limit);
}

static void prepare(void)
{
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            tiles[y][x] = rnd() % 8;
}

static void work(void)
{
    explore(SIDE / 2, rnd() % SIDE);
    memset(region, 0, sizeof region);
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            note(flood(x, y, 4) + distance[y][x]);
}
