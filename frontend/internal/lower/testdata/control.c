void live(void), dead(void), exit(int);

// ir: func @conditions(
// not: phi
// not: cmp
void conditions(int a, int b, int c) { if (a && !(b || (c ? a : b))) live(); }

// ir: func @logicalValue(
// ir: phi i32
int logicalValue(int a, int b) { return a || b; }

// ir: func @constants(
// not: @dead
// not: branch
// ir: call @live
void constants(void) {
	while (0) dead();
	switch (2) { case 1: dead(); case 2: live(); break; default: dead(); }
	exit(0);
	dead();
}

// ir: func @intoDeadLoop(
// ir: branch
// ir: call @live
void intoDeadLoop(int n) {
	goto inside;
	while (n) { live(); inside: n--; }
}

// ir: func @caseInDeadCode(
// not: @dead
// ir: call @live
void caseInDeadCode(int n) { switch (n) { case 0: if (0) { dead(); case 1: live(); } } }

// ir: func @cases(
// ir: switch %, b, b [-2147483648..-2147483647, 2147483647], b [-1, 1..3]
int cases(unsigned n) {
	switch (n) {
	case 3: case 1: case 2: case 0xffffffff: return 1;
	case 0x7fffffff ... 0x80000001: return 2;
	case 9: default: return 3;
	}
}

// ir: func @expected(
// ir: branch %, b weight=1, b weight=99
void expected(int n) { if (__builtin_expect(!!n, 0)) live(); }

// ir: func @leavesExpression(
// ir: add i32 %, 1
int leavesExpression(int n) { return n + (n ? 1 : ({ return 7; 2; })); }

// ir: func @main(
// ir: return 0
int main(void) {}
