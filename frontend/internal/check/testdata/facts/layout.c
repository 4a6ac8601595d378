#if X86_64
#define PICK(x86_64, i386, mips, arm) x86_64
#elif I386
#define PICK(x86_64, i386, mips, arm) i386
#elif MIPS
#define PICK(x86_64, i386, mips, arm) mips
#else
#define PICK(x86_64, i386, mips, arm) arm
#endif
#define LAYOUT(size, align, ...) _Static_assert(sizeof(__VA_ARGS__) == (size) && _Alignof(__VA_ARGS__) == (align), "")
#define OFFSET(n, member, ...) _Static_assert(__builtin_offsetof(__typeof__(__VA_ARGS__), member) == (n), "")
#define PACKED __attribute__((packed))
#define ALIGNED(n) __attribute__((aligned(n)))

LAYOUT(PICK(16, 12, 16, 16), PICK(8, 4, 8, 8), struct { char c; double d; });
LAYOUT(PICK(16, 12, 8, 8), PICK(16, 4, 8, 8), long double);
LAYOUT(PICK(24, 4, 4, 4), PICK(8, 4, 4, 4), __builtin_va_list);
LAYOUT(4, 4, struct { char c; int rest[]; });
LAYOUT(0, 1, struct {});

enum byte { BYTE = 255 };
LAYOUT(PICK(4, 4, 4, 1), PICK(4, 4, 4, 1), enum byte);
enum pair { LOW = -1, HIGH = 128 };
LAYOUT(PICK(4, 4, 4, 2), PICK(4, 4, 4, 2), enum pair);
enum PACKED small { SMALL = 256 };
LAYOUT(2, 2, enum small);
enum wide { WIDE = 1LL << 32 };
LAYOUT(8, PICK(8, 4, 8, 8), enum wide);

LAYOUT(8, 4, struct { char c; int a : 25; });
LAYOUT(4, 4, struct { char c; int a : 24; });
LAYOUT(3, 1, struct { char a : 5, b : 5, c : 5; });
LAYOUT(PICK(5, 5, 5, 8), PICK(1, 1, 1, 4), struct { char c; int : 0; char d; });
LAYOUT(PICK(2, 2, 2, 4), PICK(1, 1, 1, 4), struct { char c; int : 3; });
LAYOUT(PICK(16, 12, 16, 16), PICK(8, 4, 8, 8), struct { int i; long long a : 33; });
LAYOUT(4, 4, union { char c; int a : 3; });
OFFSET(3, d, struct { char c; int a : 9; char d; });

LAYOUT(5, 1, struct PACKED { char a : 5; int b : 30; });
LAYOUT(6, 2, struct { char c; int i PACKED ALIGNED(2); });
LAYOUT(16, 16, struct { char c; } ALIGNED(16));
OFFSET(8, i, struct { char c; _Alignas(8) int i; });
OFFSET(10, b[2], struct { char c; union { int i; struct { short a, b[3]; }; }; });
typedef int loose ALIGNED(1);
LAYOUT(5, 1, struct { char c; loose i; });

typedef int strict ALIGNED(8);
LAYOUT(8, 4, struct { loose whole : 32; char c; });
LAYOUT(8, 8, struct { int i; strict whole : 32; });
LAYOUT(16, 8, struct { char c; strict part : 6; });
LAYOUT(16, 8, struct { long long whole : 64 ALIGNED(2); char c; });
LAYOUT(12 + PICK(4, 0, 4, 4), PICK(8, 4, 8, 8), struct { long long whole : 64; char c; });
OFFSET(4, d, struct { char c; char : 0 ALIGNED(4); char d; });
LAYOUT(PICK(16, 8, 8, 8), PICK(8, 4, 4, 4), struct { char c; int *ALIGNED(16) *p; });
LAYOUT(PICK(10, 6, 6, 6), 2, struct { char c; int *ALIGNED(2) p; });
LAYOUT(8, 4, struct { char c; PACKED struct { int i; }; });
LAYOUT(16, 8, struct { char c; _Alignas(8) struct { int i; }; });

extern int lowered ALIGNED(1), raised;
extern strict raised;
_Static_assert(__alignof__(lowered) == 1 && __alignof__(raised) == 8, "");

#pragma pack(2)
LAYOUT(10, 2, struct { char c; double d; });
LAYOUT(6, 2, struct { char c; int a : 30; });
#pragma pack()
