int f(int length) { return lenght + lenght * 2 + nothing[1].x(); }
//                         ^ error: use of undeclared identifier 'lenght'; did you mean 'length'?
//                                               ^ error: use of undeclared identifier 'nothing'

typedef struct { int count; } T; int f(T v, T *p) { return v->count + p.count + v.coutn; }
//                                                          ^ error: 'T' is not a pointer; did you mean to use '.'?
//                                                                     ^ error: 'T *' is a pointer; did you mean to use '->'?
//                                                                                ^ error: no member named 'coutn' in 'T'; did you mean 'count'?

struct s; int f(int n, int *p, struct s *q) { return *n + n[1] + p[1.5] + q->x + *(q + 1); }
//                                                   ^ error: cannot dereference 'int', which is not a pointer
//                                                         ^ error: cannot subscript 'int', which is not an array or a pointer to one
//                                                                 ^ error: array subscript has non-integer type 'double'
//                                                                           ^ error: no member named 'x' in incomplete type 'struct s'
//                                                                                   ^ error: arithmetic on a pointer to incomplete type 'struct s'

typedef double real; int f(real x, int *p) { return x % 2 + ~x + (p + p) + (int *)x; }
//                                                    ^ error: invalid operands to binary '%': 'real' (aka 'double') and 'int'
//                                                          ^ error: invalid operand to unary '~': 'real' (aka 'double')
//                                                                  ^ error: invalid operands to binary '+': 'int *' and 'int *'
//                                                                         ^ error: cannot cast 'real' (aka 'double') to 'int *'

void f(const int c, const int *p, int n) { int a[2]; c = 1; *p += 1; a = 0; (n + 1)++; }
//                                                     ^ error: cannot assign to 'c', which has const type 'const int'
//                                                             ^ error: cannot assign to an object of const type 'const int'
//                                                                     ^ error: array type 'int[2]' is not assignable
//                                                                                 ^ error: expression is not assignable

struct s { const int id; int bits : 3; } a, b; void f(void) { a = b; &a.bits; sizeof a.bits; &1; }
//                                                              ^ error: cannot assign to 'struct s', which has a const member
//                                                                   ^ error: cannot take the address of a bit-field
//                                                                                     ^ error: invalid application of 'sizeof' to a bit-field
//                                                                                           ^ error: cannot take the address of a value of type 'int'

struct s { int n; } v; int f(int n) { n = v; if (v) return v; return n ? v : 1; }
//                                      ^ error: incompatible types: assigning to 'int' from 'struct s'
//                                               ^ error: a condition needs a number or a pointer, not 'struct s'
//                                                         ^ error: incompatible types: returning 'struct s' from a function that returns 'int'
//                                                                     ^ error: incompatible operands to '?:': 'struct s' and 'int'

void g(int, char *); void f(int n) { g(1); g(1, 0, 2); n(); g(g(1, 0), 0); }
//                                      ^ error: too few arguments in call: expected 2, have 1
//                                                 ^ error: too many arguments in call: expected 2, have 3
//                                                     ^ error: cannot call 'int', which is not a function or a pointer to one
//                                                            ^ error: incompatible types: passing 'void' to a parameter of type 'int'

void f(int *p, const char *s) { long *q = p; char *t = s; int n = p; p = n; n = p == q; }
//                                    ^ warning: incompatible pointer types: initializing 'long *' with 'int *'
//                                                 ^ warning: qualifiers are discarded: initializing 'char *' with 'const char *'
//                                                            ^ warning: pointer becomes an integer without a cast: initializing 'int' with 'int *'; dereference it with '*'
//                                                                     ^ warning: integer becomes a pointer without a cast: assigning to 'int *' from 'int'; take the address with '&'
//                                                                                ^ warning: comparison mixes pointer types: 'int *' and 'long *'

int f(void) { return undeclared(1) + strlen("x"); }
//                   ^ warning: implicit declaration of function 'undeclared'
//                                   ^ warning: implicit declaration of function 'strlen'; did you forget '#include <string.h>'?

int a = 08, b = 1uu, c = 0x, d = 99999999999999999999; double e = 1e, f = 0x1.0;
//      ^ error: invalid integer constant '08'
//              ^ error: invalid integer constant '1uu'
//                       ^ error: invalid integer constant '0x'
//                               ^ error: integer constant is too large for any integer type
//                                                                ^ error: invalid floating constant '1e'
//                                                                        ^ error: invalid floating constant '0x1.0'

char *s = "\x", *t = "\400", *u = "\u12"; int c = 'ab';
//        ^ error: '\x' is not followed by hexadecimal digits
//                   ^ warning: escape sequence '\400' is out of range
//                                ^ error: invalid universal character name '\u12'
//                                                ^ warning: multi-character character constant

int f(void) { return _Generic(1, long: 1) + sizeof(struct s); }
//                   ^ error: no case of _Generic matches 'int'
//                                          ^ error: invalid application of 'sizeof' to incomplete type 'struct s'

void f(int n) { __builtin_va_list l; __builtin_va_start(l, n); __builtin_va_arg(n, int); __builtin_isnan(n); }
//                                   ^ error: 'va_start' is used in a function without variable arguments
//                                                                              ^ error: expected a 'va_list', not 'int'
//                                                                                                       ^ error: expected a floating-point value, not 'int'
