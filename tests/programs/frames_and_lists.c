/* Early exits, tail calls and neighbouring accesses, where a back end could go one step too far. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define APART __attribute__((noinline))
static volatile int one = 1;

/* The first store must not join the last, past one that gives its memory another type. */
APART void retype(int *words, int a, int b, short *half)
{
    words[0] = a;
    *half = b;
    words[1] = b;
}

/* No array below takes the first path, and none is aligned for it. */
typedef unsigned __attribute__((may_alias)) word;
static inline unsigned first(const char *p, int length) { return length >= 4 && (uintptr_t)p % 4 == 0 ? *(const word *)p : *p; }

APART void fill(char *p, int length)
{
    while (length--)
        p[length] = length + 5;
}

APART unsigned short_arrays(int length)
{
    char a[3], b[3], c[3];
    fill(a, 3), fill(b, 3), fill(c, 3);
    return first(a, length) + first(b, length) + first(c, length);
}

/* On ARM the linker lets a call of a missing weak function do nothing. */
extern void missing(void) __attribute__((weak));

APART void call_missing(void)
{
    one += 1;
#ifndef __arm__
    if (missing)
#endif
        missing();
}

APART void comes_next(void) { one = 100; }

/* The early exit calls nothing, but loses its return address. */
APART int early_exit(int early)
{
    if (early) {
#if defined __arm__
        __asm__ volatile("mov lr, %0" : : "l"(0) : "lr");
#elif defined __mips__
        __asm__ volatile("move $31, $0" : : : "$31");
#endif
        return 7;
    }
    return puts("late") < 0;
}

int main(void)
{
    void *memory = malloc(8);
    retype(memory, one, one + 1, memory);
    printf("%d %u\n", *(short *)memory, short_arrays(one));
    printf("%d\n", early_exit(one));
    printf("%d\n", early_exit(one - 1));
    call_missing();
    printf("%d\n", one);
    return 0;
}
