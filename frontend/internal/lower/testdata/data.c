// options: big-endian
// ir: data @number size=4 align=4 readonly used = "\x01\x02\x03\x04"
const int number = 0x01020304;

// ir: data @tentative size=8 align=4 = ""
int tentative[2], tentative[2];

// ir: data @pointers size=12 align=4 = "" [0 @tentative 4] [4 @.Lstr.0 0] [8 @.Lstr.0 1]
void *pointers[] = {&tentative[1], "hi", "hi" + 1};

// ir: data @bits size=4 align=4 = "\xa0\x10"
struct { unsigned a : 3, b : 9; } bits = {5, 1};

// ir: data @flexible size=6 align=4 = "\x00\x00\x00\x01\x02\x03"
struct { int n; char rest[]; } flexible = {1, {2, 3}};

// ir: data @other weak size=4 align=4 readonly = @number
extern const int other __attribute__((weak, alias("number")));

// ir: data @n.1 internal
// ir: data @n.2 internal
int first(void) { static int n; return n++; }
int second(void) { static int n; return n++; }

// not: @unused
static void unused(void) {}
void last(void) { while (0) unused(); }
