/* The parts of QEMU's versatilepb board that the firmware uses. */
#include <stdint.h>

struct uart { uint32_t data, errors, reserved[4], flags; };
struct timer { uint32_t load, value, control, clear; };
struct interrupts { uint32_t status, fast_status, raw_status, select, enable, disable; };

#define UART ((volatile struct uart *)0x101f1000)
#define TIMER ((volatile struct timer *)0x101e2000)
#define INTERRUPTS ((volatile struct interrupts *)0x10140000)

enum { UART_FULL = 1 << 5 };
enum { TIMER_32_BITS = 1 << 1, TIMER_INTERRUPTS = 1 << 5, TIMER_PERIODIC = 1 << 6, TIMER_ON = 1 << 7 };
enum { TIMER_LINE = 1 << 4 };

/* Start-up copies such a function to fast RAM, which is too far away for a bl. */
#define FAST __attribute__((section(".fast"), long_call, noinline, target("arm")))

void on_interrupt(void);
int main(void);
