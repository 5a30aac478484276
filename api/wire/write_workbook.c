/* A result as a workbook. It is made from the result's JSON, which is what the daemon keeps. */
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
static void write_decision(rb_xlsx_writer *writer, const rb_job *job, const rb_json *result,
                           const double *worst)
{
    const rb_json given = rb_json_required(result, "solution");
    const rb_sparse x = rb_read_solution(writer->pool, &job->problem, &given);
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

static void write_fact(rb_xlsx_writer *writer, const char *label, const rb_json *object, const char *key)
{
    const rb_json value = rb_json_member(object, key);
    rb_add_row(writer);
    rb_add_text_cell(writer, label);
    if (value.kind == RB_JSON_STRING)
        rb_add_text_cell(writer, rb_json_string(&value));
    else
        rb_add_number_cell(writer, rb_json_given(&value) ? value.number : NAN);
}

static void write_summary(rb_xlsx_writer *writer, const rb_job *job, const rb_json *result)
{
    const rb_json objective = rb_json_required(result, "objective"),
                  method = rb_json_required(result, "method"), warnings = rb_json_member(result, "warnings");
    rb_add_sheet(writer, "Summary", "Item|Value");
    rb_add_row(writer);
    rb_add_text_cell(writer, "Job");
    rb_add_text_cell(writer, job->name);
    write_fact(writer, "Status", result, "status");
    write_fact(writer, "If all goes as usual", &objective, "nominal");
    write_fact(writer, "In the worst case", &objective, "worst_case");
    write_fact(writer, "The search found none can beat", &objective, "best_bound");
    write_fact(writer, "Gap", &objective, "gap");
    write_fact(writer, "Method", &method, "name");
    write_fact(writer, "Guarantee", &method, "guarantee");
    for (int k = 0; rb_json_given(&warnings) && k < warnings.count; k++) {
        const rb_json warning = rb_json_item(&warnings, k);
        write_fact(writer, "Warning", &warning, "detail");
    }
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

static void write_certificate(rb_xlsx_writer *writer, const rb_set *set, const rb_json *result)
{
    static const char *const parts[] = {"theta", "y", "s"};
    const rb_json certificate = rb_json_required(result, "certificate");
    rb_add_sheet(writer, "Certificate", "Part|Value|Index");
    write_fact(writer, "bound", &certificate, "bound");
    for (int k = 0; k < RB_COUNT(parts); k++) {
        const rb_json part = rb_json_member(&certificate, parts[k]);
        if (!rb_json_given(&part))
            continue;
        const rb_sparse vector =
            rb_json_vector(writer->pool, &part, k ? set->size : set->rows.lines, "entries");
        for (int e = 0; e < vector.count; e++) {
            rb_add_row(writer);
            rb_add_text_cell(writer, parts[k]);
            rb_add_number_cell(writer, vector.value[e]);
            rb_add_number_cell(writer, vector.index[e]);
        }
    }
}

void rb_write_workbook(rb_text *out, const rb_job *job, const rb_json *result)
{
    rb_xlsx_writer writer = {out->pool};
    const rb_json scenario = rb_json_required(result, "worst_case_scenario");
    const double *worst =
        rb_costs_as_given(out->pool, job, rb_json_vector(out->pool, &scenario, job->set.size, "entries"));
    write_decision(&writer, job, result, worst);
    write_summary(&writer, job, result);
    write_worst_case(&writer, &job->problem, worst);
    write_certificate(&writer, &job->set, result);
    rb_finish_xlsx(&writer, out);
}
