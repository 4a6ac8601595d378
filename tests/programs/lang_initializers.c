/* Designators, elided braces, overriding, strings and address constants, both static and automatic. */
#include <stddef.h>
#include <stdio.h>

struct point { int x, y; };
struct shape { char name[6]; struct point corner[2]; union { int radius; struct { short w, h; }; }; };
struct packet { int count; short data[]; };

#define SHAPES {                                                     \
	"box", 1, 2, 3, 4, 5,                                            \
	{ .corner[1].x = 7, 8, 9, .name = "ring" },                      \
	[3] = { .h = 2, .w = 1, .name = "plate", .name[1] = 'r' },       \
	[2].corner = { [1] = { 5, 6 } }, [2].corner[0].y = 4,            \
	[4] = { "x", { 1, 2, 3, 4 }, .corner[0] = { .y = 9 }, .w = 7, .radius = 1 }, \
	[5].name = "sixsix" }

static struct shape fixed[] = SHAPES;
static struct packet packet = { 3, { 10, 20, 30 } };
static int after_packet = 99;
static int grid[3][3] = { 1, 2, 3, { 4 }, 7, 8 };
static int ranges[] = { [5 ... 7] = 3, [0 ... 2] = 1, 2, [6] = 0 };
static struct point pairs[4] = { [0 ... 3] = { 1, 2 }, [1 ... 2].y = 5 };
static int *cell = &grid[1][0] + 3, *literal = (int[]){ 4, 5, 6 } + 1;
static const char *tail = "constant" + 3, *words[] = { [1] = "one", &"a two"[2] };
static struct point copied = (struct point){ .y = 11 };
static size_t offset = (size_t)&((struct shape *)0)->corner[1].y;
static void *self = &self;
static const wchar_t wide[] = L"aé" "\x100";
static const int base = 40;
static int derived = base + 2, braced = { 7 };

static void show_shapes(const struct shape *s, int n)
{
	for (int i = 0; i < n; i++, s++) {
		printf("%.6s: %d %d %d %d ", s->name, s->corner[0].x, s->corner[0].y, s->corner[1].x, s->corner[1].y);
		if (i == 3)
			printf("%dx%d\n", s->w, s->h);
		else
			printf("%d\n", s->radius);
	}
}

static void show(const int *a, int n)
{
	while (n--)
		printf("%d%c", *a++, n ? ' ' : '\n');
}

static int calls;
static int next(void) { return ++calls; }

int main(void)
{
	struct shape local[] = SHAPES;
	show_shapes(fixed, sizeof fixed / sizeof *fixed);
	show_shapes(local, sizeof local / sizeof *local);
	printf("%d %d %d\n", packet.count, packet.data[2], after_packet);
	for (int i = 0; i < 3; i++)
		show(grid[i], 3);
	show(ranges, sizeof ranges / sizeof *ranges);
	for (int i = 0; i < 4; i++)
		printf("(%d %d)", pairs[i].x, pairs[i].y);
	printf("\n%d %d %s %d %s %s\n", *cell, *literal, tail, !words[0], words[1], words[2]);
	printf("%d %d %d %d\n", copied.x, copied.y, offset == offsetof(struct shape, corner[1].y), self == &self);
	printf("%d %x %x %d %d\n", (int)(sizeof wide / sizeof *wide), (int)wide[1], (int)wide[2], derived, braced);

	int once[5] = { [1 ... 3] = next() };
	show(once, 5);
	for (int i = 0; i < 3; i++) {
		int *fresh = (int[4]){ i, [2] = calls };
		char text[8] = "ab";
		struct point p = { .y = i }, both[] = { p, 5, 6, (struct point){ i, i } };
		printf("%d %d %d %d %d\n", text[5], both[0].y, both[1].y, both[2].x, p.x);
		show(fresh, 4);
		fresh[1] = text[5] = p.x = 77;
	}
	return 0;
}
