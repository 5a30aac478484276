/* A result as a workbook. */
#include "formats/workbooks/xlsx_writer.h"
#include "wire/answer_tables.h"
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
        write_figure(writer, "Share of days that it covers", rb_past_of(job)->confidence);
        write_word(writer, "Choice of the set", result->history->reason);
    }
    write_figure(writer, "If all goes as usual", result->nominal);
    write_figure(writer, "In the worst case", result->worst_case);
    write_figure(writer, "The search found none can beat", result->best_bound);
    write_figure(writer, "Gap", result->gap);
    if (job->parameters) {
        write_figure(writer, "The policy shows none is worse than", result->certificate.bound);
        write_word(writer, "The bad case",
                   rb_describe_case(writer->pool, job->parameters, result->recourse.bad_case));
    }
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

static void add_variable_row(rb_xlsx_writer *writer, const rb_problem *problem, int j, const double *figures,
                             int count)
{
    rb_add_row(writer);
    rb_add_text_cell(writer, name_of(problem, j));
    for (int k = 0; k < count; k++)
        rb_add_number_cell(writer, figures[k]);
    rb_add_number_cell(writer, j);
}

static const char *parameter_name(rb_pool *pool, const rb_parameters *parameters, int k)
{
    return parameters->names ? parameters->names[k] : rb_format(pool, "parameter %d", k);
}

static void write_rule(rb_xlsx_writer *writer, const rb_job *job, const rb_rule *rule)
{
    rb_add_sheet(writer, "Rule", "Variable|Changes by|For each unit more of|Index");
    for (int line = 0; line < rule->parameters.count; line++) {
        const rb_sparse slope = rb_line(&rule->slopes, line);
        for (int e = 0; e < slope.count; e++) {
            write_figure(writer, name_of(&job->problem, slope.index[e]), slope.value[e]);
            rb_add_text_cell(writer,
                             parameter_name(writer->pool, job->parameters, rule->parameters.index[line]));
            rb_add_number_cell(writer, slope.index[e]);
        }
    }
}

static void write_responses(rb_xlsx_writer *writer, const rb_problem *problem, const rb_policy *policy)
{
    rb_add_sheet(writer, "Scenarios", "Name|Scenario|Amount|Index");
    for (int s = 0; s < policy->count; s++)
        for (int e = 0; e < policy->responses[s].count; e++)
            add_variable_row(writer, problem, policy->responses[s].index[e],
                             (double[]){s, policy->responses[s].value[e]}, 2);
}

/* A tree of rules is left to the result itself: nobody reads one, and `decide` acts on it. */
static void write_stages(rb_xlsx_writer *writer, const rb_job *asked, const rb_result *result)
{
    rb_pool *pool = writer->pool;
    const rb_job *job = rb_job_answered(asked, result);
    const rb_problem *problem = &job->problem;
    const rb_recourse_result *recourse = &result->recourse;
    const rb_staged_model staged = rb_staged_model_of(pool, problem, job->parameters);
    const rb_sparse now = result->solution;
    rb_add_sheet(writer, "Decision",
                 problem->maximize ? "Name|Amount|Usual value|Index" : "Name|Amount|Usual cost|Index");
    for (int e = 0; e < now.count; e++)
        add_variable_row(writer, problem, now.index[e],
                         (double[]){now.value[e], problem->costs[now.index[e]]}, 2);
    write_summary(writer, asked, result);
    rb_add_sheet(writer, "Worst case", "Parameter|Usual value|In the worst case|Index");
    for (int k = 0; k < job->parameters->count; k++) {
        write_figure(writer, parameter_name(pool, job->parameters, k), job->parameters->usual[k]);
        rb_add_number_cell(writer, recourse->bad_case[k]);
        rb_add_number_cell(writer, k);
    }
    if (!staged.adaptive.count)
        return;
    const double *usual = rb_dense_of(pool, recourse->usual_response, problem->variables),
                 *bad = rb_dense_of(pool, recourse->bad_response, problem->variables);
    rb_add_sheet(writer, "Decided later", "Name|If all goes as usual|In the worst case|Index");
    for (int e = 0; e < staged.adaptive.count; e++) {
        const int j = staged.adaptive.index[e];
        add_variable_row(writer, problem, j, (double[]){isnan(result->nominal) ? NAN : usual[j], bad[j]}, 2);
    }
    if (rb_is_one_rule(&staged, recourse->policy))
        write_rule(writer, job, &recourse->policy->rule);
    else if (recourse->policy && recourse->policy->kind == RB_RESPONSES)
        write_responses(writer, problem, recourse->policy);
}

static void write_costs(rb_xlsx_writer *writer, const rb_job *job, const rb_result *result)
{
    const rb_job *answered = rb_job_answered(job, result);
    const double *worst = rb_costs_as_given(writer->pool, answered, result->scenario);
    write_decision(writer, answered, result, worst);
    write_summary(writer, job, result);
    write_worst_case(writer, &answered->problem, worst);
    write_certificate(writer, &result->certificate);
    if (result->row_count)
        write_rows(writer, answered, result);
}

static void write_question(rb_xlsx_writer *writer, const rb_reading *reading)
{
    rb_add_sheet(writer, "Question", "Item|Value");
    write_word(writer, "The table was read as", reading->question);
    for (int k = 0; k < reading->unused_count; k++)
        write_word(writer, "Cells that are not used", reading->unused[k]);
}

static void write_answer(rb_xlsx_writer *writer, const rb_answer_table *table)
{
    rb_add_sheet(writer, table->name, table->titles);
    for (const rb_answer_line *line = table->lines; line < table->lines + table->count; line++) {
        write_figure(writer, line->label, line->figures[0]);
        for (int k = 1; k < table->figure_count; k++)
            rb_add_number_cell(writer, line->figures[k]);
        if (line->note)
            rb_add_text_cell(writer, line->note);
    }
    if (table->remark) {
        rb_add_row(writer);
        write_word(writer, table->remark, NULL);
    }
}

void rb_write_workbook(rb_text *out, const rb_job *job, const rb_result *result)
{
    if (job->reading.spreadsheet) {
        rb_write_filled_workbook(out, job, result);
        return;
    }
    rb_xlsx_writer writer = {out->pool};
    if (job->reading.question)
        write_question(&writer, &job->reading);
    (job->parameters ? write_stages : write_costs)(&writer, job, result);
    if (result->history)
        write_backtest(&writer, rb_past_of(job), result->history);
    const rb_answer_tables tables = rb_tabulate_answers(out->pool, job, result, true);
    for (int k = 0; k < tables.count; k++)
        write_answer(&writer, &tables.items[k]);
    rb_finish_xlsx(&writer, out);
}
