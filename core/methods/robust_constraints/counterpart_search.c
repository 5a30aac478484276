/* Solves a job with any uncertain rows through its robust counterpart. Without integer variables, the
 * counterpart's linear program is enough. A counterpart without cones is an ordinary model, and is handed
 * to `auto` and the engines. One with cones needs a branch and cut that separates them. */
#include "methods/portfolio/portfolio.h"
#include "methods/robust_constraints/counterpart_lp.h"
#include "methods/robust_constraints/robust_constraints.h"
#include "methods/run_callbacks.h"

#include <math.h>

typedef struct {
    rb_run_callbacks link;
    rb_counterpart_lp *program;
    rb_sparse cut;
    bool is_mixed;    /* the problem has continuous variables */
    double undecided; /* the least value of a point that is neither certified nor refuted */
} tree;

static void on_solution(rb_mip_callbacks *callbacks, rb_sparse x)
{
    tree *t = (tree *)callbacks;
    rb_run *run = t->program->run;
    rb_offer(run, x);
    if (t->is_mixed)
        rb_refit_continuous(t->program, x);
    const double value = rb_worst_cost(run->pool, run->instance.set, x);
    if (value < rb_min(run->incumbent.value, t->undecided) &&
        !rb_is_refuted(run->pool, run->instance.problem, run->instance.rows, x))
        t->undecided = value;
    rb_update_cutoff(callbacks);
}

static void on_bound(rb_mip_callbacks *callbacks, double bound)
{
    const tree *t = (tree *)callbacks;
    rb_raise_bound(t->program->run, rb_min(bound, t->undecided));
}

static bool deepest_cut(rb_mip_callbacks *callbacks, const double *x, rb_sparse *row, double *lower)
{
    tree *t = (tree *)callbacks;
    rb_pool *scratch = rb_pool_open(t->program->pool);
    const rb_model cuts = rb_cuts_at(scratch, t->program, x, 1e-7, true);
    double deepest = 0;
    for (int i = 0; i < cuts.by_row.lines; i++) {
        const rb_sparse cut = rb_line(&cuts.by_row, i);
        const double depth = (cuts.row_lower[i] - rb_dot(cut, x)) / rb_norm_of(cut);
        if (depth > deepest) {
            deepest = depth;
            rb_sparse_assign(&t->cut, cut);
            *lower = cuts.row_lower[i];
        }
    }
    rb_pool_close(scratch);
    *row = t->cut;
    return deepest > 0;
}

/* Only the problem's own columns make a solution here, so the search goes on past one that is refused. */
static void branch_and_cut(rb_counterpart_lp *program)
{
    rb_run *run = program->run;
    const rb_model *nominal = &run->instance.problem->model;
    const rb_model model = rb_with_cuts(program->pool, program, &program->counterpart.model);
    tree t = {rb_callbacks_for(run, NULL, 0), program, rb_sparse_new(program->pool, model.columns),
              rb_has_continuous(nominal), .undecided = INFINITY};
    t.link.mip.judged = nominal;
    t.link.mip.found = on_solution;
    t.link.mip.separate = program->counterpart.cone_count ? deepest_cut : NULL;
    t.link.mip.bounded = on_bound;
    run->oracle->calls++;
    const double bound = rb_mip_solve(program->pool, run->limits, &model, program->costs, &t.link.mip);
    on_bound(&t.link.mip, rb_min(bound, run->incumbent.value));
}

/* Gives the model's best point, which may lean on tolerances that the rows do not allow. */
static rb_sparse solve_as_model(rb_pool *pool, rb_run *run, const rb_model *model)
{
    rb_subsolve sub;
    rb_open_reformulation(pool, &sub, run, model);
    if (run->incumbent.found)
        rb_offer(&sub.run, run->incumbent.x);
    rb_run_subsolve(&sub, INFINITY);
    if (sub.run.dual.unbounded)
        rb_confirm_unbounded(&sub.run);
    rb_charge_parent(&sub);
    run->dual.unbounded = sub.run.dual.unbounded;
    run->dual.is_confirmed = sub.run.dual.is_confirmed;
    run->dual.external_bound = -INFINITY;
    return sub.run.incumbent.x;
}

void rb_counterpart_search(rb_run *run)
{
    rb_pool *pool = rb_pool_open(run->pool);
    const rb_counterpart counterpart =
        rb_counterpart_of(pool, &run->instance.problem->model, run->instance.rows, true);
    const bool has_builtin = !(run->limits->barred & RB_BUILTIN),
               has_integers = rb_has_integers(&run->instance.problem->model);
    rb_counterpart_lp program = rb_counterpart_lp_of(pool, run, counterpart);
    program.cuts_budgets = true;
    run->method.name = counterpart.cone_count ? "outer_approximation" : "dualized_model";
    const bool has_root = has_builtin && (!has_integers || rb_can_cut(run, &counterpart));
    const bool is_bounded = !has_root || rb_solve_root(&program) != RB_LP_UNBOUNDED;
    if (!counterpart.cone_count && !rb_is_settled(run)) {
        const rb_model model = rb_with_cuts(pool, &program, &counterpart.model);
        const rb_sparse best = solve_as_model(pool, run, &model);
        if (best.count && !rb_is_settled(run))
            rb_refit_continuous(&program, best);
    }
    if (has_builtin && has_integers && is_bounded && !rb_is_settled(run))
        branch_and_cut(&program);
    rb_pool_close(pool);
}
