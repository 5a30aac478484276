/* The operators of arithmetic, comparison and text. */
#include "formats/formulas/calculator.h"

#include <string.h>

void rb_note_factors(rb_calculator *c, rb_value a, rb_value b)
{
    const rb_value blank = a.kind == RB_BLANK_VALUE ? a : b, other = a.kind == RB_BLANK_VALUE ? b : a;
    if (!c->blank_factors || blank.kind != RB_BLANK_VALUE || other.kind != RB_LINEAR_VALUE)
        return;
    const int j = c->forms[other.form].variable;
    if (j >= 0 && !c->variables[j].function)
        c->blank_factors[j] = blank;
}

static rb_value add(rb_calculator *c, const rb_operand *sides, int count)
{
    (void)count;
    return rb_add_values(c, sides[0].value, sides[1].value, c->frame.function->name[0] == '-' ? -1 : 1);
}

static rb_value multiply(rb_calculator *c, const rb_operand *sides, int count)
{
    (void)count;
    rb_note_factors(c, sides[0].value, sides[1].value);
    return rb_multiply_values(c, rb_as_number(sides[0].value), rb_as_number(sides[1].value));
}

static rb_value divide(rb_calculator *c, const rb_operand *sides, int count)
{
    (void)count;
    return rb_divide_values(c, sides[0].value, sides[1].value);
}

static rb_value power(rb_calculator *c, const rb_operand *sides, int count)
{
    (void)count;
    const double exponent = sides[1].value.number;
    const rb_value base = exponent == 1 ? sides[0].value : rb_as_constant(c, sides[0].value);
    return exponent == 1 || rb_is_failure(base) ? base : rb_checked_number(pow(base.number, exponent));
}

/* A number is never equal to a text, whatever its value; so B2="" is a constant. */
static rb_value compare(rb_calculator *c, const rb_operand *sides, int count)
{
    const char comparison = c->frame.function->name[0];
    rb_value values[] = {sides[0].value, sides[1].value};
    for (int k = 0; k < count; k++) {
        if (values[k].kind == RB_TRUTH_VALUE && c->cells->sums_truths)
            values[k].kind = RB_NUMBER_VALUE;
        if (values[k].kind == RB_LINEAR_VALUE)
            values[k] =
                sides[1 - k].value.kind == RB_TEXT_VALUE ? rb_number_value(0) : rb_as_constant(c, values[k]);
        if (rb_is_failure(values[k]))
            return values[k];
    }
    return rb_truth_value(
        rb_order_satisfies(rb_compare_values(values[0], values[1], c->cells->heeds_case), comparison));
}

static rb_value concatenate(rb_calculator *c, const rb_operand *operands, int count)
{
    enum { LONGEST = 32767 };
    rb_text text = {rb_scratch(c)};
    rb_put(&text, "");
    rb_value value;
    for (rb_items items = {operands, count}; rb_next_item(c, &items, &value);) {
        value = rb_as_text(c, value);
        if (rb_is_failure(value) || text.length > LONGEST)
            return rb_is_failure(value) ? value : rb_error_value("#VALUE!");
        rb_spend(c, 2 + (long)strlen(value.text) / 2);
        rb_put(&text, value.text);
    }
    return rb_text_value(text.data);
}

#define COMPARISON(name)                                               \
    {                                                                  \
        name, "vv", 2, compare, .instead = RB_A_CHOICE, "a comparison" \
    }

const rb_function rb_operators[] = {
    {"+", "ll", 2, add, .title = "a sum"},
    {"-", "ll", 2, add, .title = "a difference"},
    {"*", "vv", 2, multiply, .title = "a product"},
    {"/", "ll", 2, divide, .instead = "for a limit on a ratio, multiply both sides by its denominator",
     "a division"},
    {"^", "ln", 2, power, .title = "a power"},
    {"&", "tt", 2, concatenate, .title = "a joining of texts"},
    COMPARISON("="),
    COMPARISON("<"),
    COMPARISON(">"),
    COMPARISON("L"),
    COMPARISON("G"),
    COMPARISON("U"),
    {"POWER", "ln", 2, power},
    {"CONCATENATE", "|t", 1, concatenate},
    {"CONCAT", "|r", 1, concatenate},
    {0},
};
