/* The built-in headers and the predefined macros must agree with the checker's types. */
#define __need_size_t
#include <stddef.h>
#if defined NULL || defined offsetof || defined __need_size_t
#error "asked for size_t alone"
#endif

#include <float.h>
#include <iso646.h>
#include <limits.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdnoreturn.h>

#define CHECK(condition) _Static_assert(condition, #condition)
#define HAS_TYPE(value, type) _Generic(value, type: true, default: false)
#define RANGE(type, unsigned_type, min, max, unsigned_max)                              \
    CHECK((unsigned_type)-1 == unsigned_max and max == unsigned_max / 2 and min + max == -1); \
    CHECK(HAS_TYPE(max, __typeof__(+(type)0)) and HAS_TYPE(unsigned_max, __typeof__(+(unsigned_type)0)))

RANGE(signed char, unsigned char, SCHAR_MIN, SCHAR_MAX, UCHAR_MAX);
RANGE(short, unsigned short, SHRT_MIN, SHRT_MAX, USHRT_MAX);
RANGE(int, unsigned, INT_MIN, INT_MAX, UINT_MAX);
RANGE(long, unsigned long, LONG_MIN, LONG_MAX, ULONG_MAX);
RANGE(long long, unsigned long long, LLONG_MIN, LLONG_MAX, ULLONG_MAX);
RANGE(int8_t, uint8_t, INT8_MIN, INT8_MAX, UINT8_MAX);
RANGE(int32_t, uint32_t, INT32_MIN, INT32_MAX, UINT32_MAX);
RANGE(int_fast16_t, uint_fast16_t, INT_FAST16_MIN, INT_FAST16_MAX, UINT_FAST16_MAX);
RANGE(intmax_t, uintmax_t, INTMAX_MIN, INTMAX_MAX, UINTMAX_MAX);
RANGE(ptrdiff_t, size_t, PTRDIFF_MIN, PTRDIFF_MAX, SIZE_MAX);

CHECK((CHAR_MIN < 0) == ((char)-1 < 0));
CHECK(HAS_TYPE(sizeof 0, size_t) and HAS_TYPE((char *)0 - (char *)0, ptrdiff_t) and HAS_TYPE(L'a', wchar_t));
CHECK(HAS_TYPE(u'a', uint_least16_t) and HAS_TYPE(U'a', uint_least32_t));
CHECK(HAS_TYPE(UINT64_C(1), uint64_t) and HAS_TYPE(INT32_C(1), int32_t) and HAS_TYPE(NULL, void *));
CHECK(sizeof(intptr_t) == sizeof(void *) and alignof(max_align_t) == __BIGGEST_ALIGNMENT__);
CHECK(offsetof(struct { char a; alignas(8) bool b; }, b) == 8);
CHECK(FLT_MAX == 0x1.fffffep127f and FLT_MIN == 0x1p-126f and FLT_EPSILON == 0x1p-23f and FLT_TRUE_MIN == 0x1p-149f);
CHECK(DBL_MAX == 0x1.fffffffffffffp1023 and DBL_MIN == 0x1p-1022 and DBL_EPSILON == 0x1p-52 and DBL_TRUE_MIN == 0x1p-1074);

CHECK(__has_attribute(__packed__) and __has_attribute(aligned) and not __has_attribute(vector_size));
CHECK(__has_builtin(__builtin_clzll) and __has_builtin(__builtin_memcpy) and __has_builtin(__builtin_offsetof));
CHECK(not __has_builtin(__builtin_nothing) and not __has_builtin(clz));

noreturn void stop(va_list);
