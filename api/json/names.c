#include "json/names.h"

#include "base/random.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

/* Seeded by an address that differs from run to run, so that nobody can prepare names that collide. */
static uint32_t hash_of(const rb_names *names, const char *name, size_t length)
{
    rb_random hash = {(uintptr_t)names->pool};
    for (size_t k = 0; k < length; k += 8) {
        uint64_t word = 0;
        memcpy(&word, name + k, length - k < 8 ? length - k : 8);
        hash.state = rb_random_bits(&hash) ^ word;
    }
    return (uint32_t)rb_random_bits(&hash);
}

/* The name's, or the empty one where it belongs. */
static rb_name_slot *slot_of(const rb_names *names, uint32_t hash, const char *name, size_t length)
{
    size_t at = hash & names->mask;
    for (; names->slots[at].number; at = (at + 1) & names->mask) {
        if (names->slots[at].hash != hash)
            continue;
        const char *there = names->names[names->slots[at].number - 1];
        if (!strncmp(there, name, length) && !there[length])
            break;
    }
    return &names->slots[at];
}

int rb_find_name(const rb_names *names, const char *name, size_t length)
{
    return names->count ? slot_of(names, hash_of(names, name, length), name, length)->number - 1 : -1;
}

static void grow(rb_names *names)
{
    const size_t mask = names->mask ? 2 * names->mask + 1 : 15;
    rb_name_slot *slots = RB_NEW(names->pool, rb_name_slot, mask + 1);
    for (size_t k = 0; names->count && k <= names->mask; k++) {
        if (!names->slots[k].number)
            continue;
        size_t at = names->slots[k].hash & mask;
        while (slots[at].number)
            at = (at + 1) & mask;
        slots[at] = names->slots[k];
    }
    rb_free(names->pool, names->slots);
    names->slots = slots;
    names->mask = mask;
}

int rb_add_name(rb_names *names, const char *name, size_t length)
{
    if (2 * (size_t)names->count >= names->mask)
        grow(names);
    const uint32_t hash = hash_of(names, name, length);
    rb_name_slot *slot = slot_of(names, hash, name, length);
    if (!slot->number) {
        RB_RESERVE(names->pool, names->names, names->count);
        names->names[names->count] = memcpy(RB_NEW(names->pool, char, length + 1), name, length);
        *slot = (rb_name_slot){hash, ++names->count};
    }
    return slot->number - 1;
}

int rb_edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 48 };
    int row[LONGEST + 1];
    const int width = (int)strnlen(b, LONGEST);
    for (int k = 0; k <= width; k++)
        row[k] = k;
    for (int i = 0; i < LONGEST && a[i]; i++) {
        int diagonal = row[0]++;
        for (int k = 1; k <= width; k++) {
            const int replaced =
                diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[k - 1]));
            const int shifted = 1 + (row[k] < row[k - 1] ? row[k] : row[k - 1]);
            diagonal = row[k];
            row[k] = replaced < shifted ? replaced : shifted;
        }
    }
    return row[width];
}

const char *rb_nearest_name(const char *name, const char *const *candidates, int count)
{
    const char *nearest = NULL;
    for (int k = 0, least = INT_MAX; k < count && k < 100000; k++) {
        const int distance = candidates[k] ? rb_edit_distance(name, candidates[k]) : INT_MAX;
        if (distance < least) {
            least = distance;
            nearest = candidates[k];
        }
    }
    return nearest;
}

int rb_find_either_way(const rb_names *names, const char *name)
{
    const int k = rb_find_name(names, name, strlen(name));
    const char *joint = strstr(name, " -- ");
    if (k >= 0 || !joint)
        return k;
    char *reversed = rb_format(names->pool, "%s -- %.*s", joint + 4, (int)(joint - name), name);
    return rb_find_name(names, reversed, strlen(reversed));
}
