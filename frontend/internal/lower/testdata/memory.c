struct __attribute__((packed)) P { char c; int x, a[2]; };
union U { int i; float a[2]; };
struct S { int x, y; };
typedef int __attribute__((may_alias)) any;

// ir: func @packed(
// ir: load i32 % align=1
// ir: store i32 %, % align=1
void packed(struct P *p, int i) { p->a[i] = p->x; }

// ir: func @punned(
// not: tag=float
// not: tag=int
void punned(union U *u, any *p) { u->a[1] = u->i; *p = 1; }

// ir: func @typed(
// ir: store f32 %, 1:f32 tag=float
void typed(float *p) { *p = 1; }

// ir: func @volatiles(
// ir: load i32 @port volatile
// ir: store i32 @port, 1 volatile
// not: @port
extern volatile int port;
int volatiles(void) { port; return port = 1; }

// ir: func @bits(
// ir: load u8 @bitFields
// ir: load i32 @device volatile
extern struct B { unsigned a : 3, b : 20; } bitFields;
extern volatile struct B device;
int bits(void) { return bitFields.a + device.a; }

// ir: func @neighbour(
// ir: store u8
// ir: store u16
extern struct { char c; int wide : 24; } crowded;
void neighbour(void) { crowded.wide = 1; }

// ir: func @sparse(
// ir: fill %, 0 n=396 align=4
// ir: store i32 $0, 5
void use(void *);
void sparse(void) { int a[100] = {5}; use(a); }

// ir: func @table(
// ir: copy $0, @.Linit.0 n=40 align=4
// ir: fill %, 0 n=8
void table(void) { int a[12] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}; use(a); }

// ir: func @swapInLoop(
// ir: load i32 % tag=int
// ir: load i32 % tag=int
// ir: store i32
void swapInLoop(struct S *p) { for (;; p = &(struct S){p->y, p->x}) use(p); }
