// The cleanup attribute on every way out of a scope, local labels, inferred types and weak pragmas.
#include <stdio.h>

static void show(int *p) { printf(" %d", *p); *p = -1; }
#define SHOWN __attribute__((cleanup(show))) int

struct pair { int a, b; };
static void wipe(struct pair *p) { p->a = p->b = 0; }

static struct pair returned(void) {
    __attribute__((cleanup(wipe))) struct pair p = {3, 4};
    return p;
}

static int leave(int how) {
    SHOWN a = 1, b = 2;
    for (SHOWN i = 10; i < 12; i++) {
        SHOWN c = 3;
        switch (how) {
        case 0: { SHOWN d = 4; break; }
        case 1: { SHOWN d = 5; continue; }
        case 2: { SHOWN d = 6; goto out; }
        case 3: { SHOWN d = 7; return d + a; }
        }
        if (how == 4) break;
        printf(" body");
    }
    printf(" after");
out:
    return b;
}

static void again(void) {
    int n = 0;
top:;
    SHOWN round = n;
    if (++n < 3) goto top;
    printf(" %d", ({ SHOWN inner = 8; inner + 1; }));
}

#define FIND(array, wanted) ({ \
    __label__ found; \
    __auto_type at = 0u; \
    for (; at < sizeof array / sizeof *array; at++) if (array[at] == wanted) goto found; \
    at = 99; \
    found: at; })

#pragma weak absent
int absent(void);
int strong(void) { return 7; }
#pragma weak other = strong
int other(void);

static const unsigned long length = __builtin_strlen("four" + 1);

int main(void) {
    for (int how = 0; how < 5; how++) printf(" -> %d\n", leave(how));
    again();
    struct pair p = returned();
    const short list[] = {5, 6, 7};
    __auto_type first = list;
    __auto_type copy = list[1];
    copy++;
    printf("\n%d %d %u %u %d %d %d\n", p.a, p.b, FIND(list, 7), FIND(list, 8), *first, copy, (int)sizeof copy);
    printf("%d %d %lu\n", absent ? absent() : -1, other(), length);
    return 0;
}
