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
                                           [RB_WEIGHT_DEVIATION] = "a deviation",
                                           [RB_WEIGHT_WORST] = "a worst case",
                                           [RB_REVERSE_COST] = "a cost"};

/* A budget on an empty column would quietly protect against nothing. */
static bool is_filled(const rb_list *list, rb_role role)
{
    for (int k = 0; rb_list_has(list, role) && k < list->rows.count; k++)
        if (*rb_list_cell(list, list->rows.index[k], role).text)
            return true;
    return false;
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
        if (!*cell.text || !*cost.text || list->is_barred[list->rows.index[k]])
            continue;
        if (!rb_parse_quantity(cell.text, &quantity) ||
            sign * (rb_read_amount(&list->measures[role], cell).value -
                    rb_cost_in(list, list->rows.index[k]).value) <
                0)
            return false;
    }
    return true;
}

bool rb_is_lone_end(const rb_list *list)
{
    return (list->spread == RB_HIGH || list->spread == RB_LOW) &&
           rb_list_has(list, RB_LOW) != rb_list_has(list, RB_HIGH) && !list->file->columns[list->spread];
}

void rb_measure_columns(rb_list *list)
{
    const rb_problem *problem = &list->file->problem;
    const rb_role bad_end = problem->maximize || rb_kind_of(problem->type)->has_weights ? RB_LOW : RB_HIGH;
    const rb_role leader = rb_list_has(list, RB_COST) || !rb_list_has(list, RB_HIGH) ? RB_COST : RB_HIGH;
    list->spread = is_filled(list, RB_DEVIATION) ? RB_DEVIATION
                   : is_filled(list, RB_WORST)   ? RB_WORST
                   : is_filled(list, bad_end)    ? (int)bad_end
                                                 : -1;
    list->weight_spread = !rb_kind_of(problem->type)->has_weights ? -1
                          : is_filled(list, RB_WEIGHT_DEVIATION)  ? RB_WEIGHT_DEVIATION
                          : is_filled(list, RB_WEIGHT_WORST)      ? RB_WEIGHT_WORST
                                                                  : -1;
    const bool is_used[RB_ROLES] = {[RB_COST] = !rb_kind_of(problem->type)->has_unit_costs &&
                                                !list->layout.lacks_costs,
                                    [RB_WEIGHT] = rb_kind_of(problem->type)->has_weights,
                                    [RB_REVERSE_COST] = rb_list_has(list, RB_REVERSE_COST),
                                    [RB_LOW] = leader == RB_HIGH,
                                    [RB_HIGH] = leader == RB_HIGH};
    for (int role = RB_COST; role < RB_ROLES; role++)
        if (is_used[role] || role == list->weight_spread || (role == list->spread && is_used[RB_COST]))
            survey(list, (rb_role)role);
    if (is_used[RB_WEIGHT])
        rb_settle_measure(&list->measures[RB_WEIGHT], NULL);
    if (list->weight_spread >= 0)
        rb_settle_measure(&list->measures[list->weight_spread], &list->measures[RB_WEIGHT]);
    if (!is_used[RB_COST]) {
        list->spread = -1;
        return;
    }
    rb_settle_measure(&list->measures[leader], NULL);
    for (int role = RB_COST; role < RB_ROLES; role++)
        if (role != (int)leader && role != RB_WEIGHT && (is_used[role] || role == list->spread))
            rb_settle_measure(&list->measures[role], &list->measures[leader]);
    const rb_dimension own = list->spread < 0 ? RB_NO_UNIT : list->measures[list->spread].bare.dimension;
    if (rb_is_lone_end(list) && ((own && own != list->measures[leader].target.dimension) ||
                                 !is_beyond_costs(list, (rb_role)list->spread)))
        list->spread = -1;
    list->spread = list->spread < 0 && list->measures[RB_COST].has_spreads ? RB_COST : list->spread;
}

rb_amount rb_cost_in(const rb_list *list, int row)
{
    if (list->layout.lacks_costs)
        return (rb_amount){0};
    const bool is_middle = !rb_list_has(list, RB_COST) && rb_list_has(list, RB_HIGH);
    const rb_role role = is_middle ? RB_HIGH : RB_COST;
    const rb_cell cell = rb_use(rb_list_cell(list, row, role));
    if (list->is_barred[row])
        return (rb_amount){0};
    rb_amount cost = rb_read_amount(&list->measures[role], cell);
    if (is_middle)
        cost.value =
            (cost.value +
             rb_read_amount(&list->measures[RB_LOW], rb_use(rb_list_cell(list, row, RB_LOW))).value) /
            2;
    if (cost.value < 0 && list->layout.type->is_nonnegative)
        rb_file_fail(list->file, cell.at, "the cost is negative; it must be 0 or more");
    if (cost.spread.text && list->spread != RB_COST)
        rb_file_fail(list->file, cell.at,
                     "\"%.80s\" has a deviation of its own, and another column gives one too", cell.text);
    return cost;
}

rb_amount rb_reverse_cost_in(const rb_list *list, int row)
{
    const rb_cell cell = rb_list_cell(list, row, RB_REVERSE_COST);
    const rb_amount cost = rb_read_amount(&list->measures[RB_REVERSE_COST], cell);
    if (cost.value < 0 || (cost.spread.text && list->spread != RB_COST))
        rb_refuse_cell(list->file, cell, "the cost of the way back, or -1 if there is none");
    return cost;
}

double rb_deviation_in(const rb_list *list, int row, rb_amount cost)
{
    const rb_role role = (rb_role)list->spread;
    const rb_problem *problem = &list->file->problem;
    if (role == RB_COST)
        return cost.spread.text ? rb_read_deviation(&list->measures[role], cost.spread, cost) : 0;
    const rb_cell cell = rb_use(rb_list_cell(list, row, role));
    if (list->is_barred[row] && (role != RB_DEVIATION || !rb_looks_like_quantity(cell.text)))
        return 0;
    if (role == RB_DEVIATION)
        return rb_read_deviation(&list->measures[role], cell, cost);
    return rb_read_worst(&list->measures[role], cell, cost,
                         problem->maximize || rb_kind_of(problem->type)->has_weights);
}
