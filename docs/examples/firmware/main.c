/* Checks that a computation gives the same result while a timer keeps interrupting it. */
#include "board.h"

enum { TICKS = 50, MICROSECONDS = 500 };

static volatile unsigned ticks, ticks_left = TICKS;

static void print(const char *text) {
	for (; *text; text++) {
		while (UART->flags & UART_FULL) {
		}
		UART->data = *text;
	}
}

static void print_number(uint32_t n) {
	char digits[11] = "", *first = digits + 10;
	do
		*--first = '0' + n % 10;
	while (n /= 10);
	print(first);
}

FAST static uint32_t checksum(uint32_t seed, unsigned rounds) {
	uint32_t a = seed, b = 1;
	for (unsigned i = 0; i < rounds; i++) {
		a += b ^ i;
		b = b * 33 + (a >> 3);
	}
	return a ^ b;
}

static volatile uint32_t noise;

__attribute__((interrupt("IRQ"))) void on_interrupt(void) {
	if (--ticks_left == 0)
		TIMER->control = 0;
	TIMER->clear = 1;
	noise = checksum(noise, ++ticks);
}

int main(void) {
	static volatile uint32_t seed = 7;
	uint32_t quiet = checksum(seed, 1000);
	print("checksum ");
	print_number(quiet);
	print((uintptr_t)checksum >> 24 == 3 ? " from fast RAM\n" : " from ROM\n");

	INTERRUPTS->enable = TIMER_LINE;
	TIMER->load = MICROSECONDS;
	TIMER->control = TIMER_ON | TIMER_PERIODIC | TIMER_INTERRUPTS | TIMER_32_BITS;
	unsigned wrong = 0;
	while (ticks_left > 0)
		wrong += checksum(seed, 1000) != quiet;

	print_number(ticks);
	print(" interrupts, ");
	print_number(wrong);
	print(" wrong results\n");
	return wrong != 0;
}
