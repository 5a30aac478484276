/* HiGHS as the engine of an rb_lp, for one solve. */
#include "engines/highs/highs.h"
#include "engines/lp_engines.h"

#include <math.h>
#include <string.h>

rb_lp_status rb_highs_solve(rb_lp *lp, signed char *statuses)
{
    const rb_model *model = &lp->model;
    rb_pool *pool = rb_pool_open(lp->pool);
    rb_highs *highs =
        rb_highs_start(pool, lp->limits, model, lp->costs,
                       (rb_highs_task){.is_relaxed = true, .is_interior = lp->suits_interior_point});
    rb_highs_message message = {highs ? RB_HIGHS_PROGRESS : RB_HIGHS_FAILED};
    if (highs)
        rb_highs_give_order(highs, INFINITY, NULL);
    while (message.news == RB_HIGHS_PROGRESS && !rb_time_is_up(lp->limits))
        message = rb_highs_listen(highs, rb_highs_patience(highs));
    if (message.news == RB_HIGHS_BASIS) {
        for (int j = 0; j < model->columns; j++)
            lp->x[j] = rb_min(rb_max(message.x[j], model->lower[j]), model->upper[j]);
        memcpy(lp->multipliers, message.multipliers, (size_t)model->by_row.lines * sizeof(double));
        memcpy(statuses, message.statuses, (size_t)model->columns + (size_t)model->by_row.lines);
    }
    rb_lp_prove_bound(lp);
    rb_pool_close(pool);
    return message.news == RB_HIGHS_BASIS ? RB_LP_OPTIMAL
           : rb_time_is_up(lp->limits)    ? RB_LP_STOPPED
                                          : RB_LP_FAILED;
}
