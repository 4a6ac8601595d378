#include <alloca.h>
#include <stdint.h>

enum colour { RED, GREEN = 5 };
typedef struct point {
    int x;
    short y[2];
    unsigned flag : 3;
    enum colour colour;
    struct point *next;
} point_t;
struct wide { long long n[6]; };

point_t origin = {1, {2, 3}, 4, GREEN, &origin};
static volatile double scale = 1.5;
volatile int sink;

__attribute__((noinline)) int leaf(point_t p, struct wide w, const char *name)
{
    static uint8_t calls = 7;
    int total = p.x + (int)w.n[5] + name[0] + ++calls;
    sink = total; /* line 22 */
    return total;
}

__attribute__((noinline)) int middle(int n)
{
    if (n < 0)
        return 0;
    volatile char room[70000], *more = alloca(n + 1);
    struct wide w = {{0, 0, 0, 0, 0, 60}};
    int i = 100;
    room[n] = more[n] = 1;
    for (int i = n; i < n + 1; i++)
        sink = leaf(origin, w, "A") + room[n]; /* line 35 */
    return i + sink; /* line 36 */
}

int main(void)
{
    int result = middle(sink + 2); /* line 41 */
    return result * scale < 0;
}
