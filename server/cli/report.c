/* A result for people. */
#include "cli/cli.h"
#include "wire/answer_tables.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { WIDEST_NAME = 48 };

static int width_of(const char *text)
{
    int width = 0;
    for (const char *at = text; *at; at++)
        width += (*at & 0xc0) != 0x80;
    return width;
}

static void put_padded(rb_text *text, const char *word, int width)
{
    word = rb_printable(text->pool, word);
    rb_print(text, "\n  %s%*s", word, (int)rb_max(width - width_of(word), 0), "");
}

static const char *name_of(rb_pool *pool, const rb_problem *problem, int j)
{
    return problem->names ? rb_printable(pool, problem->names[j]) : rb_format(pool, "%d", j);
}

static void write_route(rb_text *text, const rb_problem *problem, rb_sparse x)
{
    const char *const *labels = rb_graph_of(problem)->labels;
    for (int steps = 0; steps <= x.count; steps++) {
        const int node = problem->type->presentation.node_after(problem, x, steps);
        rb_put(text, steps ? " > " : "\n  route       ");
        rb_put(text, labels && labels[node] ? rb_printable(text->pool, labels[node])
                                            : rb_format(text->pool, "%d", node));
    }
}

static void write_rest(rb_text *text, int count)
{
    if (count)
        rb_print(text, "\n  and %d more; --report lists them all", count);
}

typedef struct {
    const char *title;
    const double *figures; /* per variable */
} column;

static void write_listed(rb_text *text, const rb_problem *problem, const char *title, rb_indices listed,
                         int most_listed, int count, const column *columns)
{
    const int shown = (int)rb_min(listed.count, most_listed);
    const char **names = RB_NEW(text->pool, const char *, shown);
    int width = width_of(title);
    for (int e = 0; e < shown; e++) {
        names[e] = name_of(text->pool, problem, listed.index[e]);
        width = (int)rb_min(rb_max(width, width_of(names[e])), WIDEST_NAME);
    }
    rb_print(text, "\n\n  %-*s", width, title);
    for (int c = 0; c < count; c++)
        rb_print(text, " %12s", columns[c].title);
    for (int e = 0; e < shown; e++) {
        put_padded(text, names[e], width);
        for (int c = 0; c < count; c++)
            rb_print(text, " %12.8g", columns[c].figures[listed.index[e]]);
    }
    write_rest(text, listed.count - shown);
}

/* The variables that have a figure other than 0, if there are any. */
static void write_columns(rb_text *text, const rb_problem *problem, const char *title, int most_listed,
                          int count, const column *columns)
{
    rb_indices listed = {0};
    for (int j = 0; j < problem->variables; j++)
        if (columns[0].figures[j] != 0 || columns[count - 1].figures[j] != 0)
            rb_add_index(text->pool, &listed, j);
    if (listed.count)
        write_listed(text, problem, title, listed, most_listed, count, columns);
}

static void write_table(rb_text *text, const rb_job *job, const rb_result *result, int most_listed)
{
    const rb_problem *problem = &job->problem;
    const rb_sparse x = result->solution;
    const column columns[] = {{"amount", rb_dense_of(text->pool, x, problem->variables)},
                              {problem->maximize ? "usual value" : "usual cost", problem->costs},
                              {"worst case", rb_costs_as_given(text->pool, job, result->scenario)}};
    write_listed(text, problem, problem->names ? "name" : "index", (rb_indices){x.count, x.index},
                 most_listed, RB_COUNT(columns), columns);
}

static void write_rows(rb_text *text, const rb_problem *problem, const rb_result *result, int count)
{
    rb_print(text, "\n\n  %12s %12s %12s  uncertain row", "usual use", "worst case", "limit");
    for (const rb_row_certificate *each = result->rows; each < result->rows + count; each++) {
        const rb_row_figures row = each->figures;
        const bool is_nearer_upper = row.upper - row.usual <= row.usual - row.lower;
        rb_print(text, "\n  %12.8g %12.8g %12s  %s", row.usual,
                 row.usual + (is_nearer_upper ? each->reach.bound : -each->reach.bound),
                 rb_format(text->pool, is_nearer_upper ? "<= %.8g" : ">= %.8g",
                           is_nearer_upper ? row.upper : row.lower),
                 rb_printable(text->pool, rb_row_title(text->pool, problem, each->row)));
    }
    write_rest(text, result->row_count - count);
}

static void write_figures(rb_text *text, const rb_job *job, const rb_result *result)
{
    const double proved = rb_bound_proved_by(&job->problem, result);
    const rb_certificate *certificate = &result->certificate;
    const double worst = certificate->is_loose ? certificate->bound : result->worst_case;
    rb_print(text, "\n  nominal     %.10g\n  worst case  %.10g%s (certificate verified)", result->nominal,
             result->worst_case, certificate->is_loose ? rb_format(text->pool, " to %.10g", worst) : "");
    rb_print(text, "\n  best bound  %.10g (gap %.3g%%)", result->best_bound, 100 * result->gap);
    rb_print(text, "\n  proved      %s (%s)",
             isfinite(proved) ? rb_format(text->pool, "%.10g", proved) : "no bound",
             rb_is_within_gap(&rb_job_answered(job, result)->set, worst, proved, job->options.gap)
                 ? "so it is optimal"
             : rb_would_a_proof_help(&job->problem, &job->options, result)
                 ? "any more rests on the search; see --proof"
                 : "any more rests on the search");
    rb_print(text, "\n  chosen      %d of %d", result->solution.count, job->problem.variables);
    if (result->expected)
        rb_print(text, ", drawn from a mix of %d decisions; the figures are the mix's",
                 result->strategy.count);
}

static void write_stages(rb_text *text, const rb_job *job, const rb_result *result, int most_listed)
{
    rb_pool *pool = text->pool;
    const rb_problem *problem = &job->problem;
    const rb_recourse_result *recourse = &result->recourse;
    const int n = problem->variables;
    const double tail = rb_job_answered(job, result)->parameters->set.tail;
    rb_print(text, "\n  nominal     %s\n  %-12s%.10g",
             isnan(result->nominal) ? "none: the usual values have no best response"
                                    : rb_format(pool, "%.10g", result->nominal),
             tail == 0  ? "worst case"
             : tail < 1 ? "tail mean"
                        : "mean",
             result->worst_case);
    rb_put(text, !recourse->policy ? " (no certificate)"
                 : rb_is_policy_tight(job, result)
                     ? " (policy verified)"
                     : rb_format(pool, " (policy verified for %.10g)", result->certificate.bound));
    rb_print(text, "\n  best bound  %.10g (gap %.3g%%)\n  bad case    %s", result->best_bound,
             100 * result->gap,
             rb_printable(pool, rb_describe_case(pool, job->parameters, recourse->bad_case)));
    write_columns(text, problem, "decided now", most_listed, 1,
                  (column[]){{"amount", rb_dense_of(pool, result->solution, n)}});
    write_columns(text, problem, "decided later", most_listed, isnan(result->nominal) ? 1 : 2,
                  (column[]){{"bad case", rb_dense_of(pool, recourse->bad_response, n)},
                             {"usually", rb_dense_of(pool, recourse->usual_response, n)}});
}

void rb_report_decision(rb_text *text, const rb_problem *problem, const rb_decision *decision)
{
    rb_pool *pool = text->pool;
    rb_put(text, decision->reason ? rb_printable(pool, decision->reason)
                 : isnan(decision->value)
                     ? "some parameters are still unknown"
                     : rb_format(pool, "the whole plan comes to %.10g", decision->value));
    if (decision->waiting.count)
        rb_print(text, "\n  still waiting: %s",
                 rb_printable(pool, rb_list_some(pool, decision->waiting, problem, rb_variable_label)));
    if (decision->outside)
        rb_print(text, "\n  the values are outside the set: %s", rb_printable(pool, decision->outside));
    write_columns(text, problem, "decided then", INT_MAX, 1,
                  (column[]){{"amount", rb_dense_of(pool, decision->response, problem->variables)}});
}

static void write_history(rb_text *text, const rb_observations *past, const rb_problem *problem,
                          const rb_fitted *fitted)
{
    const int held = fitted->held_out.count;
    if (isnan(fitted->promise)) {
        rb_print(text, "\n  promise     none: %s",
                 held < rb_needed_for_promise(past->confidence)
                     ? "there are too few observations"
                     : "a row breaks on too many held-out observations");
    } else {
        rb_print(text,
                 "\n  promise     %s %.10g%s%s on %.10g%% of days or more, if the future is like the past",
                 problem->maximize ? "at least" : "at most", fitted->promise, past->unit ? " " : "",
                 past->unit ? rb_printable(text->pool, past->unit) : "", 100 * past->confidence);
        const double plain = rb_promise_of(text->pool, problem, fitted->plain_values, held, past->confidence);
        rb_print(text, "\n  plain plan  %s, on the same %d held-out observations",
                 isfinite(plain) ? rb_format(text->pool, "%.10g", plain) : "breaks a row too often", held);
    }
    rb_print(text, "\n  choice      %s", fitted->reason);
}

static void write_remark(rb_text *text, const char *remark)
{
    enum { WIDTH = 100 };
    for (const char *at = remark; *(at += strspn(at, " "));) {
        const int length = (int)rb_line_length(at, WIDTH);
        rb_print(text, "\n  %.*s", length, at);
        at += length;
    }
}

static void write_answer(rb_text *text, const rb_answer_table *table, int most_listed)
{
    const int shown = (int)rb_min(table->count, most_listed);
    char *rest = rb_format(text->pool, "%s", table->titles);
    for (char *at = rest; *at; at++)
        *at = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at);
    const char *first = strsep(&rest, "|");
    int width = width_of(first);
    for (int k = 0; k < shown; k++)
        width = (int)rb_min(rb_max(width, width_of(table->lines[k].label)), WIDEST_NAME);
    rb_put(text, "\n");
    put_padded(text, first, width);
    for (int k = 0; rest; k++)
        rb_print(text, k < table->figure_count ? " %12s" : "  %s", strsep(&rest, "|"));
    for (const rb_answer_line *line = table->lines; line < table->lines + shown; line++) {
        put_padded(text, line->label, width);
        for (int k = 0; k < table->figure_count; k++)
            rb_print(text, " %12s",
                     isnan(line->figures[k]) ? "-" : rb_format(text->pool, "%.7g", line->figures[k]));
        if (line->note)
            rb_print(text, "  %s", rb_printable(text->pool, line->note));
    }
    write_rest(text, table->count - shown);
    if (table->remark)
        write_remark(text, table->remark);
}

static void write_answers(rb_text *text, const rb_job *asked, const rb_result *result, int most_listed)
{
    const rb_answer_tables tables = rb_tabulate_answers(text->pool, asked, result, false);
    for (int k = 0; k < tables.count; k++)
        write_answer(text, &tables.items[k], (int)rb_min(2.0 * most_listed, INT_MAX));
}

void rb_write_report(rb_text *text, const rb_job *asked, const rb_result *result, int most_listed)
{
    const rb_job *job = rb_job_answered(asked, result);
    const rb_sparse x = result->solution;
    if (asked->reading.question)
        rb_print(text, "%s.\n", rb_printable(text->pool, asked->reading.question));
    rb_print(text, "%s, by %s on %s in %.3g s (stopped by %s)", rb_status_names[result->status],
             result->method, rb_list_engines(text->pool, result->engines), result->seconds,
             result->stopped_by);
    if (!rb_has_solution(result)) {
        rb_print(text, "\n  %s%s", rb_printable(text->pool, result->reason),
                 result->proof ? " (proof verified)" : "");
        write_answers(text, asked, result, most_listed);
        return;
    }
    if (result->history)
        write_history(text, rb_past_of(asked), &job->problem, result->history);
    if (job->parameters)
        write_stages(text, job, result, most_listed);
    else
        write_figures(text, job, result);
    if (job->problem.type->presentation.node_after && x.count <= most_listed)
        write_route(text, &job->problem, x);
    if (x.count && !job->parameters)
        write_table(text, job, result, most_listed);
    if (result->row_count)
        write_rows(text, &job->problem, result, (int)rb_min(result->row_count, most_listed));
    write_answers(text, asked, result, most_listed);
}
