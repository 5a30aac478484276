/* The functions that combine many numbers: sums, products, matrices and extremes. */
#include "formats/formulas/calculator.h"

#include <string.h>

static rb_value add_up(rb_calculator *c, const rb_operand *operands, int count, double *terms)
{
    rb_open_sum sum = rb_start_sum(c);
    rb_value value;
    for (rb_items items = {operands, count}; rb_next_number(c, &items, &value); ++*terms)
        rb_add_to_sum(c, &sum, value, 1);
    return rb_finish_sum(c, &sum);
}

typedef rb_value summation(rb_calculator *c, const rb_operand *operand);

static rb_value remembered(rb_calculator *c, const rb_operand *area, summation *calculate)
{
    const rb_memory *memory = rb_memory_of(c, area);
    if (memory && memory->sum.kind)
        return memory->sum;
    const rb_value total = calculate(c, area);
    if (memory)
        rb_memory_of(c, area)->sum = total;
    return total;
}

static rb_value add_items(rb_calculator *c, const rb_operand *operand)
{
    return add_up(c, operand, 1, &(double){0});
}

/* Lines are the rows of the filled part, or the cells of a single row. */
static rb_operand lines_of(rb_area extent, int first, int count)
{
    return rb_area_operand(
        extent.rows > 1 ? (rb_area){extent.sheet, extent.row + first, extent.column, count, extent.columns}
                        : (rb_area){extent.sheet, extent.row, extent.column + first, 1, count});
}

/* A running sum is the one before it and a line more. Other ranges that overlap share most of their blocks:
 * each is a power of two long, and starts at a multiple of that. What lies between the blocks is added cell
 * by cell. */
static rb_value add_blocks(rb_calculator *c, const rb_operand *area)
{
    enum { SHORTEST = 64 };
    const rb_area extent = rb_extent_of(c, area);
    const int start = extent.rows > 1 ? extent.row : extent.column,
              count = extent.rows > 1 ? extent.rows : extent.columns;
    if (area->shape != RB_AREA || count < 2 * SHORTEST)
        return add_items(c, area);
    const rb_operand shorter = lines_of(extent, 0, count - 1);
    const rb_memory *memory = rb_memory_of(c, &shorter);
    const rb_value before = memory ? memory->sum : (rb_value){RB_NO_VALUE};
    rb_open_sum total = rb_start_sum(c);
    rb_add_to_sum(c, &total, before, 1);
    for (int done = before.kind ? count - 1 : 0, length; done < count; done += length) {
        const int at = start + done;
        for (length = RB_GRID_ROWS; at % length || done + length > count;)
            length /= 2;
        const bool is_block = length >= SHORTEST;
        length = is_block ? length : (int)rb_min(SHORTEST - at % SHORTEST, count - done);
        const rb_operand part = lines_of(extent, done, length);
        rb_add_to_sum(c, &total, is_block ? remembered(c, &part, add_items) : add_items(c, &part), 1);
    }
    return rb_finish_sum(c, &total);
}

static rb_value sum(rb_calculator *c, const rb_operand *operands, int count)
{
    return count == 1 ? remembered(c, operands, add_blocks) : add_up(c, operands, count, &(double){0});
}

static rb_value average(rb_calculator *c, const rb_operand *operands, int count)
{
    double terms = 0;
    const rb_value total = add_up(c, operands, count, &terms);
    return rb_divide_values(c, total, rb_number_value(terms));
}

static rb_value product(rb_calculator *c, const rb_operand *operands, int count)
{
    rb_value all = {RB_NO_VALUE}, value;
    for (rb_items items = {operands, count}; rb_next_number(c, &items, &value);)
        all = all.kind ? rb_multiply_values(c, all, value) : value;
    return rb_as_number(all);
}

static rb_value count_items(rb_calculator *c, const rb_operand *operands, int count)
{
    const bool takes_any = !strcmp(c->frame.function->name, "COUNTA");
    double found = 0;
    rb_value value;
    for (rb_items items = {operands, count};
         (takes_any ? rb_next_item : rb_next_number)(c, &items, &value);) {
        if (rb_is_opaque(value))
            return value;
        found += takes_any ? value.kind != RB_BLANK_VALUE : rb_is_number(value);
    }
    return rb_number_value(found);
}

/* The constants come first, since a 0 among them makes even two decisions a linear product. */
static rb_value product_at(rb_calculator *c, const rb_operand *arrays, int count, int down, int across)
{
    rb_value all = rb_number_value(1), blank = {RB_NO_VALUE};
    for (int pass = 0, varying = 0; pass < 1 + !!varying; pass++)
        for (int k = 0; k < count; k++) {
            const rb_value item = rb_item(c, &arrays[k], down, across);
            blank = item.kind == RB_BLANK_VALUE ? item : blank;
            varying += item.kind == RB_LINEAR_VALUE;
            if ((item.kind == RB_LINEAR_VALUE) != pass)
                continue;
            rb_note_factors(c, blank, item);
            all = rb_multiply_values(c, all, rb_as_number(rb_summand_of(c, item)));
        }
    return all;
}

static rb_value sum_of_products(rb_calculator *c, const rb_operand *arrays, int count)
{
    rb_area extent = {0};
    for (int k = 0; k < count; k++) {
        if (rb_has_failed(&arrays[k]))
            return arrays[k].value;
        if (arrays[k].area.rows != arrays[0].area.rows || arrays[k].area.columns != arrays[0].area.columns)
            return rb_error_value("#VALUE!");
        extent = rb_joint_extent(c, extent, &arrays[k]);
    }
    rb_open_sum total = rb_start_sum(c);
    for (int down = 0; down < extent.rows; down++)
        for (int across = 0; across < extent.columns; across++)
            rb_add_to_sum(c, &total, product_at(c, arrays, count, down, across), 1);
    return rb_finish_sum(c, &total);
}

static rb_value matrix_item(rb_calculator *c, const rb_operand *matrix, int down, int across)
{
    const rb_value item = rb_item(c, matrix, down, across), number = rb_summand_of(c, item);
    return number.kind                                            ? number
           : item.kind == RB_BLANK_VALUE && c->cells->sums_truths ? rb_number_value(0)
                                                                  : rb_error_value("#VALUE!");
}

static rb_operand multiply_matrices(rb_calculator *c, const rb_operand *sides, int count)
{
    for (int k = 0; k < count; k++)
        if (rb_has_failed(&sides[k]))
            return sides[k];
    if (sides[0].area.columns != sides[1].area.rows)
        return rb_error_operand("#VALUE!");
    const int columns = sides[1].area.columns;
    const rb_operand result = rb_new_array(c, sides[0].area.rows, columns);
    for (int n = 0; result.shape == RB_ARRAY && n < rb_size_of(result.area); n++) {
        rb_open_sum total = rb_start_sum(c);
        for (int k = 0; k < sides[0].area.columns; k++) {
            const rb_value left = matrix_item(c, &sides[0], n / columns, k);
            rb_add_to_sum(c, &total, rb_multiply_values(c, left, matrix_item(c, &sides[1], k, n % columns)),
                          1);
        }
        result.items[n] = rb_finish_sum(c, &total);
    }
    return result;
}

static rb_operand transpose(rb_calculator *c, const rb_operand *matrix, int count)
{
    (void)count;
    if (rb_has_failed(matrix))
        return *matrix;
    const int rows = matrix->area.rows;
    const rb_operand result = rb_new_array(c, matrix->area.columns, rows);
    for (int n = 0; result.shape == RB_ARRAY && n < rb_size_of(result.area); n++)
        result.items[n] = rb_item(c, matrix, n % rows, n / rows);
    return result;
}

static rb_value net_present_value(rb_calculator *c, const rb_operand *arguments, int count)
{
    rb_open_sum total = rb_start_sum(c);
    rb_value value;
    double factor = 1;
    if (arguments[0].value.number == -1)
        return rb_error_value("#DIV/0!");
    for (rb_items items = {arguments + 1, count - 1}; rb_next_number(c, &items, &value);)
        rb_add_to_sum(c, &total, value, factor /= 1 + arguments[0].value.number);
    return rb_finish_sum(c, &total);
}

/* An extreme of values that vary becomes a variable. Whether its direction keeps the model linear is seen
 * where it is used. */
static rb_value extreme_of(rb_calculator *c, const rb_operand *operands, int count, bool is_greatest)
{
    rb_variable extreme = {c->frame.at, c->frame.function->name, is_greatest};
    double (*const better)(double, double) = is_greatest ? rb_max : rb_min;
    const double none = is_greatest ? -INFINITY : INFINITY;
    double constant = none, planned = none, size = 0;
    bool has_variables = false;
    rb_value value, *arguments = NULL;
    for (rb_items items = {operands, count}; rb_next_number(c, &items, &value);) {
        if (rb_is_failure(value))
            return value;
        planned = better(planned, rb_value_at_plan(c, value, &size));
        if (value.kind == RB_NUMBER_VALUE) {
            constant = better(constant, value.number);
            continue;
        }
        has_variables |= c->forms[value.form].variable >= 0;
        RB_RESERVE(rb_scratch(c), arguments, extreme.count + 1)[extreme.count] = value;
        extreme.count++;
    }
    for (int k = 0; c->is_survey && !has_variables && k < extreme.count; k++)
        rb_as_constant(c, arguments[k]);
    if (!arguments || (c->is_survey && !has_variables))
        return rb_number_value(planned == none ? 0 : planned);
    if (constant != none)
        arguments[extreme.count++] = rb_number_value(constant);
    rb_spend(c, 6L * extreme.count);
    extreme.arguments = RB_COPY(c->pool, arguments, extreme.count);
    extreme.planned = planned;
    extreme.ordinal = ++c->frame.extremes;
    extreme.title = c->frame.title;
    return extreme.count == 1 ? arguments[0] : rb_add_variable(c, extreme);
}

static rb_value greatest(rb_calculator *c, const rb_operand *operands, int count)
{
    return extreme_of(c, operands, count, true);
}

static rb_value least(rb_calculator *c, const rb_operand *operands, int count)
{
    return extreme_of(c, operands, count, false);
}

static rb_value absolute(rb_calculator *c, const rb_operand *argument, int count)
{
    (void)count;
    const rb_value value = rb_as_number(argument->value);
    const rb_operand sides[] = {rb_scalar(value),
                                rb_scalar(rb_multiply_values(c, value, rb_number_value(-1))),
                                rb_scalar(rb_number_value(0))};
    return extreme_of(c, sides, RB_COUNT(sides), true);
}

static bool is_in_hidden_row(rb_calculator *c, rb_place at)
{
    const rb_ranges hidden = c->cells->workbook->sheets[at.sheet].marked[RB_HIDDEN_ROWS];
    rb_spend(c, hidden.count / 8);
    for (int k = 0; k < hidden.count; k++)
        if (at.row >= hidden.items[k].row && at.row < hidden.items[k].row + hidden.items[k].rows)
            return true;
    return false;
}

/* It skips other subtotals, and from 101 on hidden rows. Below that it skips those that a filter hides, and
 * an xlsx file does not say which those are. */
static rb_value subtotal(rb_calculator *c, const rb_operand *arguments, int count)
{
    static rb_value (*const kinds[])(rb_calculator *, const rb_operand *, int) = {
        [1] = average, [2] = count_items, [4] = greatest, [5] = least, [6] = product, [9] = sum};
    const double code = arguments[0].value.number, kind = code > 100 ? code - 100 : code;
    if (!(kind >= 1 && kind < RB_COUNT(kinds)) || !kinds[(int)kind])
        return (rb_value){RB_UNKNOWN_VALUE, .text = "this kind of SUBTOTAL"};
    rb_operand kept = {RB_ARRAY, {.rows = 1}};
    rb_value value;
    for (rb_items items = {arguments + 1, count - 1}; rb_next_item(c, &items, &value);) {
        if (items.operands[items.k].shape == RB_ARRAY || items.operands[items.k].shape == RB_SCALAR)
            return rb_is_failure(value)
                       ? value
                       : rb_refusal(c, "SUBTOTAL is given no plain range here; use SUM or SUMPRODUCT");
        const int k = rb_find_cell(c->cells, items.at);
        const rb_formula *formula = k < 0 ? NULL : c->cells->items[k].formula;
        const bool is_hidden = k >= 0 && is_in_hidden_row(c, items.at);
        if (is_hidden && code < 100)
            return (rb_value){RB_UNKNOWN_VALUE, .text = "a SUBTOTAL over hidden rows"};
        if (k < 0 || is_hidden || (formula && strcasestr(formula->text, "SUBTOTAL(")))
            continue;
        RB_RESERVE(rb_scratch(c), kept.items, kept.area.columns)[kept.area.columns] = value;
        kept.area.columns++;
    }
    return kinds[(int)kind](c, &kept, 1);
}

static rb_value ranked(rb_calculator *c, const rb_operand *arguments, int count)
{
    (void)count;
    const double sign = strcmp(c->frame.function->name, "LARGE") ? 1 : -1,
                 rank = ceil(arguments[1].value.number);
    rb_keyed *numbers = NULL;
    int found = 0;
    rb_value value;
    for (rb_items items = {arguments, 1}; rb_next_number(c, &items, &value); found++) {
        if (rb_is_failure(value = rb_as_constant(c, value)))
            return value;
        RB_RESERVE(rb_scratch(c), numbers, found)[found] = (rb_keyed){sign * value.number};
    }
    if (!numbers || rank < 1 || rank > found)
        return rb_error_value("#NUM!");
    rb_select(numbers, found, (int)rank - 1);
    return rb_number_value(sign * numbers[(int)rank - 1].key);
}

const rb_function rb_sum_functions[] = {
    {"SUM", "|r", 1, sum},
    {"SUMPRODUCT", "|a", 1, sum_of_products},
    {"PRODUCT", "|r", 1, product},
    {"AVERAGE", "|r", 1, average},
    {"COUNT", "|r", 1, count_items},
    {"COUNTA", "|r", 1, count_items},
    {"SUBTOTAL", "n|r", 2, subtotal},
    {"NPV", "n|r", 2, net_present_value},
    {"MMULT", "aa", 2, .operand = multiply_matrices},
    {"TRANSPOSE", "a", 1, .operand = transpose},
    {"MAX", "|r", 1, greatest},
    {"MIN", "|r", 1, least},
    {"ABS", "l", 1, absolute},
    {"LARGE", "rn", 2, ranked, .instead = "use MAX"},
    {"SMALL", "rn", 2, ranked, .instead = "use MIN"},
    {0},
};
