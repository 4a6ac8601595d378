/* Fixed-point graphics: turns and projects triangles, and fills them with a texture, under a depth buffer. */
#include "workload.h"

#define WIDTH 120
#define HEIGHT 80
#define TRIANGLES 40

typedef int32_t fixed; /* 16.16 */
struct vertex { fixed x, y, z, u; };

static struct vertex model[TRIANGLES][3];
static fixed matrix[3][3];
static uint16_t screen[HEIGHT][WIDTH], depth[HEIGHT][WIDTH], texture[256];

static fixed times(fixed a, fixed b) { return (int64_t)a * b >> 16; }

static struct vertex project(struct vertex v)
{
    fixed out[3];
    for (int i = 0; i < 3; i++)
        out[i] = times(matrix[i][0], v.x) + times(matrix[i][1], v.y) + times(matrix[i][2], v.z);
    int z = (out[2] >> 12) + 1500;
    return (struct vertex){out[0] / z * 900 + (WIDTH << 15), out[1] / z * 900 + (HEIGHT << 15), z << 12, v.u};
}

static struct vertex between(const struct vertex *a, const struct vertex *b, int y)
{
    int rows = (b->y >> 16) - (a->y >> 16), t = rows ? (y - (a->y >> 16)) * 65536 / rows : 0;
    return (struct vertex){a->x + times(b->x - a->x, t), y, a->z + times(b->z - a->z, t), a->u + times(b->u - a->u, t)};
}

static void span(struct vertex left, struct vertex right, int y)
{
    int x = left.x >> 16, end = right.x >> 16;
    if (end <= x)
        return;
    fixed dz = (right.z - left.z) / (end - x), du = (right.u - left.u) / (end - x);
    for (; x < end && x < WIDTH; x++, left.z += dz, left.u += du)
        if (x >= 0 && left.z >> 10 < depth[y][x]) {
            depth[y][x] = left.z >> 10;
            screen[y][x] = (texture[left.u >> 16 & 255] >> 1 & 0x3def) + (screen[y][x] >> 1 & 0x3def);
        }
}

void draw(const struct vertex *corners)
{
    struct vertex v[3];
    for (int i = 0; i < 3; i++) {
        struct vertex next = project(corners[i]);
        int j = i;
        for (; j > 0 && v[j - 1].y > next.y; j--)
            v[j] = v[j - 1];
        v[j] = next;
    }
    for (int y = v[0].y < 0 ? 0 : v[0].y >> 16; y < v[2].y >> 16 && y < HEIGHT; y++) {
        struct vertex a = between(v, v + 2, y), b = y < v[1].y >> 16 ? between(v, v + 1, y) : between(v + 1, v + 2, y);
        if (a.x < b.x)
            span(a, b, y);
        else
            span(b, a, y);
    }
}

static fixed coordinate(void) { return ((int)(rnd() % 100) - 50) * 65536; }

static void prepare(void)
{
    for (int i = 0; i < 256; i++)
        texture[i] = rnd();
    for (int i = 0; i < 3 * TRIANGLES; i++) {
        struct vertex *v = &model[i / 3][i % 3];
        v->x = coordinate(), v->y = coordinate(), v->z = coordinate() / 2, v->u = rnd() % 256 << 16;
    }
    matrix[0][0] = matrix[1][1] = matrix[2][2] = 1 << 16;
}

static void work(void)
{
    for (int i = 0; i < 3; i++) {
        matrix[i][0] -= matrix[i][1] >> 3;
        matrix[i][1] += matrix[i][0] >> 3;
    }
    memset(depth, 0xff, sizeof depth);
    for (int i = 0; i < TRIANGLES; i++)
        draw(model[i]);
    for (int y = 0; y < HEIGHT; y++)
        note(screen[y][y] + screen[y][WIDTH / 2]);
}
