/* Reliability branching, for a search whose cutoff is known from the start. */
#include "methods/prover/program.h"

/* As in engines/mip/branching.c. Checked on the grid and on binary.*. */
enum { RELIABLE = 2, LOOKAHEAD = 4, MOST_PROBES = 16, PROBE_PIVOTS = 20 };

static double distance(rb_branch branch, bool up)
{
    return up ? branch.at + 1 - branch.x : branch.x - branch.at;
}

void rb_learn_from_branch(rb_program *g, rb_branch branch, bool up, double gain)
{
    rb_pseudocost *all = g->p->pseudocosts;
    rb_pseudocost *learners[] = {&all[g->variables[branch.column]],
                                 &all[g->p->run->instance.problem->variables]};
    for (int k = 0; k < 2 && isfinite(gain) && distance(branch, up) > 1e-4; k++) {
        learners[k]->sum[up] += rb_max(gain, 0) / distance(branch, up);
        learners[k]->count[up]++;
    }
}

static double expected_gain(const rb_program *g, rb_branch branch, bool up)
{
    const rb_pseudocost *own = &g->p->pseudocosts[g->variables[branch.column]];
    const rb_pseudocost *known =
        own->count[up] ? own : &g->p->pseudocosts[g->p->run->instance.problem->variables];
    return distance(branch, up) * (known->count[up] ? known->sum[up] / known->count[up] : 1);
}

static double merit_of(double down, double up)
{
    const double least = 1e-4 * rb_max(down, up) + 1e-30;
    return rb_max(down, least) * rb_max(up, least);
}

/* The gain in one child, up to what closes it. */
static double probe(rb_program *g, rb_branch branch, bool up, double bound)
{
    double *side = up ? &g->lp->model.lower[branch.column] : &g->lp->model.upper[branch.column];
    const double before = *side;
    *side = branch.at + up;
    rb_solve_program(g, PROBE_PIVOTS, false);
    *side = before;
    rb_lp_restore_basis(g->lp);
    rb_learn_from_branch(g, branch, up, rb_min(g->bound, g->level) - bound);
    return rb_min(rb_max(g->bound - bound, 0), rb_min(g->level - bound, 1e100));
}

/* The point is whole and did not close the part. One without any bound gets one first. */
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

rb_branch rb_choose_branch(rb_program *g)
{
    const double bound = g->bound;
    rb_pool *scratch = rb_pool_open(g->pool);
    rb_keyed *order = RB_NEW(scratch, rb_keyed, g->own);
    const double *x = RB_COPY(scratch, g->lp->x, g->own);
    int count = 0;
    for (int c = 0; c < g->own && g->status == RB_LP_OPTIMAL; c++)
        if (rb_lies_between(g, c)) {
            const rb_branch branch = {c, floor(x[c]), x[c]};
            order[count++] =
                (rb_keyed){-merit_of(expected_gain(g, branch, false), expected_gain(g, branch, true)), c};
        }
    rb_sort(scratch, order, count);
    rb_branch best = count ? (rb_branch){-1} : any_branch(g);
    double most = -1;
    for (int k = 0, probes = 0, fruitless = 0; k < count && fruitless < LOOKAHEAD; k++) {
        const rb_branch branch = {order[k].item, floor(x[order[k].item]), x[order[k].item]};
        const int *samples = g->p->pseudocosts[g->variables[branch.column]].count;
        double merit = -order[k].key;
        if (count > 1 && rb_min(samples[0], samples[1]) < RELIABLE && probes < MOST_PROBES &&
            isfinite(bound) && !rb_time_is_up(g->lp->limits)) {
            if (!probes++)
                rb_lp_save_basis(g->lp);
            const double down = probe(g, branch, false, bound), up = probe(g, branch, true, bound);
            merit = merit_of(down, up);
        }
        fruitless = merit > most ? 0 : fruitless + 1;
        if (merit > most || best.column < 0) {
            most = merit;
            best = branch;
        }
    }
    rb_pool_close(scratch);
    return best;
}
