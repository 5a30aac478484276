#include "engines/mip/presolve.h"

#include "base/random.h"
#include "engines/mip/domain.h"

#include <math.h>
#include <string.h>

/* In sign·row·x <= limit, a 0/1 column's coefficient need be no larger than the most that the row can be
 * broken by. Gives the new limit. */
static double tighten_coefficients(const rb_model *model, rb_sparse row, double sign, double limit,
                                   double most)
{
    const double excess = most - limit;
    if (!isfinite(excess) || excess < 1e-7 * fabs(most))
        return limit;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = sign * row.value[e];
        if (!model->integer[j] || model->lower[j] != 0 || model->upper[j] != 1 ||
            fabs(a) <= excess * (1 + 1e-6))
            continue;
        row.value[e] = sign * copysign(excess, a);
        limit -= a > 0 ? a - excess : 0;
    }
    return limit;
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

static bool keep_row(rb_pool *pool, const rb_model *model, int i, rb_sparse kept, row_table *table,
                     rb_presolved *out)
{
    rb_model *small = &out->model;
    const rb_sparse row = rb_line(&model->by_row, i);
    double fixed = 0, least = 0, most = 0;
    for (int e = 0; e < row.count; e++) {
        const int j = row.index[e];
        const double a = row.value[e];
        if (out->reduced[j] < 0) {
            fixed += a * model->lower[j];
            continue;
        }
        rb_push(&kept, out->reduced[j], a);
        least += a * (a > 0 ? model->lower[j] : model->upper[j]);
        most += a * (a > 0 ? model->upper[j] : model->lower[j]);
    }
    double lower = model->row_lower[i] - fixed, upper = model->row_upper[i] - fixed;
    if (!kept.count || (least >= lower && most <= upper))
        return true;
    if (isinf(lower))
        upper = tighten_coefficients(small, kept, 1, upper, most);
    else if (isinf(upper))
        lower = -tighten_coefficients(small, kept, -1, -lower, -least);

    const int twin = find_or_add_row(table, small, kept);
    if (twin >= 0) {
        lower = rb_max(lower, small->row_lower[twin]);
        upper = rb_min(upper, small->row_upper[twin]);
        small->row_lower[twin] = rb_min(lower, upper);
        small->row_upper[twin] = rb_max(lower, upper);
        return lower <= upper + 1e-9 * (1 + fabs(upper));
    }
    for (int e = 0; e < kept.count; e++)
        rb_matrix_add(pool, &small->by_row, kept.index[e], kept.value[e]);
    rb_model_end_row(pool, small, lower, upper);
    return true;
}

bool rb_presolve(rb_pool *pool, const rb_model *model, rb_presolved *out)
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
    rb_domain domain = rb_domain_create(scratch, model, model->lower, model->upper);
    bool feasible = rb_propagate_all(&domain);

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
    rb_model_finish(pool, &out->model);
    rb_pool_close(scratch);
    return feasible;
}
