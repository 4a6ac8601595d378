/* Loop nests on which a transformation looks legal, and is so only with care. */
int printf(const char *, ...);
#define APART __attribute__((noinline))

static volatile int zero;
static unsigned A[100], B[100], C[100], grid[20][1024], M[40][40], N[40][40];
static signed char bytes[100];

static unsigned digest(const unsigned *p, int n) {
  unsigned h = 0;
  while (n--) h = h * 31 + *p++;
  return h;
}

static unsigned digest_rows(unsigned (*m)[40]) {
  unsigned h = 0;
  for (int i = 0; i < 40; i++) h = h * 7 + digest(m[i], 40);
  return h;
}

/* Both arms are fused with the loop that follows them. */
APART unsigned two_ways_in(int c) {
  unsigned s = 1;
  if (c) for (int i = 0; i < 100; i++) A[i] = B[i] * 3 + i;
  else for (int i = 0; i < 100; i++) A[i] = C[i] ^ (i * 7);
  for (int i = 0; i < 100; i++) s = s * 3 + A[i];
  return s;
}

/* The empty rows of the triangle would take q once round a 32-bit address space. */
APART void long_triangle(unsigned (*p)[1024], unsigned (*q)[1024], int n, int m) {
  for (int i = 0; i < n; i++)
    for (int j = i; j < m; j++) p[j][i] += q[2 * i][0] + 1;
}

/* The far element is never read, and its address would wrap round. */
APART void far_neighbour(unsigned *to, const unsigned *from, int n) {
  for (int i = 0; i < n; i++) {
    B[i] = from[i];
    if (C[i] == 1) B[i] += from[i - 30000000];
  }
  for (int i = 0; i < n; i++) to[i] = B[i] + 1;
}

/* The second loop needs where the first one stopped, and its sum. */
APART unsigned results_between(int n) {
  unsigned s = 0, t = 0;
  int i;
  for (i = 0; i < n; i++) s += A[i] += B[i];
  unsigned scaled = s * 5 + i, first = C[0];
  for (i = 0; i < n; i++) t = t * 3 + A[i] + first;
  for (i = 0; i < n; i++) A[i] += scaled;
  return scaled ^ t;
}

/* A sum that is reset, read or narrowed is no reduction. */
APART unsigned almost_sums(int n) {
  unsigned reset = 0, seen = 0;
  unsigned char narrow = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) reset = M[j][i] % 97 ? reset + M[j][i] : 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) N[j][i] = seen += M[j][i];
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) narrow = (narrow + M[j][i]) >> 1;
  return reset + seen * 3 + narrow;
}

/* What a store leaves in a byte is less than what was stored. */
APART void narrow_recurrence(signed char *p, int n) {
  for (int i = 1; i < n; i++) p[i] = (p[i - 1] * 37 + i) / 3;
}

/* The stride may be 0, negative, or shorter than a row. */
APART void flattened(unsigned *p, int rows, int columns, int stride) {
  for (int j = 0; j < columns; j++)
    for (int i = 0; i < rows; i++) p[i * stride + j] = p[i * stride + j] * 3 + i;
}

/* The subscript wraps from one row to the next, if the stride stands for a negative number. */
APART void unsigned_rows(unsigned *p, unsigned first, unsigned n, unsigned stride) {
  for (unsigned j = 0; j < n; j++)
    for (unsigned i = 0; i < n; i++) p[first + i * stride + j] += i ^ 5 * j;
}

/* Two halves of a subscript wrap, and their sum does not. */
APART void unsigned_sum(unsigned *p, unsigned x, unsigned y, unsigned n) {
  for (unsigned i = 0; i < n; i++) p[x + y + i] += p[x + y + i + 1] ^ p[x + y + i + 2];
}

/* Rows that are counted from the last. */
APART void upside_down(unsigned *to, unsigned *from, int n, int stride) {
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++) to[i * stride + j] += from[(n - 1 - i) * stride + j] * 3;
}

/* The sum may be kept in one of the elements that it adds up. */
APART void sum_in_place(unsigned *to, unsigned (*from)[40], unsigned *x, int n) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) to[i] += from[i][j] * x[j];
}

/* Counters that wrap or pass from row to row, and values that outlive the nest. */
APART unsigned odd_counters(int n) {
  unsigned char k = 250;
  unsigned last = 0;
  int i, j = 0;
  for (i = 0; i < n; i++)
    for (j = 0; j < n; j++) last = N[j][i] += A[k++ % 100];
  return last + i * 3 + j * 5 + k;
}

static inline void warm(const void *p) { __builtin_prefetch(p, 1, 1); }

/* A hint never faults, and its address is computed like any argument. */
APART unsigned hinted(unsigned *p, int n) {
  unsigned s = 0, local = 3, *next = p;
  __builtin_prefetch(0);
  __builtin_prefetch(&local, 0, 0);
  for (int i = 0; i < n; i++) {
    warm((char *)((unsigned long)p + 70000 * i));
    __builtin_prefetch(next++, 0, 2);
    s += p[i] * local;
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) __builtin_prefetch(&N[j][i]), M[j][i] += s;
  return s + (next - p);
}

/* Memory takes the type of the last store, even in an arena that is declared as bytes. */
static char arena[512] __attribute__((aligned(8)));
struct job { int id, left; };
struct note { short kind, size; float level; };

APART static int reused_in_loop(int n, int at) {
  struct job *job = (struct job *)arena;
  struct note *note = (struct note *)(arena + at);
  for (int i = 0; i < n; i++) job->left = i, note->level = 25;
  return note->level;
}

APART static unsigned reused_by_next_loop(int *in, float *out, int n) {
  for (int i = 0; i < n; i++) A[i] = in[i] + 1;
  for (int i = 0; i < n; i++) out[i] = (int)A[i];
  return digest(A, n);
}

int main(void) {
  for (int i = 0; i < 100; i++) B[i] = i * i, C[i] = i * 77;
  for (int i = 0; i < 40; i++)
    for (int j = 0; j < 40; j++) M[i][j] = i * 2654435761u + j * j * 40503u;
  printf("%u\n", two_ways_in(zero));
  printf("%u\n", two_ways_in(zero + 1));
  long_triangle(grid + 1 + zero, grid + zero, (1 << 19) + 1 + zero, 9 + zero);
  printf("%u\n", digest(grid[9], 10));
  for (int n = zero; n < 40; n += 13) {
    printf("%u", results_between(n));
    printf(" %u", almost_sums(n));
    printf(" %u", odd_counters(n));
    printf(" %u", hinted(A, n));
    narrow_recurrence(bytes, n);
    printf(" %d %u %u\n", bytes[n / 2], digest(A, 100), digest_rows(N));
  }
  for (int stride = -4 + zero; stride < 12; stride += 2) flattened(A + 30, 6, 7, stride);
  sum_in_place(M[3] + zero, M + zero, B + zero, 30 + zero);
  sum_in_place(B + zero, M + zero, B + zero, 31 + zero);
  sum_in_place(C + zero, M + zero, B + zero, 33 + zero);
  printf("%u %u %u %u\n", digest(A, 100), digest(B, 100), digest(C, 100), digest_rows(M));
  far_neighbour(A + 1 + zero, A + zero, 50 + zero);
  printf("%u\n", digest(A, 100));
  for (int stride = -9 + zero; stride < 10; stride += 6) {
    unsigned_rows(A, 45 + zero, 5 + zero, stride);
    unsigned_sum(B, 20 + zero, stride, 30 + zero);
    upside_down(C + 40, C + 42 + zero, 5 + zero, stride);
    upside_down(C + 40, A + 40 + zero, 5 + zero, stride);
    printf("%u %u %u\n", digest(A, 100), digest(B, 100), digest(C, 100));
  }
  int *numbers = (int *)(arena + zero);
  for (int i = 0; i < 100; i++) numbers[i] = i * 3;
  printf("%u ", reused_by_next_loop(numbers, (float *)numbers + 1, 90 + zero));
  printf("%d\n", reused_in_loop(8 + zero, zero));
  return 0;
}
