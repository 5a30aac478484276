/* The answers to further questions that are no results themselves, as members of a result. */
#include "simulation/simulation.h"
#include "wire/wire.h"

static void open_object(rb_text *text, const char *key)
{
    rb_put_key(text, key);
    rb_put(text, "{");
}

static void open_row(rb_text *text, const rb_problem *problem, int row)
{
    open_object(text, NULL);
    rb_put_number_field(text, "row", row);
    rb_put_string_field(text, "label", rb_row_title(text->pool, problem, row));
}

void rb_write_breaches(rb_text *text, const rb_problem *problem, const rb_answers *answers)
{
    rb_put(text, ",\"breaches\":[");
    for (int k = 0; k < answers->breach_count; k++) {
        open_row(text, problem, answers->breaches[k].row);
        rb_put_string_field(text, "side", answers->breaches[k].excess > 0 ? "upper" : "lower");
        rb_put_number_field(text, "by", fabs(answers->breaches[k].excess));
        rb_put(text, "}");
    }
    rb_put(text, "]");
}

rb_sparse rb_taken_only_by(rb_pool *pool, const rb_problem *problem, const bool *differs, rb_sparse x,
                           rb_sparse other)
{
    double *dense = rb_dense_of(pool, other, problem->variables);
    rb_sparse taken = rb_sparse_new(pool, x.count);
    for (int e = 0; e < x.count; e++)
        if (differs[x.index[e]] && dense[x.index[e]] == 0)
            rb_push(&taken, x.index[e], 1);
    rb_free(pool, dense);
    return taken;
}

const char *rb_breakable_title(rb_pool *pool, const rb_problem *problem, int form)
{
    const int j = form - problem->model.by_row.lines - 1;
    return j < 0 ? rb_row_title(pool, problem, form)
                 : rb_format(pool, "the bounds of %s", rb_variable_label(pool, problem, j));
}

static void write_outcomes(rb_text *text, const rb_problem *problem, const rb_outcomes *outcomes, int count)
{
    const rb_summary summary = rb_summary_of(text->pool, outcomes->values, count);
    const int rows = problem->model.by_row.lines;
    rb_put_number_field(text, "mean", summary.mean);
    open_object(text, "quantiles");
    for (int q = 0; q < RB_QUANTILES; q++)
        rb_put_number_field(text, rb_format(text->pool, "%g", rb_quantile_levels[q]), summary.quantiles[q]);
    rb_put(text, "}");
    rb_put_number_field(text, "broken", summary.broken);
    rb_put(text, ",\"rows\":[");
    for (int e = 0; e < outcomes->breaks.count; e++) {
        const int form = outcomes->breaks.index[e];
        open_object(text, NULL);
        rb_put_number_field(text, form < rows ? "row" : "variable", form < rows ? form : form - rows - 1);
        rb_put_string_field(text, "label", rb_breakable_title(text->pool, problem, form));
        rb_put_number_field(text, "broken", outcomes->breaks.value[e] / count);
        rb_put(text, "}");
    }
    rb_put(text, "]");
    rb_write_numbers(text, "values", outcomes->values, count);
    rb_put(text, "}");
}

void rb_write_simulation(rb_text *text, const rb_job *asked, const rb_result *result)
{
    const rb_simulation *simulation = result->answers.simulation;
    const rb_job *job = rb_job_answered(asked, result);
    const char *assumption = rb_assumption_of(text->pool, asked, job);
    open_object(text, "simulation");
    rb_put_number_field(text, "samples", simulation->count);
    if (assumption)
        rb_put_string_field(text, "assumption", assumption);
    open_object(text, "decision");
    write_outcomes(text, &job->problem, &simulation->decision, simulation->count);
    rb_put(text, simulation->has_nominal_plan ? ",\"nominal_plan\":{" : ",\"nominal_plan\":null");
    if (simulation->has_nominal_plan) {
        rb_write_solution(text, &job->problem, simulation->nominal_plan);
        write_outcomes(text, &job->problem, &simulation->nominal, simulation->count);
    }
    rb_put(text, "}");
}

/* Closes the object. */
static void write_price(rb_text *text, rb_price price)
{
    rb_put_number_field(text, "price", price.up);
    rb_put_truth_field(text, "one_sided", rb_is_one_sided(price));
    if (rb_is_one_sided(price))
        rb_put_number_field(text, "price_down", price.down);
    rb_put(text, "}");
}

const char *rb_driver_name(const rb_job *job, int index)
{
    const char *const *names = job->parameters ? job->parameters->names : job->problem.names;
    return names ? names[index] : NULL;
}

void rb_write_sensitivity(rb_text *text, const rb_job *job, const rb_sensitivity *sensitivity)
{
    open_object(text, "sensitivity");
    rb_put_number_field(text, "held", sensitivity->held);
    rb_put(text, ",\"rows\":[");
    for (int k = 0; k < sensitivity->row_count; k++) {
        open_row(text, &job->problem, sensitivity->rows[k].row);
        write_price(text, sensitivity->rows[k].price);
    }
    rb_put(text, sensitivity->size_name ? "],\"size\":{" : "],\"size\":null");
    if (sensitivity->size_name) {
        rb_put_string_field(text, "name", sensitivity->size_name);
        rb_put_truth_field(text, "of_rows", sensitivity->is_size_of_rows);
        write_price(text, sensitivity->size);
    }
    rb_put(text, ",\"drivers\":[");
    for (const rb_driver *each = sensitivity->drivers;
         each < sensitivity->drivers + sensitivity->driver_count; each++) {
        open_object(text, NULL);
        rb_put_number_field(text, job->parameters ? "parameter" : "variable", each->index);
        if (rb_driver_name(job, each->index))
            rb_put_string_field(text, "name", rb_driver_name(job, each->index));
        rb_put_number_field(text, "exposure", each->exposure);
        rb_put_number_field(text, "upside", each->upside);
        rb_put_number_field(text, "saving", each->saving);
        rb_put(text, "}");
    }
    rb_put(text, "]}");
}
