
@ Division of r0 by r1, with the quotient in r0 and the remainder in r1. It finds
@ the quotient's length to within four bits, and then takes three cycles a bit.
@ The linker keeps one copy of it.
	.section	.text.__hoist_divmod,"axG",%progbits,__hoist_divmod,comdat
	.balign	4
	.arm
	.weak	__hoist_divmod, __hoist_udivmod
	.hidden	__hoist_divmod, __hoist_udivmod
	.type	__hoist_divmod, %function
	.type	__hoist_udivmod, %function
__hoist_divmod:
	orrs	r2, r0, r1
	bmi	.Ldivide_negative
__hoist_udivmod:
.Ldivide:
	mov	r2, #0
	.irp	bits, 4, 8, 12, 16, 20, 24, 28
	cmp	r1, r0, lsr #\bits
	bhi	.Ldivide_\bits
	.endr
	.irp	bits, 32, 28, 24, 20, 16, 12, 8, 4
.Ldivide_\bits:
	.irp	less, 1, 2, 3, 4
	rsbs	r3, r1, r0, lsr #(\bits - \less)
	subhs	r0, r0, r1, lsl #(\bits - \less)
	adc	r2, r2, r2
	.endr
	.endr
	mov	r1, r0
	mov	r0, r2
	bx	lr

@ Bit 31 of ip is the quotient's sign, and bit 0 the remainder's.
.Ldivide_negative:
	eor	ip, r0, r1
	bic	ip, ip, #1
	orr	ip, ip, r0, lsr #31
	cmp	r0, #0
	rsblt	r0, r0, #0
	cmp	r1, #0
	rsblt	r1, r1, #0
	str	lr, [sp, #-8]!
	bl	.Ldivide
	movs	ip, ip, rrx
	rsbcs	r1, r1, #0
	tst	ip, #0x40000000
	rsbne	r0, r0, #0
	ldr	lr, [sp], #8
	bx	lr
	.size	__hoist_divmod, .-__hoist_divmod
	.size	__hoist_udivmod, .-__hoist_udivmod
