/* Reads a list's costs and deviations. A deviation may be given directly, as a worst case, or as the bad
 * end of a range. */
#include "formats/tables/rows.h"

#include <math.h>
#include <string.h>

static const char *const WHAT[RB_ROLES] = {[RB_COST] = "a cost",
                                           [RB_WEIGHT] = "a weight",
                                           [RB_DEVIATION] = "a deviation",
                                           [RB_WORST] = "a worst case",
                                           [RB_LOW] = "a low figure",
                                           [RB_HIGH] = "a high figure",
                                           [RB_WEIGHT_DEVIATION] = "a deviation"};

static bool has(const rb_list *list, rb_role role)
{
    return list->layout.columns[role] >= 0;
}

/* A budget on an empty column would quietly protect against nothing. */
static bool is_filled(const rb_list *list, rb_role role)
{
    for (int k = 0; has(list, role) && k < list->rows.count; k++)
        if (*rb_list_cell(list, list->rows.index[k], role).text)
            return true;
    return false;
}

bool rb_has_weight_deviations(const rb_list *list)
{
    return rb_kind_of(list->layout.type)->has_weights && is_filled(list, RB_WEIGHT_DEVIATION);
}

static void survey(rb_list *list, rb_role role)
{
    const int column = list->layout.columns[role];
    rb_measure *measure = &list->measures[role];
    *measure = rb_start_measure(&list->table, WHAT[role], rb_header_over(list, column),
                                list->units < 0 ? "" : rb_cell_at(&list->table, list->units, column).text);
    if (role == RB_LOW && !strcmp(measure->stated.name, "min") &&
        (list->units < 0 || !*rb_cell_at(&list->table, list->units, column).text))
        measure->stated = (rb_unit){RB_NO_UNIT};
    for (int k = 0; column >= 0 && k < list->rows.count; k++)
        rb_survey_cell(measure, rb_cell_at(&list->table, list->rows.index[k], column));
}

/* A column headed "max" may as well be a limit on the load. It is a range's end only if it is one in every
 * row. */
static bool is_beyond_costs(const rb_list *list, rb_role role)
{
    const double sign = role == RB_HIGH ? 1 : -1;
    for (int k = 0; k < list->rows.count; k++) {
        const rb_cell cell = rb_list_cell(list, list->rows.index[k], role),
                      cost = rb_list_cell(list, list->rows.index[k], RB_COST);
        rb_quantity quantity;
        if (!*cell.text || !*cost.text)
            continue;
        if (!rb_parse_quantity(cell.text, &quantity) ||
            sign * (rb_read_amount(&list->measures[role], cell).value -
                    rb_cost_in(list, list->rows.index[k]).value) <
                0)
            return false;
    }
    return true;
}

static bool is_lone_end(const rb_list *list)
{
    return (list->spread == RB_HIGH || list->spread == RB_LOW) && has(list, RB_LOW) != has(list, RB_HIGH) &&
           !list->file->columns[list->spread];
}

void rb_measure_columns(rb_list *list)
{
    const rb_problem *problem = &list->file->problem;
    const rb_role bad_end = problem->maximize || rb_kind_of(problem->type)->has_weights ? RB_LOW : RB_HIGH;
    const rb_role leader = has(list, RB_COST) || !has(list, RB_HIGH) ? RB_COST : RB_HIGH;
    list->spread = is_filled(list, RB_DEVIATION) ? RB_DEVIATION
                   : is_filled(list, RB_WORST)   ? RB_WORST
                   : is_filled(list, bad_end)    ? (int)bad_end
                                                 : -1;
    const bool is_used[RB_ROLES] = {[RB_COST] = !rb_kind_of(problem->type)->has_unit_costs &&
                                                !list->layout.lacks_costs,
                                    [RB_WEIGHT] = rb_kind_of(problem->type)->has_weights,
                                    [RB_WEIGHT_DEVIATION] = rb_has_weight_deviations(list),
                                    [RB_LOW] = leader == RB_HIGH,
                                    [RB_HIGH] = leader == RB_HIGH};
    for (int role = RB_COST; role < RB_ROLES; role++)
        if (is_used[role] || (role == list->spread && is_used[RB_COST]))
            survey(list, (rb_role)role);
    if (is_used[RB_WEIGHT])
        rb_settle_measure(&list->measures[RB_WEIGHT], NULL);
    if (is_used[RB_WEIGHT_DEVIATION])
        rb_settle_measure(&list->measures[RB_WEIGHT_DEVIATION], &list->measures[RB_WEIGHT]);
    if (!is_used[RB_COST]) {
        list->spread = -1;
        return;
    }
    rb_settle_measure(&list->measures[leader], NULL);
    for (int role = RB_COST; role <= RB_HIGH; role++)
        if (role != (int)leader && role != RB_WEIGHT && (is_used[role] || role == list->spread))
            rb_settle_measure(&list->measures[role], &list->measures[leader]);
    const rb_dimension own = list->spread < 0 ? RB_NO_UNIT : list->measures[list->spread].bare.dimension;
    if (is_lone_end(list) && ((own && own != list->measures[leader].target.dimension) ||
                              !is_beyond_costs(list, (rb_role)list->spread)))
        list->spread = -1;
    list->spread = list->spread < 0 && list->measures[RB_COST].has_spreads ? RB_COST : list->spread;
}

rb_amount rb_cost_in(const rb_list *list, int row)
{
    if (list->layout.lacks_costs)
        return (rb_amount){0};
    const bool is_middle = !has(list, RB_COST) && has(list, RB_HIGH);
    const rb_role role = is_middle ? RB_HIGH : RB_COST;
    const rb_cell cell = rb_list_cell(list, row, role);
    rb_amount cost = rb_read_amount(&list->measures[role], cell);
    if (is_middle)
        cost.value =
            (cost.value + rb_read_amount(&list->measures[RB_LOW], rb_list_cell(list, row, RB_LOW)).value) / 2;
    if (cost.value < 0 && list->layout.type->is_nonnegative)
        rb_file_fail(list->file, cell.at, "the cost is negative; it must be 0 or more");
    if (cost.spread.text && list->spread != RB_COST)
        rb_file_fail(list->file, cell.at,
                     "\"%.80s\" has a deviation of its own, and another column gives one too", cell.text);
    return cost;
}

double rb_deviation_in(const rb_list *list, int row, rb_amount cost)
{
    const rb_role role = (rb_role)list->spread;
    const rb_problem *problem = &list->file->problem;
    if (role == RB_COST)
        return cost.spread.text ? rb_read_deviation(&list->measures[role], cost.spread, cost) : 0;
    if (role == RB_DEVIATION)
        return rb_read_deviation(&list->measures[role], rb_list_cell(list, row, role), cost);
    return rb_read_worst(&list->measures[role], rb_list_cell(list, row, role), cost,
                         problem->maximize || rb_kind_of(problem->type)->has_weights);
}

static const char *name_of_column(const rb_list *list, int column)
{
    const char *header = rb_header_over(list, column);
    return *header ? rb_format(list->file->pool, "\"%.80s\"", header)
                   : rb_format(list->file->pool, "%d", column + 1);
}

static bool is_used(const rb_list *list, int column)
{
    const int *columns = list->layout.columns;
    const rb_problem_type *type = list->layout.type;
    const bool has_range = list->spread == RB_LOW || list->spread == RB_HIGH || list->spread == RB_WORST;
    const bool is_idle =
        ((column == columns[RB_WEIGHT] || column == columns[RB_WEIGHT_DEVIATION]) &&
         !rb_kind_of(type)->has_weights) ||
        (column == columns[RB_COST] && rb_kind_of(type)->has_unit_costs) ||
        ((column == columns[RB_DEVIATION] || column == columns[RB_WORST]) &&
         (list->spread < 0 || column != columns[list->spread])) ||
        ((column == columns[RB_LOW] || column == columns[RB_HIGH]) && !has_range && has(list, RB_COST));
    return rb_has_role(&list->layout, column) && !is_idle;
}

/* 1, 2, 3 and so on. */
static bool counts_rows(const rb_list *list, int column)
{
    enum { ROWS_SAMPLED = 50 };
    bool counts = list->rows.count > 2;
    for (int k = 0; counts && k < list->rows.count && k < ROWS_SAMPLED; k++)
        counts = !strcmp(rb_cell_at(&list->table, list->rows.index[k], column).text,
                         rb_format(list->file->pool, "%d", k + 1));
    return counts;
}

/* Such a column more likely holds worst cases than deviations. */
static bool exceeds_costs(const rb_list *list, int column)
{
    enum { ROWS_SAMPLED = 50 };
    bool exceeds = !list->file->problem.maximize && !rb_kind_of(list->layout.type)->has_weights;
    for (int k = 0; exceeds && k < list->rows.count && k < ROWS_SAMPLED; k++) {
        double value = NAN, cost = NAN;
        rb_parse_decimal(rb_cell_at(&list->table, list->rows.index[k], column).text, &value);
        rb_parse_decimal(rb_list_cell(list, list->rows.index[k], RB_COST).text, &cost);
        exceeds = value >= cost;
    }
    return exceeds;
}

static void warn_of_unused(const rb_list *list)
{
    rb_file *file = list->file;
    const int first = list->rows.index[0];
    const int width =
        (int)rb_max(rb_row_width(&list->table, first),
                    list->layout.lacks_header ? 0 : rb_row_width(&list->table, list->layout.header));
    const rb_indices days = list->layout.first_day
                                ? rb_days_of(&list->table, &list->layout, list->layout.header)
                                : (rb_indices){0};
    if (days.count && !list->layout.takes_days)
        rb_file_warn(file, "unused_history",
                     "the %d columns from %s on look like past figures, and are not used; to learn from "
                     "them, give the job an uncertainty of type history (--fit auto)",
                     days.count, name_of_column(list, days.index[0]));
    for (int c = 0, k = 0; c < width && c < RB_COLUMNS_SEARCHED; c++) {
        const bool is_day = k < days.count && days.index[k] == c;
        k += is_day;
        if (is_day || is_used(list, c) || !rb_is_numeric(&list->table, first, c) ||
            rb_meaning_of(file->pool, rb_header_over(list, c)) == RB_NUMBERING ||
            (!c && counts_rows(list, c)))
            continue;
        rb_warning *warning = rb_file_warn(
            file, "unused_column", "the column %s holds numbers, and is not used", name_of_column(list, c));
        if (list->layout.lacks_costs)
            continue;
        if (rb_kind_of(list->layout.type)->list == RB_LIST_OF_SETS && !has(list, RB_COST))
            rb_offer_column(file, warning, RB_COST, c, "take it as the cost");
        else if (list->spread < 0 && !rb_kind_of(list->layout.type)->has_unit_costs && exceeds_costs(list, c))
            rb_offer_column(file, warning, RB_WORST, c, "take it as the worst case");
        else if (list->spread < 0 && !rb_kind_of(list->layout.type)->has_unit_costs)
            rb_offer_column(file, warning, RB_DEVIATION, c, "take it as the deviation");
    }
}

static void warn_of_guess(const rb_list *list)
{
    rb_file *file = list->file;
    rb_text reading = {.pool = file->pool};
    for (int c = 0; c < RB_COLUMNS_SEARCHED; c++)
        for (int role = 0; role < RB_ROLES; role++)
            if (list->layout.columns[role] == c)
                rb_print(&reading, "%s%s as %s", reading.length ? ", " : "", name_of_column(list, c),
                         rb_role_names[role]);
    rb_file_warn(file, "guessed_layout",
                 "%s, so the columns are taken by their position: %s; if that is wrong, set \"columns\"",
                 list->layout.lacks_header ? "the table has no header" : "not all headers are known",
                 reading.data);
}

void rb_warn_of_columns(const rb_list *list)
{
    rb_file *file = list->file;
    if (list->layout.is_guessed)
        warn_of_guess(list);
    else if (is_lone_end(list))
        rb_offer_column(file,
                        rb_file_warn(file, "guessed_column", "the column %s is taken as the worst case",
                                     name_of_column(list, list->layout.columns[list->spread])),
                        (rb_role)list->spread, -1, "leave it out");
    if (!has(list, RB_COST) && has(list, RB_HIGH) && !rb_kind_of(list->layout.type)->has_unit_costs &&
        !list->layout.lacks_costs)
        rb_file_warn(file, "guessed_column",
                     "no column has the usual cost, so it is taken as halfway between %s and %s",
                     name_of_column(list, list->layout.columns[RB_LOW]),
                     name_of_column(list, list->layout.columns[RB_HIGH]));
    warn_of_unused(list);
}
