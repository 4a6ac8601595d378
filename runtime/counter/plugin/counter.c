/* A QEMU plugin that counts the blocks a program executes and the edges between them.
 *
 * Arguments:
 *   out=PATH   the file to write. It is created at once, to show that the plugin
 *              was loaded, and filled when the program exits.
 *   arm=on     also count how often each conditional ARM load or store passes its condition.
 *
 * Output, in decimal; blocks are numbered from 0 in the order of their lines:
 *   hoist-counts 1
 *   block ADDRESS BYTES INSTRUCTIONS COUNT
 *   passed ADDRESS COUNT         of an instruction in the block above
 *   edge TO COUNT                from the block above
 *   end
 *
 * Counters are not atomic, so they are exact for programs with one thread. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Distributions ship no header for the plugin interface, so this is the part that we use. */
struct qemu_plugin_tb;
struct qemu_plugin_insn;
enum { NO_REGISTERS = 0, LOADS_AND_STORES = 3 };
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*)(uint64_t, struct qemu_plugin_tb *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *, void (*)(unsigned, void *), int flags, void *);
void qemu_plugin_register_vcpu_mem_cb(struct qemu_plugin_insn *, void (*)(unsigned, uint32_t, uint64_t, void *),
                                      int flags, int accesses, void *);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*)(uint64_t, void *), void *);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *);
struct qemu_plugin_insn *qemu_plugin_tb_get_insn(const struct qemu_plugin_tb *, size_t index);
uint64_t qemu_plugin_insn_vaddr(const struct qemu_plugin_insn *);
size_t qemu_plugin_insn_size(const struct qemu_plugin_insn *);
void *qemu_plugin_insn_haddr(const struct qemu_plugin_insn *);

int qemu_plugin_version = PLUGIN_API;

enum { BUCKETS = 8 };

struct edge {
    struct block *to;
    uint64_t count;
    struct edge *next;
};

/* A guarded access is a conditional load or store. */
struct guarded {
    struct block *block;
    uint64_t address, passed;
    uint64_t seen; /* the block's count at the last access, since ldm and stm make several */
    struct guarded *next;
};

struct block {
    uint64_t count;
    size_t number;
    struct edge *edges[BUCKETS]; /* hashed by the successor's number */
    uint64_t address, bytes;
    size_t instructions;
    size_t first_size, last_size; /* of those instructions */
    struct guarded *guarded;
    struct block *next;
};

static struct block start; /* heads the list of blocks, and precedes the first to run */
static struct block *newest = &start, *previous = &start;
static size_t blocks;
static char *out_path;
static int arm;
static pid_t owner;

static void *allocate(size_t size)
{
    void *p = calloc(1, size);
    if (!p)
        abort();
    return p;
}

static void on_execute(unsigned cpu, void *data)
{
    struct block *b = data;
    struct edge **bucket = &previous->edges[b->number % BUCKETS];
    struct edge *e = *bucket;

    while (e && e->to != b)
        e = e->next;
    if (!e) {
        e = allocate(sizeof *e);
        e->to = b;
        e->next = *bucket;
        *bucket = e;
    }
    e->count++;
    b->count++;
    previous = b;
}

static void on_access(unsigned cpu, uint32_t info, uint64_t address, void *data)
{
    struct guarded *g = data;

    g->passed += g->seen != g->block->count;
    g->seen = g->block->count;
}

/* The condition is the top four bits of a little-endian word; 14 means always. */
static int is_conditional(const struct qemu_plugin_insn *insn)
{
    const unsigned char *code = qemu_plugin_insn_haddr(insn);

    return code && qemu_plugin_insn_size(insn) == 4 && code[3] >> 4 < 14;
}

static void on_translate(uint64_t id, struct qemu_plugin_tb *tb)
{
    struct block *b = allocate(sizeof *b);

    b->number = blocks++;
    b->instructions = qemu_plugin_tb_n_insns(tb);
    for (size_t i = 0; i < b->instructions; i++) {
        struct qemu_plugin_insn *insn = qemu_plugin_tb_get_insn(tb, i);

        b->last_size = qemu_plugin_insn_size(insn);
        b->bytes += b->last_size;
        if (i == 0) {
            b->address = qemu_plugin_insn_vaddr(insn);
            b->first_size = b->last_size;
        }
        if (arm && is_conditional(insn)) {
            struct guarded *g = allocate(sizeof *g);

            g->block = b;
            g->address = qemu_plugin_insn_vaddr(insn);
            g->next = b->guarded;
            b->guarded = g;
            qemu_plugin_register_vcpu_mem_cb(insn, on_access, NO_REGISTERS, LOADS_AND_STORES, g);
        }
    }
    newest = newest->next = b;
    qemu_plugin_register_vcpu_tb_exec_cb(tb, on_execute, NO_REGISTERS, b);
}

/* QEMU 7 moves an x86 instruction that crosses a page into the next block,
 * yet also reports the part that it had read as the end of this one. */
static void drop_partial_instruction(struct block *b)
{
    for (int i = 0; i < BUCKETS; i++)
        for (const struct edge *e = b->edges[i]; e; e = e->next)
            if (e->to->address == b->address + b->bytes - b->last_size && e->to->first_size > b->last_size) {
                b->instructions--;
                b->bytes -= b->last_size;
                return;
            }
}

static void on_finish(uint64_t id, void *data)
{
    FILE *out = getpid() == owner ? fopen(out_path, "w") : NULL; /* a forked child stays silent */

    if (!out)
        return;
    fputs("hoist-counts 1\n", out);
    for (struct block *b = start.next; b; b = b->next) {
        drop_partial_instruction(b);
        fprintf(out, "block %" PRIu64 " %" PRIu64 " %zu %" PRIu64 "\n", b->address, b->bytes, b->instructions, b->count);
        for (const struct guarded *g = b->guarded; g; g = g->next)
            fprintf(out, "passed %" PRIu64 " %" PRIu64 "\n", g->address, g->passed);
        for (int i = 0; i < BUCKETS; i++)
            for (const struct edge *e = b->edges[i]; e; e = e->next)
                fprintf(out, "edge %zu %" PRIu64 "\n", e->to->number, e->count);
    }
    fputs("end\n", out);
    fclose(out);
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
    FILE *out;

    for (int i = 0; i < argc; i++) {
        if (strncmp(argv[i], "out=", 4) == 0)
            out_path = strdup(argv[i] + 4);
        else if (strcmp(argv[i], "arm=on") == 0)
            arm = 1;
        else
            return -1;
    }
    if (!out_path || !(out = fopen(out_path, "w")))
        return -1;
    fclose(out);
    owner = getpid();
    qemu_plugin_register_vcpu_tb_trans_cb(id, on_translate);
    qemu_plugin_register_atexit_cb(id, on_finish, NULL);
    return 0;
}
