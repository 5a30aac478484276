#include "engines/mip/domain.h"

#include <math.h>

rb_domain rb_domain_create(rb_pool *pool, const rb_model *model, double *lower, double *upper)
{
    return (rb_domain){.pool = pool,
                       .model = model,
                       .lower = lower,
                       .upper = upper,
                       .queue = RB_NEW(pool, int, model->by_row.lines),
                       .queued = RB_NEW(pool, bool, model->by_row.lines)};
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

/* Applies a·x_j <= room, unless that gains a continuous column too little to be worth it. */
static bool limit_term(rb_domain *domain, int j, double a, double room, double error)
{
    const double lower = domain->lower[j], upper = domain->upper[j];
    double limit = room / a;
    if (domain->model->integer[j]) {
        limit = a > 0 ? floor((room + error) / a) : ceil((room + error) / a);
    } else {
        limit = rb_min(rb_max(limit, lower), upper);
        const double gain = a > 0 ? upper - limit : limit - lower;
        if (!(gain > 1e-6) || (isfinite(upper - lower) && gain < 0.05 * (upper - lower)))
            return true;
    }
    if (fabs(limit) > 1e9)
        return true;
    return a > 0 ? rb_narrow(domain, j, -INFINITY, limit + 0.0) : rb_narrow(domain, j, limit + 0.0, INFINITY);
}

/* Propagates sign·row·x <= limit. */
static bool propagate_side(rb_domain *domain, rb_sparse row, double sign, double limit)
{
    double least = 0, magnitude = fabs(limit), widest = 0;
    int unbounded = 0;
    bool whole = true;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = sign * row.value[e], term = a * (a > 0 ? domain->lower[j] : domain->upper[j]);
        whole &= domain->model->integer[j];
        widest = rb_max(widest, fabs(a) * (domain->upper[j] - domain->lower[j]));
        if (isinf(term)) {
            unbounded++;
        } else {
            least += term;
            magnitude += fabs(term);
        }
    }
    const double error = whole ? 4e-12 * magnitude : 1e-7 + 1e-9 * magnitude;
    if (!unbounded && least > limit + error)
        return false;
    if (unbounded > 1 || least + widest <= limit)
        return true;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = sign * row.value[e], term = a * (a > 0 ? domain->lower[j] : domain->upper[j]);
        if (unbounded ? !isinf(term) : least + fabs(a) * (domain->upper[j] - domain->lower[j]) <= limit)
            continue;
        const double room = limit - (unbounded ? least : least - term);
        if (!limit_term(domain, j, a, room, error + 1e-12 * fabs(a)))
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
        if (!feasible || budget < 0)
            continue;
        const rb_sparse row = rb_line(&model->by_row, i);
        feasible = (isinf(model->row_upper[i]) || propagate_side(domain, row, 1, model->row_upper[i])) &&
                   (isinf(model->row_lower[i]) || propagate_side(domain, row, -1, -model->row_lower[i]));
    }
}

bool rb_propagate_all(rb_domain *domain)
{
    for (int i = 0; i < domain->model->by_row.lines; i++)
        enqueue(domain, i);
    return rb_propagate(domain);
}
