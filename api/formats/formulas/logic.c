/* The functions that choose and that test. A condition must be a constant; the branches may vary. */
#include "formats/formulas/calculator.h"

#include <string.h>

static rb_operand branch(const rb_operand *chosen)
{
    return rb_is_given(chosen) ? *chosen : rb_scalar(rb_number_value(0));
}

static rb_value truth_of(rb_calculator *c, rb_value value)
{
    if (value.kind == RB_TEXT_VALUE)
        return rb_is_one_of(value.text, "true|false") ? rb_truth_value(rb_is_one_of(value.text, "true"))
                                                      : rb_error_value("#VALUE!");
    value = rb_as_constant(c, value);
    return rb_is_failure(value) ? value : rb_truth_value(value.number != 0);
}

static rb_operand choose_if(rb_calculator *c, const rb_operand *arguments, int count)
{
    const rb_value truth = truth_of(c, arguments->value);
    return rb_is_failure(truth) || (!truth.number && count < 3) ? rb_scalar(truth)
                                                                : branch(&arguments[truth.number ? 1 : 2]);
}

static rb_operand choose_first_true(rb_calculator *c, const rb_operand *arguments, int count)
{
    for (int k = 0; k + 1 < count; k += 2) {
        const rb_value truth = truth_of(c, arguments[k].value);
        if (rb_is_failure(truth) || truth.number)
            return rb_is_failure(truth) ? rb_scalar(truth) : branch(&arguments[k + 1]);
    }
    return rb_error_operand("#N/A");
}

static rb_operand choose_by_number(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)c;
    const double k = trunc(arguments->value.number);
    return k < 1 || k >= count ? rb_error_operand("#VALUE!") : branch(&arguments[(int)k]);
}

static rb_operand choose_by_case(rb_calculator *c, const rb_operand *arguments, int count)
{
    for (int k = 1; k + 1 < count; k += 2) {
        const rb_value each = rb_as_constant(c, rb_implicit_item(c, &arguments[k]));
        if (rb_is_failure(each) || !rb_compare_values(arguments->value, each, false))
            return rb_is_failure(each) ? rb_scalar(each) : branch(&arguments[k + 1]);
    }
    return count % 2 ? rb_error_operand("#N/A") : branch(&arguments[count - 1]);
}

static bool is_missing(rb_value value)
{
    return value.kind == RB_ERROR_VALUE && !strcmp(value.text, "#N/A");
}

static rb_operand unless_error(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)count;
    const rb_value value = arguments->value;
    return branch(&arguments[strcmp(c->frame.function->name, "IFNA") ? value.kind == RB_ERROR_VALUE
                                                                     : is_missing(value)]);
}

static rb_value all_or_any(rb_calculator *c, const rb_operand *operands, int count)
{
    int tested = 0, true_ones = 0;
    rb_value value;
    for (rb_items items = {operands, count}; rb_next_item(c, &items, &value);) {
        if (value.kind == RB_BLANK_VALUE ||
            (value.kind == RB_TEXT_VALUE && operands[items.k].shape != RB_SCALAR))
            continue;
        if (rb_is_failure(value = truth_of(c, value)))
            return value;
        tested++;
        true_ones += value.number != 0;
    }
    return !tested ? rb_error_value("#VALUE!")
                   : rb_truth_value(c->frame.function->name[0] == 'A' ? true_ones == tested : true_ones > 0);
}

static rb_value negate(rb_calculator *c, const rb_operand *argument, int count)
{
    (void)count;
    const rb_value truth = truth_of(c, argument->value);
    return rb_is_failure(truth) ? truth : rb_truth_value(!truth.number);
}

static rb_value constant(rb_calculator *c, const rb_operand *none, int count)
{
    (void)none, (void)count;
    const char first = c->frame.function->name[0];
    return first == 'N' ? rb_error_value("#N/A") : rb_truth_value(first == 'T');
}

static rb_value test_kind(rb_calculator *c, const rb_operand *argument, int count)
{
    (void)count;
    const rb_value value = argument->value;
    const bool answers[] = {value.kind == RB_BLANK_VALUE,
                            rb_is_number(value) || (value.kind == RB_TRUTH_VALUE && c->cells->sums_truths),
                            value.kind == RB_TEXT_VALUE,
                            value.kind == RB_ERROR_VALUE,
                            value.kind == RB_ERROR_VALUE && !is_missing(value),
                            is_missing(value)};
    return rb_truth_value(answers[rb_which_function(c, "ISBLANK|ISNUMBER|ISTEXT|ISERROR|ISERR|ISNA")]);
}

static rb_value number_or_zero(rb_calculator *c, const rb_operand *argument, int count)
{
    (void)c, (void)count;
    return argument->value.kind == RB_TEXT_VALUE ? rb_number_value(0) : rb_as_number(argument->value);
}

const rb_function rb_logic_functions[] = {
    {"IF", "vbb", 2, .operand = choose_if, .instead = RB_A_CHOICE},
    {"IFS", "|vb", 2, .operand = choose_first_true, .instead = RB_A_CHOICE},
    {"CHOOSE", "n|b", 2, .operand = choose_by_number, .instead = RB_AN_OPTION_EACH},
    {"SWITCH", "c|b", 3, .operand = choose_by_case, .instead = RB_AN_OPTION_EACH},
    {"IFERROR", "vb", 2, .operand = unless_error},
    {"IFNA", "vb", 2, .operand = unless_error},
    {"AND", "|r", 1, all_or_any, .instead = "for decisions that are 0 or 1, put a constraint on their sum"},
    {"OR", "|r", 1, all_or_any, .instead = "for decisions that are 0 or 1, put a constraint on their sum"},
    {"NOT", "v", 1, negate, .instead = "for a decision that is 0 or 1, write 1 less the decision"},
    {"TRUE", "", 0, constant},
    {"FALSE", "", 0, constant},
    {"NA", "", 0, constant},
    {"ISBLANK", "v", 1, test_kind},
    {"ISNUMBER", "v", 1, test_kind},
    {"ISTEXT", "v", 1, test_kind},
    {"ISERROR", "v", 1, test_kind},
    {"ISERR", "v", 1, test_kind},
    {"ISNA", "v", 1, test_kind},
    {"N", "v", 1, number_or_zero},
    {0},
};
