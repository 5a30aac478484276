/* Writes a result's "history": the fitted set, how it was chosen, and the backtest. */
#include "wire/wire.h"

static void write_choice(rb_text *text, const rb_fitted *fitted)
{
    rb_put(text, ",\"choice\":{");
    rb_put_string_field(text, "shape", fitted->trials[fitted->chosen].shape);
    rb_put_number_field(text, "size", fitted->trials[fitted->chosen].size);
    rb_put_string_field(text, "reason", fitted->reason);
    for (int k = 0; k < fitted->trial_count; k++) {
        rb_put(text, k ? ",{" : ",\"trials\":[{");
        rb_put_string_field(text, "shape", fitted->trials[k].shape);
        rb_put_number_field(text, "size", fitted->trials[k].size);
        rb_put_number_field(text, "bad_day", fitted->trials[k].bad_day);
        rb_put(text, "}");
    }
    rb_put(text, "]}");
}

static void write_backtest(rb_text *text, const rb_observations *past, const rb_fitted *fitted)
{
    const rb_problem *problem = &fitted->job.problem;
    const rb_indices held = fitted->held_out;
    rb_put(text, ",\"backtest\":{\"decision\":{");
    rb_write_numbers(text, "values", fitted->values, held.count);
    if (fitted->responses)
        rb_write_responses(text, "responses", fitted->responses, held.count);
    rb_put(text, "},\"plain\":{");
    rb_write_numbers(text, "values", fitted->plain_values, held.count);
    rb_put_number_field(
        text, "promise",
        rb_promise_of(text->pool, problem, fitted->plain_values, held.count, past->confidence));
    rb_write_solution(text, problem, fitted->plain);
    rb_put(text, past->labels ? "},\"labels\":[" : "}");
    for (int k = 0; past->labels && k < held.count; k++)
        rb_put_string_field(text, NULL, past->labels[held.index[k]]);
    rb_put(text, past->labels ? "]}" : "}");
}

void rb_write_history(rb_text *text, const rb_observations *past, const rb_result *result)
{
    const rb_fitted *fitted = result->history;
    rb_put(text, ",\"history\":{");
    rb_put_number_field(text, "promise", fitted->promise);
    rb_put_number_field(text, "confidence", past->confidence);
    rb_put_number_field(text, "observations", past->count);
    if (fitted->trial_count)
        write_choice(text, fitted);
    rb_write_integers(text, "held_out", fitted->held_out.index, fitted->held_out.count);
    if (rb_has_solution(result))
        write_backtest(text, past, fitted);
    if (fitted->job.parameters) {
        rb_write_parameter_set(text, fitted->job.parameters);
    } else {
        rb_write_numbers(text, "costs", fitted->job.problem.costs, past->variables);
        rb_write_set(text, &fitted->job.set);
    }
    rb_put(text, "}");
}
