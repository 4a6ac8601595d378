/* A QEMU plugin that stops a program at its first misaligned access. QEMU does
 * such an access as written, but an ARM7TDMI rotates the word or ignores the low bits. */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

struct qemu_plugin_tb;
struct qemu_plugin_insn;
enum { NO_REGISTERS = 0, LOADS_AND_STORES = 3 };
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*)(uint64_t, struct qemu_plugin_tb *));
void qemu_plugin_register_vcpu_mem_cb(struct qemu_plugin_insn *, void (*)(unsigned, uint32_t, uint64_t, void *),
                                      int flags, int accesses, void *);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *);
struct qemu_plugin_insn *qemu_plugin_tb_get_insn(const struct qemu_plugin_tb *, size_t index);
uint64_t qemu_plugin_insn_vaddr(const struct qemu_plugin_insn *);
unsigned qemu_plugin_mem_size_shift(uint32_t access);

int qemu_plugin_version = PLUGIN_API;

static void on_access(unsigned cpu, uint32_t access, uint64_t address, void *instruction)
{
    unsigned size = 1u << qemu_plugin_mem_size_shift(access);

    if (address % size != 0) {
        fprintf(stderr, "misaligned access of %u bytes at %#" PRIx64 ", by the instruction at %p\n", size, address, instruction);
        _exit(1);
    }
}

static void on_translate(uint64_t id, struct qemu_plugin_tb *block)
{
    for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++) {
        struct qemu_plugin_insn *instruction = qemu_plugin_tb_get_insn(block, i);
        void *address = (void *)(uintptr_t)qemu_plugin_insn_vaddr(instruction);
        qemu_plugin_register_vcpu_mem_cb(instruction, on_access, NO_REGISTERS, LOADS_AND_STORES, address);
    }
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translate);
    return 0;
}
