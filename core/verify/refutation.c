#include "verify/dyadic.h"
#include "verify/verify.h"

#include <math.h>

bool rb_refutes(rb_pool *pool, const rb_model *model, const double *multipliers)
{
    rb_dyadic *surplus = rb_dyadic_new(pool), *reduced = rb_dyadic_new(pool);
    for (int i = 0; i < model->by_row.lines; i++) {
        const double side = multipliers[i] > 0 ? model->row_lower[i] : model->row_upper[i];
        if (multipliers[i] == 0)
            continue;
        if (isinf(side))
            return false;
        rb_add_product(surplus, multipliers[i], side);
        rb_add_product(surplus, -fabs(multipliers[i]), 1e-9 * rb_max(1, fabs(side)));
    }
    for (int j = 0; j < model->columns; j++) {
        const rb_sparse column = rb_line(&model->by_column, j);
        rb_dyadic_set(reduced, 0);
        for (int e = 0; e < column.count; e++)
            rb_add_product(reduced, -multipliers[column.index[e]], column.value[e]);
        const int sign = rb_dyadic_sign(reduced);
        const double side = sign > 0 ? model->lower[j] : sign < 0 ? model->upper[j] : 0;
        if (isinf(side))
            return false;
        rb_add_multiple(surplus, side, reduced);
    }
    return rb_dyadic_sign(surplus) > 0;
}
