/* A spreadsheet model's result, as the user's own workbook: the plan is filled in, and a sheet reports on it.
 */
#include "formats/spreadsheets/spreadsheet.h"
#include "wire/answer_tables.h"
#include "wire/wire.h"

#include <string.h>

typedef struct {
    rb_pool *pool;
    const rb_job *asked, *job; /* the latter has the set that a history was fitted with */
    const rb_result *result;
    const rb_spreadsheet *model;
    rb_changes cells;
    int row, column;
    bool is_bold;
} report;

static void put(report *r, rb_value value)
{
    const rb_place at = {r->row, (short)r->column++};
    if (r->row < RB_GRID_ROWS && (value.kind != RB_NUMBER_VALUE || isfinite(value.number)))
        rb_add_change(r->pool, &r->cells, (rb_change){at, value, .is_bold = r->is_bold});
}

/* Without the last digits, which are a solver's rounding. */
static double tidy(double number)
{
    const double scale = pow(10, 11 - ceil(log10(rb_max(fabs(number), 1))));
    return isfinite(number) && scale >= 1 ? round(number * scale) / scale + 0.0 : number;
}

static void put_line(report *r, const char *label, const double *figures, int count)
{
    put(r, rb_text_value(label));
    for (int k = 0; k < count; k++)
        put(r, rb_number_value(tidy(figures[k])));
    r->row++;
    r->column = 0;
}

/* The titles of its columns follow, each after a '|'. */
static void put_heading(report *r, const char *titles)
{
    r->row += r->row > 0;
    r->is_bold = true;
    for (const char *at = titles; *at; at += *at == '|') {
        put(r, rb_text_value(rb_format(r->pool, "%.*s", (int)strcspn(at, "|"), at)));
        at += strcspn(at, "|");
    }
    r->is_bold = false;
    r->row++;
    r->column = 0;
}

/* Over several rows, since a row's height would not follow a text that wraps. */
static void put_sentence(report *r, const char *sentence)
{
    enum { WIDTH = 120 };
    char *text = rb_format(r->pool, "%s%s", sentence, sentence[strlen(sentence) - 1] == '.' ? "" : ".");
    *text = (char)(*text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text);
    for (const char *at = text; *(at += strspn(at, " "));) {
        const size_t length = rb_line_length(at, WIDTH);
        put_line(r, rb_format(r->pool, "%.*s", (int)length, at), NULL, 0);
        at += length;
    }
}

static const char *assumption_of(const report *r)
{
    const rb_parameters *parameters = r->asked->parameters;
    const rb_observations *past = rb_past_of(r->asked);
    if (past)
        return rb_format(r->pool, "the future is like the %d past observations: %s", past->count,
                         r->result->history->reason);
    if (!parameters)
        return *r->job->set.type->fields || r->job->rows.count
                   ? "the figures by which the decisions are multiplied may move, as the job says"
                   : "nothing is uncertain: every cell keeps its value";
    const rb_parameter_set *set = &parameters->set;
    return set->kind == RB_BOX_SET      ? "each uncertain cell may be anywhere in its range, all at once"
           : set->kind == RB_BUDGET_SET ? rb_format(r->pool,
                                                    "each uncertain cell stays in its range, and together "
                                                    "they move no more than %.15g of them going all the way",
                                                    set->gamma)
           : set->kind == RB_ELLIPSOID_SET
               ? rb_format(r->pool, "together, the uncertain cells move by up to %.15g standard deviations",
                           set->ellipsoid.radius)
               : rb_format(r->pool, "one of %d scenarios comes true", set->scenario_count);
}

static void write_outcome(report *r)
{
    const rb_result *result = r->result;
    const bool has_tail = r->job->parameters && r->job->parameters->set.tail > 0;
    put_heading(r, "The outcome");
    put_line(r, "If all goes as usual", &result->nominal, 1);
    put_line(r,
             has_tail          ? "On average over the worst scenarios"
             : result->history ? "In the worst case that was planned for"
                               : "In the worst case",
             &result->worst_case, 1);
    if (!result->history)
        return;
    put_line(r, rb_format(r->pool, "Promised on %.10g%% of days", 100 * rb_past_of(r->asked)->confidence),
             &result->history->promise, 1);
    put_sentence(r, isnan(result->history->promise)
                        ? "the days that were kept for a test support no promise"
                        : "the promise was tested on past days that played no part in the plan. The worst "
                          "case is only that of the "
                          "moves that were planned for, so real days can be worse; rely on the promise");
}

static bool *list_waiting(const report *r)
{
    bool *waits = RB_NEW(r->pool, bool, r->job->problem.variables);
    const rb_parameters *parameters = r->job->parameters;
    for (int g = 0; parameters && g < parameters->group_count; g++)
        for (int e = 0; e < parameters->groups[g].variables.count; e++)
            waits[parameters->groups[g].variables.index[e]] = true;
    return waits;
}

static void write_plan(report *r, const double *plan)
{
    const rb_problem *problem = &r->job->problem;
    const bool *waits = list_waiting(r);
    const double *bad = rb_dense_of(r->pool, r->result->recourse.bad_response, problem->variables);
    for (int later = 0; later < 2; later++)
        for (int j = 0, count = 0; j < r->model->decision_count; j++) {
            const double before = r->model->calculator->variables[j].planned;
            if (waits[j] != later || (plan[j] == 0 && before == 0 && bad[j] == 0))
                continue;
            if (!count++)
                put_heading(r, later ? "Decided later; filled in for the usual values|Amount|Each|Total|The "
                                       "sheet had|In the worst case"
                                     : "Decided now|Amount|Each|Total|The sheet had");
            put_line(r, problem->names[j],
                     (double[]){plan[j], problem->costs[j], plan[j] * problem->costs[j], before, bad[j]},
                     4 + later);
        }
}

static void write_inputs(report *r)
{
    const rb_parameters *parameters = r->job->parameters;
    const rb_parameter_set *set = &parameters->set;
    put_heading(r, set->up ? "The uncertain cells|Usual value|In the worst case|Lowest|Highest"
                           : "The uncertain cells|Usual value|In the worst case");
    for (int k = 0; k < parameters->count; k++) {
        const double usual = parameters->usual[k];
        put_line(r, parameters->names[k],
                 (double[]){usual, r->result->recourse.bad_case[k], set->up ? usual - set->down[k] : NAN,
                            set->up ? usual + set->up[k] : NAN},
                 4);
    }
}

static void write_answer(report *r, const rb_answer_table *table)
{
    put_heading(r, table->titles);
    for (const rb_answer_line *line = table->lines; line < table->lines + table->count; line++) {
        put(r, rb_text_value(line->label));
        for (int k = 0; k < table->figure_count; k++)
            put(r, rb_number_value(tidy(line->figures[k])));
        put_line(r, line->note ? line->note : "", NULL, 0);
    }
    if (table->remark)
        put_sentence(r, table->remark);
}

static void write_proved(report *r)
{
    const rb_result *result = r->result;
    put_heading(r, "What was proved");
    put_sentence(r, isfinite(result->certificate.bound)
                        ? rb_format(r->pool,
                                    "in every case that was planned for, the constraints hold and the "
                                    "outcome is no %s than %.10g. "
                                    "The result's certificate lets anyone check that without a solver",
                                    r->job->problem.maximize ? "less" : "more", result->certificate.bound)
                        : "the time ran out before the worst case could be certified");
    put_sentence(
        r, result->status == ROBUSTD_OPTIMAL
               ? r->job->problem.conditions.fixed
                     ? "the search found that no plan with the fixed values does better in its worst case"
                     : "the search found that no plan does better in its worst case"
               : rb_format(
                     r->pool,
                     "the search ended early, so a better plan may exist, whose worst case is at best %.10g",
                     result->best_bound));
    for (int k = 0; k < result->warnings.count; k++) {
        if (!k)
            put_heading(r, "Warnings");
        put_sentence(r, result->warnings.items[k].detail);
    }
}

void rb_write_filled_workbook(rb_text *out, const rb_job *job, const rb_result *result)
{
    const rb_spreadsheet *model = job->reading.spreadsheet;
    report r = {out->pool, job, rb_job_answered(job, result), result, model};
    double *plan = rb_dense_of(r.pool, result->solution, job->problem.variables);
    rb_add_scaled(plan, 1,
                  isnan(result->nominal) ? result->recourse.bad_response : result->recourse.usual_response);
    rb_changes entries = {0};
    for (int j = 0; j < model->decision_count; j++)
        rb_add_change(r.pool, &entries,
                      (rb_change){model->calculator->variables[j].at, rb_number_value(plan[j] + 0.0)});
    put_heading(&r, "The question");
    put_sentence(&r, job->reading.question);
    put_heading(&r, "What is assumed");
    put_sentence(&r, assumption_of(&r));
    write_outcome(&r);
    write_plan(&r, plan);
    if (job->parameters)
        write_inputs(&r);
    const rb_answer_tables tables = rb_tabulate_answers(r.pool, job, result, false);
    for (int k = 0; k < tables.count; k++)
        write_answer(&r, &tables.items[k]);
    write_proved(&r);
    rb_fill_workbook(out, model->cells, entries, &r.cells);
}

const char *rb_workbook_extension(const rb_job *job)
{
    return job->reading.spreadsheet ? rb_extension_of(job->reading.spreadsheet->cells) : "xlsx";
}
