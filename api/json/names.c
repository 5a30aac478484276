#include "json/names.h"

#include "base/random.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

/* Seeded by an address that differs from run to run, so that nobody can prepare names that collide. */
static size_t slot_of(const rb_names *names, const char *name, size_t length)
{
    rb_random hash = {(uintptr_t)names->pool};
    for (size_t k = 0; k < length; k += 8) {
        uint64_t word = 0;
        memcpy(&word, name + k, length - k < 8 ? length - k : 8);
        hash.state = rb_random_bits(&hash) ^ word;
    }
    size_t at = rb_random_bits(&hash) & names->mask;
    for (; names->slots[at]; at = (at + 1) & names->mask) {
        const char *there = names->names[names->slots[at] - 1];
        if (!strncmp(there, name, length) && !there[length])
            break;
    }
    return at;
}

int rb_find_name(const rb_names *names, const char *name, size_t length)
{
    return names->count ? names->slots[slot_of(names, name, length)] - 1 : -1;
}

int rb_add_name(rb_names *names, const char *name, size_t length)
{
    if (2 * (size_t)names->count >= names->mask) {
        rb_free(names->pool, names->slots);
        names->mask = names->mask ? 4 * names->mask + 3 : 15;
        names->slots = RB_NEW(names->pool, int, names->mask + 1);
        for (int k = 0; k < names->count; k++)
            names->slots[slot_of(names, names->names[k], strlen(names->names[k]))] = k + 1;
    }
    int *slot = &names->slots[slot_of(names, name, length)];
    if (!*slot) {
        RB_RESERVE(names->pool, names->names, names->count);
        names->names[names->count] = memcpy(RB_NEW(names->pool, char, length + 1), name, length);
        *slot = ++names->count;
    }
    return *slot - 1;
}

static int edit_distance(const char *a, const char *b)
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
        const int distance = candidates[k] ? edit_distance(name, candidates[k]) : INT_MAX;
        if (distance < least) {
            least = distance;
            nearest = candidates[k];
        }
    }
    return nearest;
}
