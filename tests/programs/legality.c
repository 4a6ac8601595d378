/* Places where a scalar or whole-program transformation looks legal, and is not. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APART __attribute__((noinline))
#define SHOW(x) printf("%s = %d\n", #x, (int)(x))

volatile int one = 1, zero;
APART int opaque(int x) { return x + zero; }

struct pair { int x, y; };
struct twin { int p, q; };
struct outer { struct pair in; int z; };

/* Allocated memory takes the type of the last store. In each call, both pointers are equal. */
APART int read_then_retype(int *i, float *f, int c) { int x = *i; *f = 1; return c ? opaque(x) : 0; }
APART void store_again(int *i, float *f) { *i = 1; *f = 2; *i = 1; }
APART void store_back(int *i, float *f) { int x = *i; *f = 2; *i = x; }
APART void int_last(int *i, float *f, int n) { for (int k = 0; k < n; k++) { *f = k; *i = k + 5; } }
APART void float_last(int *i, float *f, int n) { for (int k = 0; k < n; k++) { *i = k + 5; f[k >> 8] = k; } }
APART void sometimes_again(int *i, float *f, int c) { *i = 1; *f = 2; if (c) *i = 3; }
APART void other_struct(struct pair *a, struct twin *b, int k) { a->x = k * k * k; b->p = 9; }
APART int convert_in_place(int *i, float *f, int n) {
    int sum = 0;
    for (int k = 0; k < n; k++) { sum += i[k] + i[k + 1]; f[k] = 1; }
    return sum;
}

union cell { int i[2]; float f[2]; short h[4]; struct pair a; struct twin b; };
APART int pun_elements(union cell *u, int i, int j) { u->i[i] = 1; u->f[j] = 2; return u->i[i]; }
APART int pun_structs(union cell *u, union cell *w) { u->a.x = 1; w->b.p = 2; return u->a.x; }
APART int pun_copy(float f) {
    union cell u, w;
    u.f[0] = f; u.i[1] = 0; w = u; w.h[2] = w.h[3] = 1;
    return w.i[0] + w.i[1];
}
APART int whole_over_member(struct pair *a, int *p) { *p = 1; *a = (struct pair){5, 6}; return *p; }
APART int nested_member(struct outer *o, struct pair *a) { o->in.x = 1; a->x = 2; return o->in.x; }

static void types(void) {
    void *p = calloc(64, 4), *volatile hidden = p, *q = hidden;
    int word;
#define FIRST_WORD(call) (call, memcpy(&word, hidden, 4), word)
    *(int *)p = 42;
    SHOW(read_then_retype(p, q, one));
    SHOW(FIRST_WORD(store_again(p, q)));
    SHOW(FIRST_WORD(store_back(p, q)));
    SHOW(FIRST_WORD(int_last(p, q, 5 * one)));
    SHOW(FIRST_WORD(float_last(p, q, 5 * one)));
    SHOW(FIRST_WORD(sometimes_again(p, q, zero)));
    SHOW(FIRST_WORD(other_struct(p, q, one)));
    for (int k = 0; k <= 40; k++) ((int *)p)[k] = k;
    SHOW(convert_in_place(p, q, 40 * one));
    SHOW(pun_elements(p, zero, zero));
    SHOW(pun_structs(p, q));
    SHOW(pun_copy(one));
    SHOW(whole_over_member(p, q));
    SHOW(nested_member(p, q));
    free(p);
}

/* restrict holds for one call, and not against pointers that are based on it. */
static void next(int *restrict to, const int *restrict from) { *to = *from + 1; }
APART int back_and_forth(int *p, int *q) { next(p, q); next(q, p); next(p, q); return *p + *q; }
APART int through_memory(int *restrict p, int **cell) { *cell = p; *p = 1; **cell = 2; return *p; }
APART int through_integer(int *restrict p, long k) { int *q = (int *)((long)p + k); *p = 1; *q = 2; return *p; }
APART int exchanging(int *restrict a, int *restrict b, int n) { if (!n) return *a; *a += *b; return exchanging(b, a, n - 1); }

/* A table of addresses is a way to reach variables whose address is otherwise never taken. */
static int row0[100], row1[100], row2[100], row3[100];
APART int chosen_row(int k) {
    int *p;
    switch (k) {
    case 1: p = row1; break;
    case 2: p = row2; break;
    case 3: p = row3; break;
    case 4: p = row1; break;
    default: p = row0;
    }
    row2[0] = 1;
    *p = 7;
    return row2[0];
}

/* Stores are seen by whoever goes on after a call that does not return. */
static jmp_buf landing;
static int stage;
static APART void leave_if(int c) { if (c) longjmp(landing, 1); }
static APART void two_stages(int c) { stage = 1; leave_if(c); stage = 2; }
static APART void two_stages_at(int *restrict p, int c) { *p = 5; leave_if(c); *p = 6; }
static void farewell(void) { SHOW(stage); }
static APART void exit_if(int c) { if (c) exit(0); }

/* The last call needs its caller's frame, or more is done after it. */
APART void copy_out(char *to, int n, int k) {
    char buffer[48];
    for (int i = 0; i < 48; i++) buffer[i] = 'a' + (i ^ k) % 26;
    memmove(to, buffer + 1, n);
}
static APART int lend(int n, int *up) { int here = n; return n ? lend(n - 1, n == 2 ? &here : up) : *up; }
static APART int flip(struct pair a, int n) { return n ? flip((struct pair){a.y, a.x}, n - 1) : a.x * 10 + a.y; }
static APART unsigned char wraps(int n) { return n ? wraps(n - 1) + 100 : 0; }

/* Not every call is in view, or agrees with the definition. */
static APART int old_style(a, b, unused) unsigned char a; float b; int unused; { return a + (int)b; }
static APART int address_taken(int unused, int b) { return b; }
static APART int total(int unused, int n, ...) {
    va_list ap;
    int sum = 0;
    va_start(ap, n);
    while (n--) sum += va_arg(ap, int);
    va_end(ap);
    return sum;
}
static APART int aliased(int unused, int b) { return 2 * b; }
int other_name(int, int) __attribute__((alias("aliased")));

/* Within an inline-only body, the function's own name means the real function. */
extern inline __attribute__((gnu_inline)) size_t strlen(const char *s) { return *s ? __builtin_strlen(s) : 0; }

/* The copy that the callee gets is aligned, though what it is made from is not. */
struct __attribute__((packed)) odd { char c; struct pair p; };
static APART int sum_of(struct pair p) { return p.x + p.y; }
APART int from_packed(struct odd *o) { return sum_of(o->p); }

/* Only the test keeps these from trapping, overflowing or reading what is not set. */
extern int nowhere __attribute__((weak));
APART int guarded_load(int *p) { return p ? *p : 0; }
APART int guarded_quotient(int a, int b) { return b ? a / b : 0; }
APART int guarded_weak(void) { return &nowhere ? nowhere : 3; }
APART int guarded_sum(const int *v, int n, unsigned x, unsigned y) {
    int count = 0, a = x >> 1, b = y >> 1;
    for (int k = 0; k < n; k++)
        if (v[k] >= 0 && v[k] < ((a + b) | 1)) count += opaque(1);
    return count;
}
APART int guarded_previous(int n, int odd) {
    int previous, chosen, sum = 0;
    for (int k = 0; k < n; k++) {
        int current = opaque(10 * k);
        if (k & odd) { opaque(0); chosen = previous; } else chosen = current;
        sum += chosen;
        previous = current;
    }
    return sum;
}

/* A second copy of any of these would define its label again. */
static void spaced(void) { __asm__ volatile("spaced_label : nop"); }
static void numbered(void) { __asm__ volatile("1: numbered_label: nop"); }
static void special(int k) {
    __asm__ volatile("special_label: nop");
    for (int i = 0; i < k; i++) opaque(i / k);
}
APART int early_exit(int x, int y, int c) {
    int t = c ? opaque(x / y) : 0;
    __asm__ volatile("early_label: nop");
    return t + x / y;
}
static void labels(void) {
    for (int i = 0; i < 100; i++) { spaced(); spaced(); numbered(); numbered(); special(0); special(7); }
    SHOW(early_exit(8 * one, 2 * one, one));
}

int main(void) {
    static int x = 1, y = 2;
    int *cell, (*volatile pointer)(int, int) = address_taken, negative[3] = {-100 * one, -2000000000, -7};
    char text[64] = {0};
    types();
    SHOW(back_and_forth(&x, &y));
    SHOW(through_memory(&x, &cell));
    SHOW(through_integer(&x, zero));
    SHOW(exchanging(&x, &y, 5 * one));
    SHOW(chosen_row(2 * one));
    if (!setjmp(landing)) two_stages(one);
    SHOW(stage);
    if (!setjmp(landing)) two_stages_at(&stage, one);
    SHOW(stage);
    copy_out(text + one, 47 * one, zero);
    puts(text + 1);
    SHOW(lend(4 * one, &x));
    SHOW(flip((struct pair){1, 2}, 3 * one));
    SHOW(wraps(3 * one));
    SHOW(old_style(300 * one, 2.5, 1));
    SHOW(address_taken(1, 2) + pointer(3, 4));
    SHOW(total(0, 2, 5, 6));
    SHOW(aliased(1, 2) + other_name(3, 4));
    SHOW(strlen(text + one));
    SHOW(from_packed(&(struct odd){1, {2, 3}}));
    SHOW(guarded_load(0));
    SHOW(guarded_quotient(1, zero));
    SHOW(guarded_weak());
    SHOW(guarded_sum(negative, 3 * one, -one, -one));
    SHOW(guarded_previous(6 * one, one));
    labels();
    atexit(farewell);
    stage = 8;
    exit_if(one);
    stage = 9;
    return 1;
}
