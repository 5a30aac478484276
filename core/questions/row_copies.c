/* A job whose rows can give way or shift, each by a column of its own. */
#include "questions/questions.h"

static rb_uncertain_row with_term(rb_pool *pool, rb_uncertain_row row, int place, int column, double entry)
{
    const int known = row.terms.count;
    rb_sparse terms = rb_sparse_new(pool, known + 1);
    rb_sparse_assign(&terms, row.terms);
    rb_push(&terms, column, entry);
    return (rb_uncertain_row){place, terms, rb_set_widened(pool, &row.set, known + 1), row.is_narrow};
}

/* `copies_of` has a line for each of the model's rows. */
static rb_parameters *parameters_of_copies(rb_pool *pool, const rb_parameters *given,
                                           const rb_matrix *copies_of, bool keeps_objective)
{
    rb_parameters *copied = RB_COPY(pool, given, 1);
    copied->effects = NULL;
    copied->effect_count = 0;
    for (const rb_effect *each = given->effects; each < given->effects + given->effect_count; each++) {
        const rb_sparse rows =
            each->row < 0 ? (rb_sparse){keeps_objective, (int[]){-1}} : rb_line(copies_of, each->row);
        for (int e = 0; e < rows.count; e++) {
            RB_RESERVE(pool, copied->effects, copied->effect_count);
            copied->effects[copied->effect_count++] =
                (rb_effect){each->parameter, rows.index[e], each->variable, each->by};
        }
    }
    return copied;
}

rb_job rb_job_of_row_copies(rb_pool *pool, const rb_job *job, const rb_model *model,
                            const rb_row_copy *copies, int count, bool keeps_objective)
{
    const int first = model->columns;
    rb_model wider = rb_model_copy(
        pool, &(rb_model){first, .lower = model->lower, model->upper, model->integer, model->lazy});
    rb_matrix row_of_copy = {0};
    for (const rb_row_copy *each = copies; each < copies + count; each++) {
        rb_matrix_add_scaled(pool, &wider.by_row, 1, rb_line(&model->by_row, each->row));
        rb_matrix_add(pool, &wider.by_row,
                      rb_model_add_column(pool, &wider, each->bounds.low, each->bounds.high, false),
                      each->entry);
        rb_model_end_row(pool, &wider, each->sides.low, each->sides.high);
        rb_matrix_add_line(pool, &row_of_copy, (rb_sparse){1, (int[]){each->row}, (double[]){1}});
    }
    rb_model_finish(pool, &wider);
    const rb_matrix copies_of = rb_transpose(pool, &row_of_copy, model->by_row.lines);
    rb_job copied = {
        .problem = rb_problem_of_model(pool, keeps_objective ? &job->problem : &(rb_problem){0}, &wider),
        .options = job->options};
    for (int c = 0; c < count; c++)
        copied.problem.costs[first + c] = copies[c].cost;
    copied.set = keeps_objective ? rb_set_widened(pool, &job->set, wider.columns)
                                 : rb_certain_set(pool, &copied.problem);
    for (const rb_uncertain_row *row = job->rows.items; row < job->rows.items + job->rows.count; row++) {
        const rb_sparse places = rb_line(&copies_of, row->row);
        for (int e = 0; e < places.count; e++) {
            const int c = places.index[e];
            rb_append_row(pool, &copied.rows, with_term(pool, *row, c, first + c, copies[c].entry));
        }
    }
    if (job->parameters)
        copied.parameters = parameters_of_copies(pool, job->parameters, &copies_of, keeps_objective);
    return copied;
}
