/* Deviations given by the variables' names. */
#include "formats/tables/table.h"
#include "formats/tables/words.h"

#include <math.h>
#include <string.h>

rb_named_values rb_named_values_of(rb_pool *pool, const rb_problem *problem)
{
    const int n = problem->variables;
    rb_named_values values = {
        problem, {.pool = pool}, RB_NEW(pool, double, n), RB_NEW(pool, bool, n), RB_NEW(pool, bool, n)};
    for (int j = 0; problem->names && j < n; j++)
        rb_add_name(&values.names, problem->names[j], strlen(problem->names[j]));
    return values;
}

const char *rb_set_named_value(rb_named_values *values, const char *name, double value, bool is_share)
{
    rb_pool *pool = values->names.pool;
    const int k = rb_find_either_way(&values->names, name);
    if (!values->names.count)
        return "the problem's variables have no names";
    if (k < 0)
        return rb_format(pool, "no variable is named \"%.200s\"; the nearest name is \"%.200s\"", name,
                         rb_nearest_name(name, values->names.names, values->names.count));
    if (values->given[k])
        return rb_format(pool, "\"%.200s\" is given twice", name);
    if (value < 0)
        return rb_format(pool, "the deviation of \"%.200s\" is negative; it must be 0 or more", name);
    values->given[k] = true;
    values->values[k] = value;
    values->is_share[k] = is_share;
    return NULL;
}

double *rb_values_per_variable(const rb_named_values *values)
{
    const rb_problem *problem = values->problem;
    double *result = RB_NEW(values->names.pool, double, problem->variables);
    for (int j = 0; problem->names && j < problem->variables; j++) {
        const int k = rb_find_name(&values->names, problem->names[j], strlen(problem->names[j]));
        result[j] = values->values[k] * (values->is_share[k] ? fabs(problem->costs[j]) : 1);
    }
    return result;
}

/* A further word serves only where no column is found yet. */
static bool is_header_for(const rb_table *table, int row, int column, rb_role role, int found)
{
    const char *header = rb_cell_at(table, row, column).text;
    return rb_rank_of_header(header, role) >= 0 ||
           (found < 0 && column < 200 && !rb_looks_like_number(rb_cell_at(table, row, 1).text) &&
            rb_meaning_of(table->file->pool, header) == (int)role);
}

/* The first row of data: below a header with a deviation, or else the first with a number second. */
static int find_data(const rb_table *table, int *name, int *deviation)
{
    for (int row = 0; row < table->rows && row < 30; row++) {
        *name = *deviation = -1;
        for (int c = rb_row_width(table, row) - 1; c >= 0; c--) {
            *name = is_header_for(table, row, c, RB_NAME, *name) ? c : *name;
            *deviation = is_header_for(table, row, c, RB_DEVIATION, *deviation) ? c : *deviation;
        }
        for (int c = 0; *deviation >= 0 && *name < 0 && c < rb_row_width(table, row); c++)
            *name = c != *deviation && *rb_cell_at(table, row, c).text ? c : -1;
        if (*name >= 0 && *deviation >= 0)
            return row + 1;
        *name = 0;
        *deviation = 1;
        if (rb_row_width(table, row) == 2 && rb_looks_like_number(rb_cell_at(table, row, 1).text))
            return row;
    }
    return -1;
}

/* NULL if it has no such table. */
static double *read_deviations(rb_file *file, const rb_problem *problem)
{
    for (const char *separator = rb_likely_separators(file); *separator; separator++) {
        rb_table table = rb_read_table(file, *separator, RB_ALL_ROWS);
        int name = 0, deviation = 0, row = find_data(&table, &name, &deviation);
        if (row < 0)
            continue;
        const int width = rb_row_width(&table, row ? row - 1 : 0);
        rb_named_values values = rb_named_values_of(file->pool, problem);
        for (int each = row; each < table.rows; each++)
            rb_learn_decimal_mark(&table, rb_cell_at(&table, each, deviation));
        bool has_any = false;
        for (; row < table.rows; row++) {
            if (rb_row_width(&table, row) > width && rb_row_width(&table, row) > 2)
                rb_file_fail(file, rb_cell_at(&table, row, width).at,
                             "the row has more cells than the first");
            const rb_cell cell = rb_cell_at(&table, row, deviation);
            has_any = has_any || *cell.text;
            bool is_share = false;
            const double value = *cell.text ? rb_cell_number(&table, cell, "a deviation", &is_share) : 0;
            const char *fault =
                rb_set_named_value(&values, rb_cell_at(&table, row, name).text, value, is_share);
            if (fault)
                rb_file_fail(file, rb_cell_at(&table, row, name).at, "%s", fault);
        }
        if (!has_any) /* a failed export must not pass for certain costs */
            rb_file_fail(file, file->text + file->length, "the table ends without a single deviation");
        return rb_values_per_variable(&values);
    }
    return NULL;
}

double *rb_read_deviations_table(rb_file *file, const rb_problem *problem)
{
    double *deviations = file->workbook ? NULL : read_deviations(file, problem);
    for (int k = 0; !deviations && file->workbook && k < file->workbook->count; k++)
        if (rb_open_sheet(file, k))
            deviations = read_deviations(file, problem);
    if (deviations)
        return deviations;
    rb_file_fail(file, file->text, "expected a table with a column of names and one of deviations");
}

static rb_word trimmed(const char *start, const char *end)
{
    start += strspn(start, " \t");
    while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    return (rb_word){start, (int)(end - start)};
}

double *rb_read_companion(rb_file *file, const rb_problem *problem, double *gamma)
{
    rb_named_values values = rb_named_values_of(file->pool, problem);
    *gamma = NAN;
    for (const char *line = file->text; *line; line = rb_next_line(line)) {
        const char *end = rb_line_end(line), *colon = memrchr(line, ':', (size_t)(end - line));
        if (!trimmed(line, end).length || *trimmed(line, end).start == '#')
            continue;
        const rb_word name = trimmed(line, colon ? colon : end);
        if (!colon || (isnan(*gamma) && !rb_word_is(name, "gamma")))
            rb_expected(file, name,
                        isnan(*gamma) ? "\"Gamma:\" and the budget" : "a name, a colon and a deviation");
        const double value = rb_word_number(file, trimmed(colon + 1, end), "a number");
        const char *fault =
            isnan(*gamma)
                ? NULL
                : rb_set_named_value(&values, rb_format(file->pool, "%.*s", name.length, name.start), value,
                                     false);
        if (fault)
            rb_file_fail(file, name.start, "%s", fault);
        *gamma = isnan(*gamma) ? value : *gamma;
    }
    if (isnan(*gamma))
        rb_expected(file, (rb_word){file->text + file->length, 0}, "\"Gamma:\" and the budget");
    return rb_values_per_variable(&values);
}
