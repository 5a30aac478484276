#include "base/order.h"

#include <stdint.h>
#include <string.h>

enum { FEW = 48, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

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

/* Deals the items into buckets by the leading bits of their keys' range, then sorts each bucket. */
static void radix_sort(rb_keyed *items, rb_keyed *spare, int count)
{
    if (count <= FEW) {
        insertion_sort(items, count);
        return;
    }
    uint64_t least = UINT64_MAX, most = 0;
    for (int i = 0; i < count; i++) {
        const uint64_t bits = ordered_bits(items[i].key);
        least = bits < least ? bits : least;
        most = bits > most ? bits : most;
    }
    if (least == most)
        return;
    const int width = 64 - __builtin_clzll(most - least);
    const int shift = width > DIGIT_BITS ? width - DIGIT_BITS : 0;
    int end[DIGITS + 1] = {0};
    for (int i = 0; i < count; i++)
        end[((ordered_bits(items[i].key) - least) >> shift) + 1]++;
    for (int d = 1; d < DIGITS; d++)
        end[d] += end[d - 1];
    for (int i = 0; i < count; i++)
        spare[end[(ordered_bits(items[i].key) - least) >> shift]++] = items[i];
    memcpy(items, spare, (size_t)count * sizeof *items);
    for (int d = 0, first = 0; d < DIGITS; first = end[d++])
        if (end[d] - first > 1)
            radix_sort(items + first, spare, end[d] - first);
}

void rb_sort(rb_pool *pool, rb_keyed *items, int count)
{
    rb_keyed *spare = count > FEW ? RB_NEW(pool, rb_keyed, count) : NULL;
    radix_sort(items, spare, count);
    rb_free(pool, spare);
}

void rb_select(rb_keyed *items, int count, int rank)
{
    uint32_t scramble = 1;
    for (int low = 0, high = count - 1; low < high;) {
        scramble = scramble * 1664525U + 1013904223U;
        const double pivot = items[low + (int)(((uint64_t)scramble * (uint64_t)(high - low + 1)) >> 32)].key;
        int left = low, right = high;
        while (left <= right) {
            while (items[left].key < pivot)
                left++;
            while (items[right].key > pivot)
                right--;
            if (left <= right) {
                const rb_keyed swapped = items[left];
                items[left++] = items[right];
                items[right--] = swapped;
            }
        }
        if (rank <= right)
            high = right;
        else if (rank >= left)
            low = left;
        else
            return;
    }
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
