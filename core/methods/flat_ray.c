/* Along a flat ray, the set takes back exactly what the variables earn. Far out on one, the adversary can
 * spare nothing for any other variable, however large its move. A scenario that rounding has left just
 * outside the set can spare something, so a search's bound may miss that variable's whole gain. */
#include "methods/game.h"

#include <math.h>

/* A variable that can go this far counts as having no bound. */
static const double FAR = 1e6;
/* A ray is flat if it would pay with nominal costs larger by this share. */
static const double TILT = 1e-6;

/* Whether a scenario can gain a move worth the least cost by a tolerance of the set. An ellipsoid's norm
 * takes the square of such a move. */
static bool has_free_moves(const rb_set *set)
{
    double most = 0;
    for (int r = 0; r < set->size; r++) {
        const rb_sparse factor = rb_factor(set, &r);
        for (int e = 0; e < factor.count; e++)
            most = rb_max(most, fabs(factor.value[e]) * set->reach[r]);
    }
    return most > (set->has_ellipsoid ? 1e3 : 1e6) * set->least_cost;
}

static bool can_pay_far_out(const rb_model *model, const double *costs)
{
    for (int j = 0; j < model->columns; j++)
        if (costs[j] != 0 && (costs[j] < 0 ? model->upper[j] : -model->lower[j]) >= FAR)
            return true;
    return false;
}

/* Also drops a row's side if it lets a variable go far, with the help of those that cannot. */
static rb_model without_far_limits(rb_pool *pool, const rb_model *model)
{
    rb_model open = rb_model_copy(pool, model);
    open.by_column = model->by_column;
    for (int j = 0; j < model->columns; j++) {
        open.lower[j] = model->lower[j] <= -FAR ? -INFINITY : model->lower[j];
        open.upper[j] = model->upper[j] >= FAR ? INFINITY : model->upper[j];
    }
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sparse row = rb_line(&model->by_row, i);
        double least = 0, most = 0, far = INFINITY;
        for (int e = 0; e < row.count; e++) {
            const double a = row.value[e], lower = open.lower[row.index[e]], upper = open.upper[row.index[e]];
            if (isfinite(upper - lower)) {
                least += rb_min(a * lower, a * upper);
                most += rb_max(a * lower, a * upper);
            } else if (a != 0) {
                far = rb_min(far, FAR * fabs(a));
            }
        }
        open.row_lower[i] = model->row_lower[i] - most <= -far ? -INFINITY : model->row_lower[i];
        open.row_upper[i] = model->row_upper[i] - least >= far ? INFINITY : model->row_upper[i];
    }
    return open;
}

rb_sparse rb_find_flat_ray(const rb_run *run)
{
    const rb_set *set = run->set;
    const rb_model *model = &run->problem->model;
    if (rb_is_box(set) || !can_pay_far_out(model, set->base) || !has_free_moves(set))
        return (rb_sparse){0};
    rb_pool *scratch = rb_pool_open(run->pool);
    const rb_model open = without_far_limits(scratch, model);
    const rb_set tilted = rb_set_with_base_scaled(scratch, set, 1 + TILT);
    rb_run inner = *run;
    inner.set = &tilted;
    rb_game game = {.tolerance = 0.5, .loose_tolerance = 0.5};
    const rb_sparse ray = rb_best_ray(scratch, &inner, &open, &game);
    const bool is_flat = game.upper < 0 && !rb_does_worst_case_fall(scratch, set, ray);
    const rb_sparse flat = is_flat ? rb_sparse_copy(run->pool, ray) : (rb_sparse){0};
    rb_pool_close(scratch);
    return flat;
}
