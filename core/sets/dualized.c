#include "sets/dualized.h"

#include <float.h>
#include <math.h>

/* The range of (Fᵀx)_r within the model's bounds, and its largest coefficient. */
typedef struct {
    double least, most, unit;
} exposure_range;

static exposure_range range_of_exposure(const rb_model *model, const rb_set *set, int r)
{
    const rb_sparse factor = rb_factor(set, &r);
    const rb_interval range = rb_range_of(factor, model->lower, model->upper);
    return (exposure_range){range.low, range.high, rb_largest_entry(factor)};
}

static int add_column(rb_pool *pool, rb_dualized *d, double cost, double lower, double upper)
{
    const int j = rb_model_add_column(pool, &d->model, lower, upper, false);
    RB_RESERVE(pool, d->costs, j)[j] = cost;
    return j;
}

/* Gives the column's unit. */
static double add_theta(rb_pool *pool, rb_dualized *d, const rb_set *set, int row, bool for_solving)
{
    const rb_sparse entries = rb_line(&set->shape.rows, row);
    double least = 0, most = 0, unit = 0;
    for (int e = 0; e < entries.count; e++) {
        if (set->shape.max_delta[entries.index[e]] == 0)
            continue;
        const exposure_range range = range_of_exposure(&d->model, set, entries.index[e]);
        least = rb_min(least, range.least);
        most = rb_max(most, range.most / entries.value[e]);
        unit = rb_max(unit, range.most > range.least ? range.unit / entries.value[e] : 0);
    }
    /* A θ that nothing needs has no unit, and its cost might dwarf the others. */
    if (!rb_can_bind(&set->shape, row) ||
        (for_solving && !set->shape.sums_to_one && rb_max(unit, most) == 0)) {
        add_column(pool, d, 0, 0, 0);
        return 1;
    }
    unit = !for_solving ? 1
           : unit > 0   ? unit
           : most > 0   ? most
                        : ldexp(1, rb_typical_exponent(set->map.base, set->map.variables));
    const double lower = !set->shape.sums_to_one ? 0 : for_solving ? least / unit - 1 : -INFINITY;
    add_column(pool, d, set->shape.limits[row] * unit, lower, for_solving ? most / unit + 1 : INFINITY);
    return unit;
}

rb_dualized rb_dualize(rb_pool *pool, const rb_model *nominal, const rb_set *set, bool for_solving)
{
    const int n = nominal->columns;
    rb_dualized d = {rb_model_copy(pool, nominal), RB_COPY(pool, set->map.base, n), n + set->shape.rows.lines,
                     rb_sparse_new(pool, set->shape.size)};
    rb_matrix *rows = &d.model.by_row;
    double *units = RB_NEW(pool, double, set->shape.rows.lines);
    for (int i = 0; i < set->shape.rows.lines; i++)
        units[i] = add_theta(pool, &d, set, i, for_solving);
    const double least_theta = set->shape.sums_to_one ? d.model.lower[n] * units[0] : 0;
    for (int r = 0; r < set->shape.size; r++) {
        const exposure_range range = range_of_exposure(nominal, set, r);
        if (set->shape.max_delta[r] == 0 || (range.most <= 0 && !set->shape.sums_to_one))
            continue;
        const double scale =
            !for_solving ? set->shape.max_delta[r] : 1 / (range.unit > 0 ? range.unit : units[0]);
        const rb_sparse factor = rb_factor(set, &r), column = rb_line(&set->shape.columns, r);
        rb_matrix_add_scaled(pool, rows, -scale, factor);
        for (int e = 0; e < column.count; e++) {
            const double entry = set->shape.is_budget && scale == set->shape.max_delta[r]
                                     ? rb_min(set->shape.gamma, 1)
                                     : scale * column.value[e];
            /* A θ that is held at 0 has no unit, and its entries might dwarf the others. */
            if (d.model.upper[n + column.index[e]] != 0)
                rb_matrix_add(pool, rows, n + column.index[e], entry * units[column.index[e]]);
        }
        /* Where the rows hold δ below its deviation, y is never needed. */
        if (set->shape.deviations && set->shape.deviations[r] == set->shape.max_delta[r])
            rb_matrix_add(pool, rows,
                          add_column(pool, &d, set->shape.max_delta[r] / scale, 0,
                                     for_solving ? (range.most - least_theta) * scale + 1 : INFINITY),
                          1);
        rb_push(&d.coordinates, r, scale);
        rb_model_end_row(pool, &d.model, 0, INFINITY);
    }
    rb_model_finish(pool, &d.model);
    return d;
}

rb_dualized rb_robust_model(rb_pool *pool, const rb_model *nominal, const rb_set *set)
{
    if (rb_has_linear_dual(&set->shape))
        return rb_dualize(pool, nominal, set, true);
    rb_dualized outer = {rb_model_copy(pool, nominal), RB_COPY(pool, set->map.base, nominal->columns)};
    double largest = 0;
    for (int r = 0; r < set->shape.size; r++) {
        const exposure_range range = range_of_exposure(nominal, set, r);
        if (set->shape.max_delta[r] > 0 && (range.least != 0 || range.most != 0)) {
            largest += set->shape.max_delta[r] * rb_max(-range.least, range.most);
            outer.unit = rb_max(outer.unit, set->shape.max_delta[r] * range.unit);
        }
    }
    outer.unit = outer.unit > 0 ? outer.unit : 1;
    add_column(pool, &outer, outer.unit, 0, largest / outer.unit + 1);
    return outer;
}

/* The least size among variable j's costs in the scenarios, or among what an ellipsoid's coordinates add to
 * it. Raises `most` to the greatest. */
static double least_figure(const rb_set *set, int j, double *most)
{
    const rb_sparse loads = set->map.scenarios ? (rb_sparse){set->shape.size} : rb_loads(set, &j);
    double least = INFINITY;
    for (int e = 0; e < loads.count; e++) {
        const double size = fabs(set->map.scenarios ? rb_stated_scenario(set, e)[j]
                                                    : loads.value[e] * set->shape.max_delta[loads.index[e]]);
        least = size > 0 ? rb_min(least, size) : least;
        *most = rb_max(*most, size);
    }
    return least;
}

/* A scenario's small cost is stored as a large one's difference, whose last digit counts over such a range.
 */
static const double WIDE_RANGE = 1e3;

bool rb_hides_costs(const rb_model *model, const rb_set *set)
{
    static const double WIDEST_SPAN = 1e9;
    const double far = set->map.scenarios ? WIDE_RANGE : INFINITY;
    if (!set->map.scenarios && (!set->shape.two_sided || rb_is_boxed(model)))
        return false;
    double least = INFINITY, most = 0;
    for (int j = 0; j < model->columns && !(most > WIDEST_SPAN * least); j++) {
        if (set->map.scenarios && model->upper[j] - model->lower[j] < far)
            continue;
        /* In an ellipsoid a small spread can hedge any other variable's. */
        if (set->map.scenarios) {
            least = INFINITY;
            most = 0;
        }
        const double own = least_figure(set, j, &most);
        least = model->upper[j] - model->lower[j] >= far ? rb_min(least, own) : least;
    }
    return most > WIDEST_SPAN * least;
}

double rb_worth_of_last_digits(const rb_model *model, const rb_set *set, rb_sparse x, rb_sparse multipliers)
{
    double terms = 0;
    for (int e = 0; set->map.scenarios && e < x.count; e++) {
        double most = 0;
        if (fabs(x.value[e]) >= WIDE_RANGE)
            least_figure(set, x.index[e], &most);
        terms += most * fabs(x.value[e]);
    }
    /* Only a continuous variable can take up a side's last digit. */
    for (int e = 0; e < multipliers.count && multipliers.index[e] < model->by_row.lines; e++) {
        const int i = multipliers.index[e];
        const rb_sparse row = rb_line(&model->by_row, i);
        const double side = (multipliers.value[e] > 0 ? model->row_lower : model->row_upper)[i];
        bool is_integral = true;
        for (int k = 0; is_integral && k < row.count; k++)
            is_integral = model->integer[row.index[k]];
        terms += is_integral || isinf(side) ? 0 : fabs(multipliers.value[e] * side);
    }
    return DBL_EPSILON * terms;
}
