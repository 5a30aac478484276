#include "engines/mip/domain.h"

#include "base/rounding.h"

rb_domain rb_domain_create(rb_pool *pool, rb_limits *limits, const rb_model *model, double *lower,
                           double *upper)
{
    return (rb_domain){.pool = pool,
                       .limits = limits,
                       .model = model,
                       .lower = lower,
                       .upper = upper,
                       .queue = RB_NEW(pool, int, model->by_row.lines),
                       .queued = RB_NEW(pool, bool, model->by_row.lines),
                       .fruitless = RB_NEW(pool, int, model->by_row.lines)};
}

bool rb_narrow(rb_domain *domain, int j, double lower, double upper)
{
    lower = rb_max(lower, domain->lower[j]);
    upper = rb_min(upper, domain->upper[j]);
    if (lower > upper)
        return false;
    if (lower == domain->lower[j] && upper == domain->upper[j])
        return true;
    RB_RESERVE(domain->pool, domain->trail, domain->changes);
    domain->trail[domain->changes++] = (rb_bounds){j, domain->lower[j], domain->upper[j]};
    domain->lower[j] = lower;
    domain->upper[j] = upper;
    return true;
}

void rb_undo(rb_domain *domain, int changes)
{
    while (domain->changes > changes) {
        const rb_bounds old = domain->trail[--domain->changes];
        domain->lower[old.column] = old.lower;
        domain->upper[old.column] = old.upper;
    }
    if (domain->propagated > changes)
        domain->propagated = changes;
}

/* One side of a row, as sign·row·x <= limit, with each column at the bound that favours it. */
typedef struct {
    rb_sparse row;
    double sign, limit;
    double least, size; /* the sum of the finite terms; that of their sizes and the limit's */
    double error;       /* by which a solution or a near miss may seem to exceed the limit */
} row_side;

static double least_term(const rb_domain *domain, int j, double a)
{
    return a * (a > 0 ? domain->lower[j] : domain->upper[j]);
}

/* Whether the room left for entry `skipped` is as good as given: its terms are integer, or none cancels. */
static bool is_room_exact(const rb_domain *domain, const row_side *side, int skipped, double room)
{
    bool whole = rb_is_integer(side->limit) && rb_is_integer(side->size);
    double sum = side->limit, size = fabs(side->limit);
    for (int e = 0; e < side->row.count; e++) {
        const double a = side->sign * side->row.value[e];
        const double term = e == skipped ? 0 : least_term(domain, side->row.index[e], a);
        whole &= term == 0 || (rb_is_integer(term) && rb_is_integer(a));
        sum -= term;
        size += fabs(term);
    }
    return sum == room && (whole || size == fabs(room));
}

/* Applies a·x_j <= room, unless that gains a continuous column too little to be worth it. An inexact bound is
 * left so loose that no solution of a relaxation rests on it. */
static bool limit_term(rb_domain *domain, const row_side *side, int e, double room)
{
    /* An exact sum gives a tighter bound, at a cost for each term. Checked on model. */
    enum { LONGEST_EXACT_ROW = 50 };
    const int j = side->row.index[e];
    const double a = side->sign * side->row.value[e], lower = domain->lower[j], upper = domain->upper[j];
    double limit = (room + side->error) / a;
    if (domain->model->integer[j]) {
        limit = a > 0 ? floor(limit + 1e-12) : ceil(limit - 1e-12);
    } else {
        const double gain = a > 0 ? upper - limit : limit - lower;
        if (!(gain > 1e-6) || (isfinite(upper - lower) && gain < 0.05 * (upper - lower)))
            return true;
        if (side->row.count <= LONGEST_EXACT_ROW && is_room_exact(domain, side, e, room))
            limit = room / a;
        else
            limit += copysign(1e-7 * rb_max(fabs(limit), 1), a);
        limit = rb_min(rb_max(limit, lower), upper);
    }
    if (fabs(limit) > 1e9)
        return true;
    return a > 0 ? rb_narrow(domain, j, -INFINITY, limit + 0.0) : rb_narrow(domain, j, limit + 0.0, INFINITY);
}

static bool propagate_side(rb_domain *domain, rb_sparse row, double sign, double limit)
{
    row_side side = {row, sign, limit, .size = fabs(limit)};
    double widest = 0, largest = 0;
    int unbounded = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = sign * row.value[e], term = least_term(domain, j, a);
        largest = rb_max(largest, fabs(a));
        widest = rb_max(widest, fabs(a) * (domain->upper[j] - domain->lower[j]));
        if (isinf(term)) {
            unbounded++;
        } else {
            side.least += term;
            side.size += fabs(term);
        }
    }
    domain->limits->work += 15 + 3.0 * row.count;
    side.error = (100 + row.count) * RB_ROUNDING * side.size + rb_near_miss(largest);
    if (!unbounded && side.least > limit + side.error)
        return false;
    if (unbounded > 1 || side.least + widest <= limit)
        return true;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = sign * row.value[e], term = least_term(domain, j, a);
        if (unbounded ? !isinf(term) : side.least + fabs(a) * (domain->upper[j] - domain->lower[j]) <= limit)
            continue;
        if (!limit_term(domain, &side, e, limit - (unbounded ? side.least : side.least - term)))
            return false;
    }
    return true;
}

static void enqueue(rb_domain *domain, int i)
{
    if (!domain->queued[i]) {
        const int at = domain->queue_first + domain->queue_count++, rows = domain->model->by_row.lines;
        domain->queued[i] = true;
        domain->queue[at < rows ? at : at - rows] = i;
    }
}

/* A long row that has been of no use for a while gets only one look in so many. The relaxation still has it.
 */
static bool propagate_row(rb_domain *domain, int i)
{
    /* Skipping sooner, or shorter rows, gives quicker nodes and loses some fixings. Checked on milp-budget.
     */
    enum { LONG_ROW = 30, PATIENCE = 32 };
    const rb_model *model = domain->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    if (row.count >= LONG_ROW && ++domain->fruitless[i] > PATIENCE && domain->fruitless[i] < 2 * PATIENCE)
        return true;
    const int before = domain->changes;
    const bool feasible =
        (isinf(model->row_upper[i]) || propagate_side(domain, row, 1, model->row_upper[i])) &&
        (isinf(model->row_lower[i]) || propagate_side(domain, row, -1, -model->row_lower[i]));
    bool helped = !feasible;
    for (int k = before; k < domain->changes; k++)
        helped |= model->integer[domain->trail[k].column];
    domain->fruitless[i] = helped ? 0 : domain->fruitless[i] < PATIENCE ? domain->fruitless[i] : PATIENCE;
    return feasible;
}

bool rb_propagate(rb_domain *domain)
{
    const rb_model *model = domain->model;
    bool feasible = true;
    /* General integers can push each other's bounds for ever. */
    for (long budget = 20L * model->by_row.lines + 100;; budget--) {
        for (; domain->propagated < domain->changes; domain->propagated++) {
            const rb_sparse column = rb_line(&model->by_column, domain->trail[domain->propagated].column);
            for (int e = 0; e < column.count; e++)
                enqueue(domain, column.index[e]);
        }
        if (!domain->queue_count)
            return feasible;
        const int i = domain->queue[domain->queue_first++];
        if (domain->queue_first == model->by_row.lines)
            domain->queue_first = 0;
        domain->queue_count--;
        domain->queued[i] = false;
        if (feasible && budget >= 0)
            feasible = propagate_row(domain, i);
    }
}

bool rb_propagate_all(rb_domain *domain)
{
    for (int i = 0; i < domain->model->by_row.lines; i++)
        enqueue(domain, i);
    return rb_propagate(domain);
}
