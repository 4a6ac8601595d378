// options: wrapv no-strict-aliasing no-builtin
int abs(int);

// ir: func @f(
// not: nowrap
// not: tag
// ir: call @abs(
int f(int *p, int i) { return abs(-p[i] * 3); }
