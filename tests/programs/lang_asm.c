// Inline assembly. Each target computes the same things in its own instructions.
#include <stdio.h>

#if defined __arm__
#define ADD(d, s) "add " d ", " d ", " s "\n\t"
#define MOVE(d, s) "mov " d ", " s "\n\t"
#define LOAD(d, m) "ldr " d ", " m "\n\t"
#define STORE(s, m) "str " s ", " m "\n\t"
#define JUMP "b "
#define SMALL "I"
#define FIRST "r2"
#define SAVED "r4"
#define OTHERS "r0", "r1", "r5", "r8", "lr", "cc"
#define WORK "r3"
#define MOST "0", "r1", "r2", "3", "r4", "r5", "r6", "r8", "r9", "r10", "ip", "lr"
#define FUNCTION ".arm\n.balign 4\n.type seven, %function\nseven: mov r0, #7; bx lr"
#elif defined __mips__
#define ADD(d, s) "addu " d ", " s "\n\t"
#define MOVE(d, s) "move " d ", " s "\n\t"
#define LOAD(d, m) "lw " d ", " m "\n\t"
#define STORE(s, m) "sw " s ", " m "\n\t"
#define JUMP "b "
#define SMALL "I"
#define FIRST "$4"
#define SAVED "$16"
#define OTHERS "$2", "$8", "t1", "$17", "$31", "hi", "lo", "$f21"
#define WORK "$3"
#define MOST "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16", "17", "18", "19", "20", "21", "22", "24", "25", "31"
#define FUNCTION "seven: li $2, 7; jr $31"
#else
#define ADD(d, s) "add{l} {" s ", " d "|" d ", " s "}\n\t"
#define MOVE(d, s) "movl " s ", " d "\n\t"
#define LOAD MOVE
#define STORE(s, m) MOVE(m, s)
#define JUMP "jmp "
#define SMALL "K"
#define FIRST "ecx"
#define SAVED "ebx"
#define OTHERS "eax", "%esi", "cc"
#define WORK "edx"
#ifdef __i386__
#define MOST "eax", "1", "ecx", "3", "esi", "edi"
#else
#define MOST "eax", "1", "ecx", "3", "esi", "edi", "r8", "r9", "r10", "r11", "r12", "r13", "r14"
#endif
#define FUNCTION "seven: movl $7, %eax; ret"
#endif
#if defined __arm__ || defined __mips__
#define NAME(r) r
#else
#define NAME(r) "%%" r
#endif
#define TEN(x) x x x x x x x x x x

__asm__(".text\n.globl seven\n" FUNCTION "\n.data\n.balign 8\n.globl pointer\npointer: .dc.a hidden\n.text");
int seven(void);
extern int *pointer;
__attribute__((used)) static int hidden = 11;
static volatile int one = 1;

static inline __attribute__((always_inline)) int add(int a, int b) {
  __asm__(ADD("%[sum]", "%[more]") : [sum] "+r"(a) : [more] "r" SMALL(b) : "cc");
  return a;
}

static void common(int a, int b) {
  int early, tied, other, cell = 5, cells[2] = {1, 2};
  struct { int low : 5, field : 20; } bits = {1, 2};
  __asm__(MOVE("%0", "%1") ADD("%0", "%2") ADD("%0", "%1") : "=&r"(early) : "r"(a), "r"(b) : "cc");
  __asm__(ADD("%0", "%1") ADD("%1", "%0") : "=r"(tied), "=r"(other) : "1"(a), "0"(b) : "cc");
  __asm__(LOAD("%1", "%0") ADD("%1", "%2") STORE("%1", "%0") : "+m"(cell), "=&r"(a) : "i"(30) : "cc");
  __asm__ volatile(STORE("%1", "%a0") : : "p"(cells + 1), "r"(b) : "memory");
  __asm__(ADD("%0", "%1") : "+r"(bits.field) : "n"(3) : "cc");
  int sum = 0;
  for (int i = 0; i < b; i++) {
    sum = add(add(sum, i), 100);
    __asm__ volatile(JUMP ".Lpast%=\n\t" ADD("%0", "%0") ".Lpast%=:" : "+r"(sum));
    __asm__("nop");
  }
  printf("%d %d %d %d %d %d %d %d %d\n", early, tied, other, cell, a, cells[1], bits.field, sum, seven() + *pointer);
}

static __attribute__((noinline)) int named(int a, int b, int c) {
  if (!a) return 0;
  register int x __asm__(FIRST) = a;
  register int y __asm__(SAVED) = b;
  __asm__(ADD(NAME(SAVED), NAME(FIRST)) : "+r"(y) : "r"(x) : OTHERS);
  int r = y;
  __asm__ volatile(MOVE(NAME(SAVED), "%0") MOVE(NAME(FIRST), "%0") : : "r"(c) : FIRST, SAVED, "cc");
  return r * 100 + a + b + c;
}

// No register is left for the addresses of the operands in memory.
#define CROWDED(a, b, c, d) \
  __asm__(LOAD(NAME(WORK), "%2") STORE(NAME(WORK), "%0") LOAD(NAME(WORK), "%3") STORE(NAME(WORK), "%1") \
          : "=m"(a), "=m"(b) : "m"(c), "m"(d) : MOST)

static __attribute__((noinline)) int crowded(int a, int b) {
  if (!a) return 0;
  int cells[3] = {1, 2, 3}, c;
  CROWDED(c, cells[1], b, a);
#if defined __i386__ && !defined __PIC__
  static int far[2] = {0, 9};
  CROWDED(far[0], b, cells[2], far[1]);
  if (far[0] != 3 || b != 9) return -1;
#endif
  return c * 1000 + cells[0] * 100 + cells[1] * 10 + cells[2];
}

// An output is written before a local is read. The first statement leaves Thumb and
// i386 few registers; in the second the allocator chooses. An output may have casts.
static __attribute__((noinline)) int early_outputs(int a, int b) {
  int p, q, r, s, t, u, sum;
  __asm__(MOVE("%0", "%5") MOVE("%1", "%5") MOVE("%2", "%5") MOVE("%3", "%5") MOVE("%4", "%5") LOAD("%4", "%6") LOAD("%5", "%7")
          : "=r"(p), "=r"(q), "=r"(r), "=r"(s), "=r"(t), "+r"(a) : "m"(b), "m"(b) : "cc");
  sum = p + q + r + s + t + a;
  __asm__(LOAD("%0", "%2") LOAD("%1", "%3") ADD("%0", "%1") LOAD("%1", "%2") : "=r"((unsigned)u), "=r"((int)(unsigned)t) : "m"(b), "m"(sum) : "cc");
  return u * 10 + t;
}

static __attribute__((noinline)) int crowded_below_array(int a, int b) {
  volatile int cells[a];
  int c, d;
  cells[a - 1] = 4;
  CROWDED(c, d, b, a);
  return c * 100 + d * 10 + cells[a - 1];
}

// Branches and literals must reach across long text.
static __attribute__((noinline)) int far(int n) {
  int x = n * 0x1234567;
  if (n) __asm__ volatile(TEN(TEN(TEN("nop\n\tnop\n\t"))));
  return x ^ 0x7654321;
}

// A second copy of this label would not assemble.
static int labelled(int n) {
  for (int i = 0; i < 2; i++) __asm__ volatile("only_once: " ADD("%0", "%0") : "+r"(n) : : "cc");
  return n;
}

static void own(unsigned a, double x) {
  unsigned long long wide = 0x1ffffffffULL * a;
  unsigned low, high;
  signed char narrow;
#if defined __arm__
  __asm__("mov %0, %Q2\n\tmov %1, %R2" : "=&l"(low), "=h"(high) : "r"(wide));
  __asm__("add %Q0, %Q0, #1" : "+r"(wide) : : "cc");
  __asm__("mov %0, #%c1" : "=r"(narrow) : "i"(0xfe) : "cc");
  __asm__("add %H0, %H0, %1" : "+r"(x) : "r"(1 << 20) : "cc");
#elif defined __mips__
  __asm__("move %0, %L2\n\taddu %1, %M2, %z3" : "=&d"(low), "=r"(high) : "r"(wide), "Jr"(0));
  __asm__("addiu %L0, 1" : "+r"(wide));
  long long product;
  __asm__("mult %1, %2" : "=x"(product) : "r"(-2), "r"(0x3fffffff));
  __asm__("madd %1, %2" : "+x"(wide) : "r"(0x3fffffff), "r"(2));
  wide += product;
  __asm__("madd %1, %2" : "+l"(low) : "r"(3), "r"(5) : "hi");
  __asm__("multu %2, %3" : "=l"(low), "=h"(high) : "r"(low), "r"(1));
  __asm__("mthi %2" : "+l"(low), "=h"(high) : "r"(high + 5));
  __asm__("mfhi %0" : "=r"(high) : "h"(high));
  __asm__("mflo %0\n\taddiu %0, -15" : "=r"(low) : "l"(low));
  __asm__("li %0, %x1" : "=r"(narrow) : "K"(0xfe));
  __asm__("add.d %0, %1, %1" : "=f"(x) : "f"(x));
#else
#ifdef __i386__
  __asm__("" : "=S"(low), "=D"(high) : "0"((unsigned)wide), "1"((unsigned)(wide >> 32)));
  __asm__("incl %%eax" : "+A"(wide));
#else
  __asm__("movl %k2, %0\n\tshrq $32, %2\n\tmovl %k2, %1\n\tmovq %3, %2" : "=&S"(low), "=&D"(high) : "d"(wide), "b"(wide));
  __asm__("inc%z0 %0" : "+r"(wide));
#endif
  __asm__("inc%z0 %0\n\tdec%z0 %0" : "+m"(low));
  __asm__("movb %h1, %0" : "=Q"(narrow) : "a"(0xfe00));
  __asm__("addsd %0, %0" : "+x"(x));
#endif
  printf("%x %x %llx %d %g\n", low, high, wide, narrow, x);
}

int main(void) {
  common(one + 2, one + 6);
  printf("%d %d %x\n", named(one, 2, 3), named(one - 1, 2, 3), far(one) + far(one - 1));
  printf("%d\n", labelled(one) + labelled(3));
  printf("%d %d\n", crowded(one + 6, 8) + crowded(one - 1, 8), crowded_below_array(one + 4, 6));
  printf("%d\n", early_outputs(one + 2, one + 6));
  own(one + 2, one + 0.5);
  return 0;
}
