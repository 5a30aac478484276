/* SUMIF and its kin. */
#include "formats/formulas/calculator.h"

#include <string.h>

typedef struct {
    const rb_operand *range;
    char comparison;
    rb_value key;
    bool may_be_date; /* the key is a text that a spreadsheet may read as a number */
    bool takes_empty_text;
} criterion;

/* 5, "North", ">=5" or "<>". */
static criterion criterion_of(const rb_operand *range, rb_value given)
{
    static const struct {
        const char *sign;
        char comparison;
    } signs[] = {{"<=", RB_AT_MOST}, {">=", RB_AT_LEAST}, {"<>", RB_UNEQUAL}, {"<", '<'},
                 {">", '>'},         {"=", '='},          {"", '='}};
    if (given.kind != RB_TEXT_VALUE)
        return (criterion){range, '=', given.kind <= RB_BLANK_VALUE ? rb_number_value(0) : given};
    int k = 0;
    while (strncmp(given.text, signs[k].sign, strlen(signs[k].sign)) != 0)
        k++;
    const char *text = given.text + strlen(signs[k].sign);
    const rb_value number = rb_number_in_text(text);
    return (criterion){range, signs[k].comparison,
                       number.kind == RB_NUMBER_VALUE     ? number
                       : rb_is_one_of(text, "true|false") ? rb_truth_value(rb_is_one_of(text, "true"))
                                                          : rb_text_value(text),
                       number.kind == RB_UNKNOWN_VALUE, !*given.text};
}

/* A truth, or an opaque value. */
static rb_value meets(rb_calculator *c, const criterion *test, rb_value item)
{
    const rb_value key = test->key;
    const bool is_equality = test->comparison == '=' || test->comparison == RB_UNEQUAL;
    if (rb_is_opaque(item) || (test->may_be_date && rb_is_number(item)))
        return rb_is_opaque(item) ? item : rb_number_in_text(key.text);
    if (is_equality && key.kind == RB_TEXT_VALUE && !*key.text)
        return rb_truth_value((item.kind == RB_BLANK_VALUE ||
                               (test->takes_empty_text && item.kind == RB_TEXT_VALUE && !*item.text)) ==
                              (test->comparison == '='));
    if (test->comparison == '=' && key.kind == RB_NUMBER_VALUE && item.kind == RB_TEXT_VALUE &&
        rb_number_in_text(item.text).kind == RB_NUMBER_VALUE)
        item = rb_number_in_text(item.text);
    if (is_equality) {
        const rb_value is_same = rb_matches_key(c, item, key, true);
        return rb_is_opaque(is_same) ? is_same : rb_truth_value(is_same.number == (test->comparison == '='));
    }
    item = key.kind == RB_NUMBER_VALUE ? rb_as_constant(c, item) : item;
    return rb_is_opaque(item)
               ? item
               : rb_truth_value(item.kind == key.kind &&
                                rb_order_satisfies(rb_compare_values(item, key, false), test->comparison));
}

/* A row of -1 is one of empty cells. A test that fails settles it, whatever the others are. */
static rb_value meets_all(rb_calculator *c, const criterion *tests, int count, int down, int across)
{
    rb_value all = rb_truth_value(true);
    for (int k = 0; k < count; k++) {
        const rb_value met = meets(
            c, &tests[k], down < 0 ? (rb_value){RB_BLANK_VALUE} : rb_item(c, tests[k].range, down, across));
        if (!rb_is_opaque(met) && !met.number)
            return met;
        all = rb_is_opaque(met) ? met : all;
    }
    return all;
}

/* `pairs` are ranges and their criteria. Without `amounts` it counts. */
static rb_value total_of(rb_calculator *c, const rb_operand *amounts, const rb_operand *pairs, int count)
{
    const bool is_mean = c->frame.function->name[0] == 'A';
    criterion *tests = RB_NEW(rb_scratch(c), criterion, count / 2);
    const criterion *indexed = NULL;
    rb_area extent = {0};
    for (int k = amounts ? -2 : 0; k < count; k += 2) {
        const rb_operand *range = k < 0 ? amounts : &pairs[k];
        if (rb_has_failed(range))
            return range->value;
        if (range->shape != RB_AREA)
            return rb_refusal(c, "%s is given no plain range here; use SUMPRODUCT", c->frame.function->name);
        if (count % 2 || range->area.rows != pairs->area.rows || range->area.columns != pairs->area.columns)
            return rb_error_value("#VALUE!");
        extent = rb_joint_extent(c, extent, range);
        if (k < 0)
            continue;
        tests[k / 2] = criterion_of(range, pairs[k + 1].value);
        indexed =
            !indexed && tests[k / 2].comparison == '=' && !tests[k / 2].may_be_date ? &tests[k / 2] : indexed;
    }
    rb_scan scan = rb_scan_for(c, indexed ? indexed->range : pairs,
                               indexed ? indexed->key : (rb_value){RB_NO_VALUE}, extent);
    rb_open_sum sum = rb_start_sum(c);
    double terms = 0;
    for (int down = 0, across = 0; rb_scan_on(&scan, &down, &across);) {
        const rb_value met = meets_all(c, tests, count / 2, down, across);
        const rb_value amount = rb_is_opaque(met) ? met
                                : !met.number     ? (rb_value){RB_NO_VALUE}
                                : amounts         ? rb_summand_of(c, rb_item(c, amounts, down, across))
                                                  : rb_number_value(1);
        rb_add_to_sum(c, &sum, amount, 1);
        terms += amount.kind != RB_NO_VALUE;
    }
    if (!amounts)
        rb_add_to_sum(c, &sum, meets_all(c, tests, count / 2, -1, 0),
                      (double)(rb_size_of(pairs->area) - rb_size_of(extent)));
    const rb_value total = rb_finish_sum(c, &sum);
    return is_mean ? rb_divide_values(c, total, rb_number_value(terms)) : total;
}

/* Of the amounts, only the corner counts: they get the shape of the range that is tested. */
static rb_value sum_if(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)count;
    rb_operand amounts = arguments[rb_is_given(&arguments[2]) ? 2 : 0];
    if (amounts.shape == RB_AREA) {
        amounts.area.rows = (int)rb_min(arguments->area.rows, RB_GRID_ROWS - amounts.area.row);
        amounts.area.columns = (int)rb_min(arguments->area.columns, RB_GRID_COLUMNS - amounts.area.column);
    }
    return total_of(c, &amounts, arguments, 2);
}

static rb_value sum_ifs(rb_calculator *c, const rb_operand *arguments, int count)
{
    const rb_operand amounts = arguments[0];
    return total_of(c, &amounts, arguments + 1, count - 1);
}

static rb_value count_ifs(rb_calculator *c, const rb_operand *arguments, int count)
{
    return total_of(c, NULL, arguments, count);
}

#define BY_CHOICES "where the decisions are 0 or 1, multiply by them with SUMPRODUCT"

const rb_function rb_criteria_functions[] = {
    {"SUMIF", "rcr", 2, sum_if, .instead = BY_CHOICES},
    {"SUMIFS", "r|rc", 3, sum_ifs, .instead = BY_CHOICES},
    {"AVERAGEIF", "rcr", 2, sum_if},
    {"AVERAGEIFS", "r|rc", 3, sum_ifs},
    {"COUNTIF", "rc", 2, count_ifs, .instead = BY_CHOICES},
    {"COUNTIFS", "|rc", 2, count_ifs, .instead = BY_CHOICES},
    {0},
};
