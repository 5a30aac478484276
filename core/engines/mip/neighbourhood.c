/* Two sub-MIP heuristics. RINS (Danna, Rothberg and Le Pape) fixes the integer columns on which the
 * relaxation agrees with the incumbent. Without a good incumbent, RENS (Berthold) fixes those that are
 * integer in the relaxation. Both then search the rest for a while. */
#include "engines/mip/search.h"

#include <math.h>

/* With fewer columns fixed, the rest is about as hard as the whole; with more, it holds little that is new.
 * Checked on model. */
static const double LEAST_FIXED = 0.4;

typedef struct {
    rb_mip_callbacks callbacks;
    rb_mip_callbacks *outer;
} neighbourhood;

static void pass_solution(rb_mip_callbacks *callbacks, rb_sparse x)
{
    rb_mip_callbacks *outer = ((neighbourhood *)callbacks)->outer;
    outer->found(outer, x);
    callbacks->cutoff = outer->cutoff;
    callbacks->slack = outer->slack;
    callbacks->give_up = outer->give_up;
}

static bool pass_point(rb_mip_callbacks *callbacks, const double *x, rb_sparse *row, double *lower)
{
    rb_mip_callbacks *outer = ((neighbourhood *)callbacks)->outer;
    return outer->separate(outer, x, row, lower);
}

/* Gives the share of the integer columns that it fixed. */
static double fix_columns(const rb_search *search, const double *best, rb_model *part)
{
    int fixed = 0, integers = 0;
    for (int k = 0; k < search->model->columns; k++) {
        const int j = search->presolved.original[k];
        const double x = search->lp->x[k], nearest = floor(x + 0.5);
        if (!search->model->integer[k] || j >= search->judged->columns)
            continue;
        if (!best) {
            part->lower[j] = rb_is_fractional(search, k) ? floor(x) : nearest;
            part->upper[j] = rb_is_fractional(search, k) ? ceil(x) : nearest;
        } else if (!rb_is_fractional(search, k) && nearest == best[j]) {
            part->lower[j] = part->upper[j] = nearest;
        }
        integers++;
        fixed += part->lower[j] == part->upper[j];
    }
    return fixed == integers ? 0 : (double)fixed / integers;
}

void rb_search_neighbourhood(rb_search *search, bool around_best, double work)
{
    rb_mip_callbacks *callbacks = search->callbacks;
    rb_limits *limits = search->limits;
    rb_pool *scratch = rb_pool_open(search->pool);
    rb_model part = rb_with_own_bounds(scratch, search->original);
    const double *best = around_best ? rb_dense_of(scratch, *callbacks->best, search->judged->columns) : NULL;
    if (fix_columns(search, best, &part) >= LEAST_FIXED) {
        const rb_model cuts = rb_cuts_of_search(scratch, search);
        neighbourhood near = {{.cutoff = callbacks->cutoff,
                               .slack = callbacks->slack,
                               .judged = search->judged,
                               .pseudocosts = RB_COPY(scratch, search->pseudocosts, part.columns + 1),
                               .cut_pool = search->cut_pool,
                               .cuts = &cuts,
                               .found = pass_solution,
                               .separate = callbacks->separate ? pass_point : NULL},
                              callbacks};
        const double limit = limits->work_limit;
        limits->work_limit = rb_min(limits->work + work, limit > 0 ? limit : INFINITY);
        search->solve_part(scratch, limits, &part, search->costs, &near.callbacks);
        limits->work_limit = limit;
    }
    rb_pool_close(scratch);
}
