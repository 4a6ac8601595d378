/* A long struct goes straight to the stack. Getting a later, odd-sized one ready must not disturb it. */
#include <stdio.h>

struct wide { int n[20]; };
struct odd { char c[14]; };

__attribute__((noinline)) int take(struct wide w, struct odd o) { return w.n[0] * 1000 + w.n[2] * 100 + w.n[19] * 10 + o.c[13]; }

struct wide wide = {{[0] = 1, [2] = 2, [19] = 3}};
struct odd odd = {{[13] = 4}};

int main(void)
{
    printf("%d\n", take(wide, odd));
    return 0;
}
