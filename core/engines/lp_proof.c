/* What the multipliers of a linear program prove. */
#include "engines/lp_engines.h"
#include "engines/tally.h"

const rb_matrix *rb_lp_columns(rb_lp *lp)
{
    if (!lp->model.by_column.start)
        lp->model.by_column = rb_transpose(lp->pool, &lp->model.by_row, lp->model.columns);
    return &lp->model.by_column;
}

static double largest_entry(rb_sparse row)
{
    double largest = 0;
    for (int e = 0; e < row.count; e++)
        largest = rb_max(largest, fabs(row.value[e]));
    return largest;
}

void rb_lp_prove_bound(rb_lp *lp)
{
    const rb_model *model = &lp->model;
    const rb_matrix *columns = rb_lp_columns(lp);
    rb_tally tally = {0};
    for (int i = 0; i < model->by_row.lines; i++)
        lp->multipliers[i] =
            rb_tally_row(&tally, lp->multipliers[i], model->row_lower[i], model->row_upper[i]);
    for (int j = 0; j < model->columns; j++)
        lp->reduced[j] = rb_tally_column(&tally, rb_line(columns, j), lp->multipliers, lp->costs[j],
                                         model->lower[j], model->upper[j], lp->x[j]);
    lp->bound = rb_tally_bound(&tally);
}

/* What a column without a bound may have left: the rounding of its terms, and of the multipliers that it
 * meets. */
static bool is_cancelled(rb_sparse column, const double *multipliers, double largest_multiplier, double rest)
{
    double allowed = 0;
    for (int e = 0; e < column.count; e++) {
        const double size = fabs(multipliers[column.index[e]]);
        allowed += size > 0 ? fabs(column.value[e]) * (1e-12 * size + 1e-13 * largest_multiplier) : 0;
    }
    return fabs(rest) <= allowed;
}

static bool refutes(rb_lp *lp, double sign, double *kept)
{
    const rb_model *model = &lp->model;
    const rb_matrix *columns = rb_lp_columns(lp);
    rb_tally tally = {0};
    double near_misses = 0, largest = 0;
    for (int i = 0; i < model->by_row.lines; i++) {
        kept[i] = rb_tally_row(&tally, sign * lp->multipliers[i], model->row_lower[i], model->row_upper[i]);
        largest = rb_max(largest, fabs(kept[i]));
        if (kept[i] != 0)
            near_misses += fabs(kept[i]) * rb_near_miss(largest_entry(rb_line(&model->by_row, i)));
    }
    for (int j = 0; j < model->columns; j++) {
        if (model->lower[j] == 0 && model->upper[j] == 0)
            continue;
        const rb_sparse column = rb_line(columns, j);
        const double rest = rb_tally_column(&tally, column, kept, 0, model->lower[j], model->upper[j], 0);
        if (isinf(rest > 0 ? model->lower[j] : model->upper[j]) && !is_cancelled(column, kept, largest, rest))
            return false;
    }
    return rb_tally_bound(&tally) > near_misses;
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
    return 2 * rb_near_miss(largest_entry(row)) + 3 * RB_ROUNDING * size;
}
