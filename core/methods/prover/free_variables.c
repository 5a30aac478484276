/* A free variable needs a reduced cost of exactly 0, which the simplex's multipliers miss by rounding. So
 * we round the multipliers to a binary grid, on which sums with integer entries are exact. Then, for each
 * free variable, we adjust the multiplier of one row in which its entry is a power of two. That covers the
 * usual cases: a variable for a total, or for the largest of several sums. */
#include "methods/prover/prover.h"

/* Bits below the largest multiplier. The rest of a double's are room for the sums. */
enum { GRID_BITS = 42 };

typedef struct {
    int variable, row;
    double entry;
} pivot;

static bool is_free(const rb_parts *parts, int j)
{
    return isinf(parts->lower[j]) && isinf(parts->upper[j]);
}

/* A row in use that holds no other of the variables still to be placed; its `row` is -1 if there is none. */
static pivot find_pivot(const rb_model *model, int j, const double *multipliers, const int *unplaced)
{
    const rb_sparse column = rb_line(&model->by_column, j);
    pivot best = {j, -1};
    for (int e = 0, exponent = 0; e < column.count; e++) {
        const int i = column.index[e];
        const bool may_move = multipliers[i] != 0 || model->row_lower[i] == model->row_upper[i];
        if (may_move && unplaced[i] == 1 && fabs(frexp(column.value[e], &exponent)) == 0.5 &&
            (best.row < 0 || fabs(multipliers[i]) > fabs(multipliers[best.row])))
            best = (pivot){j, i, column.value[e]};
    }
    return best;
}

/* No pivot's row holds the variable of a later one, so the last is settled first. Gives their number. */
static int order_pivots(const rb_model *model, rb_indices left, const double *multipliers, int *unplaced,
                        pivot *order)
{
    int count = 0;
    for (int before = -1; count > before;) {
        before = count;
        for (int k = left.count - 1; k >= 0; k--) {
            order[count] = find_pivot(model, left.index[k], multipliers, unplaced);
            if (order[count].row < 0)
                continue;
            const rb_sparse column = rb_line(&model->by_column, order[count++].variable);
            for (int e = 0; e < column.count; e++)
                unplaced[column.index[e]]--;
            left.index[k] = left.index[--left.count];
        }
    }
    return count;
}

rb_sparse rb_cancel_free_variables(const rb_prover *p, rb_pool *pool, const rb_step *bounding)
{
    const rb_model *model = &p->run->instance.problem->model;
    const int rows = model->by_row.lines + p->parts->added_count;
    double *multipliers = rb_dense_of(pool, bounding->vector, rows), largest = 0;
    double *costs = RB_NEW(pool, double, model->columns);
    if (!bounding->is_empty)
        rb_costs_under(p->run->instance.set, bounding->scenario, costs);
    int *unplaced = RB_NEW(pool, int, rows);
    rb_indices free = {0};
    for (int j = 0; j < model->columns; j++) {
        const rb_sparse column = is_free(p->parts, j) ? rb_line(&model->by_column, j) : (rb_sparse){0};
        for (int e = 0; e < column.count; e++) {
            unplaced[column.index[e]]++;
            largest = rb_max(largest, fabs(multipliers[column.index[e]]));
        }
        if (column.count)
            rb_add_index(pool, &free, j);
    }
    const double step = isnormal(largest) ? ldexp(1, ilogb(largest) - GRID_BITS) : 1;
    for (int i = 0; i < rows; i++)
        multipliers[i] = unplaced[i] ? step * nearbyint(multipliers[i] / step) : multipliers[i];
    pivot *order = RB_NEW(pool, pivot, free.count + 1);
    for (int k = order_pivots(model, free, multipliers, unplaced, order) - 1; k >= 0; k--) {
        const pivot each = order[k];
        multipliers[each.row] = 0;
        multipliers[each.row] =
            (costs[each.variable] - rb_dot(rb_line(&model->by_column, each.variable), multipliers)) /
            each.entry;
    }
    return rb_sparse_of(pool, multipliers, rows);
}
