// Variable-length arrays and alloca.
#include <alloca.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline))
static volatile int three = 3, large = 5000;
static void *volatile seen;
static APART void see(void *p) { seen = p; }

static APART void multiply(int n, int m, int k, double a[n][m], double b[m][k], double (*c)[k]) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < k; j++) {
      c[i][j] = 0;
      for (int x = 0; x < m; x++) c[i][j] += a[i][x] * b[x][j];
    }
}

static int effects(int n, int a[*][*]);
static int effects(int n, int a[n++][2]) { return n + a[1][1]; }
static int old(n, a) int n; short a[][n]; { n = 0; return sizeof *a + a[1][0]; }

static void types(int n) {
  double a[n][n + 1], b[n + 1][2], c[n][2];
  for (int i = 0; i < n * (n + 1); i++) a[i / (n + 1)][i % (n + 1)] = i;
  for (int i = 0; i <= n; i++) b[i][0] = 1, b[i][1] = i;
  multiply(n, n + 1, 2, a, b, c);
  typedef short cube[2][n][n + 2];
  n = 10;
  cube q, *p = &q;
  short(*row)[n / 2] = q[0], (*first)[n / 2] = row;
  for (int i = 0; i < 6; i++, row++)
    for (int j = 0; j < 5; j++) (*row)[j] = 10 * i + j;
  row -= 2;
  printf("%g %g %d %d %d %d %d\n", c[0][1], c[2][0], (int)sizeof a, (int)sizeof(cube), (int)sizeof **p, (int)(row - first), (*p)[1][2][3]);
  int i = 0, m = 2, flat[12] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  int size = sizeof a[i++];
  size += sizeof(char[m++][3]);
  size += sizeof &a[i++];
  size -= sizeof(void *);
  __typeof__(a[i++]) same;
  static int(*kept)[m];
  kept = (void *)flat;
  printf("%d %d %d %d %d %d", size, i, m, (int)sizeof same, ((int(*)[m + 1]) flat)[2][1], kept[2][1]);
  printf(" %d %d %d\n", (int(*)[m]){kept}[1][0], effects(1, (int(*)[2])flat), old(5, q[0]));
}

// Each round would overflow the stack soon if its array stayed.
static int routes(int n) {
  int moved = 0, round = 0;
  void *at = 0;
#define NOTE(a) (see(a), moved += at && seen != at, at = seen)
  for (int i = 0; i < 9; i++) {
    char a[n];
    NOTE(a);
    switch (i % 4) {
    case 0: continue;
    case 1: { char b[n]; see(b); break; }
    case 2: { char b[n]; see(b); continue; }
    }
    while (1) { char b[n], c[n]; see(b), see(c); break; }
  }
  at = 0;
again:;
  {
    char a[n];
    NOTE(a);
    if (++round < 4) goto again;
  }
  at = 0;
  char outer[n];
  memset(outer, 7, n);
inner:;
  char b[n];
  memset(b, 1, n);
  NOTE(b);
  if (++round < 8) goto inner;
  at = 0;
  for (int i = 0; i < 3; i++) round += ({ char a[n]; NOTE(a); a[n - 1] = i; a[n - 1]; });
  at = 0;
  for (int i = 0; i < 3; i++)
    for (char a[n], k = 0; k < 2; k++) NOTE(a);
  return moved * 1000 + round + outer[0] + outer[n - 1];
}

struct big { int x[40]; };
static APART int many(struct big s, int count, ...) {
  va_list ap;
  va_start(ap, count);
  int copy[count], sum = s.x[0] + s.x[39];
  for (int i = 0; i < count; i++) copy[i] = va_arg(ap, int);
  va_end(ap);
  see(copy);
  while (count--) sum = sum * 3 + copy[count];
  return sum;
}

static APART int calls(int n, int b, int c, int d, int e, int f, int g, int h) {
  int far[1500];
  struct big s = {{1, [39] = 2}};
  struct node { struct node *next; int value; } *list = 0;
  see(far);
  far[1499] = many(s, 1, h);
  for (int i = 0; i < n; i++) {
    int scratch[n];
    struct node *p = alloca(sizeof *p);
    see(scratch);
    *p = (struct node){list, many(s, 9, i, b, c, d, e, f, g, h, i)};
    list = p;
  }
  for (; list; list = list->next) far[1499] += list->value + ((uintptr_t)list & 7);
  return far[1499] + b * c + d * e + f * g + h;
}

static inline __attribute__((always_inline)) int borrow(int n) { char a[n]; see(a); return 0; }
static APART int leaf(int n) {
  _Alignas(64) volatile char a[n];
  for (int i = 0; i < n; i++) a[i] = i;
  return a[n - 1] + (uintptr_t)a % 64;
}
static int nested(int n, const int *up) {
  int a[n + 1];
  a[n] = *up + n;
  return n ? nested(n - 1, a + n) : *a;
}

static jmp_buf back;
static APART void leave(int n) { char a[n]; see(a); longjmp(back, 1); }
static int jumps(int n) {
  int a[n];
  see(a), a[n - 1] = 42;
  if (!setjmp(back)) leave(large);
  return a[n - 1];
}

int main(void) {
  types(three);
  printf("%d %d\n", routes(large), calls(three, 2, 3, 4, 5, 6, 7, 8));
  for (int i = 0; i < 20000; i++) borrow(large);
  printf("%d %d %d\n", leaf(three + 2), nested(three * 3, &(int){1}), jumps(three));
  return 0;
}
