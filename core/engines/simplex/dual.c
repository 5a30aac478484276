/* The dense engine's iterations: dual simplex with steepest-edge pricing and bound flipping. */
#include "engines/simplex/simplex.h"

#include <math.h>
#include <string.h>

static const double PRIMAL_TOLERANCE = 1e-9, DUAL_TOLERANCE = 1e-10, SMALLEST_PIVOT = 1e-9;
enum { STALL = 12, REBUILD_AGE = 3000, MOST_RETRIES = 8, FEW_CANDIDATES = 32 };

static double nonbasic_value(const rb_dense *s, int v)
{
    return s->basis.at_upper[v] ? s->upper[v] : s->lower[v];
}

/* Costs are scaled so that the typical one is near 1. */
static void load_costs_and_bounds(rb_dense *s)
{
    const rb_lp *lp = s->lp;
    long exponents = 0, counted = 0;
    s->movable_count = 0;
    s->movable_entries = 0;
    for (int j = 0; j < s->n; j++) {
        const double scale = s->column_scale[j];
        s->lower[j] = scale == 1 ? lp->model.lower[j] : lp->model.lower[j] / scale;
        s->upper[j] = scale == 1 ? lp->model.upper[j] : lp->model.upper[j] / scale;
        s->cost[j] = lp->costs[j] * scale;
        if (s->lower[j] == s->upper[j])
            continue;
        s->movable[s->movable_count++] = j;
        s->movable_entries += s->columns.start[j + 1] - s->columns.start[j];
        if (s->cost[j] != 0) {
            uint64_t bits = 0;
            memcpy(&bits, &s->cost[j], sizeof bits);
            exponents += (long)(bits >> 52 & 0x7ff) - 1023;
            counted++;
        }
    }
    s->cost_scale = counted ? ldexp(1, (int)(exponents / counted)) : 1;
    const double reciprocal = 1 / s->cost_scale;
    for (int j = 0; j < s->n; j++)
        s->cost[j] *= reciprocal;
    memset(s->cost + s->n, 0, (size_t)s->m * sizeof(double));
}

static bool move_to_cheaper_bound(rb_dense *s, int v, double tolerance)
{
    const bool wrong = s->basis.at_upper[v] ? s->reduced[v] > tolerance : s->reduced[v] < -tolerance;
    if (!wrong || s->basis.position[v] >= 0 || s->lower[v] == s->upper[v])
        return false;
    s->basis.at_upper[v] = !s->basis.at_upper[v];
    return true;
}

static void compute_reduced_costs(rb_dense *s)
{
    rb_dense_compute_duals(s);
    for (int k = 0; k < s->movable_count; k++) {
        const int j = s->movable[k];
        s->reduced[j] = s->cost[j] - rb_dot(rb_line(&s->columns, j), s->dual);
    }
    for (int i = 0; i < s->m; i++)
        s->reduced[s->n + i] = s->cost[s->n + i] + s->dual[i];
}

/* True if any variable had to move. */
static bool restore_dual_feasibility(rb_dense *s, double tolerance)
{
    bool moved = false;
    for (int k = 0; k < s->movable_count; k++)
        moved |= move_to_cheaper_bound(s, s->movable[k], tolerance);
    for (int i = 0; i < s->m; i++)
        moved |= move_to_cheaper_bound(s, s->n + i, tolerance);
    return moved;
}

static void add_to_rhs(rb_dense *s, int v, double amount)
{
    if (v >= s->n)
        s->rhs[v - s->n] += amount;
    else
        rb_add_scaled(s->rhs, -amount, rb_line(&s->columns, v));
}

static void apply_rhs(rb_dense *s)
{
    for (int i = 0; i < s->m; i++)
        if (s->rhs[i] != 0) {
            rb_dense_add_inverse(s, i, s->rhs[i], s->value);
            s->rhs[i] = 0;
        }
}

static void compute_values(rb_dense *s)
{
    s->objective = 0;
    memset(s->value, 0, (size_t)s->m * sizeof(double));
    for (int v = 0; v < s->n + s->m; v++) {
        const double value = nonbasic_value(s, v);
        if (value != 0 && s->basis.position[v] < 0) {
            add_to_rhs(s, v, value);
            s->objective += s->cost[v] * value;
        }
    }
    apply_rhs(s);
    for (int p = 0; p < s->m; p++) {
        const int v = s->basis.head[p];
        s->basic_lower[p] = s->lower[v];
        s->basic_upper[p] = s->upper[v];
        s->objective += s->cost[v] * s->value[p];
    }
}

static void restart(rb_dense *s)
{
    compute_reduced_costs(s);
    restore_dual_feasibility(s, 2 * DUAL_TOLERANCE);
    compute_values(s);
}

static int choose_leaving(const rb_dense *s)
{
    int best = -1;
    double best_score = 0;
    for (int p = 0; p < s->m; p++) {
        const double excess = rb_max(s->basic_lower[p] - s->value[p], s->value[p] - s->basic_upper[p]);
        if (excess > PRIMAL_TOLERANCE && excess * excess > best_score * s->basis.weight[p] &&
            excess > PRIMAL_TOLERANCE * 1e-3 * fabs(s->value[p])) {
            best_score = excess * excess / s->basis.weight[p];
            best = p;
        }
    }
    return best;
}

/* alpha = rho times the matrix, by rows or by columns, whichever touches less. */
static void compute_pivot_row(rb_dense *s)
{
    long by_rows = s->n / 8;
    for (int i = 0; i < s->m; i++) {
        s->alpha[s->n + i] = -s->rho[i];
        by_rows += s->rho[i] != 0 ? s->rows.start[i + 1] - s->rows.start[i] : 0;
    }
    if (by_rows < s->movable_entries + 3L * s->movable_count) {
        memset(s->alpha, 0, (size_t)s->n * sizeof(double));
        for (int i = 0; i < s->m; i++)
            if (s->rho[i] != 0)
                rb_add_scaled(s->alpha, s->rho[i], rb_line(&s->rows, i));
        return;
    }
    for (int k = 0; k < s->movable_count; k++)
        s->alpha[s->movable[k]] = rb_dot(rb_line(&s->columns, s->movable[k]), s->rho);
}

/* Writes the variable as candidate `count` and gives 1 if it is one. Free of branches, which would be
 * mispredicted half the time. */
static inline int consider(rb_dense *s, int v, double direction, int count)
{
    const double side = 1 - 2.0 * s->basis.at_upper[v], size = side * direction * s->alpha[v];
    s->candidates[count] = (rb_candidate){v, size, side * s->reduced[v]};
    return (size > SMALLEST_PIVOT) & (s->basis.position[v] < 0);
}

static int gather_candidates(rb_dense *s, double direction)
{
    int count = 0;
    for (int k = 0; k < s->movable_count; k++)
        count += consider(s, s->movable[k], direction, count);
    for (int slot = 0; slot < s->basis.tight; slot++) {
        const int v = s->n + s->basis.slot_row[slot];
        if (s->lower[v] < s->upper[v])
            count += consider(s, v, direction, count);
    }
    return count;
}

/* Moves the candidates that a dual step passes to the front of [*passed, count), and gives the
 * infeasibility that flipping them would remove. */
static double pass_candidates(rb_dense *s, int *passed, int count, double step)
{
    double removed = 0;
    for (int k = *passed; k < count; k++) {
        const rb_candidate candidate = s->candidates[k];
        if (candidate.room <= step * candidate.size) {
            removed += candidate.size * (s->upper[candidate.variable] - s->lower[candidate.variable]);
            s->candidates[k] = s->candidates[*passed];
            s->candidates[(*passed)++] = candidate;
        }
    }
    return removed;
}

/* Harris's bound: the longest step that leaves no reduced cost wrong by more than the tolerance. */
static double next_step(const rb_dense *s, int first, int count)
{
    double step = INFINITY;
    for (int k = first; k < count; k++) {
        const double room = rb_max(s->candidates[k].room, 0) + DUAL_TOLERANCE;
        if (room < step * s->candidates[k].size)
            step = room / s->candidates[k].size;
    }
    return step * (1 + 1e-12);
}

/* The entering candidate, or -1 if flipping them all leaves the row infeasible. The first `*flips`
 * candidates change bound. */
static int ratio_test(rb_dense *s, int count, double infeasibility, int *flips)
{
    int near = 0;
    double removed = 0, step = 0;
    while (near < count && removed < infeasibility) {
        step = rb_max(4 * next_step(s, near, count), 4 * step);
        removed += pass_candidates(s, &near, count, step);
    }
    if (!count || removed < infeasibility - PRIMAL_TOLERANCE)
        return -1;

    /* Halving narrows a long list; passing it group by group would take quadratic time. */
    int chosen = -1, passed = 0;
    for (int tries = 0; near - passed > FEW_CANDIDATES && tries < 64; tries++) {
        const rb_candidate sample = s->candidates[passed + rb_random_below(&s->random, near - passed)];
        int middle = passed;
        removed = pass_candidates(s, &middle, near, (rb_max(sample.room, 0) + DUAL_TOLERANCE) / sample.size);
        if (middle == near && tries >= 4)
            break;
        if (middle == near || removed >= infeasibility) {
            near = middle;
        } else {
            infeasibility -= removed;
            passed = middle;
        }
    }
    double largest = 0;
    while (passed < near && infeasibility > 0) {
        const int first = passed;
        infeasibility -= pass_candidates(s, &passed, near, next_step(s, first, near));
        int best = first;
        for (int k = first; k < passed; k++)
            best = s->candidates[k].size > s->candidates[best].size ? k : best;
        largest = rb_max(largest, s->candidates[best].size);
        /* A shorter step is better than a tiny pivot. */
        if (s->candidates[best].size >= 0.01 * rb_min(largest, 1)) {
            chosen = best;
            *flips = first;
        }
    }
    return chosen;
}

/* Whether rho proves infeasibility by itself, whatever errors the inverse has. */
static bool proves_infeasible(const rb_dense *s)
{
    double least = 0, most = 0, magnitude = 0;
    for (int v = 0; v < s->n + s->m; v++) {
        const double alpha = v < s->n ? rb_dot(rb_line(&s->columns, v), s->rho) : -s->rho[v - s->n];
        least += alpha * (alpha > 0 ? s->lower[v] : s->upper[v]);
        most += alpha * (alpha > 0 ? s->upper[v] : s->lower[v]);
        magnitude += fabs(alpha) * rb_min(fabs(s->lower[v]), fabs(s->upper[v]));
    }
    return rb_max(least, -most) > 0.5 * PRIMAL_TOLERANCE + 1e-12 * magnitude;
}

/* Makes the pivot, and gives the dual objective's gain. */
static double exchange(rb_dense *s, int position, rb_candidate chosen, int flips, double direction)
{
    const int entering = chosen.variable, leaving = s->basis.head[position];
    const double target = direction > 0 ? s->upper[leaving] : s->lower[leaving];
    if (chosen.room < 0) {
        s->cost[entering] -= s->reduced[entering];
        s->reduced[entering] = 0;
    }
    const double dual_step = s->reduced[entering] / s->alpha[entering];
    double gain = dual_step * (s->value[position] - target);
    if (dual_step != 0) {
        for (int k = 0; k < s->movable_count; k++)
            s->reduced[s->movable[k]] -= dual_step * s->alpha[s->movable[k]];
        for (int v = s->n; v < s->n + s->m; v++)
            s->reduced[v] -= dual_step * s->alpha[v];
    }
    s->reduced[leaving] = -dual_step;
    s->reduced[entering] = 0;
    for (int k = 0; k < flips; k++) {
        const int v = s->candidates[k].variable;
        const double change = (s->basis.at_upper[v] ? -1 : 1) * (s->upper[v] - s->lower[v]);
        s->basis.at_upper[v] = !s->basis.at_upper[v];
        gain += s->reduced[v] * change;
        add_to_rhs(s, v, change);
    }
    if (flips)
        apply_rhs(s);

    const double primal_step = (s->value[position] - target) / s->entering[position];
    for (int p = 0; p < s->m; p++)
        s->value[p] -= primal_step * s->entering[p];
    s->value[position] = nonbasic_value(s, entering) + primal_step;
    s->basic_lower[position] = s->lower[entering];
    s->basic_upper[position] = s->upper[entering];
    s->basis.at_upper[leaving] = direction > 0;
    rb_dense_pivot(s, position, entering);
    return gain;
}

/* Breaks the ties that make the iterations stall. */
static void perturb_costs(rb_dense *s, double size)
{
    for (int k = 0; k < s->movable_count + s->m; k++) {
        const int v = k < s->movable_count ? s->movable[k] : s->n + k - s->movable_count;
        if (s->basis.position[v] >= 0)
            continue;
        const double shift =
            (s->basis.at_upper[v] ? -size : size) * (1 + rb_uniform(&s->random)) * (0.1 + fabs(s->cost[v]));
        s->cost[v] += shift;
        s->reduced[v] += shift;
    }
}

/* Writes x, the multipliers and the bound that they prove for the true costs. Gives the largest error in
 * R x = s, which grows when the inverse has decayed. */
static double publish(rb_dense *s)
{
    rb_lp *lp = s->lp;
    const rb_model *model = &lp->model;
    for (int p = 0; p < s->m; p++) {
        const int v = s->basis.head[p];
        s->cost[v] = v < s->n ? lp->costs[v] * s->column_scale[v] / s->cost_scale : 0;
    }
    rb_dense_compute_duals(s);
    double bound = 0;
    for (int i = 0; i < s->m; i++) {
        const int v = s->n + i, p = s->basis.position[v];
        const double side = s->dual[i] > 0 ? model->row_lower[i] : model->row_upper[i];
        s->cost[v] = 0;
        s->reduced[v] = s->dual[i];
        s->dual[i] = isinf(side) ? 0 : s->dual[i];
        lp->multipliers[i] = s->dual[i] * s->row_scale[i] * s->cost_scale;
        bound += isinf(side) ? 0 : lp->multipliers[i] * side;
        s->tau[i] = p >= 0 ? s->value[p] : nonbasic_value(s, v);
    }
    for (int j = 0; j < s->n; j++) {
        const int p = s->basis.position[j];
        const double value = p >= 0 ? s->value[p] : nonbasic_value(s, j), scale = s->column_scale[j];
        if (value == 0 && s->lower[j] == 0 && s->upper[j] == 0) {
            lp->x[j] = 0;
            continue;
        }
        const rb_sparse column = rb_line(&s->columns, j);
        if (value != 0)
            rb_add_scaled(s->tau, -value, column);
        s->cost[j] = lp->costs[j] * scale / s->cost_scale;
        s->reduced[j] = s->cost[j] - rb_dot(column, s->dual);
        lp->x[j] = rb_min(rb_max(value, s->lower[j]), s->upper[j]) * scale;
        lp->reduced[j] = s->reduced[j] * s->cost_scale / scale;
        bound += lp->reduced[j] * (lp->reduced[j] > 0 ? model->lower[j] : model->upper[j]);
    }
    lp->bound = isnan(bound) ? -INFINITY : bound;
    double error = 0;
    for (int i = 0; i < s->m; i++)
        error = fabs(s->tau[i]) <= error ? error : fabs(s->tau[i]);
    return error;
}

/* Pivots until something happens; RB_LP_FAILED asks for a fresh inverse. */
static rb_lp_status iterate(rb_dense *s, double cutoff, long last_pivot, double perturbation)
{
    rb_lp *lp = s->lp;
    for (int stalled = 0;; lp->pivots++) {
        if (s->objective * s->cost_scale >= cutoff)
            return RB_LP_CUT_OFF;
        const int position = choose_leaving(s);
        if (position < 0)
            return RB_LP_OPTIMAL;
        if (lp->pivots >= last_pivot || ((lp->pivots & 15) == 0 && rb_stopped(lp->clock)))
            return RB_LP_STOPPED;
        if (s->basis.age > REBUILD_AGE) {
            rb_dense_rebuild(s);
            restart(s);
            continue;
        }
        const double above = s->value[position] - s->basic_upper[position];
        const double direction = above > 0 ? 1 : -1;
        const double infeasibility = above > 0 ? above : s->basic_lower[position] - s->value[position];
        rb_dense_extract_row(s, position);
        compute_pivot_row(s);
        int flips = 0;
        const int chosen = ratio_test(s, gather_candidates(s, direction), infeasibility, &flips);
        if (chosen < 0)
            return proves_infeasible(s) ? RB_LP_INFEASIBLE : RB_LP_FAILED;

        const int entering = s->candidates[chosen].variable;
        rb_dense_express(s, entering);
        if (!(fabs(s->entering[position] - s->alpha[entering]) <= 1e-6 * fabs(s->alpha[entering])))
            return RB_LP_FAILED;
        const double gain = exchange(s, position, s->candidates[chosen], flips, direction);
        s->objective += gain;
        lp->clock->work +=
            0.25 * s->m * s->basis.tight + 10.0 * s->movable_count + (double)s->movable_entries;
        stalled = gain > 1e-11 ? 0 : stalled + 1;
        if (stalled == STALL) {
            perturb_costs(s, perturbation);
            stalled = -4 * STALL;
        }
    }
}

rb_lp_status rb_dense_solve(rb_dense *s, double cutoff, int pivot_limit)
{
    rb_lp *lp = s->lp;
    const long hopeless = 2000 + 40L * (s->m + s->n);
    const long last_pivot = lp->pivots + (pivot_limit < hopeless ? pivot_limit : hopeless);
    rb_dense_refresh_columns(s);
    load_costs_and_bounds(s);
    restart(s);
    double perturbation = 2e-7, trigger = cutoff;
    for (int retry = 0, rebuilds = 0; retry < MOST_RETRIES; retry++) {
        const rb_lp_status status = iterate(s, trigger, last_pivot, perturbation);
        if (status == RB_LP_INFEASIBLE)
            return status;
        const bool decayed = !(publish(s) < 1e-7) || status == RB_LP_FAILED;
        if (lp->bound >= cutoff)
            return RB_LP_CUT_OFF;
        if (status == RB_LP_STOPPED)
            return lp->pivots >= last_pivot && pivot_limit > hopeless ? RB_LP_FAILED : status;
        if (decayed) {
            if (++rebuilds > 3)
                break;
            rb_dense_rebuild(s);
        } else if (status == RB_LP_CUT_OFF) {
            trigger = INFINITY;
        } else if (retry >= MOST_RETRIES - 3 || !restore_dual_feasibility(s, 1e-9)) {
            return RB_LP_OPTIMAL;
        }
        perturbation = rb_max(perturbation / 16, 1e-9);
        restart(s);
    }
    return RB_LP_FAILED;
}
