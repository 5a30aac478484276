/* Confirms that a job with uncertain rows is infeasible or unbounded, and finds the rows to blame. */
#include "methods/portfolio/portfolio.h"
#include "methods/robust_constraints/counterpart_lp.h"
#include "methods/robust_constraints/robust_constraints.h"

#include <math.h>

/* A conflict is reduced twice, first in the counterpart, and each test is dearer than one of deterministic
 * rows. */
static const double CONFLICT_WORK = 2e8;

static void stop_at_first(rb_run *run)
{
    ((rb_subsolve *)run)->gives_up = run->incumbent.found;
}

static rb_finding find_any(rb_pool *pool, rb_subsolve *sub, rb_run *run, const rb_problem *problem,
                           const rb_uncertain_rows *rows, double work)
{
    /* HiGHS's work is not counted, and its process takes longer to start than most such tests take. */
    const rb_share share = {.work = work, .barred = work > 0 ? RB_HIGHS : 0};
    rb_open_nominal_subsolve(pool, sub, run, (rb_instance){problem, .rows = rows}, NULL, share);
    sub->run.on_progress = stop_at_first;
    if (rb_has_empty_range(&problem->model))
        sub->run.dual.bound = INFINITY;
    else
        rb_run_subsolve(sub, INFINITY);
    return sub->run.incumbent.found ? RB_HOLDS : sub->run.dual.bound == INFINITY ? RB_FAILS : RB_UNKNOWN;
}

/* Whether these rows alone can hold, the uncertain ones in their worst case. */
static rb_finding test_rows(rb_pool *pool, rb_run *run, rb_indices kept, double work)
{
    const rb_model *all = &run->instance.problem->model;
    rb_model model = rb_model_copy(pool, &(rb_model){all->columns, .lower = all->lower, .upper = all->upper,
                                                     .integer = all->integer, .lazy = all->lazy});
    int *renumbered = RB_NEW(pool, int, all->by_row.lines); /* + 1 */
    for (int k = 0; k < kept.count; k++) {
        const int i = kept.index[k];
        rb_model_add_row(pool, &model, rb_line(&all->by_row, i), all->row_lower[i], all->row_upper[i]);
        renumbered[i] = k + 1;
    }
    rb_model_finish(pool, &model);
    rb_uncertain_rows rows = {0, RB_COPY(pool, run->instance.rows->items, run->instance.rows->count)};
    for (int k = 0; k < run->instance.rows->count; k++) {
        rows.items[rows.count] = run->instance.rows->items[k];
        rows.items[rows.count].row = renumbered[run->instance.rows->items[k].row] - 1;
        rows.count += rows.items[rows.count].row >= 0;
    }
    run->limits->work += 200.0 * (model.columns + model.by_row.entries) + 1e5;
    const rb_problem problem = rb_problem_of_model(pool, run->instance.problem, &model);
    rb_subsolve sub;
    return find_any(pool, &sub, run, &problem, &rows, work);
}

/* The problem's rows among the counterpart's. The others only serve those. */
static rb_conflict in_own_rows(rb_run *run, const rb_counterpart *counterpart, rb_indices rows)
{
    const int count = run->instance.problem->model.by_row.lines;
    bool *is_in = RB_NEW(run->pool, bool, count);
    const rb_indices ranges = counterpart->ranges;
    for (int k = 0; k < rows.count && rows.index[k] < count + counterpart->range_rows; k++)
        is_in[rows.index[k] < count ? rows.index[k] : ranges.index[(rows.index[k] - count) % ranges.count]] =
            true;
    rb_conflict conflict = {0};
    for (int i = 0; i < count; i++)
        if (is_in[i])
            rb_add_index(run->pool, &conflict.rows, i);
    return conflict;
}

/* A linear counterpart gets the second opinion that any model does, and gives its conflict. So do cones whose
 * cuts leave the linear program no point. */
static rb_conflict ask_counterpart(rb_pool *pool, rb_run *run)
{
    const rb_counterpart counterpart =
        rb_counterpart_of(pool, &run->instance.problem->model, run->instance.rows, true);
    rb_model model = counterpart.model;
    if (counterpart.cone_count) {
        rb_counterpart_lp program = rb_counterpart_lp_of(pool, run, counterpart);
        if (rb_solve_root(&program) != RB_LP_INFEASIBLE)
            return rb_all_rows(run->pool, &run->instance.problem->model);
        model = rb_with_cuts(pool, &program, &model);
    }
    rb_subsolve sub;
    rb_conflict conflict = {0};
    rb_open_reformulation(pool, &sub, run, &model);
    sub.run.dual.bound = INFINITY;
    sub.run.dual.is_confirmed = run->dual.is_confirmed;
    run->dual.bound = -INFINITY;
    rb_confirm_verdict(&sub.run, &conflict, CONFLICT_WORK);
    rb_charge_parent(&sub);
    run->dual.bound = run->incumbent.found ? rb_min(sub.run.dual.bound, run->incumbent.value) : INFINITY;
    run->dual.external_bound = -INFINITY;
    /* A point of the model that the true rows refuse shows only that its conflict is none. */
    return sub.run.incumbent.found ? rb_all_rows(run->pool, &run->instance.problem->model)
                                   : in_own_rows(run, &counterpart, conflict.rows);
}

static const char *explain(const rb_run *run, rb_indices conflict, bool is_only_cause)
{
    rb_pool *pool = run->pool;
    bool *is_uncertain = RB_NEW(pool, bool, run->instance.problem->model.by_row.lines);
    for (int k = 0; k < run->instance.rows->count; k++)
        is_uncertain[run->instance.rows->items[k].row] = true;
    rb_indices moving = {0}, steady = {0};
    for (int k = 0; k < conflict.count; k++)
        rb_add_index(pool, is_uncertain[conflict.index[k]] ? &moving : &steady, conflict.index[k]);
    if (!moving.count)
        return NULL;
    const char *cause =
        rb_format(pool,
                  moving.count == 1 ? "row %s cannot hold in its worst case%s"
                                    : "rows %s cannot all hold in their worst case%s",
                  rb_list_some(pool, moving, run->instance.problem, rb_row_label),
                  steady.count ? rb_format(pool, ", given row%s %s", steady.count == 1 ? "" : "s",
                                           rb_list_some(pool, steady, run->instance.problem, rb_row_label))
                               : "");
    cause = rb_with_held_variables(pool, run->instance.problem, conflict, cause);
    return is_only_cause
               ? rb_format(pool,
                           "only the uncertainty makes this job infeasible: with the coefficients as "
                           "stated it has solutions, but %s",
                           cause)
               : cause;
}

const char *rb_confirm_verdict_with_rows(rb_run *run, rb_conflict *conflict)
{
    rb_pool *pool = rb_pool_open(run->pool);
    rb_subsolve sub;
    if (run->dual.unbounded && !run->incumbent.found) {
        const rb_finding finding = find_any(pool, &sub, run, run->instance.problem, run->instance.rows, 0);
        run->incumbent.found = finding == RB_HOLDS;
        run->dual.bound = finding == RB_FAILS ? INFINITY : -INFINITY;
        run->dual.unbounded = run->incumbent.found;
    }
    const char *reason = NULL;
    if (!run->incumbent.found && run->dual.bound == INFINITY) {
        rb_finding as_given = find_any(pool, &sub, run, run->instance.problem, NULL, 0);
        if (as_given == RB_FAILS) {
            rb_confirm_verdict(&sub.run, conflict, RB_CONFLICT_WORK);
            rb_charge_parent(&sub);
            conflict->rows.index = RB_COPY(run->pool, conflict->rows.index, conflict->rows.count);
            as_given = sub.run.incumbent.found ? RB_HOLDS : RB_FAILS;
        }
        if (as_given != RB_FAILS)
            *conflict = ask_counterpart(pool, run);
        if (as_given != RB_FAILS && !run->incumbent.found) {
            rb_reduce_conflict_by(run, conflict, test_rows, CONFLICT_WORK);
            reason = explain(run, conflict->rows, as_given == RB_HOLDS);
        }
    }
    rb_pool_close(pool);
    return reason;
}
