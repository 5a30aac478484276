/* The work at one node of branch and cut: solving its relaxation, adding lazy rows, testing its point, and
 * fixing by reduced costs. */
#include "base/rounding.h"
#include "engines/mip/search.h"

#include <math.h>

bool rb_search_must_stop(rb_search *search)
{
    return search->callbacks->give_up || rb_poll(search->limits);
}

/* With costs in steps, a bound just above the step before `level` is as good as reaching it. */
static double lowered_by_steps(const rb_search *search, double level)
{
    const double step = search->cost_step;
    if (step == 0 || !(fabs(level) < 1e11 * step))
        return level;
    return rb_min(level, (ceil(level / step - 1e-9) - 1) * step + 1e-6 * step + 1e-12 * fabs(level));
}

double rb_cutoff_bound(const rb_search *search)
{
    return lowered_by_steps(search, search->callbacks->cutoff - search->constant);
}

double rb_pruning_bound(const rb_search *search)
{
    return lowered_by_steps(search, search->callbacks->cutoff - search->callbacks->slack - search->constant);
}

void rb_abandon(rb_search *search, double bound)
{
    const double step = search->cost_step;
    if (step > 0 && fabs(bound) < 1e11 * step)
        bound = rb_max(bound, ceil((bound - 5e-13 * fabs(bound)) / step - 5e-7) * step);
    search->abandoned = rb_min(search->abandoned, bound);
}

bool rb_has_fractions(const rb_search *search)
{
    for (int j = 0; j < search->model->columns; j++)
        if (rb_is_fractional(search, j))
            return true;
    return false;
}

int rb_count_fractions(const rb_search *search)
{
    int count = 0;
    for (int j = 0; j < search->model->columns; j++)
        count += rb_is_fractional(search, j);
    return count;
}

static const double *original_point(rb_search *search, bool rounded)
{
    for (int j = 0; j < search->model->columns; j++) {
        const double x = search->lp->x[j];
        search->presolved.full[search->presolved.original[j]] =
            rounded && search->model->integer[j] ? floor(x + 0.5) : x;
    }
    return search->presolved.full;
}

void rb_add_original_row(rb_search *search, rb_sparse row, double lower, double upper)
{
    rb_sum fixed = {0};
    search->row.count = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        if (search->presolved.reduced[j] >= 0)
            rb_push(&search->row, search->presolved.reduced[j], row.value[e]);
        else
            rb_add_term(&fixed, row.value[e], search->presolved.full[j]);
    }
    const double error =
        rb_is_integer((double)fixed.sum) && rb_is_integer(fixed.size) ? 0 : RB_ROUNDING * fixed.size;
    rb_lp_add_row(search->lp, search->row, lower - (double)fixed.sum - error,
                  upper - (double)fixed.sum + error);
}

static bool add_callers_cut(rb_search *search)
{
    rb_lp *lp = search->lp;
    rb_mip_callbacks *callbacks = search->callbacks;
    rb_sparse row = {0};
    double lower = 0;
    if (!callbacks->separate || !callbacks->separate(callbacks, original_point(search, false), &row, &lower))
        return false;
    if (lp->model.by_row.lines == lp->row_capacity)
        rb_lp_drop_slack_rows(lp, search->fixed_rows);
    if (lp->model.by_row.lines == lp->row_capacity)
        return false;
    rb_add_original_row(search, row, lower, INFINITY);
    return true;
}

static bool add_lazy_rows(rb_search *search)
{
    if (!search->original->lazy.separate)
        return false;
    rb_pool *scratch = rb_pool_open(search->pool);
    const rb_model *rows = &search->cut_pool->rows;
    const rb_indices violated =
        rb_violated_cuts(scratch, search->cut_pool, search->original, original_point(search, false));
    rb_lp_make_room(search->lp, violated.count, search->fixed_rows);
    for (int k = 0; k < violated.count; k++) {
        const int i = violated.index[k];
        rb_add_original_row(search, rb_line(&rows->by_row, i), rows->row_lower[i], rows->row_upper[i]);
    }
    search->limits->work += 2.0 * rows->by_row.entries + 20.0 * search->original->columns;
    rb_pool_close(scratch);
    return violated.count > 0;
}

static bool add_resting_rows(rb_search *search)
{
    const rb_model *rows = &search->resting;
    rb_lp *lp = search->lp;
    const int before = lp->model.by_row.lines;
    for (int i = 0; i < rows->by_row.lines; i++) {
        if (rb_row_violation(rows, i, lp->x) > 1e-8) {
            rb_lp_make_room(lp, 1, search->fixed_rows);
            rb_lp_add_row(lp, rb_line(&rows->by_row, i), rows->row_lower[i], rows->row_upper[i]);
        }
    }
    search->limits->work += 2.0 * rows->by_row.entries;
    return lp->model.by_row.lines != before;
}

rb_lp_status rb_solve_node(rb_search *search, int fractional_rounds)
{
    /* A guard for a caller's cuts that converge without end, as an ellipsoid's do. */
    enum { MOST_ROUNDS = 50 };
    rb_lp *lp = search->lp;
    const bool has_more_rows = search->callbacks->separate || search->original->lazy.separate;
    for (int round = 0;; round++) {
        const long pivots = lp->pivots;
        rb_lp_status status = rb_lp_solve(lp, rb_pruning_bound(search), RB_ANY_PIVOTS);
        for (long last = -1; status == RB_LP_OPTIMAL && lp->pivots > last && add_resting_rows(search);) {
            last = lp->pivots;
            status = rb_lp_solve(lp, rb_pruning_bound(search), RB_ANY_PIVOTS);
        }
        /* A further row makes nothing unbounded, and the search can branch on what it cannot solve. */
        if (round > 0 && status == RB_LP_UNBOUNDED)
            return RB_LP_FAILED;
        if (status != RB_LP_OPTIMAL || !has_more_rows || rb_search_must_stop(search) ||
            (round > 0 && lp->pivots == pivots))
            return status;
        const bool is_fractional = rb_has_fractions(search);
        if (is_fractional && round >= fractional_rounds)
            return status;
        if (!add_lazy_rows(search) && !((is_fractional || round < MOST_ROUNDS) && add_callers_cut(search)))
            return status;
    }
}

/* 2.37 for 2.370000000000005, and 0 for the 8e-10 that the margin of a cut leaves. */
static double tidied(double x, double lower, double upper)
{
    const double nearest = floor(x + 0.5);
    if (fabs(nearest - x) <= 1e-7 * rb_min(upper - lower, 1) && nearest >= lower && nearest <= upper)
        return nearest;
    const double scale = fabs(x) < 1 ? 1e9 : fabs(x) < 1e4 ? 1e6 : 1e2, tidy = floor(x * scale + 0.5) / scale;
    const bool is_near = fabs(tidy - x) <= 1e-12 * rb_max(fabs(x), rb_min(upper - lower, 1));
    return is_near && tidy >= lower && tidy <= upper ? tidy : x;
}

/* The relaxation's point as users would write it, if it is a solution; else NULL. */
static const double *accepted_point(rb_search *search)
{
    const rb_model *judged = search->judged;
    double *x = search->presolved.full;
    for (int k = 0; !search->is_pure && k < search->model->columns; k++) {
        const int j = search->presolved.original[k];
        x[j] = j < judged->columns ? tidied(x[j], judged->lower[j], judged->upper[j]) : x[j];
    }
    if (!search->is_pure && rb_broken_row(judged, x, 1e-11) < 0)
        return x;
    return rb_broken_row(judged, original_point(search, true), 1e-7) < 0 ? x : NULL;
}

static bool show_point(rb_search *search)
{
    const double *x = original_point(search, true);
    /* Listing meets one point at many nodes. */
    bool is_new = !search->has_shown;
    for (int j = 0; j < search->model->columns && !is_new; j++)
        is_new = x[search->presolved.original[j]] != search->shown[j];
    if (!is_new)
        return true;
    search->limits->work += 3.0 * search->judged->by_row.entries + 10.0 * search->original->columns;
    if (!accepted_point(search) || rb_breaks_lazy_row(search->pool, search->original, x))
        return false;
    for (int j = 0; j < search->model->columns; j++)
        search->shown[j] = x[search->presolved.original[j]];
    search->has_shown = true;
    rb_sparse_gather(&search->point, x, search->judged->columns);
    search->callbacks->found(search->callbacks, search->point);
    return true;
}

/* Rounding the integers, or the simplex's tolerance, can leave the continuous columns slightly off, so they
 * are solved for again. The caller still needs the relaxation as it was. */
static bool show_refitted_point(rb_search *search)
{
    rb_lp *lp = search->lp;
    const rb_lp before = *lp;
    const int n = search->model->columns, changes = search->domain.changes;
    rb_pool *scratch = rb_pool_open(search->pool);
    lp->x = RB_NEW(scratch, double, n);
    lp->reduced = RB_NEW(scratch, double, n);
    for (int j = 0; j < n; j++)
        if (search->model->integer[j])
            rb_narrow(&search->domain, j, floor(before.x[j] + 0.5), floor(before.x[j] + 0.5));
    bool shown = false;
    for (int tries = 0; tries < 2 && !shown && rb_lp_solve(lp, INFINITY, RB_ANY_PIVOTS) == RB_LP_OPTIMAL;
         tries++) {
        shown = show_point(search);
        lp->is_strict = true;
    }
    lp->is_strict = before.is_strict;
    rb_undo(&search->domain, changes);
    lp->x = before.x;
    lp->reduced = before.reduced;
    lp->bound = before.bound;
    rb_pool_close(scratch);
    return shown;
}

bool rb_try_point(rb_search *search)
{
    const double *x = search->lp->x;
    for (int j = 0; !search->is_pure && j < search->model->columns; j++)
        if (search->model->integer[j] && fabs(x[j] - floor(x[j] + 0.5)) > 1e-13)
            return show_refitted_point(search);
    return show_point(search) || (!search->is_pure && show_refitted_point(search));
}

void rb_settle_leaf(rb_search *search, double bound)
{
    rb_lp *lp = search->lp;
    if (search->is_pure) {
        for (int j = 0; j < search->model->columns; j++)
            lp->x[j] = search->domain.lower[j];
        show_point(search);
        return;
    }
    /* Lazy rows go on for as long as they raise the bound; then the simplex's tolerance may be in the way. */
    for (int stalls = 0; stalls < 4 && bound < rb_pruning_bound(search) && !rb_search_must_stop(search);) {
        lp->is_dual_strict = stalls > 0;
        lp->is_strict = stalls > 1;
        const bool is_shown = rb_solve_node(search, 0) == RB_LP_OPTIMAL && rb_try_point(search);
        stalls += !(lp->bound > bound);
        bound = is_shown && search->callbacks->wants_one_per_leaf ? INFINITY : rb_max(bound, lp->bound);
    }
    lp->is_strict = lp->is_dual_strict = false;
    rb_abandon(search, bound);
}

void rb_guide_caller(rb_search *search)
{
    if (!search->callbacks->guide)
        return;
    rb_sparse_gather(&search->point, original_point(search, false), search->judged->columns);
    search->callbacks->guide(search->callbacks, search->point);
}

bool rb_fix_by_reduced_costs(rb_search *search, double bound, const double *reduced, const double *lower,
                             const double *upper)
{
    const double room = rb_max(rb_cutoff_bound(search) - bound, 0) + 1e-11 * fabs(bound);
    if (!isfinite(room))
        return true;
    for (int j = 0; j < search->model->columns; j++) {
        if (lower[j] == upper[j] || !search->model->integer[j] ||
            !(fabs(reduced[j]) * (upper[j] - lower[j]) > room))
            continue;
        if (isinf(reduced[j] > 0 ? lower[j] : upper[j]))
            continue;
        const double moves = floor(room / fabs(reduced[j]));
        if (moves < 1e6 && !(reduced[j] > 0 ? rb_narrow(&search->domain, j, -INFINITY, lower[j] + moves)
                                            : rb_narrow(&search->domain, j, upper[j] - moves, INFINITY)))
            return false;
    }
    return true;
}
