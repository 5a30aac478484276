/* Builds and checks a job's uncertain rows. */
#include "sets/rows.h"

#include <math.h>
#include <stdio.h>

bool rb_is_inequality(const rb_model *model, int row)
{
    const double lower = model->row_lower[row], upper = model->row_upper[row];
    return lower != upper && (isfinite(lower) || isfinite(upper));
}

void rb_require_inequality(rb_pool *pool, const rb_problem *problem, int row, const char *pointer)
{
    const rb_model *model = &problem->model;
    if (!problem->type->has_rows)
        rb_fail(pool, RB_INVALID, pointer, "a problem of type %s has no rows, so none can be uncertain",
                problem->type->name);
    if (row < 0 || row >= model->by_row.lines)
        rb_fail_out_of_range(pool, pointer, "row", row, "the number of rows", model->by_row.lines);
    if (model->row_lower[row] == model->row_upper[row])
        rb_fail(pool, RB_INVALID, pointer,
                "row %s is an equation, and no plan can hit one number exactly while its coefficients move. "
                "Write the inequality that matters in its place (\"at least the demand\", \"at most the "
                "stock\"), or a range with room for the moves",
                rb_row_label(pool, problem, row));
}

typedef struct {
    rb_pool *pool;
    const rb_problem *stage;
    rb_set *set;
} preparation;

static void prepare_set(void *context)
{
    const preparation *p = context;
    rb_set_prepare(p->pool, p->stage, p->set);
}

/* As a set of costs that are all 0, whose faults are then moved to the row's place. */
static void prepare(rb_pool *pool, int variables, const char **names, int place, rb_set *set)
{
    const rb_problem stage = {&rb_milp, variables, RB_NEW(pool, double, variables), names};
    rb_error error;
    if (!rb_guard(pool, prepare_set, &(preparation){pool, &stage, set}, &error)) {
        if (error.code == RB_INVALID)
            snprintf(error.pointer, sizeof error.pointer, "%s",
                     rb_format(pool, "/uncertain_rows/%d%s", place, error.pointer));
        rb_raise(pool, &error);
    }
    rb_free(pool, stage.costs);
}

void rb_append_row(rb_pool *pool, rb_uncertain_rows *rows, rb_uncertain_row row)
{
    RB_RESERVE(pool, rows->items, rows->count);
    rows->items[rows->count++] = row;
}

static rb_sparse sorted(rb_pool *pool, rb_sparse vector)
{
    vector = rb_sparse_copy(pool, vector);
    rb_sparse_sort(pool, &vector);
    return vector;
}

void rb_add_spread_row(rb_pool *pool, const rb_problem *problem, int row, rb_set set, rb_sparse spread,
                       rb_uncertain_rows *rows)
{
    rb_pool *scratch = rb_pool_open(pool);
    const rb_sparse own = sorted(scratch, rb_line(&problem->model.by_row, row));
    const bool is_round = set.type->geometry == &rb_ellipsoid_geometry;
    spread = sorted(scratch, spread);
    rb_sparse terms = rb_sparse_new(pool, own.count + spread.count);
    double *amounts = RB_NEW(pool, double, own.count + spread.count);
    for (int a = 0, d = 0; a < own.count || d < spread.count;) {
        const int j = d == spread.count || (a < own.count && own.index[a] < spread.index[d])
                          ? own.index[a]
                          : spread.index[d];
        const double amount = d < spread.count && spread.index[d] == j ? spread.value[d++] : 0;
        const char *fault = rb_number_fault(pool, amount, 0);
        if (fault)
            rb_fail(pool, RB_INVALID,
                    rb_format(pool, "/uncertain_rows/%d/uncertainty/%s", rows->count,
                              is_round ? "std_dev" : "deviations"),
                    "for variable %s, %s", rb_variable_label(pool, problem, j), fault);
        amounts[terms.count] = amount;
        rb_push(&terms, j, a < own.count && own.index[a] == j ? own.value[a++] : 0);
    }
    rb_pool_close(scratch);
    *(is_round ? &set.shape.std_dev : &set.shape.deviations) = amounts;
    prepare(pool, terms.count, NULL, rows->count, &set);
    rb_append_row(pool, rows, (rb_uncertain_row){row, terms, set, true});
}

bool rb_is_one_spread(const rb_set *set)
{
    return (set->type->spread || set->type == &rb_polyhedral) && !set->map.has_factors &&
           !set->shape.rows.lines && !set->shape.covariance &&
           (set->type == &rb_ellipsoid ? set->shape.std_dev && !set->shape.deviations
                                       : set->shape.deviations != NULL);
}

void rb_add_uncertain_row(rb_pool *pool, const rb_problem *problem, int row, rb_set set,
                          rb_uncertain_rows *rows)
{
    const int n = problem->variables;
    if (rb_is_one_spread(&set)) {
        rb_pool *scratch = rb_pool_open(pool);
        const rb_sparse spread =
            rb_sparse_of(scratch, set.shape.std_dev ? set.shape.std_dev : set.shape.deviations, n);
        rb_add_spread_row(pool, problem, row, set, spread, rows);
        rb_pool_close(scratch);
        return;
    }
    prepare(pool, n, problem->names, rows->count, &set);
    const rb_sparse terms = rb_with_zeros(pool, rb_line(&problem->model.by_row, row), n);
    rb_append_row(pool, rows, (rb_uncertain_row){row, terms, set});
}

rb_sparse rb_relative_spread(rb_pool *pool, const rb_problem *problem, int row, double share)
{
    const rb_sparse spread = rb_sparse_copy(pool, rb_line(&problem->model.by_row, row));
    for (int e = 0; e < spread.count; e++)
        spread.value[e] = share * fabs(spread.value[e]);
    return spread;
}

rb_sparse rb_spread_of(rb_pool *pool, const rb_uncertain_row *row)
{
    const rb_sparse spread = rb_sparse_of(
        pool, row->set.shape.std_dev ? row->set.shape.std_dev : row->set.shape.deviations, row->terms.count);
    for (int e = 0; e < spread.count; e++)
        spread.index[e] = row->terms.index[spread.index[e]];
    return spread;
}

void rb_require_distinct_rows(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows)
{
    bool *is_listed = RB_NEW(pool, bool, rows->count ? problem->model.by_row.lines : 0);
    for (int k = 0; k < rows->count; k++) {
        const int row = rows->items[k].row;
        if (is_listed[row])
            rb_fail(pool, RB_INVALID, rb_format(pool, "/uncertain_rows/%d/row", k),
                    "row %s is listed twice; one set must hold all that can happen to it",
                    rb_row_label(pool, problem, row));
        is_listed[row] = true;
    }
    rb_free(pool, is_listed);
}
