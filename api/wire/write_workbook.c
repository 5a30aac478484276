/* A result as a workbook. */
#include "formats/workbooks/xlsx_writer.h"
#include "wire/wire.h"

#include <math.h>

double *rb_costs_as_given(rb_pool *pool, const rb_job *job, rb_sparse scenario)
{
    double *costs = RB_NEW(pool, double, job->problem.variables);
    rb_costs_under(&job->set, scenario, costs);
    for (int j = 0; job->problem.maximize && j < job->problem.variables; j++)
        costs[j] = 0 - costs[j];
    return costs;
}

static const char *name_of(const rb_problem *problem, int j)
{
    return problem->names ? problem->names[j] : NULL;
}

/* Under a mixed strategy, the decision is the one drawn. */
static void write_decision(rb_xlsx_writer *writer, const rb_job *job, const rb_result *result,
                           const double *worst)
{
    const rb_sparse x = result->solution;
    rb_add_sheet(writer, "Decision",
                 job->problem.maximize ? "Name|Amount|Usual value|In the worst case|Index"
                                       : "Name|Amount|Usual cost|In the worst case|Index");
    for (int e = 0; e < x.count; e++) {
        rb_add_row(writer);
        rb_add_text_cell(writer, name_of(&job->problem, x.index[e]));
        rb_add_number_cell(writer, x.value[e]);
        rb_add_number_cell(writer, job->problem.costs[x.index[e]]);
        rb_add_number_cell(writer, worst[x.index[e]]);
        rb_add_number_cell(writer, x.index[e]);
    }
}

static void write_word(rb_xlsx_writer *writer, const char *label, const char *word)
{
    rb_add_row(writer);
    rb_add_text_cell(writer, label);
    rb_add_text_cell(writer, word);
}

static void write_figure(rb_xlsx_writer *writer, const char *label, double figure)
{
    rb_add_row(writer);
    rb_add_text_cell(writer, label);
    rb_add_number_cell(writer, isfinite(figure) ? figure : NAN);
}

static void write_summary(rb_xlsx_writer *writer, const rb_job *job, const rb_result *result)
{
    rb_add_sheet(writer, "Summary", "Item|Value");
    write_word(writer, "Job", job->name);
    write_word(writer, "Status", rb_status_names[result->status]);
    if (result->history) {
        write_figure(writer, "Promise", result->history->promise);
        write_figure(writer, "Share of days that it covers", job->set.past->confidence);
        write_word(writer, "Choice of the set", result->history->reason);
    }
    write_figure(writer, "If all goes as usual", result->nominal);
    write_figure(writer, "In the worst case", result->worst_case);
    write_figure(writer, "The search found none can beat", result->best_bound);
    write_figure(writer, "Gap", result->gap);
    write_word(writer, "Method", result->method);
    write_word(writer, "Guarantee", result->expected ? "expected" : "deterministic");
    for (int k = 0; k < result->warnings.count; k++)
        write_word(writer, "Warning", result->warnings.items[k].detail);
}

static void write_worst_case(rb_xlsx_writer *writer, const rb_problem *problem, const double *worst)
{
    rb_add_sheet(writer, "Worst case",
                 problem->maximize ? "Name|Usual value|In the worst case|Index"
                                   : "Name|Usual cost|In the worst case|Index");
    for (int j = 0; j < problem->variables; j++) {
        if (worst[j] == problem->costs[j])
            continue;
        rb_add_row(writer);
        rb_add_text_cell(writer, name_of(problem, j));
        rb_add_number_cell(writer, problem->costs[j]);
        rb_add_number_cell(writer, worst[j]);
        rb_add_number_cell(writer, j);
    }
}

/* `row` is -1 for the costs. */
static void write_multipliers(rb_xlsx_writer *writer, const rb_certificate *certificate, int row)
{
    static const char *const names[] = {"theta", "y", "s"};
    const rb_sparse parts[] = {certificate->theta, certificate->y, certificate->s};
    for (int k = 0; k < RB_COUNT(parts); k++)
        for (int e = 0; e < parts[k].count; e++) {
            write_figure(writer, names[k], parts[k].value[e]);
            rb_add_number_cell(writer, parts[k].index[e]);
            if (row >= 0)
                rb_add_number_cell(writer, row);
        }
}

static void write_certificate(rb_xlsx_writer *writer, const rb_certificate *certificate)
{
    rb_add_sheet(writer, "Certificate", "Part|Value|Index");
    write_figure(writer, "bound", certificate->bound);
    write_multipliers(writer, certificate, -1);
}

static void write_rows(rb_xlsx_writer *writer, const rb_job *job, const rb_result *result)
{
    rb_add_sheet(writer, "Uncertain rows",
                 "Row|Usual use|At least|At most|Lower limit|Upper limit|Reach|Index");
    for (const rb_row_certificate *each = result->rows; each < result->rows + result->row_count; each++) {
        const double reach = each->reach.bound, figures[] = {each->figures.usual - reach,
                                                             each->figures.usual + reach,
                                                             each->figures.lower,
                                                             each->figures.upper,
                                                             reach,
                                                             each->row};
        write_figure(writer, rb_row_title(writer->pool, &job->problem, each->row), each->figures.usual);
        for (int k = 0; k < RB_COUNT(figures); k++)
            rb_add_number_cell(writer, isfinite(figures[k]) ? figures[k] : NAN);
    }
    rb_add_sheet(writer, "Row certificates", "Part|Value|Index|Row");
    for (int k = 0; k < result->row_count; k++) {
        const rb_certificate stated =
            rb_by_variable(writer->pool, &job->rows.items[k], result->rows[k].reach);
        write_multipliers(writer, &stated, result->rows[k].row);
    }
}

static void write_backtest(rb_xlsx_writer *writer, const rb_observations *past, const rb_fitted *fitted)
{
    rb_add_sheet(writer, "Held out", "Observation|This decision|Plain plan|Index");
    for (int k = 0; k < fitted->held_out.count; k++) {
        const int day = fitted->held_out.index[k];
        write_figure(writer, past->labels ? past->labels[day] : NULL, fitted->values[k]);
        rb_add_number_cell(writer, fitted->plain_values[k]);
        rb_add_number_cell(writer, day);
    }
}

void rb_write_workbook(rb_text *out, const rb_job *job, const rb_result *result)
{
    rb_xlsx_writer writer = {out->pool};
    const rb_job *answered = rb_job_answered(job, result);
    const double *worst = rb_costs_as_given(out->pool, answered, result->scenario);
    write_decision(&writer, answered, result, worst);
    write_summary(&writer, job, result);
    write_worst_case(&writer, &answered->problem, worst);
    write_certificate(&writer, &result->certificate);
    if (result->row_count)
        write_rows(&writer, answered, result);
    if (result->history)
        write_backtest(&writer, job->set.past, result->history);
    rb_finish_xlsx(&writer, out);
}
