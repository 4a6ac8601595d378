// options: 64-bit
struct S { float f; char c; double d; };
struct S make(void *);
void take(struct S), unprototyped();
void *memcpy(void *, const void *, unsigned long);
unsigned long strlen(const char *);
double fabs(double);

// ir: func @direct(
// not: copy
// ir: call @make(ptr $0,
// ir: call @take(ptr shape=
void direct(void) { struct S s = make(0); take(s); }

// ir: func @seesItself(
// ir: call @make(ptr $1, ptr $0)
// ir: copy $0, $1 n=16 align=8
void seesItself(void) { struct S s = make(&s); }

// ir: func @assigns(
// ir: call @make(ptr $1,
// ir: copy %, $1
void assigns(struct S *p) { *p = make(0); }

// ir: func @oldStyle(f64 %, i32 %)
// ir: fconvert f32
// ir: sext16
// ir: call @unprototyped(f64 %, i32 %, ...)
void oldStyle(f, s) float f; short s; { unprototyped(f, s); }

// ir: func @variadic(ptr restrict %, ...)
// ir: vastart
// ir: n=24
// ir: vaarg ptr $2 (f64)
double variadic(char *restrict p, ...) {
	__builtin_va_list a, b;
	__builtin_va_start(a, p);
	__builtin_va_copy(b, a);
	return __builtin_va_arg(b, double);
}

// ir: func @library(
// not: call
// ir: copy @x, @y n=8 align=8
// ir: copy @x, % n=8
// not: align
// ir: fabs f64
// ir: fadd f64 %, 2:f64
extern double x, y;
double library(double *p) {
	memcpy(&x, &y, 8);
	memcpy(&x, p, 8);
	return fabs(x) + strlen("ab\0c");
}
