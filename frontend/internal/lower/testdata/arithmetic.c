// ir: func @wraps(
// ir: add i32 %, %
// not: nowrap
unsigned wraps(unsigned a, unsigned b) { return a + b; }

// ir: func @narrow(i32 s8 %) -> i32 s8
// ir: add i32 %, 1 nowrap
// ir: sext8
signed char narrow(signed char c) { return ++c; }

// ir: func @flag(
// ir: add i32 %, 1
// ir: cmp ne %, 0
// ir: store u8
void flag(_Bool *b) { ++*b; }

// ir: func @shift(
// ir: trunc i32
// ir: ashr i64
long long shift(long long x, long long n) { return x >> n; }

// ir: func @toByte(
// ir: ftos i32
// ir: and i32 %, 255
unsigned char toByte(double d) { return d; }

// ir: func @unsignedBothWays(
// ir: utof f32
// ir: ftou i32
unsigned unsignedBothWays(unsigned u) { return (float)u; }

// ir: func @widen(
// ir: sext i64
unsigned long long widen(int i) { return i; }

// ir: func @before(
// ir: cmp ult
int before(char *p, char *q) { return p < q; }

// ir: func @distance(
// ir: ashr i32 %, 2
// ir: mul i32 %, -1431655765
int distance(int (*p)[3], int (*q)[3]) { return p - q; }

// ir: func @once(
// ir: call @amount(
// ir: call @where(
// ir: load i32
// ir: store i32
// not: call
int amount(void), *where(void);
void once(void) { *where() += amount(); }
