/* Closes boxes with the bounds and multipliers of the type's own algorithm. If that algorithm only solves
 * a relaxation, it is used until few enough variables are unfixed for a linear program. */
#include "methods/prover/prover.h"

#include <string.h>

/* A fix is as large as a close, so it is written only if it may settle this share of the open variables. Set
 * on path-budget and assignment-budget. */
static const double WORTH_FIXING = 0.3;
/* Open variables. Set on sites and the large covers. */
enum { FEW_FOR_A_PROGRAM = 5000 };

typedef struct {
    rb_task base;
    rb_prover *p;
    int splits;
    signed char *fixed;
    double *multipliers;
    rb_sparse kept; /* those that matter */
} task;

static bool is_in_use(const rb_parts *parts, rb_sparse row)
{
    for (int e = 0; e < row.count; e++)
        if (parts->upper[row.index[e]] != 0 || parts->lower[row.index[e]] != 0)
            return true;
    return false;
}

/* Nothing is lost with the multiplier of a row that holds only variables at 0, and allows that. */
static void keep_multipliers(task *t)
{
    const rb_model *model = &t->p->run->instance.problem->model;
    t->kept.count = 0;
    for (int i = 0; i < model->by_row.lines; i++) {
        const double side = t->multipliers[i] > 0 ? model->row_lower[i] : model->row_upper[i];
        if (t->multipliers[i] != 0 && isfinite(side) &&
            (t->multipliers[i] * side > 0 || is_in_use(t->p->parts, rb_line(&model->by_row, i))))
            rb_push(&t->kept, i, t->multipliers[i]);
    }
}

/* Gives how many variables are still open. */
static int fix_if_it_pays(task *t, double room)
{
    rb_prover *p = t->p;
    const rb_fix_count count = rb_count_fix(p, t->fixed, t->multipliers, room);
    const bool has_fixed = count.settled > WORTH_FIXING * count.open && rb_is_safe_to_fix(p, room) &&
                           rb_write_bounding(p, (rb_step){ROBUSTD_FIX, .vector = t->kept}, 1e-3 * room);
    return has_fixed ? count.open - count.settled : count.open;
}

/* A rough relaxation does better with a target to aim at. What it would fix, only a step can. */
static rb_answer relax(task *t, double constant)
{
    rb_prover *p = t->p;
    rb_fixings_of_part(p, t->fixed);
    memset(t->multipliers, 0, (size_t)p->run->instance.problem->model.by_row.lines * sizeof(double));
    const double cutoff =
        p->run->instance.problem->algorithms->is_integral ? INFINITY : p->run->incumbent.value - constant;
    const rb_answer answer = rb_relax(
        p->run, &(rb_query){p->costs, t->fixed, cutoff, .rough = true, .multipliers = t->multipliers});
    if (isfinite(cutoff))
        rb_fixings_of_part(p, t->fixed);
    keep_multipliers(t);
    return answer;
}

static void close_or_split(rb_prover *p, rb_task *base)
{
    task *t = (task *)base;
    const rb_box_costs box = rb_price_box(p);
    const rb_answer answer = relax(t, box.constant);
    const double bound = answer.bound + box.constant,
                 lacking = rb_closing_level(p, box.constant, box.has_integer_costs) - bound;
    if (!(lacking > 0) && rb_write_bounding(p, (rb_step){ROBUSTD_CLOSE, .vector = t->kept}, -lacking))
        return;
    const rb_box_split split = answer.found && lacking > 0 ? rb_split_for(p, answer.x) : (rb_box_split){0};
    if (answer.found && answer.is_integral && split.loss == 0)
        rb_meet_point(p, answer.x);
    const int open = fix_if_it_pays(t, p->target - bound);
    if (!p->run->instance.problem->algorithms->is_integral &&
        (open <= FEW_FOR_A_PROGRAM || !rb_is_worth_splitting(split, lacking))) {
        rb_prove_by_programs(p, true);
    } else if (split.loss == 0 || rb_boxes_are_spent(p, t->splits, open) || !rb_write_step(p, split.step)) {
        rb_prove_by_scenarios(p, (rb_sparse){0});
    } else {
        task half = *t;
        half.splits++;
        for (int k = 0; k < 2; k++)
            rb_open_task(p, &half.base, sizeof half);
    }
}

void rb_prove_by_boxes(rb_prover *p)
{
    const rb_problem *problem = p->run->instance.problem;
    const rb_model *model = &problem->model;
    if (isinf(p->target) || problem->algorithms->is_general || rb_has_lazy_rows(problem) ||
        (!problem->algorithms->is_integral && model->columns <= FEW_FOR_A_PROGRAM)) {
        rb_prove_by_programs(p, true);
        return;
    }
    task first = {{.prove = close_or_split},
                  p,
                  0,
                  RB_NEW(p->pool, signed char, model->columns),
                  RB_NEW(p->pool, double, model->by_row.lines),
                  rb_sparse_new(p->pool, model->by_row.lines)};
    rb_open_task(p, &first.base, sizeof first);
}
