/* The places where C's grammar is ambiguous, or depends on what a name means. */
#include <stdio.h>

typedef short T;
static int table<:2:><:3:> = <% {1, -2, 3,}, [1][1] = 4 + 1, 6 %>;

static int negate(int n) { return -n; }
static int (*choose(int which))(int) { return which ? negate : 0; }
static int (*row(int n))[3] { return &table[n]; }
static int apply(int(T), int n);
static int apply(int (*f)(T), int n) { return f(n); }
static int halve(T n) { return n / 2; }
static int shadow(int T) { return (T) * 3; }
static int older(a, b) int b; char *a; { return *a + b; }

static void typedef_names(void)
{
    int x = 5, *p = &x;
    printf("%d", (T) * p);
    {
        T T = sizeof(T) + 1;
        printf(" %d", (T) * x);
    }
    for (int T = 2; T; T--)
        x += T;
    {
        enum { T = 7 };
        printf(" %d", T * x);
    }
    struct T { T T; unsigned U : 3, : 0; } s = {.T = 9, 5};
    goto T;
T:
    printf(" %d %d %d\n", s.T, s.U, (int)sizeof(T));
}

static void precedence(int a, int b, int c)
{
    int d = a+++b, e;
    printf("%d %d %d", d, a - b - c, a << b + c >> 1);
    printf(" %d %d", a & b == c | b ^ c, a < b == b < c);
    d = e = a ? b, c : a ? 1 : 2;
    printf(" %d %d %d", d + e, 0 ?: b, - -a * ~b % c);
    printf(" %d %d %d\n", (int)sizeof(char) * 3, (int)(sizeof(table)[0] / sizeof(int)), (int[]){7, 8}[1]);
}

static int statements(int n)
{
    int r = 0;
    if (n > 1)
        if (n > 5) r = 1;
        else r = 2;
    else if (n) r = 3;
    switch (n) {
    case 0: case 2 ... 4:
        do {
            r += 10;
            __attribute__((fallthrough));
    default:
            r += 100;
        } while (0);
    }
    return r + ({ int k = n; k * 1000; });
}

int main(void)
{
    printf("%d %d %d %d %d\n", choose(1)(4), (*row(1))[2], apply(halve, 9), shadow(2), older("a" "b", 1));
    typedef_names();
    precedence(1, 2, 3);
    printf("%d %d %d %d\n", statements(0), statements(1), statements(3), statements(6));
    printf("%d %d\n", table[0][1], _Generic((T)0, int: 1, T: 2, default: 3));
    return 0;
}
