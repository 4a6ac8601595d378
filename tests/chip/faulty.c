/* The checks must object to this: an unpredictable instruction in each state, and a misaligned load. */
__attribute__((target("arm"))) void in_arm(void) { __asm__(".inst 0xe0000190 @ mul r0, r0, r1"); }
__attribute__((target("thumb"))) void in_thumb(void) { __asm__(".inst.n 0x4608 @ mov r0, r1"); }

static int words[2];
static char *volatile bytes = (char *)words;

int main(void) { return *(volatile int *)(bytes + 1); }
