/* The board has only RAM. This divides it as a small ARM7 system is divided. */
MEMORY {
	rom (rx) : ORIGIN = 0x00000000, LENGTH = 64K
	ram (rw) : ORIGIN = 0x02000000, LENGTH = 64K
	fast (rx) : ORIGIN = 0x03000000, LENGTH = 8K
}

ENTRY(vectors)

SECTIONS {
	.text : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) . = ALIGN(4); } > rom
	.ARM.exidx : { *(.ARM.exidx*) } > rom
	.fast : { __fast_start = .; *(.fast) . = ALIGN(4); __fast_end = .; } > fast AT > rom
	.data : { __data_start = .; *(.data .data.*) . = ALIGN(4); __data_end = .; } > ram AT > rom
	.bss (NOLOAD) : { __bss_start = .; *(.bss .bss.* COMMON) . = ALIGN(4); __bss_end = .; } > ram
}

__fast_image = LOADADDR(.fast);
__data_image = LOADADDR(.data);
__interrupt_stack = ORIGIN(ram) + LENGTH(ram);
__stack = __interrupt_stack - 1K;
