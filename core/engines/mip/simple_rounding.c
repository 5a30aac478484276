#include "engines/mip/simple_rounding.h"

#include <math.h>

/* What the simplex may have left of an integer, or of a row's side. */
static const double NOISE = 1e-9;

static bool has_room(const rb_model *model, const double *activities, int j, double change)
{
    const rb_sparse column = rb_line(&model->by_column, j);
    for (int e = 0; e < column.count; e++) {
        const int i = column.index[e];
        const double step = change * column.value[e], activity = activities[i] + step;
        if (step > 0 ? activity > model->row_upper[i] + NOISE : activity < model->row_lower[i] - NOISE)
            return false;
    }
    return true;
}

static bool move_to(const rb_model *model, double *activities, double *x, int j, double value)
{
    if (value < model->lower[j] || value > model->upper[j] || !has_room(model, activities, j, value - x[j]))
        return false;
    rb_add_scaled(activities, value - x[j], rb_line(&model->by_column, j));
    x[j] = value;
    return true;
}

bool rb_round_within_rows(rb_pool *pool, const rb_model *model, const double *costs, rb_sparse *point)
{
    double *x = rb_dense_of(pool, *point, model->columns),
           *activities = RB_NEW(pool, double, model->by_row.lines);
    for (int e = 0; e < point->count; e++)
        rb_add_scaled(activities, point->value[e], rb_line(&model->by_column, point->index[e]));
    for (int e = 0; e < point->count; e++) {
        const int j = point->index[e];
        const double sides[] = {floor(x[j]), ceil(x[j])};
        if (!model->integer[j] || sides[0] == sides[1])
            continue;
        const bool up = sides[1] - x[j] < NOISE || (costs[j] <= 0 && x[j] - sides[0] >= NOISE);
        if (!move_to(model, activities, x, j, sides[up]) && !move_to(model, activities, x, j, sides[!up]))
            return false;
    }
    /* Strictly, since rounding must not gain by a row's tolerance. */
    if (rb_broken_row(model, x, 1e-11) >= 0)
        return false;
    *point = rb_sparse_of(pool, x, model->columns);
    return true;
}
