/* Two sub-MIP heuristics. RINS (Danna, Rothberg and Le Pape) fixes the integer columns on which the
 * relaxation agrees with the incumbent. Without a good incumbent, RENS (Berthold) fixes those that are
 * integer in the relaxation. Both then search the rest for a while. Where that rest proves too small to use
 * its time, later ones leave more columns free. */
#include "base/order.h"
#include "engines/mip/search.h"

#include <math.h>

/* With fewer columns fixed, the rest is about as hard as the whole; with more, it holds little that is new.
 * Checked on model. */
static const double LEAST_FIXED = 0.4, LEAST_FIXED_BY_CHOICE = 0.6;
/* A search that ends within this share of its work has room for twice the columns. */
static const double TOO_QUICK = 0.3;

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

typedef struct {
    int integers, fixed;
} column_counts;

/* Of the columns that it could fix, it spares those that are cheapest to move. */
static column_counts fix_columns(rb_pool *pool, const rb_search *search, const double *best, rb_model *part)
{
    const rb_lp *lp = search->lp;
    rb_keyed *fixable = RB_NEW(pool, rb_keyed, search->model->columns);
    int count = 0, integers = 0, movable = 0;
    for (int k = 0; k < search->model->columns; k++) {
        const int j = search->presolved.original[k];
        if (!search->model->integer[k] || j >= search->judged->columns)
            continue;
        integers++;
        const bool is_fractional = rb_is_fractional(search, k),
                   can_move = search->domain.lower[k] < search->domain.upper[k];
        if (is_fractional && !best) {
            part->lower[j] = floor(lp->x[k]);
            part->upper[j] = ceil(lp->x[k]);
        } else if (!is_fractional && (!best || floor(lp->x[k] + 0.5) == best[j])) {
            fixable[count++] = (rb_keyed){can_move ? fabs(lp->reduced[k]) : INFINITY, k};
            movable += can_move;
        }
    }
    const int spared =
        (int)rb_max(rb_min(rb_min(search->spared, movable), count - LEAST_FIXED_BY_CHOICE * integers), 0);
    if (spared)
        rb_sort(pool, fixable, count);
    for (int e = spared; e < count; e++) {
        const int j = search->presolved.original[fixable[e].item];
        part->lower[j] = part->upper[j] = floor(lp->x[fixable[e].item] + 0.5);
    }
    return (column_counts){integers, count - spared};
}

void rb_search_neighbourhood(rb_search *search, bool around_best, double work)
{
    rb_mip_callbacks *callbacks = search->callbacks;
    rb_limits *limits = search->limits;
    rb_pool *scratch = rb_pool_open(search->pool);
    rb_model part = rb_with_own_bounds(scratch, search->original);
    const double *best = around_best ? rb_dense_of(scratch, *callbacks->best, search->judged->columns) : NULL;
    const column_counts counts = fix_columns(scratch, search, best, &part);
    if (counts.fixed < counts.integers && counts.fixed >= LEAST_FIXED * counts.integers) {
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
        const double limit = limits->work_limit, before = limits->work;
        limits->work_limit = rb_min(limits->work + work, limit > 0 ? limit : INFINITY);
        search->solve_part(scratch, limits, &part, search->costs, &near.callbacks);
        limits->work_limit = limit;
        if (limits->work - before < TOO_QUICK * work)
            search->spared = (int)rb_min(search->spared + counts.integers - counts.fixed, counts.integers);
        else if (limits->work - before >= work)
            search->spared /= 2;
    }
    rb_pool_close(scratch);
}
