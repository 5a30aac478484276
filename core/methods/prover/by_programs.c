/* Branch and cut, in the depth-first order in which a proof is read. It solves the part's linear program,
 * and closes the part if it can. Otherwise it fixes variables by reduced costs, and then cuts, splits the
 * box or branches. */
#include "methods/prover/program.h"

/* A fix is as large as a close, so it must settle this share of the open variables; and a smaller program is
 * made once the second share of its columns is left. Set on the grid. */
static const double WORTH_FIXING = 0.1, WORTH_NARROWING = 0.6;
enum { SMALL_PROGRAM = 20 };

/* What a part has from those around it. */
typedef struct {
    int splits;
    bool is_cut;      /* cuts were sought; those of the first box serve all */
    rb_branch branch; /* that made it; its column is -1 if there is none to learn from */
    bool up;
    double bound; /* before that */
} lineage;

static void prove_part(rb_program *g, lineage from);

static void prove_with(rb_program *g, lineage from)
{
    from.branch.column = -1;
    rb_price_program(g);
    prove_part(g, from);
    rb_pool_close(g->pool);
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

static bool narrow(rb_program *g, lineage from)
{
    const int unfixed = count_unfixed(g);
    if (g->own <= SMALL_PROGRAM || unfixed > WORTH_NARROWING * g->own)
        return false;
    prove_with(rb_narrow_program(g, 0), from);
    return true;
}

static bool cut(rb_program *g, lineage *from)
{
    from->is_cut = true;
    rb_program *tighter = rb_cut_program(g);
    if (tighter)
        prove_with(tighter, *from);
    return tighter;
}

static bool split(rb_program *g, lineage from, bool is_integral)
{
    rb_prover *p = g->p;
    const rb_box_split best = rb_split_for(p, rb_point_of(g, false));
    if (!rb_is_worth_splitting(best, is_integral ? 0 : g->level - g->bound))
        return false;
    if (rb_boxes_are_spent(p, from.splits, count_unfixed(g)) || !rb_write_step(p, best.step)) {
        prove_with(rb_program_of_part(p, false), from);
        return true;
    }
    from = (lineage){from.splits + 1, from.is_cut, {-1}};
    for (int half = 0; half < 2 && rb_may_go_on(p); half++) {
        rb_price_program(g);
        prove_part(g, from);
    }
    return true;
}

static bool branch(rb_program *g, lineage from)
{
    const double bound = g->bound;
    const rb_branch chosen = rb_choose_branch(g);
    if (chosen.column < 0 ||
        !rb_write_step(g->p, (rb_step){ROBUSTD_BRANCH, g->variables[chosen.column], chosen.at}))
        return false;
    for (int up = 0; up < 2 && rb_may_go_on(g->p); up++) {
        const int steps = g->p->proof.count;
        prove_part(g, (lineage){from.splits, true, chosen, up, bound});
        if (g->by_boxes && g->p->last_split >= steps && !up)
            rb_price_program(g);
    }
    return true;
}

static void close_or_divide(rb_program *g, lineage from)
{
    rb_prover *p = g->p;
    const bool is_closed = rb_try_to_close(g);
    if (from.branch.column >= 0)
        rb_learn_from_branch(g, from.branch, from.up, rb_min(g->bound, g->level) - from.bound);
    if (is_closed || !rb_may_go_on(p))
        return;
    if (g->status == RB_LP_OPTIMAL) {
        const bool is_integral = !rb_has_fractional_point(g);
        if (is_integral)
            rb_meet_point(p, rb_point_of(g, true));
        fix_if_it_pays(g);
        if (!rb_may_go_on(p) || narrow(g, from) || (!is_integral && !from.is_cut && cut(g, &from)) ||
            (g->by_boxes && split(g, from, is_integral)))
            return;
    }
    if (branch(g, from))
        return;
    if (g->by_boxes && isfinite(p->target) && p->parts->parameters)
        prove_with(rb_program_of_part(p, false), from);
    else
        rb_close_leaf(g);
}

static void prove_part(rb_program *g, lineage from)
{
    g->p->depth++;
    close_or_divide(g, from);
    g->p->depth--;
}

void rb_prove_by_programs(rb_prover *p, bool by_boxes)
{
    if (rb_may_go_on(p))
        prove_with(rb_program_of_part(p, by_boxes), (lineage){0});
}
