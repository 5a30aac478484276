/* The certificates of uncertain rows. Each is that of a cost whose base is 0, for the amounts |x|. */
#include "verify/exact.h"

#include <math.h>

rb_row_stage rb_stage_of(rb_pool *pool, rb_exact *whole, const rb_uncertain_row *row)
{
    const rb_sparse terms = row->terms;
    rb_row_stage stage = {{.variables = terms.count, .costs = row->set.map.base}};
    rb_mixture *mixture = &stage.result.strategy;
    *mixture = (rb_mixture){whole->mixture->count, whole->mixture->weights,
                            RB_NEW(pool, rb_sparse, whole->mixture->count)};
    for (int k = 0; k < mixture->count; k++)
        mixture->points[k] = rb_sparse_new(pool, terms.count);
    for (int e = 0; e < terms.count; e++) {
        const rb_sparse uses = rb_line(&whole->uses, terms.index[e]);
        const double sign =
            !row->set.shape.two_sided && rb_amount_rounded_out(whole, terms.index[e]) < 0 ? -1 : 1;
        for (int u = 0; u < uses.count; u++)
            rb_push(&mixture->points[uses.index[u]], e, sign * uses.value[u]);
    }
    return stage;
}

/* A variable that the row's set does not move needs a y of |x| all the same, which costs nothing. Gives one
 * that lacks it, or -1. */
static int uncovered_variable(rb_sparse sizes, const rb_uncertain_row *row, rb_sparse others)
{
    for (int e = 0, term = 0, at = 0; e < sizes.count && rb_needs_other_y(row); e++) {
        const int j = sizes.index[e];
        while (term < row->terms.count && row->terms.index[term] < j)
            term++;
        while (at < others.count && others.index[at] < j)
            at++;
        if (!(term < row->terms.count && row->terms.index[term] == j) &&
            !(at < others.count && others.index[at] == j && others.value[at] >= sizes.value[e]))
            return j;
    }
    return -1;
}

static const char *row_fault(rb_pool *pool, rb_exact *whole, rb_sparse sizes, const double *x,
                             const rb_uncertain_row *row, const rb_row_certificate *claim)
{
    const rb_model *model = &whole->problem->model;
    if (claim->row != row->row)
        return rb_format(pool, "the certificate in its place is for row %d", claim->row);
    const int j = uncovered_variable(sizes, row, claim->others);
    if (j >= 0)
        return rb_format(pool, "the certificate's y does not cover variable %d", j);
    rb_row_stage stage = rb_stage_of(pool, whole, row);
    stage.result.certificate = claim->reach;
    const char *fault = rb_certificate_fault(pool, &stage.problem, &row->set, &stage.result);
    if (fault)
        return fault;
    const long double usual = rb_sum_of(row->terms, x).sum;
    for (int sign = -1; sign <= 1; sign += 2) {
        const double side = (sign > 0 ? model->row_upper : model->row_lower)[row->row];
        const long double worst = usual + sign * claim->reach.bound;
        if (isfinite(side) &&
            !(sign * (worst - side) <= rb_allowed_excess(model, row, x, side, claim->reach.bound, 1e-6)))
            return rb_format(pool,
                             "with its certificate's reach it comes to %.12g, beyond its limit of %.15g",
                             (double)worst, side);
    }
    return NULL;
}

const char *rb_rows_fault(rb_pool *pool, const rb_problem *problem, const rb_uncertain_rows *rows,
                          const rb_result *result)
{
    if (result->row_count != rows->count)
        return rb_format(pool, "the job has %d uncertain rows, and the certificate %d", rows->count,
                         result->row_count);
    rb_exact whole = rb_exact_of(pool, problem, NULL, result);
    const rb_sparse sizes = rb_sizes_rounded_up(pool, &whole);
    const double *x = rb_dense_of(pool, rb_decision_of(pool, result, problem->variables), problem->variables);
    const char *fault = NULL;
    for (int k = 0; !fault && k < rows->count; k++) {
        rb_pool *scratch = rb_pool_open(pool);
        fault = row_fault(scratch, &whole, sizes, x, &rows->items[k], &result->rows[k]);
        if (fault)
            fault = rb_format(pool, "row %s: %s", rb_row_label(scratch, problem, rows->items[k].row), fault);
        rb_pool_close(scratch);
    }
    return fault;
}
