/* The functions of texts with which criteria and keys are made. */
#include "formats/formulas/calculator.h"

#include <string.h>

/* Past so many characters, or at the end. */
static const char *skip(rb_calculator *c, const char *text, double characters)
{
    const char *at = text;
    for (long k = 1; *at && (double)k <= characters; k++)
        rb_next_small_letter(&at);
    rb_spend(c, at - text);
    return at;
}

static double length_of(rb_calculator *c, const char *text, const char *end)
{
    double length = 0;
    rb_spend(c, end - text);
    for (; text < end; length++)
        rb_next_small_letter(&text);
    return length;
}

static rb_value length(rb_calculator *c, const rb_operand *text, int count)
{
    (void)count;
    return rb_number_value(length_of(c, text->value.text, strchr(text->value.text, '\0')));
}

static rb_value part(rb_calculator *c, const rb_operand *arguments, int count)
{
    const char which = c->frame.function->name[0];
    const double size = count > 1 ? trunc(arguments[count - 1].value.number) : 1,
                 first = which == 'M'   ? trunc(arguments[1].value.number) - 1
                         : which == 'R' ? rb_max(length(c, arguments, 1).number - size, 0)
                                        : 0;
    if (size < 0 || first < 0)
        return rb_error_value("#VALUE!");
    const char *start = skip(c, arguments->value.text, first);
    return rb_text_value(rb_format(rb_scratch(c), "%.*s", (int)(skip(c, start, size) - start), start));
}

/* SEARCH ignores letter case. Its wildcards, and other alphabets, are left to the cell's own program. */
static rb_value find(rb_calculator *c, const rb_operand *arguments, int count)
{
    const char *wanted = arguments[0].value.text, *text = arguments[1].value.text;
    const bool is_caseless = c->frame.function->name[0] == 'S';
    const double first = count > 2 ? trunc(arguments[2].value.number) : 1;
    for (const char *at = wanted; is_caseless && *at; at++)
        if (*at & 0x80 || strchr("*?~", *at))
            return (rb_value){RB_UNKNOWN_VALUE, .text = "this SEARCH"};
    rb_spend(c, (long)(strlen(text) + strlen(wanted)));
    const char *start = skip(c, text, first - 1),
               *found = is_caseless ? strcasestr(start, wanted) : strstr(start, wanted);
    return found && first >= 1 ? rb_number_value(length_of(c, text, found) + 1) : rb_error_value("#VALUE!");
}

static rb_value trim(rb_calculator *c, const rb_operand *text, int count)
{
    (void)count;
    rb_text trimmed = {rb_scratch(c)};
    rb_put(&trimmed, "");
    rb_spend(c, (long)strlen(text->value.text));
    for (const char *at = text->value.text; *(at += strspn(at, " ")); at += strcspn(at, " "))
        rb_print(&trimmed, "%s%.*s", trimmed.length ? " " : "", (int)strcspn(at, " "), at);
    return rb_text_value(trimmed.data);
}

static rb_value exact(rb_calculator *c, const rb_operand *texts, int count)
{
    (void)c, (void)count;
    return rb_truth_value(!strcmp(texts[0].value.text, texts[1].value.text));
}

static rb_value itself(rb_calculator *c, const rb_operand *number, int count)
{
    (void)c, (void)count;
    return rb_as_number(number->value);
}

const rb_function rb_text_functions[] = {
    {"LEN", "t", 1, length},   {"LEFT", "tn", 1, part},
    {"RIGHT", "tn", 1, part},  {"MID", "tnn", 3, part},
    {"FIND", "ttn", 2, find},  {"SEARCH", "ttn", 2, find},
    {"TRIM", "t", 1, trim},    {"EXACT", "tt", 2, exact},
    {"VALUE", "l", 1, itself}, {0},
};
