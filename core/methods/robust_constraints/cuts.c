/* Gathers the cuts that a point of the counterpart violates, from all its cones and uncertain rows. */
#include "methods/robust_constraints/counterpart_lp.h"

#include <math.h>

bool rb_can_cut(const rb_run *run, const rb_counterpart *counterpart)
{
    for (int k = 0; k < run->instance.rows->count; k++)
        if (rb_has_submodular_cuts(&run->instance.problem->model, &run->instance.rows->items[k]))
            return true;
    return counterpart->cone_count;
}

static double slack_of(const rb_model *model, int row, const double *x)
{
    const double activity = rb_dot(rb_line(&model->by_row, row), x);
    return rb_max(rb_min(model->row_upper[row] - activity, activity - model->row_lower[row]), 0);
}

rb_model rb_cuts_at(rb_pool *pool, const rb_counterpart_lp *program, const double *x, double tolerance,
                    bool is_brief)
{
    const rb_counterpart *c = &program->counterpart;
    const rb_model *nominal = &program->run->instance.problem->model;
    const rb_uncertain_rows *rows = program->run->instance.rows;
    rb_model cuts = {0};
    int *lower_side = RB_NEW(pool, int, c->ranges.count ? nominal->by_row.lines : 0);
    for (int r = 0; r < c->ranges.count; r++)
        lower_side[c->ranges.index[r]] = nominal->by_row.lines + r;
    for (const rb_cone *cone = c->cones; cone < c->cones + c->cone_count; cone++) {
        const int row = cone->place < 0 ? -1 : rows->items[cone->place].row;
        double slack = row < 0 ? 0 : slack_of(&c->model, row, x);
        if (row >= 0 && c->ranges.count && lower_side[row])
            slack = rb_min(slack, slack_of(&c->model, lower_side[row], x));
        rb_add_cone_cuts(pool, &c->model, cone, x, slack, tolerance, is_brief, &cuts);
        program->run->limits->work += 500 + 30.0 * cone->z.count;
    }
    for (int k = 0; program->cuts_budgets && k < rows->count; k++)
        if (rb_has_submodular_cuts(&c->model, &rows->items[k])) {
            rb_add_submodular_cuts(pool, nominal, &rows->items[k], x, &cuts);
            program->run->limits->work += 500 + 80.0 * rows->items[k].terms.count;
        }
    return cuts;
}
