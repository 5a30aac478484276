/* The iterations: dual simplex with steepest-edge pricing and bound flipping. */
#include "engines/safe_bound.h"
#include "engines/simplex/simplex.h"

#include <string.h>

static const double PRIMAL_TOLERANCE = 1e-9, STRICT_TOLERANCE = 1e-13, SMALLEST_PIVOT = 1e-9;
static const double DUAL_TOLERANCE = 1e-10, STRICT_DUAL_TOLERANCE = 1e-14;
/* Where a missing bound is put at first, and at last. Further out, fewer digits are left for the rest. */
static const double FIRST_FAR = 1e5, LAST_FAR = 1e14;
/* Pivots without gain before the costs are perturbed. Fewer leave a plateau sooner, and need more cleaning
 * up. Checked on milp-budget. */
enum { STALL = 12 };
enum { MOST_RETRIES = 12 };

static bool is_far_out(const rb_simplex *s, int v)
{
    return s->basis.position[v] < 0 && isinf(s->basis.at_upper[v] ? s->upper[v] : s->lower[v]) &&
           !s->parked[v];
}

static inline double nonbasic_value(const rb_simplex *s, int v)
{
    const double bound = s->basis.at_upper[v] ? s->upper[v] : s->lower[v];
    if (!isinf(bound))
        return bound;
    return s->parked[v] ? 0 : bound > 0 ? rb_max(s->lower[v], 0) + s->far : rb_min(s->upper[v], 0) - s->far;
}

static bool any_is_far_out(const rb_simplex *s)
{
    for (int k = 0; k < s->unbounded_count; k++)
        if (is_far_out(s, s->unbounded[k]))
            return true;
    return false;
}

/* Costs are scaled so that the typical one is near 1. */
static void load_costs_and_bounds(rb_simplex *s)
{
    const rb_lp *lp = s->lp;
    long exponents = 0, counted = 0;
    s->movable_count = s->unbounded_count = 0;
    s->movable_entries = 0;
    for (int j = 0; j < s->n; j++) {
        const double scale = s->column_scale[j];
        s->lower[j] = scale == 1 ? lp->model.lower[j] : lp->model.lower[j] / scale;
        s->upper[j] = scale == 1 ? lp->model.upper[j] : lp->model.upper[j] / scale;
        s->cost[j] = lp->costs[j] * scale;
        s->skipped[j] = s->lower[j] == s->upper[j];
        if (s->skipped[j])
            continue;
        s->movable[s->movable_count++] = j;
        s->movable_entries += s->columns.start[j + 1] - s->columns.start[j];
        if (isinf(s->upper[j] - s->lower[j]))
            s->unbounded[s->unbounded_count++] = j;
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
    for (int i = 0; i < s->m; i++) {
        s->cost[s->n + i] = 0;
        s->lower[s->n + i] = s->row_low[i];
        s->upper[s->n + i] = s->row_high[i];
        if (isinf(s->row_high[i] - s->row_low[i]))
            s->unbounded[s->unbounded_count++] = s->n + i;
    }
    s->lp->limits->work += 4.0 * (s->n + s->m);
}

static void widen_rows(rb_simplex *s)
{
    for (int i = 0; i < s->m; i++) {
        const double benefit = rb_lp_benefit_of_doubt(s->lp, i) * s->row_scale[i];
        s->lower[s->n + i] -= benefit;
        s->upper[s->n + i] += benefit;
    }
}

static bool move_to_cheaper_bound(rb_simplex *s, int v, double tolerance)
{
    const bool wrong = s->basis.at_upper[v] ? s->reduced[v] > tolerance : s->reduced[v] < -tolerance;
    if (!wrong || s->basis.position[v] >= 0 || s->lower[v] == s->upper[v])
        return false;
    s->basis.at_upper[v] = !s->basis.at_upper[v];
    return true;
}

/* A variable stays far out only while its reduced cost keeps it there. */
static bool call_back(rb_simplex *s, int v, double tolerance)
{
    const bool is_indifferent = fabs(s->reduced[v]) <= tolerance, was_parked = s->parked[v];
    s->parked[v] = is_indifferent && isinf(s->lower[v]) && isinf(s->upper[v]);
    if (!is_indifferent || !is_far_out(s, v))
        return s->parked[v] != was_parked && s->basis.position[v] < 0;
    s->basis.at_upper[v] = !s->basis.at_upper[v];
    return true;
}

/* True if any variable had to move. */
static bool restore_dual_feasibility(rb_simplex *s, double tolerance)
{
    bool moved = false;
    for (int k = 0; k < s->movable_count; k++)
        moved |= move_to_cheaper_bound(s, s->movable[k], tolerance);
    for (int i = 0; i < s->m; i++)
        moved |= move_to_cheaper_bound(s, s->n + i, tolerance);
    for (int k = 0; k < s->unbounded_count; k++)
        moved |= call_back(s, s->unbounded[k], tolerance);
    return moved;
}

static void compute_duals(rb_simplex *s)
{
    for (int p = 0; p < s->m; p++)
        s->tau[p] = s->cost[s->basis.head[p]];
    s->form->solve_transposed(s);
}

/* Adds the change, times `amount`, to the basic variables. */
static void move_values(rb_simplex *s, double amount, rb_sparse change)
{
    if (s->form->is_dense) {
        for (int p = 0; p < change.count; p++)
            s->value[p] += amount * change.value[p];
        return;
    }
    rb_add_scaled(s->value, amount, change);
    if (4 * change.count > s->m)
        rb_mark_all(s->suspects, s->m);
    else
        for (int e = 0; e < change.count; e++)
            rb_mark(s->suspects, change.index[e]);
}

static void follow_rhs(rb_simplex *s)
{
    s->form->solve(s, &s->change);
    move_values(s, 1, s->change);
}

static void compute_values(rb_simplex *s)
{
    s->objective = 0;
    for (int v = 0; v < s->n + s->m; v++) {
        const double value = s->basis.position[v] < 0 ? nonbasic_value(s, v) : 0;
        if (value != 0) {
            rb_simplex_add_column(s, v, -value);
            s->objective += s->cost[v] * value;
        }
    }
    memset(s->value, 0, (size_t)s->m * sizeof(double));
    follow_rhs(s);
    rb_mark_all(s->suspects, s->m);
    for (int p = 0; p < s->m; p++) {
        const int v = s->basis.head[p];
        s->basic_lower[p] = s->lower[v];
        s->basic_upper[p] = s->upper[v];
        s->objective += s->cost[v] * s->value[p];
    }
}

static void restart(rb_simplex *s, double tolerance)
{
    rb_simplex_refresh(s);
    compute_duals(s);
    for (int k = 0; k < s->movable_count; k++) {
        const int j = s->movable[k];
        s->reduced[j] = s->cost[j] - rb_dot(rb_line(&s->columns, j), s->dual);
    }
    for (int i = 0; i < s->m; i++)
        s->reduced[s->n + i] = s->cost[s->n + i] + s->dual[i];
    restore_dual_feasibility(s, tolerance);
    compute_values(s);
    s->lp->limits->work += 4.0 * (s->n + s->m) + 4.0 * s->movable_count + (double)s->movable_entries;
}

/* Makes the position the best one if it is. Gives how far it is out of its bounds. */
static inline double rate_position(const rb_simplex *s, int p, int *best, double *best_score)
{
    const double excess = rb_max(s->basic_lower[p] - s->value[p], s->value[p] - s->basic_upper[p]);
    /* One branch that is seldom taken costs less than two that are hard to guess. */
    if (excess * fabs(excess) > *best_score * s->basis.weight[p] && excess > s->tolerance &&
        excess > s->tolerance * 1e-3 * fabs(s->value[p])) {
        *best_score = excess * excess / s->basis.weight[p];
        *best = p;
    }
    return excess;
}

static int choose_leaving(rb_simplex *s)
{
    int best = -1;
    double best_score = 0;
    for (int p = 0; s->form->is_dense && p < s->m; p++)
        rate_position(s, p, &best, &best_score);
    for (int w = 0; !s->form->is_dense && w < rb_words_for(s->m); w++) {
        uint64_t infeasible = 0;
        for (uint64_t left = s->suspects[w]; left; left &= left - 1) {
            const double excess = rate_position(s, 64 * w + __builtin_ctzll(left), &best, &best_score);
            infeasible |= (uint64_t)(excess > s->tolerance) << __builtin_ctzll(left);
        }
        s->suspects[w] = infeasible;
    }
    return best;
}

static void multiply_sparsely(rb_simplex *s, int rows)
{
    int count = rows;
    for (int k = 0; k < rows; k++) {
        const rb_sparse row = rb_line(&s->rows, s->rho.index[k]);
        const double rho = s->rho.value[k];
        for (int e = 0; e < row.count; e++) {
            const int j = row.index[e];
            s->alpha[j] = s->skipped[j] * s->alpha[j] + rho * row.value[e];
            s->touched[count] = j;
            count += !s->skipped[j];
            s->skipped[j] = true;
        }
    }
    for (int k = rows; k < count; k++)
        s->skipped[s->touched[k]] = false;
    s->touched_count = count;
}

/* alpha = rho times the matrix, by rows or by columns, whichever touches less. */
static void compute_pivot_row(rb_simplex *s)
{
    long by_rows = 0;
    const int rows = s->rho.count;
    for (int k = 0; k < rows; k++) {
        const int i = s->rho.index[k];
        s->touched[k] = s->n + i;
        s->alpha[s->n + i] = -s->rho.value[k];
        by_rows += s->rows.start[i + 1] - s->rows.start[i];
    }
    if (by_rows < 2L * s->movable_count) {
        multiply_sparsely(s, rows);
        s->lp->limits->work += 2.0 * (double)by_rows;
        return;
    }
    memcpy(s->touched + rows, s->movable, (size_t)s->movable_count * sizeof(int));
    s->touched_count = rows + s->movable_count;
    const long by_columns = s->movable_entries + 3L * s->movable_count;
    s->lp->limits->work += 0.7 * rb_min((double)by_rows, (double)by_columns);
    if (by_rows + s->n / 8 < by_columns) {
        memset(s->alpha, 0, (size_t)s->n * sizeof(double));
        for (int k = 0; k < rows; k++)
            rb_add_scaled(s->alpha, s->rho.value[k], rb_line(&s->rows, s->rho.index[k]));
        return;
    }
    rb_add_scaled(memset(s->dual, 0, (size_t)s->m * sizeof(double)), 1, s->rho);
    for (int k = 0; k < s->movable_count; k++)
        s->alpha[s->movable[k]] = rb_dot(rb_line(&s->columns, s->movable[k]), s->dual);
}

/* Free of branches, which would be mispredicted half the time. */
static int gather_candidates(rb_simplex *s, double direction, double smallest)
{
    int count = 0;
    for (int k = 0; k < s->touched_count; k++) {
        const int v = s->touched[k];
        if (s->unbounded_count && s->parked[v] && isinf(s->lower[v]) && isinf(s->upper[v]))
            s->basis.at_upper[v] = direction * s->alpha[v] < 0;
        const double side = 1 - 2.0 * s->basis.at_upper[v], size = side * direction * s->alpha[v];
        s->candidates[count] = (rb_candidate){v, size, side * s->reduced[v]};
        count += (size > smallest) & (s->basis.position[v] < 0) & (v < s->n || s->lower[v] < s->upper[v]);
    }
    return count;
}

/* Entries below `dust` times the largest are left out. */
static bool proves_infeasible(rb_simplex *s, double direction, double dust)
{
    const double largest = rb_largest_entry(s->rho);
    memset(s->lp->multipliers, 0, (size_t)s->m * sizeof(double));
    for (int e = 0; e < s->rho.count; e++)
        if (fabs(s->rho.value[e]) > dust * largest)
            s->lp->multipliers[s->rho.index[e]] = direction * s->rho.value[e] * s->row_scale[s->rho.index[e]];
    s->lp->limits->work += 3.0 * s->n + s->rows.entries;
    return rb_lp_proves_infeasible(s->lp);
}

/* Makes the pivot, and gives the dual objective's gain. */
static double exchange(rb_simplex *s, int position, rb_candidate chosen, int flips, double direction)
{
    const int entering = chosen.variable, leaving = s->basis.head[position];
    const double target = direction > 0 ? s->upper[leaving] : s->lower[leaving];
    if (chosen.room < 0) {
        s->cost[entering] -= s->reduced[entering];
        s->reduced[entering] = 0;
    }
    const double dual_step = s->reduced[entering] / s->alpha[entering];
    double gain = dual_step * (s->value[position] - target);
    for (int k = 0; dual_step != 0 && k < s->touched_count; k++)
        s->reduced[s->touched[k]] -= dual_step * s->alpha[s->touched[k]];
    s->reduced[leaving] = -dual_step;
    s->reduced[entering] = 0;
    for (int k = 0; k < flips; k++) {
        const int v = s->candidates[k].variable;
        const double change = (s->basis.at_upper[v] ? -1 : 1) * (s->upper[v] - s->lower[v]);
        s->basis.at_upper[v] = !s->basis.at_upper[v];
        gain += s->reduced[v] * change;
        rb_simplex_add_column(s, v, -change);
    }
    if (flips)
        follow_rhs(s);

    const double primal_step = (s->value[position] - target) / s->pivot;
    move_values(s, -primal_step, s->entering);
    s->value[position] = nonbasic_value(s, entering) + primal_step;
    s->basic_lower[position] = s->lower[entering];
    s->basic_upper[position] = s->upper[entering];
    s->basis.at_upper[leaving] = direction > 0;
    rb_simplex_pivot(s, position, entering);
    return gain;
}

/* Breaks the ties that make the iterations stall. */
static void perturb_costs(rb_simplex *s, double size)
{
    for (int k = 0; k < s->movable_count + s->m; k++) {
        const int v = k < s->movable_count ? s->movable[k] : s->n + k - s->movable_count;
        if (s->basis.position[v] >= 0 || isinf(s->basis.at_upper[v] ? s->upper[v] : s->lower[v]))
            continue;
        const double shift =
            (s->basis.at_upper[v] ? -size : size) * (1 + rb_uniform(&s->random)) * (0.1 + fabs(s->cost[v]));
        s->cost[v] += shift;
        s->reduced[v] += shift;
    }
}

/* Takes out what the inverse's error has left of the basic variables' reduced costs. */
static void refine_duals(rb_simplex *s)
{
    double *rough = memcpy(s->change.value, s->dual, (size_t)s->m * sizeof(double));
    for (int p = 0; p < s->m; p++) {
        const int v = s->basis.head[p];
        s->tau[p] = v < s->n ? s->cost[v] - rb_dot(rb_line(&s->columns, v), rough) : rough[v - s->n];
    }
    s->form->solve_transposed(s);
    for (int i = 0; i < s->m; i++)
        s->dual[i] += rough[i];
}

/* Writes the multipliers, and the bound that they prove for the true costs. */
static void publish_bound(rb_simplex *s)
{
    rb_lp *lp = s->lp;
    const rb_model *model = &lp->model;
    const double reciprocal = 1 / s->cost_scale;
    for (int j = 0; j < s->n; j++)
        s->cost[j] = lp->costs[j] * s->column_scale[j] * reciprocal;
    memset(s->cost + s->n, 0, (size_t)s->m * sizeof(double));
    compute_duals(s);
    if (s->dual_tolerance == STRICT_DUAL_TOLERANCE)
        refine_duals(s);
    rb_safe_bound dual_sum = {0};
    for (int i = 0; i < s->m; i++) {
        const double scale = s->row_scale[i];
        s->reduced[s->n + i] = s->dual[i];
        s->dual[i] = rb_add_row_to_bound(&dual_sum, s->dual[i], model->row_lower[i] * scale,
                                         model->row_upper[i] * scale);
        lp->multipliers[i] = s->dual[i] * scale * s->cost_scale;
    }
    for (int j = 0; j < s->n; j++) {
        if (s->lower[j] == 0 && s->upper[j] == 0)
            continue;
        const double unit = 1 / s->column_scale[j];
        s->reduced[j] = rb_add_column_to_bound(&dual_sum, rb_line(&s->columns, j), s->dual, s->cost[j],
                                               s->lower[j], s->upper[j], lp->x[j] * unit);
        lp->reduced[j] = s->reduced[j] * s->cost_scale * unit;
    }
    lp->bound = rb_safe_bound_value(&dual_sum) * s->cost_scale;
    /* What is excused here must be so in the model's own units too, which scaling can hide. */
    if (dual_sum.unabsorbed > 0 && lp->bound > -INFINITY)
        rb_lp_prove_bound(lp);
    lp->limits->work += 6.0 * (s->n + s->m) + 6.0 * s->movable_count + 1.5 * (double)s->movable_entries;
}

/* Writes x. Gives the largest error in R x = s beyond rounding, which grows when the inverse has decayed. If
 * it is small but would show, one step of refinement takes it out. */
static double publish_point(rb_simplex *s)
{
    double error = 0, largest = 0;
    for (int v = 0; v < s->n + s->m; v++) {
        const double value =
            s->basis.position[v] >= 0 ? s->value[s->basis.position[v]] : nonbasic_value(s, v);
        if (value != 0)
            rb_simplex_add_column(s, v, -value);
        largest = rb_max(largest, fabs(value));
        if (v < s->n)
            s->lp->x[v] = rb_min(rb_max(value, s->lower[v]), s->upper[v]) * s->column_scale[v];
    }
    for (int i = 0; i < s->m; i++)
        error = fabs(s->rhs[i]) <= error ? error : fabs(s->rhs[i]);
    const double unexplained = error - RB_ROUNDING * largest;
    if (!(error > 1e-3 * s->tolerance && error < 1e-3)) {
        memset(s->rhs, 0, (size_t)s->m * sizeof(double));
        memset(s->rhs_marks, 0, rb_words_for(s->m) * sizeof(uint64_t));
        return unexplained;
    }
    follow_rhs(s);
    for (int p = 0; p < s->m; p++) {
        const int j = s->basis.head[p];
        if (j < s->n)
            s->lp->x[j] = rb_min(rb_max(s->value[p], s->lower[j]), s->upper[j]) * s->column_scale[j];
    }
    return unexplained;
}

typedef enum { OPTIMAL, CUT_OFF, STOPPED, REFUTED, STUCK, DECAYED } ending;

/* Pivots until something happens. STUCK is a row that no pivot mends, and that proves nothing. */
static ending iterate(rb_simplex *s, double cutoff, long last_pivot, double perturbation,
                      double smallest_pivot)
{
    rb_lp *lp = s->lp;
    for (int stalled = 0;; lp->pivots++) {
        if (s->form->is_stale(s))
            restart(s, 1e-7);
        if (s->objective * s->cost_scale >= cutoff)
            return CUT_OFF;
        const int position = choose_leaving(s);
        if (position < 0)
            return OPTIMAL;
        if (lp->pivots >= last_pivot || lp->limits->work > s->last_work ||
            ((lp->pivots & 15) == 0 && rb_poll(lp->limits)))
            return STOPPED;
        const double above = s->value[position] - s->basic_upper[position];
        const double direction = above > 0 ? 1 : -1;
        const double infeasibility = above > 0 ? above : s->basic_lower[position] - s->value[position];
        s->form->extract_row(s, position);
        compute_pivot_row(s);
        int flips = 0;
        const int chosen =
            rb_ratio_test(s, gather_candidates(s, direction, smallest_pivot), infeasibility, &flips);
        if (chosen < 0)
            return proves_infeasible(s, direction, 1e-11) || proves_infeasible(s, direction, 0) ? REFUTED
                                                                                                : STUCK;

        const int entering = s->candidates[chosen].variable;
        rb_simplex_express(s, entering);
        s->pivot = 0;
        for (int e = s->form->is_dense ? position : 0; e < s->entering.count && s->pivot == 0; e++)
            s->pivot = s->entering.index[e] == position ? s->entering.value[e] : 0;
        if (!(fabs(s->pivot - s->alpha[entering]) <= 1e-6 * fabs(s->alpha[entering])))
            return DECAYED;
        const double gain = exchange(s, position, s->candidates[chosen], flips, direction);
        s->objective += gain;
        lp->limits->work += 200 + 3.0 * s->entering.count + 4.0 * s->touched_count;
        stalled = gain > 1e-11 ? 0 : stalled + 1;
        if (stalled == STALL) {
            perturb_costs(s, perturbation);
            stalled = -4 * STALL;
        }
    }
}

rb_lp_status rb_simplex_solve(rb_simplex *s, double cutoff, int pivot_limit, double work_limit)
{
    rb_lp *lp = s->lp;
    const long hopeless = 2000 + 40L * (s->m + s->n);
    const long last_pivot = lp->pivots + (pivot_limit < hopeless ? pivot_limit : hopeless);
    rb_simplex_refresh(s);
    load_costs_and_bounds(s);
    s->last_work = lp->limits->work + work_limit;
    s->far = FIRST_FAR;
    s->tolerance = lp->is_strict ? STRICT_TOLERANCE : PRIMAL_TOLERANCE;
    double perturbation = 2e-7, trigger = cutoff;
    s->dual_tolerance = lp->is_dual_strict ? STRICT_DUAL_TOLERANCE : DUAL_TOLERANCE;
    for (int retry = 0, troubles = 0, cleanups = 0; retry < MOST_RETRIES && troubles < 5; retry++) {
        restart(s, 2 * s->dual_tolerance);
        const ending end =
            iterate(s, trigger, last_pivot, perturbation, SMALLEST_PIVOT / (troubles > 2 ? 1e3 : 1));
        if (end == REFUTED)
            return RB_LP_INFEASIBLE;
        const bool is_far = any_is_far_out(s);
        const bool decayed = !(publish_point(s) < (is_far ? 1e-12 * s->far : 1e-7)) || end == DECAYED;
        publish_bound(s);
        if (lp->bound >= cutoff)
            return RB_LP_CUT_OFF;
        if (end == STOPPED)
            return lp->pivots >= last_pivot && pivot_limit > hopeless ? RB_LP_FAILED : RB_LP_STOPPED;
        perturbation = rb_max(perturbation / 16, 1e-9);
        /* Where a bound is missing, even a tiny reduced cost of the wrong sign spoils the proof. */
        if (lp->bound == -INFINITY && end == OPTIMAL && !is_far && !troubles)
            s->dual_tolerance = STRICT_DUAL_TOLERANCE;
        if (end == CUT_OFF) {
            trigger = INFINITY;
        } else if (decayed || (end == STUCK && !is_far)) {
            s->needs_building = true;
            s->dual_tolerance = DUAL_TOLERANCE;
            if (++troubles == 2)
                widen_rows(s);
        } else if (end == OPTIMAL && cleanups++ < 5 && restore_dual_feasibility(s, 10 * s->dual_tolerance)) {
            continue;
        } else if (is_far) {
            if ((s->far *= 1e3) > LAST_FAR)
                return end == OPTIMAL ? RB_LP_UNBOUNDED : RB_LP_FAILED;
        } else if (choose_leaving(s) < 0 && (lp->bound > -INFINITY || cleanups > 1)) {
            return RB_LP_OPTIMAL;
        }
    }
    return RB_LP_FAILED;
}
