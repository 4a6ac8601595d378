// Loop nests that set the traps into which other compilers have fallen. Each
// comment names the public report that gave the idea.
#include <stdio.h>
#include <string.h>

#define OPAQUE __attribute__((noinline))
enum { SIDE = 40 };
unsigned grid[SIDE][SIDE], echo[SIDE][SIDE], cube[12][12][12], line[SIDE];

static unsigned digest(void *data, size_t size) {
	unsigned sum = 0, *word = data;
	for (unsigned i = 0; i < size / sizeof *word; i++) {
		sum = sum * 33 + word[i];
		word[i] = i * 2654435761u >> 9;
	}
	return sum;
}

static void show(const char *name, unsigned result) {
	result = result * 7 + digest(grid, sizeof grid);
	result = result * 7 + digest(echo, sizeof echo);
	result = result * 7 + digest(cube, sizeof cube);
	printf("%s %08x\n", name, result * 7 + digest(line, sizeof line));
}

// llvm/llvm-project#116144: a loop that no subscript mentions still carries dependences.
OPAQUE void smear(int rounds, int width) {
	for (int round = 0; round < rounds; round++)
		for (int x = 0; x < width; x++)
			grid[x][3] = grid[x + 1][3] * 5 + round;
}

// llvm/llvm-project#123920: the outermost direction is "less or equal", so the inner ones count.
OPAQUE void meet(void) {
	for (int plane = 0; plane <= 4; plane++)
		for (int x = 2; x < 12; x++)
			for (int y = 0; y < 11; y++)
				cube[plane * 2][y + 1][x - 2] ^= cube[plane + 4][y][x] * 3;
}

// llvm/llvm-project#54176: an element that stays put in the inner loop is read one column later.
OPAQUE void totals(int n) {
	for (int x = 0; x < n - 1; x++)
		for (int y = 0; y < n; y++) {
			echo[y][x] = line[x + 1];
			line[x] += grid[y][x];
		}
}

// llvm/llvm-project#203104: a sum is no reduction if the loops look at it on the way.
OPAQUE unsigned running(int n) {
	unsigned total = 1;
	for (int x = 0; x < n; x++) {
		unsigned before = total;
		for (int y = 0; y < n; y++) {
			total += grid[y][x];
			echo[y][x] = before;
		}
	}
	return total;
}

// llvm/llvm-project#202220: half of the inner loop's test depends on the outer counter.
OPAQUE void wedge(int n, int cap) {
	for (int x = 0; x < n; x++)
		for (int y = 0; (y < cap) & (y <= x); y++)
			grid[y][x] += echo[y][x] + y;
}

// llvm/llvm-project#84796: accesses depend on each other if they overlap, not only if they are equal.
OPAQUE void pairs(int n) {
	for (int y = 0; y < n - 1; y++)
		for (int x = 0; x < n - 2; x += 2) {
			unsigned long long two;
			memcpy(&two, &grid[y][x + 1], sizeof two);
			memcpy(&grid[y + 1][x], &two, sizeof two);
			echo[y][x] += line[x];
		}
}

// llvm/llvm-project#198266: sharing loads invites a jam that the diagonal forbids.
OPAQUE void diagonal(int n) {
	for (int y = 1; y < n; y++)
		for (int x = 0; x < n - 1; x++)
			grid[y][x] = grid[y - 1][x + 1] + line[x];
}

int main(void) {
	for (volatile int n = 0; n <= SIDE; n += 13) {
		show("start", 0);
		smear(n, SIDE - 1), show("smear", 0);
		meet(), show("meet", 0);
		totals(n), show("totals", 0);
		show("running", running(n));
		wedge(n, 17), show("wedge", 0);
		pairs(n), show("pairs", 0);
		diagonal(n), show("diagonal", 0);
	}
	return 0;
}
