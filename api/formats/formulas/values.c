/* Single values: how a spreadsheet converts and compares them. */
#include "formats/formulas/calculator.h"

#include <ctype.h>
#include <string.h>

rb_value rb_number_in_text(const char *text)
{
    const char *start = text + strspn(text, " ");
    double number = 0;
    const char *end = rb_parse_decimal(start, &number);
    const bool is_share = *end == '%';
    if (end > start && !end[is_share + strspn(end + is_share, " ")])
        return rb_checked_number(is_share ? number / 100 : number);
    bool has_digits = false, has_letters = false;
    for (const char *at = start; *at; at++) {
        has_digits |= isdigit((unsigned char)*at) != 0;
        has_letters |= isalpha((unsigned char)*at) != 0;
    }
    return has_digits && !has_letters
               ? (rb_value){RB_UNKNOWN_VALUE, .text = "a text that holds a date, a time or an amount"}
               : rb_error_value("#VALUE!");
}

rb_value rb_as_number(rb_value value)
{
    return value.kind == RB_TEXT_VALUE                   ? rb_number_in_text(value.text)
           : rb_is_number(value) || rb_is_failure(value) ? value
                                                         : rb_number_value(value.number);
}

rb_value rb_as_text(rb_calculator *c, rb_value value)
{
    value = rb_as_constant(c, value);
    switch (value.kind) {
    case RB_NUMBER_VALUE:
        return rb_text_value(rb_format(rb_scratch(c), "%.15G", value.number + 0.0));
    case RB_TRUTH_VALUE:
        return rb_text_value(value.number ? "TRUE" : "FALSE");
    case RB_NO_VALUE:
    case RB_BLANK_VALUE:
        return rb_text_value("");
    default:
        return value;
    }
}

/* An empty cell is 0, "" or FALSE, whichever it is compared with. */
static rb_value beside(rb_value value, rb_value other)
{
    if (value.kind > RB_BLANK_VALUE)
        return value;
    return other.kind == RB_TEXT_VALUE
               ? rb_text_value("")
               : (rb_value){other.kind == RB_TRUTH_VALUE ? RB_TRUTH_VALUE : RB_NUMBER_VALUE};
}

/* Numbers are equal if their first 15 digits are. */
int rb_compare_values(rb_value a, rb_value b, bool heeds_case)
{
    a = beside(a, b);
    b = beside(b, a);
    if (a.kind != b.kind)
        return (int)a.kind - (int)b.kind;
    if (a.kind != RB_TEXT_VALUE)
        return fabs(a.number - b.number) <= 2e-15 * fabs(a.number) ? 0 : a.number < b.number ? -1 : 1;
    const int order = rb_compare_caseless(a.text, b.text);
    return order || !heeds_case ? order : strcmp(b.text, a.text);
}

bool rb_order_satisfies(int order, char comparison)
{
    return strchr(order < 0 ? "<LU" : order > 0 ? ">GU" : "=LG", comparison);
}
