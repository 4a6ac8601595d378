/* Quicksort of words, heapsort of records through a comparison function, and binary search. */
#include "workload.h"

#define COUNT 1500

struct record {
    int16_t rank, group;
    uint32_t id;
};

static int32_t numbers[COUNT];
static struct record records[COUNT / 2];

void quicksort(int32_t *v, int n)
{
    while (n > 10) {
        int32_t pivot = v[n / 2];
        int i = 0, j = n - 1;
        while (i <= j) {
            while (v[i] < pivot)
                i++;
            while (v[j] > pivot)
                j--;
            if (i <= j) {
                int32_t t = v[i];
                v[i++] = v[j], v[j--] = t;
            }
        }
        quicksort(v, j + 1);
        v += i, n -= i;
    }
    for (int i = 1; i < n; i++) {
        int32_t x = v[i];
        int j = i;
        for (; j > 0 && v[j - 1] > x; j--)
            v[j] = v[j - 1];
        v[j] = x;
    }
}

typedef int order(const struct record *, const struct record *);

static void sift(struct record *v, int at, int n, order *before)
{
    struct record moving = v[at];
    for (int child; (child = 2 * at + 1) < n; v[at] = v[child], at = child) {
        child += child + 1 < n && before(v + child, v + child + 1);
        if (!before(&moving, v + child))
            break;
    }
    v[at] = moving;
}

void heapsort(struct record *v, int n, order *before)
{
    for (int i = n / 2; i-- > 0;)
        sift(v, i, n, before);
    while (--n > 0) {
        struct record last = v[n];
        v[n] = v[0], v[0] = last;
        sift(v, 0, n, before);
    }
}

int search(const int32_t *v, int n, int32_t key)
{
    for (int low = 0, high = n - 1; low <= high;) {
        int middle = (low + high) / 2;
        if (v[middle] == key)
            return middle;
        if (v[middle] < key)
            low = middle + 1;
        else
            high = middle - 1;
    }
    return -1;
}

static int by_group(const struct record *a, const struct record *b) { return a->group != b->group ? a->group < b->group : a->rank < b->rank; }

static void prepare(void) { note(rnd()); }

static void work(void)
{
    for (int i = 0; i < COUNT; i++)
        numbers[i] = rnd() % 4096;
    for (int i = 0; i < COUNT / 2; i++)
        records[i] = (struct record){numbers[i], numbers[i + 1] & 15, i};
    quicksort(numbers, COUNT);
    heapsort(records, COUNT / 2, by_group);
    for (int i = 0; i < COUNT / 2; i++)
        note(search(numbers, COUNT, i * 5) + records[i].id);
}
