/* Chooses the method for a job with parameters. */
#include "recourse/recourse.h"

/* Of the time, for finding the policy of a given first stage; and the least that it gets, even past the time
 * limit. */
static const double START_SHARE = 0.3, START_SECONDS = 0.5;

void rb_make_plan(rb_planner *planner)
{
    const rb_staged_model *staged = planner->staged;
    const rb_model *model = &staged->model;
    if (rb_has_empty_range(model)) {
        int row = rb_empty_column(model) < 0 ? 0 : -1;
        while (row >= 0 && model->row_lower[row] <= model->row_upper[row])
            row++;
        const rb_indices rows = {row >= 0, &row};
        rb_declare_infeasible(planner, rows, rb_explain_conflict(planner->pool, staged->problem, rows));
    } else if (staged->parameters->set.kind == RB_SCENARIO_SET) {
        rb_plan_for_scenarios(planner);
    } else if (rb_is_exact_recourse(staged)) {
        rb_plan_exactly(planner, rb_plan_affine);
    } else {
        rb_plan_affine(planner);
    }
}

rb_plan rb_plan_for_first_stage(rb_planner *planner, rb_sparse now, const char **fault)
{
    rb_pool *scratch = rb_pool_open(planner->pool);
    const rb_job held = rb_with_first_stage(scratch, planner->job, now);
    const rb_staged_model staged = rb_staged_model_of(scratch, &held.problem, held.parameters);
    rb_planner side = rb_side_planner(planner, scratch, &staged, START_SHARE);
    side.lasting = planner->lasting;
    side.limits.deadline = rb_max(side.limits.deadline, rb_now() + START_SECONDS);
    side.grace.deadline += START_SECONDS;
    rb_make_plan(&side);
    rb_charge_planner(planner, &side);
    rb_pool_close(scratch);
    *fault = side.verdict == ROBUSTD_INFEASIBLE ? side.reason : NULL;
    return side.best;
}
