#include "base/order.h"

#include "base/random.h"

#include <math.h>
#include <string.h>

/* Insertion beats partitioning on so few; more buckets save passes, and miss the cache. Checked on
 * tree-budget. */
enum { FEW = 12, BUCKET_BITS = 13, MOST_BUCKETS = 1 << BUCKET_BITS };

static void insertion_sort(rb_keyed *items, int count)
{
    for (int i = 1; i < count; i++) {
        const rb_keyed moved = items[i];
        int at = i;
        for (; at > 0 && items[at - 1].key > moved.key; at--)
            items[at] = items[at - 1];
        items[at] = moved;
    }
}

/* An integer that orders as the double does. */
static uint64_t ordered_bits(double key)
{
    uint64_t bits = 0;
    key += 0.0; /* -0 becomes +0 */
    memcpy(&bits, &key, sizeof bits);
    return bits >> 63 ? ~bits : bits | 1ULL << 63;
}

/* Buckets of equal width suit most keys. Keys that span many magnitudes crowd into one, and are dealt
 * again by their bits, which always makes progress. */
typedef struct {
    double least, scale; /* a scale of 0 means by bits */
    uint64_t least_bits;
    int shift;
} dealer;

static inline size_t bucket_of(const dealer *d, double key)
{
    return d->scale > 0 ? (size_t)(int)((key - d->least) * d->scale)
                        : (ordered_bits(key) - d->least_bits) >> d->shift;
}

/* Leaves each item among its few nearest in order. */
static void deal(rb_pool *pool, rb_keyed *items, rb_keyed *spare, int count, bool by_bits)
{
    double least = items[0].key, most = least;
    for (int i = 1; i < count; i++) {
        least = items[i].key < least ? items[i].key : least;
        most = items[i].key > most ? items[i].key : most;
    }
    if (least == most)
        return;
    const int bits = count < MOST_BUCKETS       ? 31 - __builtin_clz((unsigned)count)
                     : count < 8 * MOST_BUCKETS ? BUCKET_BITS
                                                : 9;
    const int buckets = 1 << bits, width = 64 - __builtin_clzll(ordered_bits(most) - ordered_bits(least));
    const double scale = (buckets - 1) / (most - least);
    const dealer d = {least, by_bits || !isfinite(scale) ? 0 : scale, ordered_bits(least),
                      width > bits ? width - bits : 0};
    int *end = RB_NEW(pool, int, buckets + 1);
    for (int i = 0; i < count; i++)
        end[bucket_of(&d, items[i].key) + 1]++;
    for (int b = 1; b < buckets; b++)
        end[b] += end[b - 1];
    for (int i = 0; i < count; i++)
        spare[end[bucket_of(&d, items[i].key)]++] = items[i];
    memcpy(items, spare, (size_t)count * sizeof *items);
    for (int b = 0, first = 0; b < buckets; first = end[b++])
        if (end[b] - first > FEW)
            deal(pool, items + first, spare, end[b] - first, end[b] - first > count / 2);
    rb_free(pool, end);
}

void rb_sort(rb_pool *pool, rb_keyed *items, int count)
{
    if (count > FEW) {
        rb_keyed *spare = rb_resize(pool, NULL, (size_t)count, sizeof *spare);
        deal(pool, items, spare, count, false);
        rb_free(pool, spare);
    }
    insertion_sort(items, count);
}

/* Moves the keys below the limit to the front, without a branch to mispredict, and counts them. */
static int partition(rb_keyed *items, int count, double limit, bool or_equal)
{
    int front = 0;
    for (int i = 0; i < count; i++) {
        const rb_keyed item = items[i];
        items[i] = items[front];
        items[front] = item;
        front += or_equal ? item.key <= limit : item.key < limit;
    }
    return front;
}

void rb_select(rb_keyed *items, int count, int rank)
{
    /* More give a better pivot, for a longer sort of them. Checked on tree-budget. */
    enum { SAMPLES = 15 };
    rb_random random = {0};
    while (count > FEW) {
        /* A pivot just past the rank, on its longer side, discards most of the items. */
        rb_keyed samples[SAMPLES];
        for (int k = 0; k < SAMPLES; k++)
            samples[k] = items[rb_random_below(&random, count)];
        insertion_sort(samples, SAMPLES);
        const double pivot = samples[1 + (int)((SAMPLES - 2.0) * rank / count)].key;
        int passed = partition(items, count, pivot, false);
        if (rank < passed) {
            count = passed;
            continue;
        }
        if (isnan(pivot) || (!passed && rank < (passed = partition(items, count, pivot, true))))
            return;
        items += passed;
        count -= passed;
        rank -= passed;
    }
    insertion_sort(items, count);
}

void rb_heap_push(rb_heap *heap, double key, int item)
{
    if (heap->count == heap->capacity) {
        heap->capacity = 2 * heap->capacity + 32;
        heap->items = rb_resize(heap->pool, heap->items, (size_t)heap->capacity, sizeof *heap->items);
    }
    int at = heap->count++;
    for (; at > 0 && heap->items[(at - 1) / 2].key > key; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = (rb_keyed){key, item};
}

rb_keyed rb_heap_pop(rb_heap *heap)
{
    rb_keyed *items = heap->items;
    const rb_keyed least = items[0], last = items[--heap->count];
    int at = 0;
    for (int child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += items[child + 1].key < items[child].key;
        if (items[child].key >= last.key)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return least;
}
