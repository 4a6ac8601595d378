/* Macro expansion, conditions and the headers that the compiler supplies. */
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>

#define QUOTE(...) #__VA_ARGS__
#define SHOW(...) puts(QUOTE(__VA_ARGS__))
#define JOIN(a, b) a##b
#define EXPAND_JOIN(a, b) JOIN(a, b)
#define NOTHING
#define SAY(format, ...) printf(format "\n", ##__VA_ARGS__)
#define SUM(first, ...) sum(first __VA_OPT__(, ) __VA_ARGS__, 0)
#define COUNT(...) FIFTH(__VA_ARGS__, 4, 3, 2, 1, 0)
#define FIFTH(a, b, c, d, e, rest...) e

#define COLOURS(X) X(red, 1) X(green, 2) X(blue, 4)
#define ENUMERATOR(name, value) name = value,
#define NAME(name, value) [value] = #name,
enum { COLOURS(ENUMERATOR) };
static const char *const names[] = {COLOURS(NAME)};

#define ping(n) n + pong
#define pong(n) ping(n)
#define LATER(macro) macro NOTHING
#define AGAIN(...) __VA_ARGS__
#define TWICE(n) (2 * n)

#pragma pack(push, 1)
struct tight { char c; int i; };
_Pragma("pack(pop)")
struct loose { char c; int i; };

static int sum(int n, ...)
{
    va_list rest;
    int total = 0;
    va_start(rest, n);
    for (; n; n = va_arg(rest, int))
        total += n;
    va_end(rest);
    return total;
}

int main(void)
{
    SHOW(ping(1)(2)(3));
    SHOW(LATER(TWICE)(1) AGAIN(LATER(TWICE)(2)));
    SHOW(JOIN(, ) JOIN(1e, +) JOIN(-, >) JOIN(NOTHING, x) EXPAND_JOIN(NOTHING, x));
    SHOW(  "a\n"   '\\'/**/b  );
    SAY("none");
    SAY("%d %d %d %s", SUM(1), SUM(1, 2, 3), COUNT(a, (b, c), d), names[blue]);
    SAY("%d %d", (int)offsetof(struct tight, i), (int)offsetof(struct loose, i));
    SAY("%" PRId32 " %" PRIu32 " %lld %u", INT32_MIN, UINT32_C(7), LLONG_MIN, UINT_MAX);
    SAY("%g %g %d", FLT_EPSILON, DBL_MAX, DBL_MANT_DIG);

#define VALUE 1
#pragma push_macro("VALUE")
#undef VALUE
#define VALUE 2
    int inner = VALUE;
#pragma pop_macro("VALUE")
    int fi\
rst = __COUNTER__;
    SAY("%d %d %d", inner, VALUE, __COUNTER__ - first);

#if -1 > 0u && (1 ? -1 : 0u) > 0 && -7 / 2 == -3 && (0 && 1 / 0) == 0 && 1 << 40 > INT_MAX && 'a' == 97
    SAY("arithmetic");
#endif
#ifdef UNDEFINED
#error skipped
#elif __has_include(<stdio.h>) && !__has_include("absent.h")
    SAY("headers");
#endif
    SAY("%d", (CHAR_MIN < 0) == ((char)-1 < 0) && LONG_MAX == (long)(-1UL / 2) && SIZE_MAX == (size_t)-1);
#line 500 "elsewhere.c"
    SAY("%s:%d", __FILE__, __LINE__);
    return 0;
}
