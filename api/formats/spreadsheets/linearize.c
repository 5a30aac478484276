/* Turns the calculated rows into a milp. A MAX becomes a variable that is at least each of its arguments, and
 * a MIN one that is at most each. That is exact where nothing is gained by its going further. */
#include "formats/spreadsheets/spreadsheet.h"

#include <string.h>

typedef struct {
    rb_spreadsheet *s;
    rb_calculator *c;
    rb_file *file;
    rb_linear_file linear;
    int *columns;        /* per variable of the calculator, plus 1; 0 until it is used */
    rb_indices extremes; /* that are used */
    int *factors;        /* per variable: an uncertain cell that multiplies it, plus 1 */
    double *harm;        /* per variable, in one row: the least that its going further costs */
} linearizer;

static const char *name_of(const linearizer *l, int j)
{
    return l->linear.columns.names[l->columns[j] - 1];
}

/* "MAX in D5", and for the next in that formula "MAX 2 in D5". */
static const char *name_extreme(const linearizer *l, const rb_variable *extreme)
{
    rb_pool *pool = l->file->pool;
    return rb_format(pool, "%s%s in %s", extreme->function,
                     extreme->ordinal > 1 ? rb_format(pool, " %d", extreme->ordinal) : "",
                     extreme->title ? extreme->title : rb_name_cell(l->s, extreme->at));
}

static const char *locate(const linearizer *l, const rb_variable *extreme)
{
    return extreme->title ? extreme->title : rb_locate_cell(l->file->pool, l->s->cells, extreme->at);
}

static int column_of(linearizer *l, int j)
{
    if (l->columns[j])
        return l->columns[j] - 1;
    rb_pool *pool = l->file->pool;
    const rb_variable *variable = &l->c->variables[j];
    const char *name = variable->function ? name_extreme(l, variable) : l->s->decision_names[j];
    if (rb_find_name(&l->linear.columns, name, strlen(name)) >= 0)
        name = rb_format(pool, "%s, number %d", name, l->linear.model.columns);
    l->columns[j] = 1 + rb_linear_column(&l->linear, rb_word_of(name));
    if (variable->function)
        rb_add_index(pool, &l->extremes, j);
    return l->columns[j] - 1;
}

static double checked(const linearizer *l, double number, const char *name)
{
    if (!(fabs(number) <= RB_LARGEST_NUMBER))
        rb_fail(l->file->pool, RB_INVALID, l->file->place,
                "%s comes to a figure of %g; numbers may be up to %g in size", name, number,
                RB_LARGEST_NUMBER);
    return rb_within_range(number);
}

/* The least that by·z can be. */
static double least_effect(const linearizer *l, int parameter, double by)
{
    const rb_parameters *parameters = l->file->uncertain.parameters;
    return l->c->is_survey ? 0
           : by > 0        ? -by * parameters->set.down[parameter]
                           : by * parameters->set.up[parameter];
}

static _Noreturn void refuse_direction(const linearizer *l, int j, const char *name, bool is_equation)
{
    const rb_variable *extreme = &l->c->variables[j];
    rb_fail(l->file->pool, RB_INVALID, l->file->place,
            "%s: %s is linear only where a %s result is never better, and in %s %s; %s", locate(l, extreme),
            extreme->function, extreme->is_greatest ? "larger" : "smaller", name,
            is_equation ? "it must be exact" : "it can be",
            is_equation ? "write <= or >= for the ="
                        : "add a decision cell that is 0 or 1 to choose between its cases");
}

/* `direction` is 1 where less is better, -1 where more is, and 0 in an equation. */
static void check_extremes(linearizer *l, rb_value value, int direction, const char *name)
{
    const rb_linear_form form = l->c->forms[value.form];
    for (int pass = 0; pass < 2; pass++)
        for (const rb_term *term = l->c->terms + form.first; term < l->c->terms + form.first + form.count;
             term++) {
            const rb_linear_form *leaf = &l->c->forms[term->form];
            const int j = leaf->variable;
            if (j < l->s->decision_count)
                continue;
            const double by = direction * (l->c->variables[j].is_greatest ? 1 : -1) * value.scale * term->by;
            if (pass && (!direction || l->harm[j] < -1e-12 * fabs(by)))
                refuse_direction(l, j, name, !direction);
            l->harm[j] =
                pass ? 0 : l->harm[j] + (leaf->parameter < 0 ? by : least_effect(l, leaf->parameter, by));
            if (leaf->parameter >= 0) {
                l->file->uncertain.needs_ranges = name_of(l, j);
                l->factors[j] = leaf->parameter + 1;
            }
        }
}

/* Into a row, or with -1 into the objective. A move of the constant is one of the sides, the other way. */
static void put_terms(linearizer *l, rb_value value, int row, int direction, const char *name)
{
    if (value.kind != RB_LINEAR_VALUE)
        return;
    const rb_linear_form form = l->c->forms[value.form];
    rb_spend(l->c, 4L * form.count);
    for (const rb_term *term = l->c->terms + form.first; term < l->c->terms + form.first + form.count;
         term++) {
        const rb_linear_form *leaf = &l->c->forms[term->form];
        const double by = checked(l, value.scale * term->by, name);
        const int column = leaf->variable < 0 ? -1 : column_of(l, leaf->variable);
        if (leaf->parameter >= 0)
            rb_add_cell_effect(l->file,
                               (rb_effect){leaf->parameter, row, column, row >= 0 && column < 0 ? -by : by});
        else if (row >= 0)
            rb_linear_entry(&l->linear, row, column, by);
        else
            l->file->problem.costs[column] = by;
    }
    check_extremes(l, value, direction, name);
}

static int put_row(linearizer *l, rb_model_row given)
{
    const double side = checked(l, 0 - given.value.number, given.name);
    const int row = rb_linear_row(&l->linear, given.name, given.relation == RB_UP_TO ? -INFINITY : side,
                                  given.relation == RB_DOWN_TO ? INFINITY : side);
    put_terms(l, given.value, row, RB_EQUAL_TO - (int)given.relation, given.name);
    return row;
}

static void put_extreme(linearizer *l, int j)
{
    const rb_variable extreme = l->c->variables[j];
    const int column = column_of(l, j);
    double bound = extreme.is_greatest ? -INFINITY : INFINITY;
    for (int k = 0; k < extreme.count; k++) {
        const rb_value argument = extreme.arguments[k] = rb_flatten(l->c, extreme.arguments[k]);
        if (argument.kind == RB_NUMBER_VALUE)
            bound =
                (extreme.is_greatest ? rb_max : rb_min)(bound, checked(l, argument.number, name_of(l, j)));
        else
            rb_linear_entry(
                &l->linear,
                put_row(l, (rb_model_row){rb_format(l->file->pool, "part %d of %s", k + 1, name_of(l, j)),
                                          extreme.is_greatest ? RB_UP_TO : RB_DOWN_TO, argument}),
                column, -1);
    }
    rb_linear_bounds(&l->linear, column, extreme.is_greatest ? bound : -INFINITY,
                     extreme.is_greatest ? INFINITY : bound);
}

static bool follows_parameters(const linearizer *l, rb_value value, const bool *waits)
{
    const rb_linear_form form = value.kind == RB_LINEAR_VALUE ? l->c->forms[value.form] : (rb_linear_form){0};
    for (int e = form.first; e < form.first + form.count; e++) {
        const rb_linear_form *leaf = &l->c->forms[l->c->terms[e].form];
        if (leaf->parameter >= 0 || waits[leaf->variable])
            return true;
    }
    return false;
}

/* An extreme of what is uncertain is known only once that is. To fix it beforehand would answer a more
 * cautious question. Its arguments hold only earlier variables. */
static rb_indices list_adaptive(const linearizer *l, const bool *decision_waits)
{
    bool *waits = RB_NEW(l->file->pool, bool, l->c->variable_count);
    rb_indices adaptive = {0};
    for (int j = 0; j < l->c->variable_count; j++) {
        const rb_variable *variable = &l->c->variables[j];
        waits[j] = !variable->function && decision_waits[j];
        for (int k = 0; l->columns[j] && k < variable->count; k++)
            waits[j] |= follows_parameters(l, variable->arguments[k], waits);
        if (waits[j] && l->factors[j] && !l->c->is_survey)
            rb_fail(l->file->pool, RB_INVALID, l->file->place,
                    "%s: this %s depends on how the uncertain cells turn out, and is multiplied by %s, which "
                    "is not linear "
                    "in them; make only one of the two uncertain",
                    locate(l, variable), variable->function,
                    l->file->uncertain.parameters->names[l->factors[j] - 1]);
        if (waits[j])
            rb_add_index(l->file->pool, &adaptive, l->columns[j] - 1);
        l->file->uncertain.has_waiting_extremes |= waits[j] && variable->function;
    }
    return adaptive;
}

/* Solver leaves its integers a little off. */
static double *saved_plan(const linearizer *l)
{
    double *plan = RB_NEW(l->file->pool, double, l->linear.model.columns);
    for (int j = 0; j < l->c->variable_count; j++) {
        const double saved = l->c->variables[j].planned;
        if (l->columns[j])
            plan[l->columns[j] - 1] =
                l->linear.model.integer[l->columns[j] - 1] ? round(saved) : rb_within_range(saved);
    }
    return plan;
}

rb_indices rb_linearize(rb_spreadsheet *s, const rb_model_rows *rows, const bool *waits)
{
    rb_file *file = s->file;
    const int variables = s->calculator->variable_count;
    linearizer l = {s,
                    s->calculator,
                    file,
                    rb_start_linear_file(file),
                    RB_NEW(file->pool, int, variables),
                    .factors = RB_NEW(file->pool, int, variables),
                    .harm = RB_NEW(file->pool, double, variables)};
    for (int j = 0; j < s->decision_count; j++) {
        rb_linear_bounds(&l.linear, column_of(&l, j), rows->lower[j], rows->upper[j]);
        l.linear.model.integer[j] = rows->is_integer[j];
    }
    file->problem.maximize = s->maximize;
    file->problem.offset = checked(&l, rows->objective.number, "the objective");
    put_terms(&l, rows->objective, -1, s->maximize ? -1 : 1, "the objective");
    for (int i = 0; i < rows->count; i++)
        put_row(&l, rows->rows[i]);
    for (int k = 0; k < l.extremes.count; k++)
        put_extreme(&l, l.extremes.index[k]);
    rb_finish_linear_file(&l.linear);
    file->reading.saved_plan = saved_plan(&l);
    file->reading.helpers = l.extremes.count;
    return list_adaptive(&l, waits);
}
