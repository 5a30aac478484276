/* The oracle of any problem with rows: one warm LP for the bounds, and branch and cut for solutions. */
#include "problems/problem.h"

#include <math.h>
#include <string.h>

static void apply_fixings(const rb_model *model, const signed char *fixed, double *lower, double *upper)
{
    for (int j = 0; j < model->columns; j++) {
        lower[j] = fixed && fixed[j] == RB_AT_UPPER ? model->upper[j] : model->lower[j];
        upper[j] = fixed && fixed[j] == RB_AT_LOWER ? model->lower[j] : model->upper[j];
    }
}

rb_model rb_fixed_model(rb_pool *pool, const rb_model *model, const signed char *fixed)
{
    rb_model narrowed = *model;
    narrowed.lower = RB_NEW(pool, double, model->columns);
    narrowed.upper = RB_NEW(pool, double, model->columns);
    apply_fixings(model, fixed, narrowed.lower, narrowed.upper);
    return narrowed;
}

/* Rounds the point in place if that makes it a solution. */
static bool round_if_integral(const rb_model *model, double *x)
{
    for (int j = 0; j < model->columns; j++)
        if (model->integer[j] && x[j] != 0 && fabs(x[j] - floor(x[j] + 0.5)) > 1e-9)
            return false;
    for (int j = 0; j < model->columns; j++)
        x[j] = model->integer[j] ? floor(x[j] + 0.5) : x[j];
    return rb_broken_row(model, x, 1e-7) < 0;
}

rb_answer rb_linear_relax(rb_oracle *oracle, const rb_query *query)
{
    const rb_model *model = &oracle->problem->model;
    rb_lp **lp = model->lazy.separate && !query->multipliers ? &oracle->lazy_lp : &oracle->lp;
    if (!*lp)
        *lp = rb_lp_create(oracle->pool, oracle->limits, model, 0);
    return rb_relax_model(oracle, query, model, *lp);
}

static rb_lp_status solve_with_lazy_rows(rb_oracle *oracle, const rb_model *model, rb_lp *lp, double cutoff)
{
    const rb_model *rows = &oracle->cut_pool.rows;
    for (bool is_first = true;; is_first = false) {
        const long pivots = lp->pivots;
        const rb_lp_status status = rb_lp_solve(lp, cutoff, RB_ANY_PIVOTS);
        if (status != RB_LP_OPTIMAL || (!is_first && lp->pivots == pivots) || rb_poll(oracle->limits))
            return status;
        rb_pool *scratch = rb_pool_open(oracle->pool);
        const rb_indices violated = rb_violated_cuts(scratch, &oracle->cut_pool, model, lp->x);
        rb_lp_make_room(lp, violated.count, model->by_row.lines);
        for (int k = 0; k < violated.count; k++) {
            const int i = violated.index[k];
            rb_lp_add_row(lp, rb_line(&rows->by_row, i), rows->row_lower[i], rows->row_upper[i]);
        }
        rb_pool_close(scratch);
        if (!violated.count)
            return status;
    }
}

rb_answer rb_relax_model(rb_oracle *oracle, const rb_query *query, const rb_model *model, rb_lp *lp)
{
    apply_fixings(model, query->fixed, lp->model.lower, lp->model.upper);
    memcpy(lp->costs, query->costs, (size_t)model->columns * sizeof(double));
    /* Multipliers are wanted for a checker, which knows only the listed rows. */
    rb_lp_status status = model->lazy.separate && !query->multipliers
                              ? solve_with_lazy_rows(oracle, model, lp, query->cutoff)
                              : rb_lp_solve(lp, query->cutoff, RB_ANY_PIVOTS);
    if (query->multipliers && status == RB_LP_OPTIMAL)
        status = rb_lp_sharpen(lp);

    rb_answer answer = {
        .bound = lp->bound, .unbounded = status == RB_LP_UNBOUNDED, .found = status == RB_LP_OPTIMAL};
    if (query->multipliers)
        memcpy(query->multipliers, lp->multipliers, (size_t)model->by_row.lines * sizeof(double));
    if (!answer.found)
        return answer;
    answer.is_integral =
        round_if_integral(&oracle->problem->model, lp->x) && !rb_breaks_lazy_row(oracle->pool, model, lp->x);
    rb_sparse_gather(&oracle->x, lp->x, model->columns);
    answer.x = oracle->x;
    const rb_model *own = &oracle->problem->model;
    for (int j = 0; query->fixed && j < model->columns; j++)
        if (model->integer[j] && own->upper[j] - own->lower[j] == 1 && model->upper[j] - model->lower[j] == 1)
            rb_fix_by_reduced_cost(query, lp->bound, j, lp->reduced[j]);
    return answer;
}

/* The callbacks of an ordinary minimization. */
typedef struct {
    rb_mip_callbacks callbacks;
    rb_oracle *oracle;
    const double *costs;
    const rb_model *model; /* with the fixings */
    rb_pool *pool;
    rb_sparse best, arranged;
    bool found;
} cheapest;

static void keep_if_cheaper(rb_mip_callbacks *callbacks, rb_sparse x)
{
    cheapest *search = (cheapest *)callbacks;
    const rb_problem *problem = search->oracle->problem;
    rb_sparse_assign(&search->arranged, x);
    if (problem->type->arrange)
        problem->type->arrange(search->pool, problem, &search->arranged);
    const double cost = rb_dot(search->arranged, search->costs);
    if (cost < callbacks->cutoff) {
        callbacks->cutoff = cost;
        callbacks->slack = rb_max(callbacks->slack, 1e-11 * fabs(cost));
        search->found = true;
        rb_sparse_assign(&search->best, search->arranged);
    }
}

static void complete_point(rb_mip_callbacks *callbacks, rb_sparse point)
{
    cheapest *search = (cheapest *)callbacks;
    const rb_answer answer =
        search->oracle->problem->algorithms->complete(search->oracle, search->costs, point);
    if (answer.found && rb_is_within_bounds(search->pool, search->model, answer.x))
        keep_if_cheaper(callbacks, answer.x);
}

rb_model rb_tightest_model(rb_pool *pool, const rb_oracle *oracle, const rb_query *query,
                           const rb_model **cuts)
{
    const rb_cutter *cutter = oracle->cutter;
    const rb_model model =
        rb_fixed_model(pool, cutter ? &cutter->model : &oracle->problem->model, query->fixed);
    *cuts = cutter ? &cutter->cuts : NULL;
    return query->implied ? rb_model_with_rows(pool, &model, query->implied) : model;
}

rb_answer rb_linear_solve(rb_oracle *oracle, const rb_query *query)
{
    const rb_problem *problem = oracle->problem;
    rb_pool *scratch = rb_pool_open(oracle->pool);
    const rb_model *cuts = NULL, model = rb_tightest_model(scratch, oracle, query, &cuts);
    cheapest search = {.callbacks = {.cutoff = query->cutoff,
                                     .slack = query->slack,
                                     .cut_pool = &oracle->cut_pool,
                                     .found = keep_if_cheaper,
                                     .guide = problem->algorithms->complete ? complete_point : NULL},
                       .oracle = oracle,
                       .costs = query->costs,
                       .model = &model,
                       .pool = scratch,
                       .best = rb_sparse_new(scratch, problem->variables),
                       .arranged = rb_sparse_new(scratch, problem->variables)};
    rb_mip_callbacks *callbacks = query->callbacks ? query->callbacks : &search.callbacks;
    callbacks->cuts = cuts;
    const double bound = rb_mip_solve(scratch, oracle->limits, &model, query->costs, callbacks);
    rb_sparse_assign(&oracle->x, search.best);
    rb_pool_close(scratch);
    return (rb_answer){bound, callbacks->unbounded, search.found, search.found, oracle->x};
}
