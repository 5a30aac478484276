/* Derives a linear program's bound, or its infeasibility, from its multipliers in a way that rounding
 * cannot falsify. */
#include "engines/lp_engines.h"
#include "engines/safe_bound.h"

#include <string.h>

const rb_matrix *rb_lp_columns(rb_lp *lp)
{
    if (!lp->model.by_column.start)
        lp->model.by_column = rb_transpose(lp->pool, &lp->model.by_row, lp->model.columns);
    return &lp->model.by_column;
}

/* Dropping a multiplier can put another column in doubt. */
enum { MOST_PASSES = 8 };

/* Sets those multipliers to 0 that leave a column in doubt. Without costs, `reduced` is NULL too. */
static rb_safe_bound sum_once(rb_lp *lp, const double *costs, double *multipliers, double *reduced)
{
    const rb_model *model = &lp->model;
    const rb_matrix *columns = rb_lp_columns(lp);
    rb_safe_bound dual_sum = {0};
    for (int i = 0; i < model->by_row.lines; i++)
        multipliers[i] =
            rb_add_row_to_bound(&dual_sum, multipliers[i], model->row_lower[i], model->row_upper[i]);
    for (int j = 0; j < model->columns; j++) {
        if (!costs && model->lower[j] == 0 && model->upper[j] == 0)
            continue;
        const rb_sparse column = rb_line(columns, j);
        const int doubtful = dual_sum.doubtful;
        const double rest = rb_add_column_to_bound(&dual_sum, column, multipliers, costs ? costs[j] : 0,
                                                   model->lower[j], model->upper[j], costs ? lp->x[j] : 0);
        if (reduced)
            reduced[j] = rest;
        for (int e = 0; dual_sum.doubtful > doubtful && e < column.count; e++)
            multipliers[column.index[e]] = 0;
    }
    return dual_sum;
}

/* -infinity unless the bound can do without the multipliers that leave a column in doubt. */
static double bound_beyond_doubt(rb_lp *lp, const double *costs, double *multipliers, double *reduced)
{
    const size_t bytes = (size_t)lp->model.by_row.lines * sizeof(double);
    double *kept = RB_COPY(lp->pool, multipliers, lp->model.by_row.lines);
    rb_safe_bound dual_sum = sum_once(lp, costs, kept, reduced);
    const double least = rb_safe_bound_value(&dual_sum) - 1e-9 * dual_sum.size;
    for (int k = 1; k < MOST_PASSES && dual_sum.doubtful && least > -INFINITY; k++)
        dual_sum = sum_once(lp, costs, kept, reduced);
    const double bound = dual_sum.doubtful || rb_safe_bound_value(&dual_sum) < least
                             ? -INFINITY
                             : rb_safe_bound_value(&dual_sum);
    if (bound > -INFINITY)
        memcpy(multipliers, kept, bytes);
    rb_free(lp->pool, kept);
    return bound;
}

void rb_lp_prove_bound(rb_lp *lp)
{
    lp->bound = bound_beyond_doubt(lp, lp->costs, lp->multipliers, lp->reduced);
}

static bool refutes(rb_lp *lp, double sign, double *kept)
{
    const rb_model *model = &lp->model;
    for (int i = 0; i < model->by_row.lines; i++)
        kept[i] = sign * lp->multipliers[i];
    const double bound = bound_beyond_doubt(lp, NULL, kept, NULL);
    double near_misses = 0;
    for (int i = 0; bound > 0 && i < model->by_row.lines; i++)
        if (kept[i] != 0)
            near_misses += fabs(kept[i]) * rb_near_miss(rb_largest_entry(rb_line(&model->by_row, i)));
    return bound > near_misses;
}

bool rb_lp_proves_infeasible(rb_lp *lp)
{
    const int rows = lp->model.by_row.lines;
    double *kept = RB_NEW(lp->pool, double, rows);
    const bool proved = refutes(lp, 1, kept) || refutes(lp, -1, kept);
    for (int i = 0; proved && i < rows; i++)
        lp->multipliers[i] = kept[i];
    rb_free(lp->pool, kept);
    return proved;
}

double rb_lp_benefit_of_doubt(const rb_lp *lp, int i)
{
    const rb_model *model = &lp->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    double size = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        size += fabs(row.value[e]) * rb_extent(model->lower[j], model->upper[j], 0);
    }
    return 2 * rb_near_miss(rb_largest_entry(row)) + 3 * RB_ROUNDING * size;
}
