CC = hoist --target=arm7
CFLAGS = -O2 -mthumb
QEMU = qemu-system-arm -M versatilepb -cpu ti925t -semihosting \
	-display none -monitor none -serial stdio -nic none -audiodev none,id=silence -global pl041.audiodev=silence

firmware.elf: start.c main.c board.h firmware.ld
	$(CC) $(CFLAGS) -ffreestanding -ffunction-sections -fdata-sections \
		-nostdlib -T firmware.ld -Wl,--gc-sections start.c main.c -lgcc -o $@

.PHONY: test
test: firmware.elf
	timeout 60 $(QEMU) -kernel $< </dev/null
