/* For whole t >= 0 and real s >= 0,  Σ a·t + Σ g·s <= b  implies, with f the fraction of b,
 *
 *     Σ (⌊a⌋ + (frac(a) - f)⁺ / (1 - f))·t + Σ min(g, 0) / (1 - f)·s <= ⌊b⌋.
 *
 * The divisors tried are those of Marchand and Wolsey. */
#include "engines/mip/combination.h"

#include "base/rounding.h"

/* A fraction nearer to 0 or 1 gives cuts that are shallow, or steep enough to upset the simplex. */
static const double LEAST_FRACTION = 0.02, LARGEST_ENTRY = 1e6;
enum { MOST_DIVISORS = 6 };

/* A variable measured from its nearer bound: v = origin + side·t. */
typedef struct rb_term {
    int variable;
    double origin, side, entry, t;
    bool whole;
} term;

/* Σ entry·t = target, give or take the error. */
typedef struct {
    term *terms;
    int count;
    double target, error;
} equation;

static rb_accumulator new_accumulator(rb_pool *pool, int size)
{
    return (rb_accumulator){RB_NEW(pool, double, size), RB_NEW(pool, bool, size), RB_NEW(pool, int, size + 1),
                            0};
}

static void accumulate(rb_accumulator *a, int v, double amount)
{
    a->value[v] += amount;
    a->index[a->count] = v;
    a->count += !a->listed[v];
    a->listed[v] = true;
}

static void clear(rb_accumulator *a)
{
    for (int k = 0; k < a->count; k++) {
        a->value[a->index[k]] = 0;
        a->listed[a->index[k]] = false;
    }
    a->count = 0;
}

static void describe_row(rb_combination *c, int i)
{
    const rb_model *model = c->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    const int v = model->columns + i;
    double largest = 0;
    c->whole[v] = true;
    for (int e = 0; e < row.count; e++) {
        c->x[v] += row.value[e] * c->x[row.index[e]];
        c->whole[v] &= model->integer[row.index[e]] && rb_is_whole(row.value[e]);
        c->uncertainty[v] += fabs(row.value[e]) * c->uncertainty[row.index[e]];
        largest = rb_max(largest, fabs(row.value[e]));
    }
    c->uncertainty[v] += c->whole[v] ? 0 : rb_near_miss(largest);
    c->lower[v] = model->row_lower[i];
    c->upper[v] = model->row_upper[i];
}

rb_combination rb_combination_create(rb_cut_round *round)
{
    rb_pool *pool = round->pool;
    const rb_lp *lp = round->search->lp;
    const rb_model *model = &lp->model;
    const int variables = model->columns + model->by_row.lines;
    rb_combination c = {.round = round,
                        .model = model,
                        .sum = new_accumulator(pool, variables),
                        .cut = new_accumulator(pool, model->columns),
                        .x = RB_NEW(pool, double, variables),
                        .lower = RB_NEW(pool, double, variables),
                        .upper = RB_NEW(pool, double, variables),
                        .uncertainty = RB_NEW(pool, double, variables),
                        .whole = RB_NEW(pool, bool, variables),
                        .terms = RB_NEW(pool, term, variables)};
    for (int j = 0; j < model->columns; j++) {
        c.x[j] = lp->x[j];
        c.lower[j] = model->lower[j];
        c.upper[j] = model->upper[j];
        c.whole[j] = model->integer[j];
        c.uncertainty[j] = 2 * RB_ROUNDING * rb_extent(c.lower[j], c.upper[j], c.x[j]);
    }
    for (int i = 0; i < model->by_row.lines; i++)
        describe_row(&c, i);
    lp->clock->work += 5.0 * model->by_row.entries + 20.0 * variables;
    return c;
}

void rb_combination_clear(rb_combination *c)
{
    clear(&c->sum);
    c->error = 0;
}

void rb_combine(rb_combination *c, int i, double weight)
{
    const rb_sparse row = rb_line(&c->model->by_row, i);
    for (int e = 0; e < row.count; e++)
        accumulate(&c->sum, row.index[e], weight * row.value[e]);
    accumulate(&c->sum, c->model->columns + i, -weight);
    c->error += fabs(weight) * c->uncertainty[c->model->columns + i];
    c->round->search->clock->work += 10 + 2.0 * row.count;
}

void rb_cancel_column(rb_combination *c, int column, int i)
{
    const rb_sparse row = rb_line(&c->model->by_row, i);
    int e = 0;
    while (row.index[e] != column)
        e++;
    rb_combine(c, i, -c->sum.value[column] / row.value[e]);
    c->sum.value[column] = 0;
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
        if (range <= 2 * c->uncertainty[v])
            q->error += fabs(entry) * range;
        else
            q->terms[q->count++] = (term){
                v, origin, side, side * entry, side * (c->x[v] - origin), c->whole[v] && rb_is_whole(origin)};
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
    if (!each->whole)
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
    for (int k = 0; k < q->count; k++) {
        const double entry = rounded(&r, &q->terms[k]);
        excess += entry * q->terms[k].t;
        norm += entry * entry;
    }
    c->round->search->clock->work += 10 + 3.0 * q->count;
    return excess / sqrt(norm);
}

static bool propose(rb_combination *c, const equation *q, double scale)
{
    const int n = c->model->columns;
    rounding r;
    if (!prepare(q, scale, &r))
        return false;
    double lower = -r.limit, error = 0;
    clear(&c->cut);
    for (int k = 0; k < q->count; k++) {
        const term *each = &q->terms[k];
        const double entry = -each->side * rounded(&r, each);
        if (entry == 0)
            continue;
        if (fabs(entry) > LARGEST_ENTRY)
            return false;
        lower += entry * each->origin;
        error += fabs(entry) * (c->uncertainty[each->variable] + RB_ROUNDING * fabs(each->origin));
        int v = each->variable;
        const rb_sparse row = v < n ? (rb_sparse){1, &v, (double[]){1}} : rb_line(&c->model->by_row, v - n);
        for (int e = 0; e < row.count; e++)
            accumulate(&c->cut, row.index[e], entry * row.value[e]);
    }
    rb_sparse cut = {0, c->round->search->row.index, c->round->search->row.value};
    double dust = 0;
    for (int k = 0; k < c->cut.count; k++) {
        const int j = c->cut.index[k];
        const double size = fabs(c->cut.value[j]) * c->uncertainty[j];
        if (size <= 2 * RB_ROUNDING * error)
            dust += size / RB_ROUNDING;
        else
            rb_push(&cut, j, c->cut.value[j]);
    }
    c->round->search->clock->work += 15.0 * (q->count + c->cut.count);
    return rb_propose_cut(c->round, cut, lower - error - dust);
}

static void try_scale(const rb_combination *c, const equation *q, double scale, double *best, double *deepest)
{
    const double depth = depth_of(c, q, scale);
    if (depth > *deepest * (1 + 1e-6)) {
        *deepest = depth;
        *best = scale;
    }
}

/* Measures a whole variable from its other bound. */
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
    return each->whole && each->variable < c->model->columns && each->t > RB_INTEGRALITY;
}

static double best_scale(const rb_combination *c, equation *q)
{
    double tried[MOST_DIVISORS], best = 0, deepest = 1e-5;
    int count = 0;
    for (int k = 0; k < q->count && count < MOST_DIVISORS; k++) {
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
    for (int k = 0, flips = 0; best != 0 && k < q->count && flips < MOST_DIVISORS; k++) {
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
    c->round->search->clock->work += 8.0 * c->sum.count;
    if (!measure_from_bounds(c, &q))
        return false;
    const double scale = may_scale ? best_scale(c, &q) : 1;
    return scale != 0 && propose(c, &q, scale);
}
