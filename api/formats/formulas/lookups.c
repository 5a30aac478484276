/* The functions that look a key up. What they find may vary; the key may not. */
#include "formats/formulas/calculator.h"

typedef enum { EXACT, EXACT_PATTERN, ASCENDING, DESCENDING } search;

static rb_value item_along(rb_calculator *c, const rb_operand *line, int k)
{
    return rb_item(c, line, k, k);
}

static rb_value find_exactly(rb_calculator *c, const rb_operand *line, rb_value key, bool takes_patterns)
{
    rb_scan scan = rb_scan_for(c, line, key, rb_extent_of(c, line));
    for (int down = 0, across = 0; rb_scan_on(&scan, &down, &across);) {
        const rb_value is_it = rb_matches_key(c, rb_item(c, line, down, across), key, takes_patterns);
        if (rb_is_opaque(is_it) || is_it.number)
            return rb_is_opaque(is_it) ? is_it : rb_number_value(down + across + 1);
    }
    return rb_error_value("#N/A");
}

/* The last item that is not beyond the key. Items of another kind are passed over. */
static rb_value bisect(rb_calculator *c, const rb_operand *line, rb_value key, int sign)
{
    int found = -1;
    for (int low = 0, high = (int)rb_size_of(rb_extent_of(c, line)) - 1; low <= high;) {
        const int middle = (low + high) / 2;
        int at = middle - 1;
        rb_value item = {RB_NO_VALUE};
        while (at < high && item.kind != key.kind && !rb_is_opaque(item)) {
            item = item_along(c, line, ++at);
            item = key.kind == RB_NUMBER_VALUE ? rb_as_constant(c, item) : item;
        }
        if (rb_is_opaque(item))
            return item;
        if (item.kind == key.kind && sign * rb_compare_values(item, key, false) <= 0)
            low = (found = at) + 1;
        else
            high = middle - 1;
    }
    return found < 0 ? rb_error_value("#N/A") : rb_number_value(found + 1);
}

/* The key's position from 1, or a failure. */
static rb_value find(rb_calculator *c, const rb_operand *line, rb_value key, search how)
{
    if (rb_has_failed(line))
        return line->value;
    if ((line->area.rows > 1 && line->area.columns > 1) || key.kind <= RB_BLANK_VALUE)
        return rb_error_value("#N/A");
    return how <= EXACT_PATTERN ? find_exactly(c, line, key, how == EXACT_PATTERN)
                                : bisect(c, line, key, how == ASCENDING ? 1 : -1);
}

static rb_value match(rb_calculator *c, const rb_operand *arguments, int count)
{
    const double order = count > 2 ? arguments[2].value.number : 1;
    return find(c, &arguments[1], arguments[0].value,
                order > 0   ? ASCENDING
                : order < 0 ? DESCENDING
                            : EXACT_PATTERN);
}

/* In a table's first column, or with `is_across` in its first row. `offset` counts from 1. */
static rb_value look_up(rb_calculator *c, const rb_operand *table, rb_value key, search how, bool is_across,
                        double offset)
{
    const rb_area area = table->area;
    if (rb_has_failed(table))
        return table->value;
    if (offset < 1 || floor(offset) > (is_across ? area.rows : area.columns))
        return rb_error_value(offset < 1 ? "#VALUE!" : "#REF!");
    const rb_operand line = rb_slice(c, table, 0, 0, is_across ? 1 : area.rows, is_across ? area.columns : 1);
    const rb_value found = find(c, &line, key, how);
    const int along = (int)found.number - 1, aside = (int)offset - 1;
    return rb_is_failure(found) ? found
                                : rb_item(c, table, is_across ? aside : along, is_across ? along : aside);
}

static rb_value table_lookup(rb_calculator *c, const rb_operand *arguments, int count)
{
    return look_up(c, &arguments[1], arguments[0].value,
                   count < 4 || arguments[3].value.number ? ASCENDING : EXACT_PATTERN,
                   c->frame.function->name[0] == 'H', arguments[2].value.number);
}

static rb_value lookup(rb_calculator *c, const rb_operand *arguments, int count)
{
    const rb_area area = arguments[1].area;
    if (count == 2)
        return look_up(c, &arguments[1], arguments[0].value, ASCENDING, area.columns > area.rows,
                       rb_min(area.rows, area.columns));
    const rb_value found = find(c, &arguments[1], arguments[0].value, ASCENDING);
    return rb_is_failure(found) ? found : item_along(c, &arguments[2], (int)found.number - 1);
}

/* A mode of -1 or 1 also takes the next smaller or larger item, and the items may be in any order. */
static rb_value find_by_modes(rb_calculator *c, const rb_operand *line, rb_value key, double mode,
                              double direction)
{
    if (rb_has_failed(line) || (line->area.rows > 1 && line->area.columns > 1))
        return rb_has_failed(line) ? line->value : rb_error_value("#VALUE!");
    if (key.kind <= RB_BLANK_VALUE)
        return (rb_value){RB_UNKNOWN_VALUE, .text = "a search for an empty cell"};
    if (fabs(mode) != 1 && direction != -1)
        return find(c, line, key, mode == 2 ? EXACT_PATTERN : EXACT);
    const int length = (int)rb_size_of(rb_extent_of(c, line));
    rb_value found = rb_error_value("#N/A"), nearest = {RB_NO_VALUE};
    for (int n = 0; n < length; n++) {
        const int k = direction == -1 ? length - 1 - n : n;
        rb_value item = item_along(c, line, k);
        const rb_value is_it = rb_matches_key(c, item, key, mode == 2);
        if (rb_is_opaque(is_it) || is_it.number)
            return rb_is_opaque(is_it) ? is_it : rb_number_value(k + 1);
        item = key.kind == RB_NUMBER_VALUE ? rb_as_constant(c, item) : item;
        if (fabs(mode) == 1 && item.kind == key.kind && mode * rb_compare_values(item, key, false) > 0 &&
            (!nearest.kind || mode * rb_compare_values(item, nearest, false) < 0)) {
            nearest = item;
            found = rb_number_value(k + 1);
        }
    }
    return found;
}

static rb_value extended_match(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)count;
    return find_by_modes(c, &arguments[1], arguments[0].value, arguments[2].value.number,
                         arguments[3].value.number);
}

static rb_operand extended_lookup(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)count;
    const rb_operand *keys = &arguments[1], *results = &arguments[2];
    const rb_value found =
        find_by_modes(c, keys, arguments[0].value, arguments[4].value.number, arguments[5].value.number);
    const bool is_down = keys->area.columns == 1 && keys->area.rows == results->area.rows;
    if (rb_is_failure(found))
        return found.kind == RB_ERROR_VALUE && rb_is_given(&arguments[3]) ? arguments[3] : rb_scalar(found);
    if (!is_down && (keys->area.rows > 1 || keys->area.columns != results->area.columns))
        return rb_has_failed(results) ? *results : rb_error_operand("#VALUE!");
    return is_down ? rb_slice(c, results, (int)found.number - 1, 0, 1, results->area.columns)
                   : rb_slice(c, results, 0, (int)found.number - 1, results->area.rows, 1);
}

static rb_operand filter(rb_calculator *c, const rb_operand *arguments, int count)
{
    const rb_operand *all = &arguments[0], *tests = &arguments[1];
    const bool is_down = tests->area.columns == 1 && tests->area.rows == all->area.rows;
    if (rb_has_failed(all) || rb_has_failed(tests))
        return rb_has_failed(all) ? *all : *tests;
    if (!is_down && (tests->area.rows > 1 || tests->area.columns != all->area.columns))
        return rb_error_operand("#VALUE!");
    rb_indices kept = {0};
    for (int k = 0; k < rb_size_of(tests->area); k++) {
        const rb_value test = rb_as_constant(c, rb_as_number(item_along(c, tests, k)));
        if (rb_is_failure(test))
            return rb_scalar(test);
        if (test.number)
            rb_add_index(rb_scratch(c), &kept, k);
    }
    if (!kept.count)
        return count > 2 ? arguments[2] : rb_error_operand("#CALC!");
    const rb_operand result =
        rb_new_array(c, is_down ? kept.count : all->area.rows, is_down ? all->area.columns : kept.count);
    for (int n = 0; result.shape == RB_ARRAY && n < rb_size_of(result.area); n++) {
        const int down = n / result.area.columns, across = n % result.area.columns;
        result.items[n] =
            rb_item(c, all, is_down ? kept.index[down] : down, is_down ? across : kept.index[across]);
    }
    return result;
}

const rb_function rb_lookup_functions[] = {
    {"MATCH", "can", 2, match, .instead = RB_AN_OPTION_EACH},
    {"VLOOKUP", "cann", 3, table_lookup, .instead = RB_AN_OPTION_EACH},
    {"HLOOKUP", "cann", 3, table_lookup, .instead = RB_AN_OPTION_EACH},
    {"LOOKUP", "caa", 2, lookup, .instead = RB_AN_OPTION_EACH},
    {"XMATCH", "cann", 2, extended_match, .instead = RB_AN_OPTION_EACH},
    {"XLOOKUP", "caarnn", 3, .operand = extended_lookup, .instead = RB_AN_OPTION_EACH},
    {"FILTER", "aar", 2, .operand = filter, .instead = RB_AN_OPTION_EACH},
    {0},
};
