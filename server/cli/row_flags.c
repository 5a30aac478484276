/* The flags that make rows uncertain. They override what a JSON job says of the same rows. */
#include "cli/cli.h"

#include <math.h>

void rb_declare_row_flags(rb_invocation *call)
{
    rb_declare_flag(call, "row_deviation", "X|X%",
                    "every coefficient of an inequality may be off by this amount, or by this percentage",
                    NULL);
    rb_declare_flag(call, "row_gamma", "X",
                    "at most this many coefficients of each row are off at once (default: all may be)", NULL);
    rb_declare_flag(
        call, "row_radius", "X",
        "use an ellipsoid of this radius for each row; its deviations are then standard deviations", NULL);
    rb_declare_list_flag(call, "rows", "only these rows are uncertain, by name or by index from 0");
}

typedef struct {
    rb_invocation *call;
    const rb_problem *problem;
    double deviation, gamma, radius; /* NaN where not given */
    bool is_share;
    double *weight_deviations;
    int logical_rows; /* of a table, which are never uncertain unless they are named */
} row_request;

/* Per row of the problem. */
static bool *chosen_rows(const row_request *w)
{
    rb_pool *pool = w->call->pool;
    const rb_model *model = &w->problem->model;
    bool *is_chosen = RB_NEW(pool, bool, model->by_row.lines);
    rb_indices named = {0};
    rb_read_list_flag(w->call, "rows", &(rb_finder){pool, w->problem, .finds_rows = true}, true, &named);
    for (int k = 0; k < named.count; k++) {
        rb_require_inequality(pool, w->problem, named.index[k], "--rows");
        is_chosen[named.index[k]] = true;
    }
    for (int i = 0; !rb_flag_value(w->call, "rows") && i < model->by_row.lines; i++)
        is_chosen[i] = rb_is_inequality(model, i) && rb_line(&model->by_row, i).count &&
                       (i < w->problem->own_rows || i >= w->problem->own_rows + w->logical_rows);
    return is_chosen;
}

/* Its index is NULL if nothing gives one. `stated` is the job's own set for the row, or NULL. */
static rb_sparse spread_for(rb_pool *pool, const row_request *w, int row, const rb_uncertain_row *stated)
{
    if (!isnan(w->deviation)) {
        const rb_sparse spread = rb_relative_spread(pool, w->problem, row, w->deviation / 100);
        for (int e = 0; !w->is_share && e < spread.count; e++)
            spread.value[e] = w->deviation;
        return spread;
    }
    if (stated)
        return stated->is_narrow ? rb_spread_of(pool, stated) : (rb_sparse){0};
    return w->weight_deviations && !row ? rb_sparse_of(pool, w->weight_deviations, w->problem->variables)
                                        : (rb_sparse){0};
}

static rb_set shape_for(const row_request *w, const rb_uncertain_row *stated)
{
    if (!isnan(w->radius))
        return (rb_set){&rb_ellipsoid, .shape.radius = w->radius,
                        .shape.two_sided = stated && stated->set.shape.two_sided};
    if (!isnan(w->gamma))
        return (rb_set){&rb_budget, .shape.gamma = w->gamma};
    if (!stated || !stated->is_narrow)
        return (rb_set){&rb_box};
    const rb_set *set = &stated->set;
    return (rb_set){set->type, .shape.gamma = set->shape.gamma, .shape.radius = set->shape.radius,
                    .shape.two_sided = set->shape.two_sided};
}

/* False if there is nothing to make its set of. */
static bool restate(const row_request *w, int row, const rb_uncertain_row *stated, rb_uncertain_rows *rows)
{
    rb_pool *pool = w->call->pool;
    const rb_sparse spread = spread_for(pool, w, row, stated);
    if (spread.index) {
        rb_add_spread_row(pool, w->problem, row, shape_for(w, stated), spread, rows);
        return true;
    }
    if (!stated || !rb_has_field(stated->set.type, "radius") || isnan(w->radius))
        return false;
    rb_uncertain_row resized = *stated;
    resized.set = rb_set_resized(pool, &stated->set, w->radius);
    rb_append_row(pool, rows, resized);
    return true;
}

static _Noreturn void refuse_idle_flags(const row_request *w, const char *where)
{
    rb_pool *pool = w->call->pool;
    if (!isnan(w->deviation))
        rb_fail(pool, RB_INVALID, "--row-deviation",
                "this %s has no inequality, and an equation cannot be uncertain%s", w->problem->type->name,
                w->problem->type->has_rows ? "; a JSON job can give it one in \"rows\"" : "");
    rb_fail(pool, RB_INVALID, "",
            "--%s needs deviations%s: give --row-deviation, or a table of items with a column \"weight "
            "deviation\"",
            !isnan(w->gamma)    ? "row-gamma"
            : !isnan(w->radius) ? "row-radius"
                                : "rows",
            where);
}

/* Such rows only count, and with a coefficient that is off they are seldom what the user means. */
static void warn_of_logical_rows(const row_request *w, const bool *is_chosen, rb_job *job)
{
    const rb_problem *problem = w->problem;
    rb_indices logical = {0};
    for (int i = 0; !isnan(w->deviation) && !rb_flag_value(w->call, "rows") && i < problem->own_rows; i++)
        if (is_chosen[i] && !rb_is_capacity(problem, i))
            rb_add_index(w->call->pool, &logical, i);
    if (logical.count)
        rb_warn(w->call->pool, &job->warnings, "logical_rows",
                rb_format(w->call->pool,
                          "--row-deviation takes every inequality, including %d that only state logic, such "
                          "as that %s; "
                          "choose the rows meant with --rows%s",
                          logical.count, rb_describe_row(w->call->pool, problem, logical.index[0]),
                          problem->type->presentation.is_capacity ? ", as in --rows capacity" : ""));
}

void rb_apply_row_flags(rb_invocation *call, rb_job *job, double *weight_deviations)
{
    row_request w = {call,
                     &job->problem,
                     NAN,
                     rb_amount_flag(call, "row_gamma"),
                     rb_amount_flag(call, "row_radius"),
                     .weight_deviations = weight_deviations,
                     job->reading.logical_rows};
    if (rb_flag_value(call, "row_deviation"))
        w.is_share = rb_read_share_flag(call, "row_deviation", &w.deviation);
    if (!isnan(w.gamma) && !isnan(w.radius))
        rb_fail(call->pool, RB_INVALID, "", "give --row-gamma or --row-radius, not both");
    const bool names_rows = rb_flag_value(call, "rows");
    if (isnan(w.deviation) && isnan(w.gamma) && isnan(w.radius) && !names_rows && !weight_deviations)
        return;
    const int count = job->problem.model.by_row.lines;
    const bool *is_chosen = chosen_rows(&w);
    const rb_uncertain_row **stated = RB_NEW(call->pool, const rb_uncertain_row *, count);
    for (int k = 0; k < job->rows.count; k++)
        stated[job->rows.items[k].row] = &job->rows.items[k];
    rb_uncertain_rows rows = {0};
    bool has_effect = false;
    for (int i = 0; i < count; i++) {
        const bool is_restated = is_chosen[i] && restate(&w, i, stated[i], &rows);
        if (is_chosen[i] && names_rows && !is_restated)
            refuse_idle_flags(&w,
                              rb_format(call->pool, " for row %s", rb_row_label(call->pool, w.problem, i)));
        if (!is_restated && stated[i])
            rb_append_row(call->pool, &rows, *stated[i]);
        has_effect |= is_restated;
    }
    if (!has_effect && !weight_deviations)
        refuse_idle_flags(&w, "");
    job->rows = rows;
    warn_of_logical_rows(&w, is_chosen, job);
}
