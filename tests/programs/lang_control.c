/* Switches, jumps, short circuits and statement expressions. */
#include <stdio.h>

#define MAX(a, b) ({ __typeof__(a) x_ = (a), y_ = (b); x_ > y_ ? x_ : y_; })

static int trace(int n) { printf("<%d>", n); return n; }
static int total;
static int bump(void) { total += 100; return 1; }

static int kind(unsigned long long n)
{
	int result = 0;
	switch (n) {
		int skipped;
	case -1: skipped = 1; result += skipped;
	default: result += 10;
	case 'a' ... 'z': result += 100; break;
	case 1ULL << 40:
		if (0) {
	case 0: return -1;
		}
		return -2;
	}
	return result;
}

static void copy(char *to, const char *from, int n)
{
	switch (n % 3)
		do {
		case 0: *to++ = *from++;
		case 2: *to++ = *from++;
		case 1: *to++ = *from++;
		} while ((n -= 3) > 0);
}

static int tangle(int n)
{
	int steps = 0;
	if (n & 1)
		goto odd;
	while (n > 1) {
		n /= 2;
		if (n % 2 == 0 || n == 1)
			continue;
	odd:
		n = 3 * n + 1;
		steps++;
	}
	return steps;
}

static int interpret(const char *code)
{
	static const void *const table[] = { &&halt, &&add, &&twice };
	static const int relative[] = { &&twice - &&add, 0 };
	int n = 0;
	goto *table[*code++ - '0'];
add:
	n += 3;
	goto *(*code == '!' ? code++, &&add + relative[0] : table[*code++ - '0']);
twice:
	n *= 2;
	goto *table[*code++ - '0'];
halt:
	return n;
}

int main(void)
{
	char text[9] = "";
	copy(text, "abcdefghij", 7);
	printf("%d %d %d %d %d %s\n", kind(-1), kind(0xffffffff), kind('q'), kind(1ULL << 40), kind(0), text);
	printf("%d %d %d\n", tangle(27), tangle(12), interpret("1121!20"));
	printf("%d\n", (trace(0) && trace(1)) || (trace(2), trace(0)) || !trace(3));
	printf("%d\n", trace(0) ?: trace(4) ?: trace(5));
	printf("%d\n", MAX(trace(6), 2) + (int)sizeof(trace(7)));
	trace(1) ? (void)trace(8) : (void)0;
	total += bump();
	for (int i = 0; i < 9; i++) {
		switch (i)
		case 1: continue;
		total += ({ if (i == 2) continue; if (i == 5) break; i; });
		do {
			if (i == 3)
				continue;
			total += 1000;
		} while (0);
	}
	void *p = text;
	printf("%d %c %c\n", total, *(char *)(p + 2), 3[text]);
}
