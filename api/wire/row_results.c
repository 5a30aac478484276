/* What a result says of uncertain rows: their use, and their certificates. In JSON a set's vectors are by
 * variable, where a narrow row's own set has them by term. */
#include "wire/wire.h"

#include <math.h>

const char *rb_row_title(rb_pool *pool, const rb_problem *problem, int row)
{
    const char *const *names = problem->conditions.row_names;
    if (row < problem->own_rows)
        return rb_describe_row(pool, problem, row);
    return names && names[row - problem->own_rows] ? names[row - problem->own_rows]
                                                   : rb_format(pool, "row %d", row);
}

void rb_write_row_uses(rb_text *text, const rb_problem *problem, const rb_result *result)
{
    for (int k = 0; k < result->row_count; k++) {
        const rb_row_certificate *each = &result->rows[k];
        rb_put(text, k ? ",{" : ",\"uncertain_rows\":[{");
        rb_put_number_field(text, "row", each->row);
        rb_put_string_field(text, "label", rb_row_title(text->pool, problem, each->row));
        rb_put_number_field(text, "usual", each->figures.usual);
        rb_put_number_field(text, "reach", each->reach.bound);
        rb_put_number_field(text, "lower", each->figures.lower);
        rb_put_number_field(text, "upper", each->figures.upper);
        rb_put_number_field(text, "excess", fabs(each->excess));
        rb_put(text, k + 1 < result->row_count ? "}" : "}]");
    }
}

/* With the others' entries at the variables that are no terms. */
static rb_sparse with_others(rb_pool *pool, const rb_uncertain_row *row, rb_sparse own, rb_sparse others)
{
    rb_sparse all = rb_sparse_new(pool, own.count + others.count);
    for (int term = 0, mine = 0, at = 0; term <= row->terms.count; term++) {
        const bool is_end = term == row->terms.count;
        for (; at < others.count && (is_end || others.index[at] <= row->terms.index[term]); at++)
            if (is_end || others.index[at] < row->terms.index[term])
                rb_push(&all, others.index[at], others.value[at]);
        if (mine < own.count && own.index[mine] == term)
            rb_push(&all, row->terms.index[term], own.value[mine++]);
    }
    return all;
}

void rb_write_row_certificates(rb_text *text, const rb_uncertain_rows *rows, const rb_result *result)
{
    for (int k = 0; k < result->row_count; k++) {
        const rb_uncertain_row *row = &rows->items[k];
        const rb_row_certificate *each = &result->rows[k];
        rb_pool *scratch = rb_pool_open(text->pool);
        rb_certificate stated = rb_by_variable(scratch, row, each->reach);
        if (rb_needs_other_y(row))
            stated.y = with_others(scratch, row, each->reach.y, each->others);
        rb_put(text, k ? ",{" : ",\"rows\":[{");
        rb_put_number_field(text, "row", each->row);
        rb_put_number_field(text, "reach", stated.bound);
        rb_write_multipliers(text, &row->set, &stated);
        rb_put(text, k + 1 < result->row_count ? "}" : "}]");
        rb_pool_close(scratch);
    }
}

/* The vector is by variable, and is sorted on the way. */
static rb_sparse by_term(rb_pool *pool, const rb_uncertain_row *row, rb_sparse *vector)
{
    rb_sparse own = rb_sparse_new(pool, row->terms.count);
    rb_sparse_sort(pool, vector);
    for (int e = 0, term = 0; e < vector->count; e++) {
        while (term < row->terms.count && row->terms.index[term] < vector->index[e])
            term++;
        if (term < row->terms.count && row->terms.index[term] == vector->index[e])
            rb_push(&own, term, vector->value[e]);
    }
    return own;
}

void rb_read_row_certificates(rb_pool *pool, const rb_json *certificate, const rb_job *job, rb_result *result)
{
    const rb_json given = (job->rows.count ? rb_json_required : rb_json_member)(certificate, "rows");
    if (!rb_json_given(&given))
        return;
    const int n = job->problem.variables;
    rb_json_expect_length(&given, job->rows.count, "uncertain rows");
    result->row_count = job->rows.count;
    result->rows = RB_NEW(pool, rb_row_certificate, result->row_count);
    const double *x = rb_dense_of(pool, rb_decision_of(pool, result, n), n);
    for (int k = 0; k < result->row_count; k++) {
        const rb_uncertain_row *row = &job->rows.items[k];
        const rb_json item = rb_json_item(&given, k), index = rb_json_required(&item, "row");
        rb_row_certificate *each = &result->rows[k];
        *each = (rb_row_certificate){rb_json_integer(&index),
                                     {rb_json_number_at(&item, "reach")},
                                     .figures = rb_figures_of(&job->problem, row, x)};
        rb_read_multipliers(pool, &item, row->set.shape.rows.lines, row->is_narrow ? n : row->set.shape.size,
                            &each->reach);
        if (!row->is_narrow)
            continue;
        each->others = each->reach.y;
        each->reach.y = by_term(pool, row, &each->others);
        each->reach.s = by_term(pool, row, &each->reach.s);
    }
}
