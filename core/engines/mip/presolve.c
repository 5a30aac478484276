#include "engines/mip/presolve.h"

#include "base/random.h"
#include "base/rounding.h"
#include "engines/mip/partitions.h"

#include <string.h>

/* In sign·row·x <= limit, a 0/1 column's coefficient need be no larger than the most that the row can be
 * broken by. Gives the new limit. */
static double tighten_coefficients(const rb_model *model, rb_sparse row, double sign, double limit)
{
    double most = 0, size = fabs(limit);
    bool exact = rb_is_integer(limit);
    for (int e = 0; e < row.count; e++) {
        const double a = sign * row.value[e], bound = (a > 0 ? model->upper : model->lower)[row.index[e]];
        most += a * bound;
        size += fabs(a) * rb_max(fabs(bound), 1);
        exact &= rb_is_integer(a) && rb_is_integer(bound);
    }
    const double error = exact && rb_is_integer(size) ? 0 : RB_ROUNDING * size;
    const double excess = most - limit + error;
    if (!isfinite(excess) || excess < 1e-7 * fabs(most) || excess < 1e4 * error)
        return limit;
    bool tightened = false;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = sign * row.value[e];
        if (!model->integer[j] || model->lower[j] != 0 || model->upper[j] != 1 ||
            fabs(a) <= excess * (1 + 1e-6))
            continue;
        row.value[e] = sign * copysign(excess, a);
        limit -= a > 0 ? a - excess : 0;
        tightened |= a > 0;
    }
    return limit + (tightened ? error : 0);
}

/* Finds repeated rows, which fixing columns leaves many of. */
typedef struct {
    int *slots; /* row + 1 */
    size_t mask;
} row_table;

static int find_or_add_row(row_table *table, const rb_model *model, rb_sparse row)
{
    rb_random hash = {0};
    for (int e = 0; e < row.count; e++) {
        uint64_t bits = 0;
        memcpy(&bits, &row.value[e], sizeof bits);
        hash.state = (hash.state * 1000003 + (uint64_t)row.index[e]) ^ (bits >> 32);
    }
    size_t at = rb_random_bits(&hash) & table->mask;
    for (; table->slots[at]; at = (at + 1) & table->mask)
        if (rb_sparse_equal(rb_line(&model->by_row, table->slots[at] - 1), row))
            return table->slots[at] - 1;
    table->slots[at] = model->by_row.lines + 1;
    return -1;
}

/* What is left of a side may be far smaller than the terms taken from it, and must carry their rounding. */
static double reduced_side(double side, double fixed, double fixed_size, bool exact, double outward)
{
    if (isinf(side) || fixed_size == 0 || (exact && rb_is_integer(side) && rb_is_integer(fixed_size)))
        return side - fixed;
    return side - fixed + outward * RB_ROUNDING * (fabs(side) + fixed_size);
}

static bool keep_row(rb_pool *pool, const rb_model *model, int i, rb_sparse kept, row_table *table,
                     rb_presolved *out)
{
    rb_model *small = &out->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    long double fixed = 0;
    double fixed_size = 0, least = 0, most = 0, largest = 0;
    bool exact = true;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = row.value[e];
        largest = rb_max(largest, fabs(a));
        if (out->reduced[j] < 0) {
            fixed += (long double)a * model->lower[j];
            fixed_size += fabs(a * model->lower[j]);
            exact &= model->lower[j] == 0 || (rb_is_integer(a) && rb_is_integer(model->lower[j]));
            continue;
        }
        rb_push(&kept, out->reduced[j], a);
        least += a * (a > 0 ? model->lower[j] : model->upper[j]);
        most += a * (a > 0 ? model->upper[j] : model->lower[j]);
    }
    double lower = reduced_side(model->row_lower[i], (double)fixed, fixed_size, exact, -1);
    double upper = reduced_side(model->row_upper[i], (double)fixed, fixed_size, exact, 1);
    if (!kept.count || (least >= lower && most <= upper))
        return true;
    if (isinf(lower))
        upper = tighten_coefficients(small, kept, 1, upper);
    else if (isinf(upper))
        lower = -tighten_coefficients(small, kept, -1, -lower);

    const int twin = find_or_add_row(table, small, kept);
    if (twin >= 0) {
        lower = rb_max(lower, small->row_lower[twin]);
        upper = rb_min(upper, small->row_upper[twin]);
        small->row_lower[twin] = rb_min(lower, upper);
        small->row_upper[twin] = rb_max(lower, upper);
        return lower <= upper + 2 * rb_near_miss(largest) + 1e-9 * rb_max(fabs(upper), largest);
    }
    rb_model_add_row(pool, small, kept, lower, upper);
    return true;
}

bool rb_presolve(rb_pool *pool, rb_limits *limits, const rb_model *model, rb_presolved *out)
{
    const int n = model->columns;
    for (int j = 0; j < n; j++) {
        if (model->integer[j]) {
            model->lower[j] = ceil(model->lower[j] - 1e-9) + 0.0;
            model->upper[j] = floor(model->upper[j] + 1e-9);
        }
        if (model->lower[j] > model->upper[j])
            return false;
    }
    rb_pool *scratch = rb_pool_open(pool);
    rb_domain domain = rb_domain_create(scratch, limits, model, model->lower, model->upper);
    bool feasible = rb_propagate_all(&domain) && rb_fix_by_nested_rows(scratch, &domain);

    *out = (rb_presolved){
        .original = RB_NEW(pool, int, n), .reduced = RB_NEW(pool, int, n), .full = RB_NEW(pool, double, n)};
    for (int j = 0; j < n; j++) {
        if (model->lower[j] == model->upper[j]) {
            out->reduced[j] = -1;
            out->full[j] = model->lower[j];
            continue;
        }
        out->reduced[j] =
            rb_model_add_column(pool, &out->model, model->lower[j], model->upper[j], model->integer[j]);
        out->original[out->reduced[j]] = j;
    }
    row_table table = {.mask = 15};
    while (table.mask < 2 * (size_t)model->by_row.lines)
        table.mask = 2 * table.mask + 1;
    table.slots = RB_NEW(scratch, int, table.mask + 1);
    const rb_sparse buffer = rb_sparse_new(scratch, n);
    for (int i = 0; feasible && i < model->by_row.lines; i++)
        feasible = keep_row(pool, model, i, buffer, &table, out);
    for (int i = 0; feasible && i < out->model.by_row.lines; i++)
        feasible = !rb_steps_over_range(&out->model, i);
    rb_model_finish(pool, &out->model);
    rb_pool_close(scratch);
    limits->work += 20.0 * (n + model->by_row.entries);
    return feasible;
}
