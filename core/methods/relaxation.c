/* The robust relaxation: the least worst case over the relaxation's points. */
#include "base/rounding.h"
#include "methods/game.h"
#include "methods/subsolve.h"
#include "sets/dualized.h"

#include <math.h>

/* Adds the dualized model's rows that the point breaks, or all of them. Most never bind. */
static int add_broken_rows(rb_lp *lp, const rb_model *full, int first, bool all, int *source, bool *added)
{
    int count = 0;
    for (int i = first; i < full->by_row.lines; i++)
        if (!added[i] && (all || rb_dot(rb_line(&full->by_row, i), lp->x) < 0)) {
            source[lp->model.by_row.lines] = i - first;
            rb_lp_add_row(lp, rb_line(&full->by_row, i), 0, INFINITY);
            added[i] = true;
            count++;
        }
    return count;
}

static void solve_dualized(rb_run *run, rb_game *relaxed)
{
    const rb_set *set = run->instance.set;
    rb_pool *scratch = rb_pool_open(run->pool);
    const rb_model nominal = rb_fixed_model(scratch, &run->instance.problem->model, relaxed->fixed);
    const rb_dualized d = rb_dualize(scratch, &nominal, set, true);
    const int first = nominal.by_row.lines, rows = d.model.by_row.lines;
    rb_model start = d.model;
    start.by_row.lines = first;
    start.by_row.entries = nominal.by_row.entries;
    rb_lp *lp = rb_lp_create(scratch, run->limits, &start, rows - first);
    lp->costs = d.costs;
    int *source = RB_NEW(scratch, int, rows);
    bool *added = RB_NEW(scratch, bool, rows);
    rb_lp_status status = RB_LP_UNBOUNDED;
    add_broken_rows(lp, &d.model, first, set->map.has_factors, source, added);
    do
        status = rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS);
    while ((status == RB_LP_OPTIMAL || status == RB_LP_UNBOUNDED) &&
           add_broken_rows(lp, &d.model, first, status == RB_LP_UNBOUNDED, source, added));

    relaxed->lower = lp->bound;
    relaxed->unbounded = status == RB_LP_UNBOUNDED;
    if (status == RB_LP_OPTIMAL) {
        relaxed->scenario = rb_sparse_new(run->pool, rows - first);
        for (int i = first; i < lp->model.by_row.lines; i++)
            rb_push(&relaxed->scenario, d.coordinates.index[source[i]],
                    lp->multipliers[i] * d.coordinates.value[source[i]]);
        const rb_sparse x = rb_sparse_of(run->pool, lp->x, nominal.columns);
        relaxed->mix = (rb_mixture){1, rb_filled(run->pool, 1, 1), RB_COPY(run->pool, &x, 1)};
        relaxed->upper = rb_worst_cost(scratch, set, x);
    }
    rb_pool_close(scratch);
}

bool rb_solve_relaxation(rb_run *run, signed char *fixed, rb_game *relaxed)
{
    *relaxed = (rb_game){.fixed = fixed, .tolerance = 1e-8, .patience = 60, .loose_tolerance = 9e-4};
    if (!rb_bounding_scenario(run, &relaxed->scenario))
        return false;
    if (run->instance.problem->algorithms->is_integral || rb_has_lazy_rows(run->instance.problem) ||
        !rb_has_linear_dual(&run->instance.set->shape))
        rb_play(run->pool, run, relaxed);
    else
        solve_dualized(run, relaxed);
    run->dual.unbounded |= relaxed->unbounded;
    rb_raise_bound(run, relaxed->lower);
    if (relaxed->mix.count && !run->dual.has_scenario) {
        run->dual.has_scenario = true;
        run->dual.scenario = relaxed->scenario;
    }
    return relaxed->mix.count > 0;
}

double rb_relaxation_error(const rb_run *run, const rb_game *relaxed)
{
    if (relaxed->upper - relaxed->lower <= 1e-7 * fabs(relaxed->upper) + 1e-14)
        return 1;
    const double error =
        run->instance.problem->maximize ? relaxed->lower / relaxed->upper : relaxed->upper / relaxed->lower;
    return error >= 1 && isfinite(error) ? error : NAN;
}

bool rb_does_worst_case_fall(rb_pool *pool, const rb_set *set, rb_sparse ray)
{
    const rb_sum worst = rb_cost_under(pool, set, rb_worst_case_of(pool, set, ray).scenario, ray);
    return worst.sum < -1e-9 * worst.size;
}

static bool improves_for_ever(rb_pool *pool, const rb_run *run, const rb_uncertain_rows *rows, rb_sparse ray,
                              double dust)
{
    const rb_model *model = &run->instance.problem->model;
    double *direction = rb_dense_of(pool, ray, model->columns);
    for (int j = 0; j < model->columns; j++)
        direction[j] = fabs(direction[j]) > dust && isinf((direction[j] > 0 ? model->upper : model->lower)[j])
                           ? direction[j]
                           : 0;
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        const double slope = rb_dot(row, direction), size = rb_sum_of(row, direction).size;
        if (fabs(slope) > 100 * RB_ROUNDING * size &&
            isfinite(slope > 0 ? model->row_upper[i] : model->row_lower[i]))
            return false;
    }
    for (int k = 0; rows && k < rows->count; k++) {
        const rb_uncertain_row *row = &rows->items[k];
        /* A cone is met only to the tolerance of its cuts. */
        const rb_row_worst_case use = rb_row_worst_case_at(pool, row, direction);
        const double reach =
            use.reach - 1e-8 * (use.reach + fabs(use.usual)) - RB_ROUNDING * rb_size_of_terms(row, direction);
        if ((isfinite(model->row_upper[row->row]) && use.usual + reach > 0) ||
            (isfinite(model->row_lower[row->row]) && use.usual - reach < 0))
            return false;
    }
    return rb_does_worst_case_fall(pool, run->instance.set, rb_sparse_of(pool, direction, model->columns));
}

bool rb_is_improving_ray(rb_pool *pool, const rb_run *run, const rb_uncertain_rows *rows, rb_sparse ray)
{
    return improves_for_ever(pool, run, rows, ray, 0) || improves_for_ever(pool, run, rows, ray, 1e-11);
}

rb_sparse rb_best_ray(rb_pool *pool, rb_run *run, rb_instance instance, rb_game *game)
{
    rb_problem directions = *instance.problem;
    directions.model = rb_recession_cone(pool, &directions.model);
    directions.offset = 0;
    rb_subsolve sub;
    rb_open_subsolve(pool, &sub, run, (rb_instance){&directions, instance.set},
                     (rb_share){.is_uncounted = true});
    rb_play(pool, &sub.run, game);
    rb_charge_parent(&sub);
    return rb_mean_of(pool, &game->mix, directions.variables);
}

bool rb_bounding_scenario(rb_run *run, rb_sparse *scenario)
{
    *scenario = rb_first_scenario(run->pool, run->instance.set);
    if (rb_is_boxed(&run->instance.problem->model))
        return true;

    rb_pool *scratch = rb_pool_open(run->pool);
    rb_game game = {.tolerance = 1e-3, .loose_tolerance = 1e-3, .scenario = *scenario};
    const rb_sparse ray = rb_best_ray(scratch, run, run->instance, &game);
    *scenario = rb_sparse_copy(run->pool, game.scenario);
    run->dual.unbounded |= game.upper < 0 && rb_is_improving_ray(scratch, run, NULL, ray);
    rb_pool_close(scratch);
    return !run->dual.unbounded;
}
