#define TRUE(e) _Static_assert(e, "")
#define IS(type, ...) TRUE(__builtin_types_compatible_p(__typeof__(__VA_ARGS__) *, __typeof__(type) *))

IS(int, 2147483647);
IS(unsigned, 0x80000000);
IS(unsigned long long, 1llu);
IS(float, 0x1p-2f);
IS(unsigned char, u8'a');
IS(char[4], "a" "\u00e9");
IS(unsigned short[3], u"\U0001F600");
#if X86_64
IS(long, 2147483648);
IS(long, 1L + 1U);
#else
IS(long long, 2147483648);
IS(unsigned long, 1L + 1U);
#endif
TRUE('\377' ==
#if ARM
	255
#else
	-1
#endif
);

struct { unsigned small : 3, full : 32; unsigned long long narrow : 9; const int fixed[2]; } s;
IS(int, +s.small);
IS(unsigned, +s.full);
IS(int, s.narrow + 0);
IS(int, (s.small = 1) + 0);
IS(unsigned, +(unsigned)s.small);
IS(const int *, s.fixed + 0);
IS(int, (0, s.fixed[0]));
IS(int, (char)1 << 1LL);

const int *c;
volatile void *v;
int (*open)[], (*three)[3];
IS(const int *, 1 ? c : (void *)0);
IS(const volatile void *, 1 ? c : v);
TRUE(sizeof *(s.full ? open : three) == 12);

int function(int[3], int(void));
IS(int(int *, int (*)(void)), function);
IS(int (*)(), &**function);
TRUE(!__builtin_types_compatible_p(int(), int(char)));
TRUE(!__builtin_types_compatible_p(char, signed char));
TRUE(_Generic(s.fixed, const int *: 1, default: 0));
IS(double, __builtin_choose_expr(0, 1, 2.0));

TRUE(-7 / 2 == -3 && -7 % 2 == -1 && -1 > 0u && -8 >> 1 == -4);
TRUE((unsigned char)300 == 44 && (_Bool)0.1 && (int)-2.9 == -2);
TRUE(1 || 1 / 0);
TRUE((0 ?: 5) == 5);
TRUE(__builtin_clz(1) == 31 && __builtin_ffsll(1LL << 40) == 41 && __builtin_bswap16(0x1234) == 0x3412);
TRUE(__builtin_constant_p(1 + 2) && !__builtin_constant_p(c));
TRUE(__builtin_isinf_sign(-__builtin_inff()) == -1 && __builtin_isnan(__builtin_nan("")));
