/* A stack machine, which counts the steps of the 3n+1 sequences. */
#include "workload.h"

enum op { PUSH, LOAD, STORE, DUP, ADD, MUL, AND, SHR, LESS, EQUAL, JUMP, JUMP_IF, CALL, RETURN, HALT };

struct machine {
    const uint8_t *code;
    int32_t variables[8], stack[32];
    uint8_t returns[8];
};

int32_t interpret(struct machine *m)
{
    int32_t *top = m->stack;
    int depth = 0;
    for (const uint8_t *pc = m->code;;) {
        switch (*pc++) {
        case PUSH: *++top = *pc++; break;
        case LOAD: *++top = m->variables[*pc++]; break;
        case STORE: m->variables[*pc++] = *top--; break;
        case DUP: top[1] = *top, top++; break;
        case ADD: top--, *top += top[1]; break;
        case MUL: top--, *top *= top[1]; break;
        case AND: top--, *top &= top[1]; break;
        case SHR: top--, *top >>= top[1]; break;
        case LESS: top--, *top = *top < top[1]; break;
        case EQUAL: top--, *top = *top == top[1]; break;
        case JUMP: pc = m->code + *pc; break;
        case JUMP_IF: pc = *top-- ? m->code + *pc : pc + 1; break;
        case CALL: m->returns[depth++] = pc + 1 - m->code, pc = m->code + *pc; break;
        case RETURN: pc = m->code + m->returns[--depth]; break;
        default: return *top;
        }
    }
}

static uint8_t program[] = {
    /*  0 */ LOAD, 0, PUSH, 1, ADD, DUP, STORE, 0,
    /*  8 */ DUP, PUSH, 1, EQUAL, JUMP_IF, 25, CALL, 37,
    /* 16 */ LOAD, 1, PUSH, 1, ADD, STORE, 1, JUMP, 8,
    /* 25 */ STORE, 3, LOAD, 0, LOAD, 2, LESS, JUMP_IF, 0, LOAD, 1, HALT,
    /* 37 */ DUP, PUSH, 1, AND, JUMP_IF, 47, PUSH, 1, SHR, RETURN,
    /* 47 */ PUSH, 3, MUL, PUSH, 1, ADD, RETURN,
};
static struct machine machine;

static void prepare(void) { machine.code = program; }

static void work(void)
{
    machine.variables[0] = machine.variables[1] = 0;
    machine.variables[2] = 100 + rnd() % 4;
    note(interpret(&machine));
}
