/* Type-generic mathematics, for the real types. The C libraries' own versions need complex ones. */

#ifndef _TGMATH_H
#define _TGMATH_H

#include <math.h>

/* An integer argument counts as a double. */
#define __tg_real(x) _Generic((x), float: 0.0f, long double: 0.0L, default: 0.0)
#define __tg_pick(name, real) _Generic(real, float: name##f, long double: name##l, default: name)

/* newlib has a macro of its own for this. */
#undef log2

#define acos(x) __tg_pick(acos, __tg_real(x))(x)
#define acosh(x) __tg_pick(acosh, __tg_real(x))(x)
#define asin(x) __tg_pick(asin, __tg_real(x))(x)
#define asinh(x) __tg_pick(asinh, __tg_real(x))(x)
#define atan(x) __tg_pick(atan, __tg_real(x))(x)
#define atanh(x) __tg_pick(atanh, __tg_real(x))(x)
#define cbrt(x) __tg_pick(cbrt, __tg_real(x))(x)
#define ceil(x) __tg_pick(ceil, __tg_real(x))(x)
#define cos(x) __tg_pick(cos, __tg_real(x))(x)
#define cosh(x) __tg_pick(cosh, __tg_real(x))(x)
#define erf(x) __tg_pick(erf, __tg_real(x))(x)
#define erfc(x) __tg_pick(erfc, __tg_real(x))(x)
#define exp(x) __tg_pick(exp, __tg_real(x))(x)
#define exp2(x) __tg_pick(exp2, __tg_real(x))(x)
#define expm1(x) __tg_pick(expm1, __tg_real(x))(x)
#define fabs(x) __tg_pick(fabs, __tg_real(x))(x)
#define floor(x) __tg_pick(floor, __tg_real(x))(x)
#define ilogb(x) __tg_pick(ilogb, __tg_real(x))(x)
#define lgamma(x) __tg_pick(lgamma, __tg_real(x))(x)
#define llrint(x) __tg_pick(llrint, __tg_real(x))(x)
#define llround(x) __tg_pick(llround, __tg_real(x))(x)
#define log(x) __tg_pick(log, __tg_real(x))(x)
#define log10(x) __tg_pick(log10, __tg_real(x))(x)
#define log1p(x) __tg_pick(log1p, __tg_real(x))(x)
#define log2(x) __tg_pick(log2, __tg_real(x))(x)
#define logb(x) __tg_pick(logb, __tg_real(x))(x)
#define lrint(x) __tg_pick(lrint, __tg_real(x))(x)
#define lround(x) __tg_pick(lround, __tg_real(x))(x)
#define nearbyint(x) __tg_pick(nearbyint, __tg_real(x))(x)
#define rint(x) __tg_pick(rint, __tg_real(x))(x)
#define round(x) __tg_pick(round, __tg_real(x))(x)
#define sin(x) __tg_pick(sin, __tg_real(x))(x)
#define sinh(x) __tg_pick(sinh, __tg_real(x))(x)
#define sqrt(x) __tg_pick(sqrt, __tg_real(x))(x)
#define tan(x) __tg_pick(tan, __tg_real(x))(x)
#define tanh(x) __tg_pick(tanh, __tg_real(x))(x)
#define tgamma(x) __tg_pick(tgamma, __tg_real(x))(x)
#define trunc(x) __tg_pick(trunc, __tg_real(x))(x)

#define frexp(x, y) __tg_pick(frexp, __tg_real(x))(x, y)
#define ldexp(x, y) __tg_pick(ldexp, __tg_real(x))(x, y)
#define nexttoward(x, y) __tg_pick(nexttoward, __tg_real(x))(x, y)
#define scalbln(x, y) __tg_pick(scalbln, __tg_real(x))(x, y)
#define scalbn(x, y) __tg_pick(scalbn, __tg_real(x))(x, y)

#define atan2(x, y) __tg_pick(atan2, __tg_real(x) + __tg_real(y))(x, y)
#define copysign(x, y) __tg_pick(copysign, __tg_real(x) + __tg_real(y))(x, y)
#define fdim(x, y) __tg_pick(fdim, __tg_real(x) + __tg_real(y))(x, y)
#define fmax(x, y) __tg_pick(fmax, __tg_real(x) + __tg_real(y))(x, y)
#define fmin(x, y) __tg_pick(fmin, __tg_real(x) + __tg_real(y))(x, y)
#define fmod(x, y) __tg_pick(fmod, __tg_real(x) + __tg_real(y))(x, y)
#define hypot(x, y) __tg_pick(hypot, __tg_real(x) + __tg_real(y))(x, y)
#define nextafter(x, y) __tg_pick(nextafter, __tg_real(x) + __tg_real(y))(x, y)
#define pow(x, y) __tg_pick(pow, __tg_real(x) + __tg_real(y))(x, y)
#define remainder(x, y) __tg_pick(remainder, __tg_real(x) + __tg_real(y))(x, y)
#define remquo(x, y, quotient) __tg_pick(remquo, __tg_real(x) + __tg_real(y))(x, y, quotient)
#define fma(x, y, z) __tg_pick(fma, __tg_real(x) + __tg_real(y) + __tg_real(z))(x, y, z)

#endif
