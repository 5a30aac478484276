/* Reliability branching, for a search whose cutoff is known from the start. */
#include "methods/prover/program.h"

static rb_pseudocosts pseudocosts_of(const rb_program *g)
{
    return (rb_pseudocosts){g->p->pseudocosts, g->p->run->instance.problem->variables, g->variables};
}

void rb_learn_from_branch(rb_program *g, rb_branch branch, bool up, double gain)
{
    rb_update_pseudocost(pseudocosts_of(g), branch.column, up,
                         up ? branch.at + 1 - branch.x : branch.x - branch.at, gain);
}

/* The gain in one child, up to what closes it. */
static double probe_child(rb_program *g, rb_branch branch, bool up, double bound)
{
    double *side = up ? &g->lp->model.lower[branch.column] : &g->lp->model.upper[branch.column];
    const double before = *side;
    *side = branch.at + up;
    rb_solve_program(g, RB_PROBE_PIVOTS, false);
    *side = before;
    rb_lp_restore_basis(g->lp);
    rb_learn_from_branch(g, branch, up, rb_min(g->bound, g->level) - bound);
    return rb_min(rb_max(g->bound - bound, 0), rb_min(g->level - bound, 1e100));
}

/* The point is integer and did not close the part. One without any bound gets one first. */
static rb_branch any_branch(const rb_program *g)
{
    const rb_parts *parts = g->p->parts;
    rb_branch best = {-1};
    double most = -1;
    for (int c = 0; c < g->own; c++) {
        const double lower = parts->lower[g->variables[c]], upper = parts->upper[g->variables[c]];
        const double x = rb_min(rb_max(g->lp->x[c], lower), upper), off = fabs(x - floor(x + 0.5));
        const double merit = isinf(lower) && isinf(upper) ? 3
                             : off > 1e-13                ? 2 + off
                                                          : floor(x + 0.5) > lower;
        if (rb_is_open(g, c) && merit > most) {
            most = merit;
            best =
                (rb_branch){c, rb_min(rb_max(off > 1e-13 ? floor(x) : floor(x - 0.5), lower), upper - 1), x};
        }
    }
    return best;
}

typedef struct {
    rb_program *g;
    double bound;
    rb_sparse fractional;
} prober;

static rb_branch branch_on(const prober *p, int candidate)
{
    const double x = p->fractional.value[candidate];
    return (rb_branch){p->fractional.index[candidate], floor(x), x};
}

static bool probe(void *context, int candidate, bool is_first, double gains[2])
{
    const prober *p = context;
    if (!isfinite(p->bound) || rb_time_is_up(p->g->lp->limits))
        return false;
    if (is_first)
        rb_lp_save_basis(p->g->lp);
    for (int up = 0; up < 2; up++)
        gains[up] = probe_child(p->g, branch_on(p, candidate), up, p->bound);
    return true;
}

rb_branch rb_choose_branch(rb_program *g)
{
    rb_pool *scratch = rb_pool_open(g->pool);
    prober p = {g, g->bound, rb_sparse_new(scratch, g->own)};
    for (int c = 0; c < g->own && g->status == RB_LP_OPTIMAL; c++)
        if (rb_lies_between(g, c))
            rb_push(&p.fractional, c, g->lp->x[c]);
    const rb_branch best =
        p.fractional.count
            ? branch_on(&p, rb_reliability_branching(scratch, pseudocosts_of(g), p.fractional, probe, &p))
            : any_branch(g);
    rb_pool_close(scratch);
    return best;
}
