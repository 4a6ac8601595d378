// long double, whatever its precision. The C library is the other side of the calling convention.
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APART __attribute__((noinline))
#define CHECK(c) ((c) || printf("line %d: %s\n", __LINE__, #c))
typedef long double real;
struct one { real x; };
struct __attribute__((packed)) mixed { char tag; real x; };
union overlay { real x; long long bits[2]; };

static APART real same(real x) { return x; }
static APART struct one wrap(int a, struct one s, double b, real c) { return (struct one){a * s.x - b / c}; }
static APART struct mixed mix(struct mixed m, union overlay u) { m.x += u.x; return m; }
static real old(a, x) float a; real x; { return a ? x : -x; }
static APART real total(int n, ...) {
  va_list ap;
  va_start(ap, n);
  real sum = 0;
  while (n--) sum = sum * 2 + va_arg(ap, int), sum -= va_arg(ap, real), sum += va_arg(ap, struct one).x;
  va_end(ap);
  return sum;
}

// The compiler's arithmetic must agree with the machine's.
#define FOLDS(a, op, b) do { static const real folded = (real)(a) op (real)(b); CHECK(folded == (same(a) op same(b))); } while (0)

/* On 32-bit targets, a call of HIDDEN(f) becomes direct only once its struct or long double has been put in place. */
static volatile unsigned low;
#define HIDDEN(f) (sizeof &f > 4 ? f : (__typeof__(&f))(unsigned long)((((unsigned long long)(unsigned long)f << 32) + low) >> 32))
__attribute__((const, noinline)) real halved(real x) { return x / 2; }

int main(void) {
  static real table[] = {1, 0.1L, -0x1.8p3L, LDBL_MAX, LDBL_MIN / 4};
  real x = same(1.5), y = same(-2), zero = same(0), nan = zero / zero;
  real before = x++;
  x *= y, x -= 0.25f, --x;
  int n = 7;
  n *= x;
  printf("%g %g %g %d %g %g\n", (double)before, (double)x, (float)(x / y), n, (double)table[2], (double)old(0.0f, y));
  printf("%d%d%d%d%d%d ", x < y, x <= y, x > y, y >= y, x == y, x != y);
  printf("%d%d%d%d%d%d ", nan < y, nan <= y, nan > y, nan >= y, nan == nan, nan != nan);
  printf("%d%d%d%d%d%d\n", !zero, !nan, x && zero, zero || y, (_Bool)-zero, (zero ?: y) == y);
  printf("%d %u %d %lld %llu %llu\n", (int)same(-7.9), (unsigned)same(4e9), (signed char)same(-100.5), (long long)same(-1e18),
         (unsigned long long)same(1.5e19), (unsigned long long)same(3.99));
  volatile unsigned long long large = 0xfffffffffffff800;
  volatile unsigned word = -1;
  printf("%.0f %.0f %g\n", (double)(real)large, (double)(real)word, (double)(real)(short)word);
  struct mixed m = mix((struct mixed){3, x}, (union overlay){y});
  printf("%g %d %g %g\n", (double)wrap(3, (struct one){y}, 1, 4).x, m.tag, (double)m.x,
         (double)total(2, 1, x, (struct one){y}, 2, 0.5L, (struct one){8}));
  printf("%g %g %d%d%d%d%d\n", (double)fabsl(y), (double)ldexpl(y, 3), !!signbit(-zero), !!isnan(nan), !!isinf(table[3] * 2),
         fpclassify(table[4]) == FP_SUBNORMAL, !!isnormal(table[4] * 4));

  CHECK(same(1) + LDBL_EPSILON > 1 && same(1) + LDBL_EPSILON / 2 == 1);
  FOLDS(1, /, 3); FOLDS(0.1L, *, 0.7L); FOLDS(1e18L, +, 0.3L); FOLDS(0.1L, -, 0.1);
  FOLDS(LDBL_MAX, *, 2); FOLDS(LDBL_MIN, /, -3e15L); FOLDS(LDBL_MIN, *, LDBL_MIN); FOLDS(-1, /, 0);
  CHECK((float)0.1L == (float)same(0.1L) && (int)2.9999999999999999999L == (int)same(2.9999999999999999999L));
  CHECK(HIDDEN(halved)(6) == 3 && HIDDEN(halved)(10) == 5);
#if LDBL_MANT_DIG == 64
  char text[40];
  snprintf(text, sizeof text, "%d %.21Lg %g", 1, table[1], 2.0);
  CHECK(!strcmp(text, "1 0.100000000000000000001 2"));
  CHECK(strtold("1e4000", 0) == 1e4000L && strtold("3e-4950", 0) == 3e-4950L && 1e-4000L);
  CHECK((unsigned long long)same(large + 0x7ff) == -1ULL && (unsigned long long)(real)-1ULL == -1ULL);
#endif
  return 0;
}
