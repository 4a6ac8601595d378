// Loops, calls and frames that set the traps into which other compilers have
// fallen. Each comment names the public report that gave the idea.
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OPAQUE __attribute__((noinline))
volatile int zero, one = 1, five = 5;

// llvm/llvm-project#54878: stores of two types to allocated memory keep their order.
OPAQUE void retype(float *mark, int *cells, int n) {
	for (int i = 0; i < n; i++) {
		*mark = 2.5f;
		cells[i] = 70 + i;
	}
}

OPAQUE void retype_back(float *mark, int *cells, int n) {
	for (int i = 0; i < n; i++) {
		cells[i] = 70 + i;
		*mark = 2.5f;
	}
}

// llvm/llvm-project#195513: only on the first trip does the pointer see the variable that is stored to.
int front = 11, back = 22, *cursor = &front, seen;
OPAQUE void wander(int again) {
	do {
		seen = seen * 100 + *cursor;
		cursor = &back;
		front = 33;
	} while (again--);
}

// llvm/llvm-project#57780: a store that no trip reaches must not appear at the loop's exit.
short level = 9;
OPAQUE int never_stored(int skip, int tries) {
	int trips = 0;
	if (tries > 3)
		goto retry;
	for (;;) {
		for (int i = 0; i < 3; i++) {
			if (skip)
				goto retry;
			level = 4;
		}
		break;
	retry:
		if (++trips > tries)
			break;
	}
	return trips * 100 + level;
}

// llvm/llvm-project#129141: storing back what was loaded changes it, if the two overlap in part.
OPAQUE void spread(char *from, char *to, char *end) {
	while (to < end) {
		unsigned word;
		memcpy(&word, from, sizeof word);
		memcpy(to, &word, sizeof word);
		to += to - from;
	}
}

// llvm/llvm-project#121907: restrict holds for one call, not across the trips of the caller's loop.
static inline void step(int *restrict to, const int *restrict from) { *to = *from * 3 + 1; }
OPAQUE void chain(int *to, int *from, int n) {
	for (int i = 0; i < n; i++)
		step(to + i, from + i);
}

// llvm/llvm-project#196468 and #181370: locals on the two sides of a setjmp cannot share stack.
jmp_buf landing;
int *remembered;
OPAQUE void fill(int *cells, int value) {
	for (int i = 0; i < 16; i++)
		cells[i] = value;
}
OPAQUE int twice(void) {
	int early[16];
	volatile int note;
	if (!setjmp(landing)) {
		fill(remembered = early, 6);
		note = 40;
		longjmp(landing, 1);
	}
	int late[16];
	fill(late, 800);
	return remembered[7] + note + late[7];
}

// llvm/llvm-project#166492 and #168956: a tail call moves arguments within the space that they came in.
typedef struct { int part[7]; } Parcel;
OPAQUE int weigh(int *scale, Parcel a, Parcel b) { return *scale * (a.part[0] + 2 * a.part[6]) + b.part[0] * b.part[6]; }
OPAQUE int forward(Parcel b, Parcel a, int *scale) { return weigh(scale, a, b); }

// llvm/llvm-project#66986: computing a trip count early must not divide early.
OPAQUE int bounded(unsigned total, unsigned parts, int rounds) {
	int work = 0;
	for (int round = 0; round < rounds; round++)
		for (unsigned i = 0; i < (parts ? total / parts : 2); i++)
			work += round + 1;
	return work;
}

// llvm/llvm-project#62852: a counter's last value is negative, and is then widened without its sign.
unsigned long long widened;
OPAQUE unsigned countdown(int left) {
	long long trips = 0;
	while (left-- > 0)
		trips++;
	widened = (unsigned)left + trips;
	return (unsigned)left % 61;
}

// llvm/llvm-project#140444: the exit test has a second user, which the last trip must see fail.
OPAQUE int fenceposts(int stop) {
	int gaps = 0, more, i = 0;
	do {
		more = ++i < 4;
		gaps = gaps * 10 + more + 1;
	} while (more && i != stop);
	return gaps;
}

int main(void) {
	void *heap = malloc(8 * sizeof(int));
	retype((float *)heap + 4, heap, five);
	printf("retype %d", ((int *)heap)[4]);
	retype_back((float *)heap + 4, heap, five);
	printf(" %d\n", (int)(((float *)heap)[4] * 2));

	wander(one);
	printf("wander %d\n", seen);
	printf("never_stored %d %d\n", never_stored(one, one), never_stored(one, five));

	char text[24] = "x-------------------";
	spread(text, text + one, text + 12);
	printf("spread %s\n", text);

	int links[8] = {2};
	chain(links + one, links, five);
	printf("chain %d\n", links[5]);
	printf("twice %d\n", twice());

	int scale = 1000;
	printf("forward %d\n", forward((Parcel){{1, [6] = 2}}, (Parcel){{3, [6] = 4}}, &scale));
	printf("bounded %d %d\n", bounded(20, zero, five), bounded(20, five, five));
	unsigned rest = countdown(five);
	printf("countdown %u %x %x\n", rest, (unsigned)(widened >> 32), (unsigned)widened);
	printf("fenceposts %d %d\n", fenceposts(zero), fenceposts(one + 1));
	return 0;
}
