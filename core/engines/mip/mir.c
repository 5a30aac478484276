/* Mixed-integer rounding (MIR) cuts. For integer t >= 0 and real s >= 0, Σ a·t + Σ g·s <= b implies, with
 * f the fractional part of b,
 *
 *     Σ (⌊a⌋ + (frac(a) - f)⁺ / (1 - f))·t + Σ min(g, 0) / (1 - f)·s <= ⌊b⌋.
 *
 * The divisors tried are those of Marchand and Wolsey. */
#include "engines/mip/combination.h"

#include "base/rounding.h"

/* A fraction nearer to 0 or 1 gives cuts that are shallow, or steep enough to upset the simplex. */
static const double LEAST_FRACTION = 0.02, LARGEST_ENTRY = 1e6;
/* More divisors find a deeper cut now and then, at a pass over the row each. All checked on model. */
enum { MOST_DIVISORS = 6 };

/* A variable measured from its nearer bound: v = origin + side·t. */
typedef struct rb_term {
    int variable;
    double origin, side, entry, t;
    bool is_integer;
} term;

/* Σ entry·t = target, give or take the error. */
typedef struct {
    term *terms;
    int count, away; /* the first so many are away from their origins */
    double target, error;
} equation;

static bool is_constant(const rb_combination *c, int v)
{
    return c->upper[v] - c->lower[v] <= 2 * c->uncertainty[v];
}

/* False if a variable has no bound to be measured from. */
static bool measure_from_bounds(const rb_combination *c, equation *q)
{
    *q = (equation){c->terms, .error = c->error};
    for (int k = 0; k < c->sum.count; k++) {
        const int v = c->sum.index[k];
        const double entry = c->sum.value[v], range = c->upper[v] - c->lower[v];
        if (fabs(entry) * c->uncertainty[v] <= 2 * RB_ROUNDING * c->error && v < c->model->columns) {
            q->error += fabs(entry) * c->uncertainty[v] / RB_ROUNDING;
            continue;
        }
        const bool from_upper = c->upper[v] - c->x[v] < c->x[v] - c->lower[v];
        const double origin = from_upper ? c->upper[v] : c->lower[v], side = from_upper ? -1 : 1;
        if (isinf(origin))
            return false;
        q->target -= entry * origin;
        q->error += RB_ROUNDING * fabs(entry * origin);
        if (is_constant(c, v))
            q->error += fabs(entry) * range;
        else
            q->terms[q->count++] = (term){v,
                                          origin,
                                          side,
                                          side * entry,
                                          side * (c->x[v] - origin),
                                          c->is_integer[v] && rb_is_integer(origin)};
    }
    for (int k = 0; k < q->count; k++)
        if (q->terms[k].t > 1e-9) {
            const term moved = q->terms[k];
            q->terms[k] = q->terms[q->away];
            q->terms[q->away++] = moved;
        }
    return true;
}

/* The rounding of the equation times `scale`, read as <=. */
typedef struct {
    double scale, limit, fraction, steepness;
} rounding;

static bool prepare(const equation *q, double scale, rounding *r)
{
    const double b = scale * q->target + fabs(scale) * q->error;
    *r = (rounding){scale, floor(b), b - floor(b), 1 / (1 - (b - floor(b)))};
    return fabs(b) < 1e3 * LARGEST_ENTRY && r->fraction > LEAST_FRACTION && r->fraction < 1 - LEAST_FRACTION;
}

static double rounded(const rounding *r, const term *each)
{
    const double a = r->scale * each->entry;
    if (!each->is_integer)
        return rb_min(a, 0) * r->steepness;
    const double below = floor(a);
    return below + rb_max(a - below - r->fraction, 0) * r->steepness;
}

static double depth_of(const rb_combination *c, const equation *q, double scale)
{
    rounding r;
    if (!prepare(q, scale, &r))
        return 0;
    double excess = -r.limit, norm = 1e-30;
    for (int k = 0; k < q->count && (k < q->away || excess > 1e-6); k++) {
        const double entry = rounded(&r, &q->terms[k]);
        excess += entry * q->terms[k].t;
        norm += entry * entry;
    }
    c->round->search->limits->work += 10 + 3.0 * (excess > 1e-6 ? q->count : q->away);
    return excess / sqrt(norm);
}

/* The rounding is a split cut: on Σ w·t, where w is ⌊a⌋ if frac(a) <= f, and else ⌈a⌉. */
static rb_cut_derivation reason_for(rb_combination *c, const equation *q, const rounding *r)
{
    rb_pool *pool = c->round->pool;
    const int n = c->model->columns;
    rb_cut_derivation reason = {.below = rb_sparse_new(pool, c->sum.count),
                                .above = rb_sparse_new(pool, c->sum.count),
                                .weight = r->fraction * r->steepness};
    rb_begin_cut(c, r->limit);
    for (int k = 0; k < q->count; k++) {
        const term *each = &q->terms[k];
        const double a = r->scale * each->entry;
        const bool rounds_up = each->is_integer ? a - floor(a) > r->fraction : a < 0;
        const double w = each->is_integer ? floor(a) + rounds_up : 0;
        if (w != 0)
            rb_add_to_cut(c, each->variable, each->side * w, each->origin);
        if (each->variable >= n && a != w)
            rb_push(rounds_up ? &reason.below : &reason.above, each->variable - n,
                    each->side * fabs(a - w) * r->steepness);
    }
    for (int k = 0; k < c->sum.count; k++) {
        const int v = c->sum.index[k];
        if (v >= n && c->sum.value[v] != 0 && is_constant(c, v))
            rb_push(&reason.above, v - n, r->scale * c->sum.value[v] * r->steepness);
    }
    reason.at = c->cut_lower;
    reason.split = rb_sparse_new(pool, c->cut.count);
    for (int k = 0; k < c->cut.count; k++)
        if (c->cut.value[c->cut.index[k]] != 0)
            rb_push(&reason.split, c->cut.index[k], c->cut.value[c->cut.index[k]]);
    return reason;
}

static bool propose(rb_combination *c, const equation *q, double scale)
{
    rounding r;
    if (!prepare(q, scale, &r))
        return false;
    rb_begin_cut(c, -r.limit);
    for (int k = 0; k < q->count; k++) {
        const term *each = &q->terms[k];
        const double entry = -each->side * rounded(&r, each);
        if (fabs(entry) > LARGEST_ENTRY)
            return false;
        /* A fractional entry is a difference of numbers near 1, however small it comes out. */
        c->cut_error += each->is_integer && !rb_is_integer(entry) ? c->uncertainty[each->variable] : 0;
        if (entry != 0)
            rb_add_to_cut(c, each->variable, entry, each->origin);
    }
    rb_cut_round *round = c->round;
    const int number = round->rows.lines;
    const bool is_taken = rb_end_cut(c);
    if (is_taken && round->is_barred) {
        RB_RESERVE(round->pool, round->reasons, number);
        round->reasons[number] = reason_for(c, q, &r);
    }
    return is_taken;
}

static void try_scale(const rb_combination *c, const equation *q, double scale, double *best, double *deepest)
{
    const double depth = depth_of(c, q, scale);
    if (depth > *deepest * (1 + 1e-6)) {
        *deepest = depth;
        *best = scale;
    }
}

/* Measures an integer variable from its other bound. */
static void flip(const rb_combination *c, equation *q, term *each)
{
    const double range = c->upper[each->variable] - c->lower[each->variable];
    q->target -= each->entry * range;
    q->error += 2 * RB_ROUNDING * fabs(each->entry) * (range + fabs(each->origin));
    *each = (term){
        each->variable, each->origin + each->side * range, -each->side, -each->entry, range - each->t, true};
}

static bool is_inside(const rb_combination *c, const term *each)
{
    return each->is_integer && each->variable < c->model->columns && each->t > RB_INTEGRALITY;
}

static double best_scale(const rb_combination *c, equation *q)
{
    double tried[MOST_DIVISORS], best = 0, deepest = 1e-5;
    int count = 0;
    for (int k = 0; k < q->away && count < MOST_DIVISORS; k++) {
        const double divisor = fabs(q->terms[k].entry);
        bool is_new = is_inside(c, &q->terms[k]) && divisor > 1e-9;
        for (int earlier = 0; is_new && earlier < count; earlier++)
            is_new = tried[earlier] != divisor;
        if (is_new) {
            tried[count++] = divisor;
            try_scale(c, q, 1 / divisor, &best, &deepest);
            try_scale(c, q, -1 / divisor, &best, &deepest);
        }
    }
    const double first = best;
    for (int factor = 2; best != 0 && factor <= 8; factor *= 2)
        try_scale(c, q, first * factor, &best, &deepest);
    for (int k = 0, flips = 0; best != 0 && k < q->away && flips < MOST_DIVISORS; k++) {
        term *each = &q->terms[k];
        if (!is_inside(c, each) || isinf(c->upper[each->variable] - c->lower[each->variable]))
            continue;
        const double before = deepest;
        flips++;
        flip(c, q, each);
        try_scale(c, q, best, &best, &deepest);
        if (deepest == before)
            flip(c, q, each);
    }
    return best;
}

bool rb_round_combination(rb_combination *c, bool may_scale)
{
    equation q;
    if (!c->terms)
        c->terms = RB_NEW(c->round->pool, term, c->model->columns + c->model->by_row.lines);
    c->round->search->limits->work += 8.0 * c->sum.count;
    if (!measure_from_bounds(c, &q))
        return false;
    const double scale = may_scale ? best_scale(c, &q) : 1;
    return scale != 0 && propose(c, &q, scale);
}
