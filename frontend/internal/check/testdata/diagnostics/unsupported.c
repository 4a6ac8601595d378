// None of this is needed, so none of it is an error.
extern _Thread_local int local;
void grid(int n, int a[n][n]), *alloca(unsigned long);
long double precise(long double);
static inline void unused(int n) { __asm__ goto("" :::: l); l: alloca(local); precise(n); }
double pick(double x) { return sizeof x == sizeof(long double) ? precise(x) : x * (double)1.5L; }
void skip(void) { if (0) __asm__ goto("" :::: l); l:; }

static inline void barrier(void) { __asm__ goto("" :::: l); l:; } void f(void) { barrier(); }
//                                 ^ error: 'asm goto' is not supported

void *f(int n) { __builtin_frame_address(1); return 0; }
//               ^ error: '__builtin_frame_address' is supported only for level 0

__attribute__((optimize("O2", "-fwrapv"))) void f(void) {} __attribute__((optimize(3))) void g(void) {}
//             ^ error: attribute 'optimize' with 'wrapv' is not supported

typedef int four __attribute__((vector_size(16))); typedef int wide __attribute__((mode(TI)));
//                              ^ error: attribute 'vector_size' is not supported
//                                                                                      ^ error: mode 'TI' is not supported for 'int'

char flood[] = { [0 ... 1 << 30] = 1 };
//               ^ error: ranges in an initializer may fill at most 4194304 elements

int n; void f(void) { __sync_fetch_and_add(&n, 1); }
//                    ^ error: built-in function '__sync_fetch_and_add' is not supported

__attribute__((constructor(200), destructor(300))) void f(void) {}
//                               ^ error: a function with two different priorities is not supported

char vast[1L << 40] = { [1L << 39] = 1 };
//   ^ error: an initializer may set only the first 1073741824 bytes of a static object
