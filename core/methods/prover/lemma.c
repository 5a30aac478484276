/* Proves a cut in two passes. The first drafts the steps. The second weakens the cut to fit them exactly:
 * it shifts an entry where a reduced cost must not cross 0, and lowers the side to the least that any step
 * proves. */
#include "methods/prover/lemma.h"

#include "engines/mip/combination.h"

/* A cut that needs a longer search is left out. Set on model.* and binary.*. */
enum { MOST_DRAFTED = 200, MOST_PIVOTS = 500 };
/* Of the sizes of a bound's terms: more than their rounding. */
static const double MARGIN = 1e-13;

struct rb_lemmas {
    rb_program *g;
    rb_pool *pool; /* of one lemma */
    rb_step draft[MOST_DRAFTED];
    int count;
    rb_accumulator entries, reduced; /* per variable */
    double *sizes;                   /* of each reduced cost's terms */
};

rb_lemmas *rb_lemmas_of(rb_program *nominal)
{
    const int n = nominal->p->run->instance.problem->variables;
    rb_lemmas *l = RB_NEW(nominal->pool, rb_lemmas, 1);
    l->g = nominal;
    l->entries = rb_new_accumulator(nominal->pool, n);
    l->reduced = rb_new_accumulator(nominal->pool, n);
    l->sizes = RB_NEW(nominal->pool, double, n);
    return l;
}

/* Keeps the multipliers whose sign the row allows, and adds one for the row after the part's. */
static void draft_close(rb_lemmas *l, rb_sparse multipliers, double of_branch, bool is_empty)
{
    const rb_parts *parts = l->g->p->parts;
    rb_sparse kept = rb_sparse_new(l->pool, multipliers.count + 1);
    for (int e = 0; e < multipliers.count; e++) {
        const rb_row row = rb_row_of_part(parts, multipliers.index[e]);
        if (multipliers.value[e] != 0 && isfinite(multipliers.value[e] > 0 ? row.lower : row.upper))
            rb_push(&kept, multipliers.index[e], multipliers.value[e]);
    }
    if (of_branch != 0)
        rb_push(&kept, parts->problem->model.by_row.lines + parts->added_count, of_branch);
    l->draft[l->count++] = (rb_step){ROBUSTD_CLOSE, .vector = kept, .is_empty = is_empty};
}

static void draft_split(rb_lemmas *l, const rb_cut_derivation *reason)
{
    rb_sparse split = rb_sparse_copy(l->pool, reason->split);
    for (int e = 0; e < split.count; e++)
        split.index[e] = l->g->variables[split.index[e]];
    l->draft[l->count++] = (rb_step){ROBUSTD_BRANCH, -1, reason->at, split};
    draft_close(l, reason->below, -1, false);
    draft_close(l, reason->above, reason->weight, false);
}

/* The fractional column that weighs most in the cut, or else any; -1 if there is none. */
static int column_to_branch_on(const rb_program *g)
{
    const rb_lp *lp = g->lp;
    int best = -1;
    double most = 0;
    for (int c = 0; c < g->own; c++) {
        const double off = lp->model.integer[c] ? fabs(lp->x[c] - floor(lp->x[c] + 0.5)) : 0;
        if (off > 1e-7 && (fabs(lp->costs[c]) + 1e-9 * off) > most) {
            most = fabs(lp->costs[c]) + 1e-9 * off;
            best = c;
        }
    }
    return best;
}

static bool draft_search(rb_lemmas *l, double level)
{
    rb_program *g = l->g;
    rb_lp *lp = g->lp;
    if (l->count == MOST_DRAFTED)
        return false;
    const rb_lp_status status = rb_lp_solve(lp, level, MOST_PIVOTS);
    if (status != RB_LP_FAILED && lp->bound >= level) {
        draft_close(l, rb_bounding_of(g, ROBUSTD_CLOSE).vector, 0, status == RB_LP_INFEASIBLE);
        return true;
    }
    const int c = status == RB_LP_OPTIMAL ? column_to_branch_on(g) : -1;
    if (c < 0)
        return false;
    const double at = floor(lp->x[c]), lower = lp->model.lower[c], upper = lp->model.upper[c];
    l->draft[l->count++] = (rb_step){ROBUSTD_BRANCH, g->variables[c], at};
    lp->model.upper[c] = at;
    bool is_drafted = draft_search(l, level);
    lp->model.upper[c] = upper;
    lp->model.lower[c] = at + 1;
    is_drafted = is_drafted && draft_search(l, level);
    lp->model.lower[c] = lower;
    return is_drafted;
}

static void subtract(rb_lemmas *l, int j, double term)
{
    rb_accumulate(&l->reduced, j, -term);
    l->sizes[j] += fabs(term);
}

/* What the multipliers show of the cut in the top part, less what rounding may cost. An entry moves where its
 * reduced cost might lead to no bound, which keeps the other steps' on the safe side too. */
static double fit_to_close(rb_lemmas *l, rb_sparse multipliers)
{
    const rb_parts *parts = l->g->p->parts;
    double least = 0, size = 0;
    for (int k = 0; k < l->entries.count; k++)
        subtract(l, l->entries.index[k], -l->entries.value[l->entries.index[k]]);
    for (int k = 0; k < multipliers.count; k++) {
        const rb_row row = rb_row_of_part(parts, multipliers.index[k]);
        const double multiplier = multipliers.value[k], side = multiplier > 0 ? row.lower : row.upper;
        least += multiplier * side - fabs(multiplier) * rb_leeway_of_row(parts, multipliers.index[k], side) *
                                         rb_max(1, fabs(side));
        size += fabs(multiplier * side);
        for (int e = 0; e < row.entries.count; e++)
            subtract(l, row.entries.index[e], multiplier * row.entries.value[e]);
    }
    for (int k = 0; k < l->reduced.count; k++) {
        const int j = l->reduced.index[k];
        const double lower = parts->lower[j], upper = parts->upper[j], margin = MARGIN * l->sizes[j];
        const double given = l->reduced.value[j];
        const double r = isinf(upper) ? rb_max(given, margin) : isinf(lower) ? rb_min(given, -margin) : given;
        const double bound = r > 0 ? lower : upper;
        if (r != given)
            rb_accumulate(&l->entries, j, r - given);
        least += r * bound;
        size += l->sizes[j] * (fabs(r) > margin / 2 ? fabs(bound) : rb_max(-lower, upper));
        l->sizes[j] = 0;
    }
    rb_clear_accumulator(&l->reduced);
    return least - MARGIN * size;
}

/* Walks through the draft, and gives the least bound of its closes. */
static double fit_to_draft(rb_lemmas *l)
{
    rb_prover *p = l->g->p;
    const int open = p->parts->open, added = p->parts->added_count;
    double least = INFINITY;
    rb_take_step(p->parts, &(rb_step){ROBUSTD_CUT});
    for (int k = 0; k < l->count && least > -INFINITY; k++) {
        const rb_step *step = &l->draft[k];
        if (step->kind == ROBUSTD_BRANCH) {
            least = rb_take_step(p->parts, step) ? -INFINITY : least;
            continue;
        }
        const double bound = step->is_empty ? INFINITY : fit_to_close(l, step->vector);
        least = isnan(bound) ? -INFINITY : rb_min(least, bound);
        rb_drop_part(p->parts);
    }
    rb_take_back(p, p->proof.count, open, added);
    return least;
}

static bool is_integral(const rb_lemmas *l)
{
    for (int k = 0; k < l->entries.count; k++) {
        const int j = l->entries.index[k];
        if (l->entries.value[j] !=
            (l->g->p->run->instance.problem->model.integer[j] ? floor(l->entries.value[j]) : 0))
            return false;
    }
    return true;
}

static bool write_draft(rb_lemmas *l, double lower)
{
    rb_prover *p = l->g->p;
    const int steps = p->proof.count, open = p->parts->open, added = p->parts->added_count;
    rb_sparse entries = rb_sparse_new(l->pool, l->entries.count);
    for (int k = 0; k < l->entries.count; k++)
        if (l->entries.value[l->entries.index[k]] != 0)
            rb_push(&entries, l->entries.index[k], l->entries.value[l->entries.index[k]]);
    bool is_taken = rb_write_step(p, (rb_step){ROBUSTD_CUT, .at = lower, .vector = entries});
    for (int k = 0; is_taken && k < l->count; k++)
        is_taken = rb_write_step(p, l->draft[k]);
    if (!is_taken)
        rb_take_back(p, steps, open, added);
    return is_taken;
}

/* An integer cut needs only a bound above the integer below its side. It must then stay as it is. */
static double write_whole(rb_lemmas *l, double lower, const rb_cut_derivation *reason)
{
    /* A checker in floating point takes a bound this near a whole number for that number. */
    const double near = 1e-6 + 1e-8 * fabs(lower), whole = ceil(lower - near);
    l->count = 0;
    if (reason)
        draft_split(l, reason);
    return (reason || draft_search(l, whole - 1 + near)) && write_draft(l, whole) ? whole : -INFINITY;
}

static double write_fitted(rb_lemmas *l, double lower, const rb_cut_derivation *reason, double largest)
{
    l->count = 0;
    if (reason)
        draft_split(l, reason);
    else if (!draft_search(l, lower - 1e-7 * (largest + fabs(lower))))
        return -INFINITY;
    if (l->g->p->has_open_variables)
        fit_to_draft(l);
    const double least = fit_to_draft(l), proved = least == INFINITY ? lower : least;
    return write_draft(l, proved) ? proved : -INFINITY;
}

double rb_write_lemma(rb_lemmas *l, rb_sparse entries, double lower, const rb_cut_derivation *reason)
{
    rb_program *g = l->g;
    l->pool = rb_pool_open(g->pool);
    for (int e = 0; e < entries.count; e++)
        rb_accumulate(&l->entries, g->variables[entries.index[e]], entries.value[e]);
    rb_add_scaled(g->lp->costs, 1, entries);
    double proved = is_integral(l) ? write_whole(l, lower, reason) : -INFINITY;
    proved = proved > -INFINITY ? proved : write_fitted(l, lower, reason, rb_largest_entry(entries));
    rb_add_scaled(g->lp->costs, -1, entries);
    rb_clear_accumulator(&l->entries);
    rb_pool_close(l->pool);
    return proved;
}
