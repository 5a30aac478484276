/* Prices a box of parameters, and chooses where to split it so that its costs come closer to a point's
 * true worst case. */
#include "methods/prover/prover.h"

#include <stdlib.h>
#include <string.h>

/* Unless a·high is clearly below 1, the checker needs rationals to tell, and others may not agree with it. */
static const double JUST_BELOW = 1 - 1e-12, NO_LOSS = 1e-10;
/* A box is split while it leaves out more than this share of what its bound lacks. More means fewer boxes,
 * each with a larger tree. Set on the grid's budgets and on binary.*. */
static const double WORTH_SPLITTING = 0.4;

rb_box_costs rb_price_box(rb_prover *p)
{
    const rb_model *model = &p->run->instance.problem->model;
    if (isinf(p->target)) {
        memset(p->costs, 0, (size_t)model->columns * sizeof(double));
        return (rb_box_costs){0};
    }
    rb_box_costs box = {rb_costs_of_box(p->parts, p->costs), true};
    for (int j = 0; box.has_integer_costs && j < model->columns; j++)
        box.has_integer_costs = p->costs[j] == (model->integer[j] ? floor(p->costs[j]) : 0);
    return box;
}

/* At the point's own standard deviation, where both new chords are exact. */
static rb_box_split split_spread(const rb_prover *p, rb_sparse x)
{
    const rb_set *set = p->run->instance.set;
    const double low = p->parts->low[0], high = p->parts->high[0];
    double variance = 0;
    for (int e = 0; e < x.count; e++)
        variance += x.value[e] * set->shape.std_dev[x.index[e]] * set->shape.std_dev[x.index[e]];
    const double spread = sqrt(variance);
    const double loss = (spread - low) * (isinf(high) ? 1 : (high - spread) / (low + high));
    return (rb_box_split){{ROBUSTD_SPLIT, 0, spread}, loss > 1e-13 * spread ? set->shape.radius * loss : 0};
}

/* The share of its deviation that the box's costs leave out, at most. */
static double hidden_share(const rb_prover *p, int j)
{
    const rb_set *set = p->run->instance.set;
    const rb_sparse column = rb_line(&set->shape.columns, j);
    bool is_exact = false;
    const double kink = rb_kink_of(&set->shape, j, &is_exact);
    const bool is_raised = is_exact ? p->parts->high[0] <= kink : rb_dot(column, p->parts->high) <= 1;
    const double left = 1 - rb_dot(column, p->parts->low);
    return is_raised || left < NO_LOSS || set->shape.deviations[j] == 0 ? 0 : left;
}

/* At the middle one of the point's kinks inside the interval, so that finitely many splits suffice. */
static rb_box_split split_interval(const rb_prover *p, rb_sparse x)
{
    const rb_set *set = p->run->instance.set;
    rb_keyed *kinks = RB_NEW(p->pool, rb_keyed, x.count);
    rb_box_split split = {{ROBUSTD_SPLIT}};
    int count = 0;
    for (int e = 0; e < x.count; e++) {
        const int j = x.index[e];
        const double hidden = hidden_share(p, j);
        split.loss += hidden * x.value[e] * set->shape.deviations[j];
        bool is_exact = false;
        const double kink = rb_kink_of(&set->shape, j, &is_exact);
        if (hidden > 0)
            kinks[count++].key = is_exact ? kink : JUST_BELOW / rb_line(&set->shape.columns, j).value[0];
    }
    if (count) {
        rb_select(kinks, count, count / 2);
        split.step.at = kinks[count / 2].key;
    }
    rb_free(p->pool, kinks);
    return split;
}

/* Halves the side that hides most of the point's deviations. A side without end is cut at their last kink. */
static rb_box_split split_box(const rb_prover *p, rb_sparse x)
{
    const rb_set *set = p->run->instance.set;
    const rb_parts *parts = p->parts;
    double *slopes = RB_NEW(p->pool, double, 2 * parts->parameters), *kinks = slopes + parts->parameters;
    rb_box_split split = {{ROBUSTD_SPLIT}};
    for (int e = 0; e < x.count; e++) {
        const double hidden = hidden_share(p, x.index[e]),
                     weight = x.value[e] * set->shape.deviations[x.index[e]];
        const rb_sparse column = rb_line(&set->shape.columns, x.index[e]);
        split.loss += hidden * weight;
        for (int k = 0; hidden > 0 && k < column.count; k++) {
            slopes[column.index[k]] += weight * column.value[k];
            kinks[column.index[k]] = rb_max(kinks[column.index[k]], hidden / column.value[k]);
        }
    }
    double most = 0;
    for (int i = 0; i < parts->parameters; i++) {
        const double width = isinf(parts->high[i]) ? 2 * kinks[i] : parts->high[i] - parts->low[i];
        if (slopes[i] * width > most && width > 1e-9 * parts->low[i]) {
            most = slopes[i] * width;
            split.step.index = i;
            split.step.at = parts->low[i] + (isinf(parts->high[i]) ? 0.4995 : 0.5) * width;
        }
    }
    rb_free(p->pool, slopes);
    return most > 0 ? split : (rb_box_split){0};
}

rb_box_split rb_split_for(const rb_prover *p, rb_sparse x)
{
    const int parameters = isinf(p->target) ? 0 : p->parts->parameters;
    return !parameters                                         ? (rb_box_split){0}
           : !rb_has_linear_dual(&p->run->instance.set->shape) ? split_spread(p, x)
           : parameters == 1                                   ? split_interval(p, x)
                                                               : split_box(p, x);
}

bool rb_is_worth_splitting(rb_box_split split, double lacking)
{
    return split.loss > WORTH_SPLITTING * rb_max(lacking, 0);
}

bool rb_boxes_are_spent(const rb_prover *p, int splits, int open_variables)
{
    /* More splits leave smaller trees, and more of them. Set on cover-polyhedral and path-polyhedral. */
    enum { SPLITS_EACH = 12, FEW_VARIABLES = 20 };
    const int parameters = p->parts->parameters;
    return parameters > 1 && (open_variables <= FEW_VARIABLES || splits >= SPLITS_EACH * parameters);
}
