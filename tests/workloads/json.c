/* A recursive-descent parser that builds a tree in an arena, and a walk over that tree. */
#include "workload.h"

enum kind { NUMBER, STRING, LIST, OBJECT, BROKEN };

struct node {
    enum kind kind;
    int32_t value;
    uint32_t key;
    struct node *child, *next;
};

struct parser {
    const char *at;
    struct node *free;
};

static char document[24000], *end = document;
static struct node arena[4000];

static void skip(struct parser *p)
{
    while (*p->at == ' ' || *p->at == '\n' || *p->at == '\t')
        p->at++;
}

static int accept(struct parser *p, char c)
{
    skip(p);
    return *p->at == c && p->at++;
}

static uint32_t string(struct parser *p)
{
    uint32_t h = 5381;
    for (char c; (c = *p->at++) != '"';)
        h = h * 33 ^ (c == '\\' ? *p->at++ : c);
    return h;
}

struct node *parse(struct parser *p)
{
    struct node *n = p->free++, **link = &n->child;
    *n = (struct node){BROKEN, 0, 0, NULL, NULL};
    if (accept(p, '"')) {
        n->kind = STRING, n->value = string(p) >> 1;
    } else if (*p->at == '[' || *p->at == '{') {
        char close = *p->at++ + 2;
        n->kind = close == ']' ? LIST : OBJECT;
        for (; !accept(p, close); link = &(*link)->next, accept(p, ',')) {
            uint32_t key = n->kind == OBJECT && accept(p, '"') ? string(p) : 0;
            accept(p, ':');
            (*link = parse(p))->key = key;
        }
    } else {
        int negative = accept(p, '-');
        for (n->kind = NUMBER; *p->at >= '0' && *p->at <= '9'; p->at++)
            n->value = n->value * 10 + *p->at - '0';
        n->value = negative ? -n->value : n->value;
    }
    return n;
}

uint32_t weigh(const struct node *n)
{
    uint32_t total = 0;
    for (; n; n = n->next)
        total += n->kind < LIST ? n->value ^ n->key : 3 * weigh(n->child) + n->kind;
    return total;
}

static void word(void)
{
    *end++ = '"';
    for (int n = 2 + rnd() % 8; n; n--)
        *end++ = 'a' + rnd() % 26;
    *end++ = '"';
}

static void invent(int depth)
{
    unsigned choice = depth > 2 ? 2 + rnd() % 2 : rnd() % (depth ? 4 : 2);
    if (choice == 0) {
        if (rnd() & 1)
            *end++ = '-';
        for (int n = 1 + rnd() % 6; n; n--)
            *end++ = '0' + rnd() % 10;
    } else if (choice == 1) {
        word();
    } else {
        *end++ = choice == 2 ? '[' : '{';
        for (int n = 4 + rnd() % 3; n; n--) {
            if (choice == 3)
                word(), *end++ = ':', *end++ = ' ';
            invent(depth - 1);
            *end++ = n > 1 ? ',' : '\n';
            *end++ = ' ';
        }
        *end++ = choice == 2 ? ']' : '}';
    }
}

static void prepare(void) { invent(4); }

static void work(void)
{
    for (int i = 0; i < 4; i++) {
        struct parser p = {document, arena};
        note(weigh(parse(&p)));
    }
}
