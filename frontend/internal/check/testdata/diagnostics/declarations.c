int ok; long short a; unsigned double b; restrict int c;
//      ^ error: 'long short' is not a valid type
//                    ^ error: 'unsigned double' is not a valid type
//                                       ^ error: restrict requires a pointer, not 'int'

int x; long x; int f(void) { return x; }
//          ^ error: conflicting types for 'x': 'long', but earlier 'int'

int f(int); int f(char *p) { return *p; }
//              ^ error: conflicting types for 'f': 'int (char *)', but earlier 'int (int)'

int f(void) { return 0; } int f(void) { return 1; }
//                            ^ error: redefinition of 'f'

int x = 1; int x = 2; static int x; static int y; int y;
//             ^ error: redefinition of 'x'
//                               ^ error: static declaration of 'x' follows a non-static one
//                                                    ^ error: non-static declaration of 'y' follows a static one

typedef int T; typedef int T; typedef long T; int T;
//                                         ^ error: redefinition of typedef 'T' (aka 'int') as 'long'
//                                                ^ error: redefinition of 'T'

void f(int a, int a) { int b; int b; int a; }
//                ^ error: redefinition of 'a'
//                                ^ error: redefinition of 'b'
//                                       ^ error: redefinition of 'a'

struct s v; void f(void) { struct s w; int a[]; void n; w.x = a[0]; }
//       ^ error: variable 'v' has incomplete type 'struct s'
//                                  ^ error: variable 'w' has incomplete type 'struct s'
//                                         ^ error: array 'a' needs a size or an initializer
//                                                   ^ error: variable 'n' has incomplete type 'void'

int a[-1], b[1.5], c[2][], d[1LL << 60];
//    ^ error: size of array is negative
//           ^ error: size of array has non-integer type 'double'
//                  ^ error: array has incomplete element type 'int[]'
//                               ^ error: array is too large

int n; int a[n]; int f(void)[2]; int g[2](void);
//           ^ error: size of array at file scope is not a constant
//                    ^ error: function cannot return array type 'int[2]'
//                                    ^ error: array of functions of type 'int (void)'

struct s { int a; char a; struct s self; int rest[]; int last; };
//                     ^ error: duplicate member 'a'
//                                 ^ error: member 'self' has incomplete type 'struct s'
//                                           ^ error: flexible array member 'rest' is not at the end of a struct

struct s { int a : 33, b : -1, c : 0; float d : 2; _Bool e : 2; };
//                 ^ error: a bit-field of type 'int' cannot be wider than 32
//                         ^ error: bit-field has negative width -1
//                                 ^ error: named bit-field 'c' has zero width
//                                              ^ error: bit-field has non-integer type 'float'
//                                                           ^ error: a bit-field of type '_Bool' cannot be wider than 1

struct s { int a; }; struct s { int b; }; union s *p;
//                   ^ error: redefinition of 'struct s'
//                                        ^ error: 's' is the tag of 'struct s', and cannot follow 'union'

enum { A = 0x7fffffff, B, C = 1.5, A };
//                     ^ error: the value of 'B' overflows 'int'
//                            ^ error: the value of an enumerator must be an integer constant
//                                 ^ error: redefinition of 'A'

void f(void, int); void g(struct hidden *);
//         ^ error: 'void' must be the only parameter, with no name or qualifier
//                        ^ warning: 'struct hidden' will not be visible outside of this function

int f(a) int a, b; { return a; }
//              ^ error: 'b' is not in the list of parameters

_Alignas(3) int x; _Static_assert(sizeof(int) == 2, "narrow int");
//       ^ error: requested alignment is not a power of 2
//                 ^ error: static assertion failed: "narrow int"

int f(void); int x = f(), y = x; void g(int n) { static int *p = &n; }
//                   ^ error: the initializer of a static object must be a constant
//                            ^ error: the initializer of a static object must be a constant
//                                                               ^ error: the initializer of a static object must be a constant

int a[2] = { 1, 2, 3 }, b[2] = { [2] = 1 }, c[2] = 5, d = { .x = 1 };
//                 ^ warning: excess elements in the initializer of 'int[2]'
//                               ^ error: array designator is outside the bounds of 'int[2]'
//                                                 ^ error: an array of 'int' needs an initializer in braces
//                                                          ^ error: designator in the initializer of scalar type 'int'

struct p { int count; } v = { .cuont = 1 }, w = { [0] = 1 }; char s[2] = "abc";
//                            ^ error: no member named 'cuont' in 'struct p'; did you mean 'count'?
//                                                ^ error: array designator in the initializer of 'struct p', which is not an array
//                                                                       ^ warning: string is too long for 'char[2]'

struct s { int n, rest[]; }; void f(void) { struct s v = { 1, { 2 } }; }
//                                                   ^ error: a flexible array member can be initialized only at the end of a static object

static void f(void); void g(void) { f(); }
//                                  ^ error: static function 'f' is used but never defined

int a(void) __attribute__((alias("missing"))); int b __attribute__((shiny));
//  ^ error: 'a' is an alias of 'missing', which this file does not define
//                                                                  ^ warning: unknown attribute 'shiny' ignored

__attribute__((unavailable)) void old(void); void f(void) { old(); }
//                                                          ^ error: 'old' is unavailable

_Alignas(1) int x;
//              ^ error: '_Alignas' cannot reduce the alignment of 'int'

typedef union u U; union __attribute__((transparent_union)) u { int *i; }; void f(U), g(int *p);
void g(int *p) { f(p); }

extern int maybe __attribute__((weak)); _Bool present = &maybe;
//                                                      ^ error: the initializer of a static object must be a constant

typedef int T; int f(enum { T } e) { return T; }
