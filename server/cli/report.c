/* A result for people. */
#include "cli/cli.h"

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

static void write_table(rb_text *text, const rb_job *job, const rb_result *result, int count)
{
    const rb_problem *problem = &job->problem;
    const rb_sparse x = result->solution;
    const double *worst = rb_costs_as_given(text->pool, job, result->scenario);
    const char **names = RB_NEW(text->pool, const char *, count), *title = problem->names ? "name" : "index";
    int width = width_of(title);
    for (int e = 0; e < count; e++) {
        names[e] = name_of(text->pool, problem, x.index[e]);
        width = (int)rb_min(rb_max(width, width_of(names[e])), WIDEST_NAME);
    }
    rb_print(text, "\n\n  %-*s %12s %12s %12s", width, title, "amount",
             problem->maximize ? "usual value" : "usual cost", "worst case");
    for (int e = 0; e < count; e++)
        rb_print(text, "\n  %s%*s %12.8g %12.8g %12.8g", names[e], (int)rb_max(width - width_of(names[e]), 0),
                 "", x.value[e], problem->costs[x.index[e]], worst[x.index[e]]);
    write_rest(text, x.count - count);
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

static void write_history(rb_text *text, const rb_observations *past, const rb_problem *problem,
                          const rb_fitted *fitted)
{
    const int held = fitted->held_out.count;
    if (isnan(fitted->promise)) {
        rb_put(text, "\n  promise     none: there are too few observations");
    } else {
        rb_print(text,
                 "\n  promise     %s %.10g%s%s on %.10g%% of days or more, if the future is like the past",
                 problem->maximize ? "at least" : "at most", fitted->promise, past->unit ? " " : "",
                 past->unit ? rb_printable(text->pool, past->unit) : "", 100 * past->confidence);
        rb_print(text, "\n  plain plan  %.10g, on the same %d held-out observations",
                 rb_promise_of(text->pool, problem, fitted->plain_values, held, past->confidence), held);
    }
    rb_print(text, "\n  choice      %s", fitted->reason);
}

static void write_sweep(rb_text *text, const rb_result *result)
{
    rb_print(text, "\n\n  %12s %12s %12s  status", "sweep", "nominal", "worst case");
    for (const rb_result *each = result->sweep; each < result->sweep + result->sweeps; each++) {
        rb_print(text, "\n  %12.8g ", each->swept_value);
        rb_put(text, rb_has_solution(each)
                         ? rb_format(text->pool, "%12.8g %12.8g", each->nominal, each->worst_case)
                         : rb_format(text->pool, "%25s", ""));
        rb_print(text, "  %s", rb_status_names[each->status]);
    }
}

void rb_write_report(rb_text *text, const rb_job *job, const rb_result *result, int most_listed)
{
    const rb_sparse x = result->solution;
    rb_print(text, "%s, by %s on %s in %.3g s (stopped by %s)", rb_status_names[result->status],
             result->method, rb_list_engines(text->pool, result->engines), result->seconds,
             result->stopped_by);
    if (!rb_has_solution(result)) {
        rb_print(text, "\n  %s%s", rb_printable(text->pool, result->reason),
                 result->proof ? " (proof verified)" : "");
        return;
    }
    if (result->history)
        write_history(text, job->set.past, &job->problem, result->history);
    job = rb_job_answered(job, result);
    write_figures(text, job, result);
    if (job->problem.type->presentation.node_after && x.count <= most_listed)
        write_route(text, &job->problem, x);
    if (x.count)
        write_table(text, job, result, (int)rb_min(x.count, most_listed));
    if (result->row_count)
        write_rows(text, &job->problem, result, (int)rb_min(result->row_count, most_listed));
    if (result->sweeps)
        write_sweep(text, result);
}
