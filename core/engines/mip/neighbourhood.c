/* A heuristic: fix the integer columns on which the relaxation agrees with the best solution, or with none
 * those that it leaves whole, and search the rest for a while. These are Danna, Rothberg and Le Pape's RINS,
 * and Berthold's RENS. */
#include "engines/mip/search.h"

#include <math.h>

/* With fewer columns fixed, the rest is about as hard as the whole; with more, it holds little that is new.
 * Checked on model. */
static const double LEAST_FIXED = 0.4;

typedef struct {
    rb_goal goal;
    rb_goal *outer;
} neighbourhood;

static void pass_solution(rb_goal *goal, rb_sparse x)
{
    rb_goal *outer = ((neighbourhood *)goal)->outer;
    outer->found(outer, x);
    goal->cutoff = outer->cutoff;
    goal->slack = outer->slack;
    goal->give_up = outer->give_up;
}

static bool pass_point(rb_goal *goal, const double *x, rb_sparse *row, double *lower)
{
    rb_goal *outer = ((neighbourhood *)goal)->outer;
    return outer->separate(outer, x, row, lower);
}

/* Gives the share of the integer columns that it fixed. */
static double fix_columns(const rb_search *search, const double *best, rb_model *part)
{
    int fixed = 0, integers = 0;
    for (int k = 0; k < search->model->columns; k++) {
        const int j = search->presolved.original[k];
        const double x = search->lp->x[k], whole = floor(x + 0.5);
        if (!search->model->integer[k] || j >= search->judged->columns)
            continue;
        if (!best) {
            part->lower[j] = rb_is_fractional(search, k) ? floor(x) : whole;
            part->upper[j] = rb_is_fractional(search, k) ? ceil(x) : whole;
        } else if (!rb_is_fractional(search, k) && whole == best[j]) {
            part->lower[j] = part->upper[j] = whole;
        }
        integers++;
        fixed += part->lower[j] == part->upper[j];
    }
    return fixed == integers ? 0 : (double)fixed / integers;
}

void rb_search_neighbourhood(rb_search *search, bool around_best, double work)
{
    rb_goal *goal = search->goal;
    rb_clock *clock = search->clock;
    rb_pool *scratch = rb_pool_open(search->pool);
    rb_model part = *search->original;
    part.lower = RB_COPY(scratch, part.lower, part.columns);
    part.upper = RB_COPY(scratch, part.upper, part.columns);
    const double *best = around_best ? rb_dense_of(scratch, *goal->best, search->judged->columns) : NULL;
    if (fix_columns(search, best, &part) >= LEAST_FIXED) {
        neighbourhood near = {{.cutoff = goal->cutoff,
                               .slack = goal->slack,
                               .judged = search->judged,
                               .pseudocosts = RB_COPY(scratch, search->pseudocosts, part.columns + 1),
                               .found = pass_solution,
                               .separate = goal->separate ? pass_point : NULL},
                              goal};
        const double limit = clock->work_limit;
        clock->work_limit = rb_min(clock->work + work, limit > 0 ? limit : INFINITY);
        search->solve_part(scratch, clock, &part, search->costs, &near.goal);
        clock->work_limit = limit;
    }
    rb_pool_close(scratch);
}
