/* From reset to main, and from main back to the debugger. */
#include "board.h"

extern uint32_t __data_image[], __data_start[], __data_end[];
extern uint32_t __fast_image[], __fast_start[], __fast_end[];
extern uint32_t __bss_start[], __bss_end[];

__attribute__((naked, target("arm"), section(".vectors"))) void vectors(void) {
	__asm__("b reset\n b .\n b .\n b .\n b .\n b .\n"
	        "b on_interrupt\n b .");
}

/* Each mode has its own stack. main runs in system mode, with interrupts on. */
__attribute__((naked, target("arm"))) void reset(void) {
	__asm__("msr cpsr_c, #0xd2\n ldr sp, =__interrupt_stack\n"
	        "msr cpsr_c, #0x5f\n ldr sp, =__stack\n"
	        "ldr r0, =start\n bx r0\n .ltorg");
}

/* Semihosting ends QEMU, with status 0 for a normal exit and 1 for any other reason. */
__attribute__((naked, target("arm"))) static void stop(uint32_t reason) {
	__asm__("mov r1, r0\n mov r0, #0x18\n svc 0x123456\n b .");
}

static void copy(uint32_t *to, uint32_t *end, const uint32_t *from) {
	while (to < end)
		*to++ = *from++;
}

void start(void) {
	enum { NORMAL_EXIT = 0x20026, RUNTIME_ERROR = 0x20023 };
	copy(__data_start, __data_end, __data_image);
	copy(__fast_start, __fast_end, __fast_image);
	for (uint32_t *p = __bss_start; p < __bss_end; p++)
		*p = 0;
	stop(main() == 0 ? NORMAL_EXIT : RUNTIME_ERROR);
}
