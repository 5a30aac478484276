/* Among first stages with the best worst case, the one that costs least at the usual values minimizes the
 * worst case plus a small multiple of that cost. A copy of the adaptive variables that is decided now, for
 * the usual values, makes that a job of the same kind. */
#include "recourse/recourse.h"

static const double FIRST_WEIGHT = 1e-3, LEAST_WEIGHT = 1e-7;
/* A quick tie-break is for jobs whose solves, times the model's entries, come to no more. */
enum { SMALL_EFFORT = 2000 };

static rb_problem with_usual_cost_added(rb_pool *pool, const rb_staged_model *staged, double weight)
{
    const rb_problem *problem = staged->problem;
    const rb_model *given = &staged->model;
    rb_model model = rb_model_copy(pool, given);
    int *copy_of = RB_COPY(pool, staged->all.index, given->columns);
    for (int e = 0; e < staged->adaptive.count; e++) {
        const int j = staged->adaptive.index[e];
        copy_of[j] = rb_model_add_column(pool, &model, given->lower[j], given->upper[j], given->integer[j]);
    }
    for (int i = 0; i < given->by_row.lines; i++) {
        const rb_sparse row = rb_line(&given->by_row, i);
        if (!rb_is_second_stage(staged, i))
            continue;
        for (int e = 0; e < row.count; e++)
            rb_matrix_add(pool, &model.by_row, copy_of[row.index[e]], row.value[e]);
        rb_model_end_row(pool, &model, given->row_lower[i], given->row_upper[i]);
    }
    rb_model_finish(pool, &model);
    const rb_problem wider = rb_problem_of_model(pool, problem, &model);
    for (int j = 0; j < given->columns; j++)
        wider.costs[copy_of[j]] += weight * problem->costs[j];
    return wider;
}

/* Gives the weight to try next, or 0. */
static double judge(rb_planner *planner, rb_plan plan, double weight)
{
    const rb_plan *best = &planner->best;
    const double noise = rb_noise_of_plan(&planner->job->set, best->worst), lost = plan.worst - best->worst,
                 gained = isnan(best->nominal) ? INFINITY : best->nominal - plan.nominal,
                 allowed =
                     rb_max(best->guarantee, planner->bound + rb_planning_tolerance(planner, planner->bound));
    const bool is_cheaper = plan.policy && !isnan(plan.nominal) && gained > 10 * noise;
    if (is_cheaper && lost <= noise && plan.guarantee <= allowed + 0.1 * noise) {
        rb_take_plan(planner, plan);
        return 0;
    }
    rb_pool_close(plan.pool);
    return is_cheaper && lost > noise && isfinite(gained) ? rb_min(weight / 10, lost / gained / 2) : 0;
}

static double search_with_weight(rb_pool *pool, rb_planner *planner, double weight)
{
    const rb_problem wider = with_usual_cost_added(pool, planner->staged, weight);
    const rb_staged_model staged = rb_staged_model_of(pool, &wider, planner->staged->parameters);
    rb_planner side = rb_side_planner(planner, pool, &staged, 1);
    side.gap = weight * rb_min(rb_max(planner->gap, 1e-5), 1e-4);
    rb_make_plan(&side);
    rb_charge_planner(planner, &side);
    if (!side.has_plan || side.reason)
        return side.verdict == ROBUSTD_UNBOUNDED ? weight / 100 : 0;
    const rb_sparse now = rb_leading_entries(pool, side.best.now, planner->staged->model.columns);
    if (rb_sparse_equal(now, planner->best.now))
        return 0;
    return judge(planner, rb_plan_for_first_stage(planner, now, &(const char *){NULL}), weight);
}

void rb_break_ties_of_first_stage(rb_planner *planner)
{
    const rb_staged_model *staged = planner->staged;
    const rb_tie_break wanted = planner->job->options.tie_break;
    const double effort = (double)planner->solves * (staged->model.by_row.entries + staged->model.columns);
    if (!wanted || planner->reason || !rb_is_planned(planner) ||
        rb_is_one_rule(staged, planner->best.policy) ||
        (wanted == RB_QUICK_TIE_BREAK && effort > SMALL_EFFORT))
        return;
    for (double weight = FIRST_WEIGHT; weight >= LEAST_WEIGHT && !rb_time_is_up(&planner->limits);) {
        rb_pool *scratch = rb_pool_open(planner->pool);
        weight = search_with_weight(scratch, planner, weight);
        rb_pool_close(scratch);
    }
}
