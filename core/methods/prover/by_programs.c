/* Branch and cut, in the depth-first order in which a proof is read. It solves the part's linear program,
 * and closes the part if it can. Otherwise it fixes variables by reduced costs, and then cuts, splits the
 * box or branches. */
#include "methods/prover/program.h"

/* A fix is as large as a close, so it must settle this share of the open variables; and a smaller program is
 * made once the second share of its columns is left. Set on the grid. */
static const double WORTH_FIXING = 0.1, WORTH_NARROWING = 0.6;
enum { SMALL_PROGRAM = 20 };

typedef struct {
    rb_task base;
    rb_program *g;
    int steps; /* the proof's, when the program had its part's costs. A later split has changed them */
    int splits;
    bool is_cut;      /* cuts were sought; those of the first box serve all */
    rb_branch branch; /* that made it; its column is -1 if there is none to learn from */
    bool up;
    double bound; /* before that */
} task;

/* The new task owns the program. */
static void go_on_with(rb_program *g, task from)
{
    rb_price_program(g);
    from = (task){from.base, g, g->p->proof.count, from.splits, from.is_cut, {-1}};
    ((rb_node *)rb_open_task(g->p, &from.base, sizeof from))->pool = g->pool;
}

static void fix_if_it_pays(rb_program *g)
{
    const rb_model *model = &g->lp->model;
    const double room = g->p->target - g->bound;
    int open = 0, dear = 0;
    for (int c = 0; c < g->own; c++)
        if (rb_is_open(g, c)) {
            open++;
            dear += fabs(g->lp->reduced[c]) * rb_min(model->upper[c] - model->lower[c], 100) > room;
        }
    if (dear > WORTH_FIXING * open && rb_is_safe_to_fix(g->p, room))
        rb_write_bounding(g->p, rb_bounding_of(g, ROBUSTD_FIX), 1e-3 * room);
}

static int count_unfixed(const rb_program *g)
{
    const rb_parts *parts = g->p->parts;
    int count = 0;
    for (int c = 0; c < g->own; c++)
        count += parts->lower[g->variables[c]] < parts->upper[g->variables[c]];
    return count;
}

/* Each of these is true if it has dealt with the part. */

static bool narrow(const task *t)
{
    const bool pays = t->g->own > SMALL_PROGRAM && count_unfixed(t->g) <= WORTH_NARROWING * t->g->own;
    if (pays)
        go_on_with(rb_narrow_program(t->g, 0), *t);
    return pays;
}

static bool add_subtours(const task *t)
{
    rb_program *tighter = rb_program_with_subtours(t->g);
    if (tighter)
        go_on_with(tighter, *t);
    return tighter;
}

static bool cut(task *t)
{
    t->is_cut = true;
    rb_program *tighter = rb_cut_program(t->g);
    if (tighter)
        go_on_with(tighter, *t);
    return tighter;
}

static bool split(rb_prover *p, const task *t, bool is_integral)
{
    rb_program *g = t->g;
    const rb_box_split best = rb_split_for(p, rb_point_of(g, false));
    if (!rb_is_worth_splitting(best, is_integral ? 0 : g->level - g->bound))
        return false;
    task half = {t->base, g, p->proof.count, t->splits + 1, t->is_cut, {-1}};
    if (rb_boxes_are_spent(p, t->splits, count_unfixed(g)) || !rb_write_step(p, best.step)) {
        go_on_with(rb_program_of_part(p, false), *t);
        return true;
    }
    for (int k = 0; k < 2; k++)
        rb_open_task(p, &half.base, sizeof half);
    return true;
}

static bool branch(rb_prover *p, const task *t)
{
    task child = {t->base, t->g, p->proof.count, t->splits, true, .bound = t->g->bound};
    child.branch = rb_choose_branch(t->g);
    if (child.branch.column < 0 ||
        !rb_write_step(p, (rb_step){ROBUSTD_BRANCH, t->g->variables[child.branch.column], child.branch.at}))
        return false;
    for (int up = 1; up >= 0; up--) {
        child.up = up;
        rb_open_task(p, &child.base, sizeof child);
    }
    return true;
}

static void close_or_divide(rb_prover *p, rb_task *base)
{
    task *t = (task *)base;
    rb_program *g = t->g;
    if (g->by_boxes && p->last_split > t->steps)
        rb_price_program(g);
    const bool is_closed = rb_try_to_close(g);
    if (t->branch.column >= 0)
        rb_learn_from_branch(g, t->branch, t->up, rb_min(g->bound, g->level) - t->bound);
    if (is_closed || !rb_may_go_on(p) || (g->status == RB_LP_OPTIMAL && add_subtours(t)))
        return;
    if (g->status == RB_LP_OPTIMAL) {
        const bool is_integral = !rb_has_fractional_point(g);
        if (is_integral)
            rb_meet_point(p, rb_point_of(g, true));
        fix_if_it_pays(g);
        if (!rb_may_go_on(p) || narrow(t) || (!is_integral && !t->is_cut && cut(t)) ||
            (g->by_boxes && split(p, t, is_integral)))
            return;
    }
    if (branch(p, t))
        return;
    if (g->by_boxes && isfinite(p->target) && p->parts->parameters)
        go_on_with(rb_program_of_part(p, false), *t);
    else
        rb_close_leaf(g);
}

void rb_prove_by_programs(rb_prover *p, bool by_boxes)
{
    if (rb_may_go_on(p))
        go_on_with(rb_program_of_part(p, by_boxes), (task){{.prove = close_or_divide}});
}
