/* Finds a key in a range, for the lookups and the conditional sums. A large range that is searched again gets
 * an index, so that a formula for each of its rows does not take quadratic time. */
#include "formats/formulas/calculator.h"

#include <string.h>

typedef struct rb_key_index {
    rb_names keys;
    int *first, *next; /* places: per key, and per place; -1 ends a list */
    bool is_usable;
} key_index;

/* Values that any search may take for equal get the same key. */
static const char *key_of(rb_text *key, rb_value value)
{
    const rb_value number = value.kind == RB_TEXT_VALUE ? rb_number_in_text(value.text) : value;
    key->length = 0;
    if (value.kind == RB_TEXT_VALUE && number.kind != RB_NUMBER_VALUE)
        rb_put_caseless(key, value.text);
    else
        rb_print(key, "%.12g", number.number + 0.0);
    return key->data;
}

/* All cells are settled first, since that may start the calculation again. */
static key_index *make_index(rb_calculator *c, const rb_operand *range)
{
    const rb_area extent = rb_extent_of(c, range);
    bool is_usable = rb_size_of(extent) < 1 << 22;
    rb_value value;
    for (rb_items items = {range, 1}; is_usable && rb_next_item(c, &items, &value);)
        is_usable = !rb_is_opaque(value) &&
                    (value.kind != RB_LINEAR_VALUE || (c->is_survey && c->forms[value.form].variable < 0));
    key_index *index = RB_NEW(c->pool, key_index, 1);
    *index =
        (key_index){{c->pool}, .next = RB_NEW(c->pool, int, is_usable ? rb_size_of(extent) : 0), is_usable};
    rb_text key = {rb_scratch(c)};
    for (int n = is_usable ? (int)rb_size_of(extent) - 1 : -1; n >= 0; n--) {
        value = rb_as_constant(c, rb_item(c, range, n / extent.columns, n % extent.columns));
        if (value.kind == RB_BLANK_VALUE || value.kind == RB_ERROR_VALUE)
            continue;
        key_of(&key, value);
        rb_spend(c, 8 + (long)key.length / 2);
        const int known = index->keys.count, k = rb_add_name(&index->keys, key.data, key.length);
        index->next[n] = k < known ? index->first[k] : -1;
        RB_RESERVE(c->pool, index->first, k)[k] = n;
    }
    return index;
}

static bool is_pattern(const rb_calculator *c, rb_value key)
{
    static const char *const special[] = {
        [RB_WILDCARDS] = "*?~", [RB_LITERAL_TEXT] = "", [RB_REGULAR_EXPRESSIONS] = "*?+[](){}|^$\\"};
    return key.kind == RB_TEXT_VALUE &&
           (c->cells->criteria == RB_PART_OF_TEXT || strpbrk(key.text, special[c->cells->criteria]));
}

rb_scan rb_scan_for(rb_calculator *c, const rb_operand *range, rb_value key, rb_area extent)
{
    const bool has_key =
        key.kind == RB_NUMBER_VALUE || (key.kind == RB_TEXT_VALUE && *key.text && !is_pattern(c, key));
    rb_memory *memory = has_key ? rb_memory_of(c, range) : NULL;
    const key_index *index = memory ? memory->index : NULL;
    if (memory && !index && memory->searches++) {
        key_index *made = make_index(c, range);
        index = rb_memory_of(c, range)->index = made;
    }
    if (!index || !index->is_usable)
        return (rb_scan){NULL, 0, rb_size_of(extent), extent.columns};
    rb_text text = {rb_scratch(c)};
    key_of(&text, key);
    const int k = rb_find_name(&index->keys, text.data, text.length);
    rb_free(text.pool, text.data);
    return (rb_scan){index, k < 0 || !index->first ? -1 : index->first[k],
                     .columns = rb_extent_of(c, range).columns};
}

bool rb_scan_on(rb_scan *scan, int *down, int *across)
{
    if (scan->index ? scan->n < 0 : scan->n >= scan->end)
        return false;
    *down = (int)(scan->n / scan->columns);
    *across = (int)(scan->n % scan->columns);
    scan->n = scan->index ? scan->index->next[scan->n] : scan->n + 1;
    return true;
}

/* "*" is any text, "?" any character, and "~" makes the next one ordinary. Only the last star need ever
 * take more. */
static bool fits_wildcards(rb_calculator *c, const char *text, const char *pattern)
{
    const char *after_star = NULL, *starred = NULL;
    while (*text) {
        rb_spend(c, 1);
        if (*pattern == '*') {
            after_star = ++pattern;
            starred = text;
            continue;
        }
        const bool is_any = *pattern == '?';
        pattern += *pattern == '~' && pattern[1] && strchr("*?~", pattern[1]);
        if (rb_next_small_letter(&pattern) == rb_next_small_letter(&text) || is_any)
            continue;
        if (!after_star)
            return false;
        rb_next_small_letter(&starred);
        text = starred;
        pattern = after_star;
    }
    return !pattern[strspn(pattern, "*")];
}

rb_value rb_matches_key(rb_calculator *c, rb_value item, rb_value key, bool takes_patterns)
{
    item = key.kind == RB_NUMBER_VALUE ? rb_as_constant(c, item) : item;
    if (rb_is_opaque(item) || item.kind != key.kind || key.kind <= RB_BLANK_VALUE)
        return rb_is_opaque(item) ? item : rb_truth_value(false);
    if (key.kind == RB_TEXT_VALUE)
        rb_spend(c, (long)strlen(key.text) / 8);
    if (!takes_patterns || !is_pattern(c, key))
        return rb_truth_value(!rb_compare_values(item, key, false));
    return c->cells->criteria == RB_WILDCARDS
               ? rb_truth_value(fits_wildcards(c, item.text, key.text))
               : (rb_value){RB_UNKNOWN_VALUE,
                            .text = "a search by regular expression or for a part of a text"};
}
