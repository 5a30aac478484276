#include "wire/answer_tables.h"

#include "simulation/simulation.h"
#include "wire/wire.h"

typedef struct {
    rb_pool *pool;
    const rb_job *asked, *job;
    const rb_problem *problem;
    const rb_result *result;
    rb_answer_tables tables;
} tabulator;

static void open_table(tabulator *t, rb_answer_table table)
{
    t->tables.items[t->tables.count++] = table;
}

static void add_line(tabulator *t, rb_answer_line line)
{
    rb_answer_table *table = &t->tables.items[t->tables.count - 1];
    RB_RESERVE(t->pool, table->lines, table->count);
    table->lines[table->count++] = line;
}

static const char *name_of(rb_pool *pool, const rb_problem *problem, int j)
{
    return problem->names ? problem->names[j] : rb_format(pool, "variable %d", j);
}

static void add_sweep(tabulator *t)
{
    open_table(t, (rb_answer_table){"Sweep", "Sweep|Usual|Worst case|Status", 2});
    for (const rb_result *each = t->result->sweep; each < t->result->sweep + t->result->sweeps; each++)
        add_line(t, (rb_answer_line){rb_format(t->pool, "%.8g", each->swept_value),
                                     {rb_has_solution(each) ? each->nominal : NAN,
                                      rb_has_solution(each) ? each->worst_case : NAN},
                                     rb_status_names[each->status]});
}

static void add_breaches(tabulator *t)
{
    const rb_answers *answers = &t->result->answers;
    open_table(t, (rb_answer_table){"Breaches", "The fixed plan breaks|By|Side", 1});
    for (const rb_breach *each = answers->breaches; each < answers->breaches + answers->breach_count; each++)
        add_line(t, (rb_answer_line){rb_row_title(t->pool, t->problem, each->row),
                                     {fabs(each->excess)},
                                     each->excess > 0 ? "above its limit" : "below its limit"});
}

static void add_pair(tabulator *t, const char *label, double fixed, double free)
{
    add_line(t, (rb_answer_line){label, {fixed, free, fixed - free}});
}

static void add_comparison(tabulator *t)
{
    const rb_result *fixed = t->result, *best = fixed->answers.unfixed;
    const rb_presentation *wording = &t->problem->type->presentation;
    const bool has_fixed = rb_has_solution(fixed);
    open_table(t, (rb_answer_table){
                      "Beside the best", "Beside the best plan|Fixed plan|Best plan|Difference", 3,
                      best->status == ROBUSTD_OPTIMAL ? NULL
                      : rb_has_solution(best) ? "The best plan is the best that was found in the time."
                                              : rb_format(t->pool, "With nothing fixed, the job is %s.",
                                                          rb_status_names[best->status])});
    if (!rb_has_solution(best))
        return;
    add_pair(t, "If all goes as usual", has_fixed ? fixed->nominal : NAN, best->nominal);
    add_pair(t, "In the worst case", has_fixed ? fixed->worst_case : NAN, best->worst_case);
    const int n = t->problem->variables;
    const double *own = has_fixed ? rb_dense_of(t->pool, fixed->solution, n)
                                  : rb_fixed_values(t->pool, t->problem),
                 *other = rb_dense_of(t->pool, best->solution, n);
    for (int j = 0; j < (wording->count_first_kind ? wording->count_first_kind(t->problem) : n); j++)
        if (fabs(own[j] - other[j]) > 1e-9 * fabs(own[j]))
            add_pair(t, name_of(t->pool, t->problem, j), own[j], other[j]);
}

static const char *describe_change(const tabulator *t, const char *verb, rb_sparse taken)
{
    return !taken.count ? ""
                        : rb_format(t->pool, "%s %s", verb,
                                    rb_list_some(t->pool, (rb_indices){taken.count, taken.index}, t->problem,
                                                 name_of));
}

static void add_alternatives(tabulator *t)
{
    const rb_result *best = t->result;
    const bool *differs = rb_differing_variables(t->pool, t->asked);
    open_table(t, (rb_answer_table){"Alternatives",
                                    "Next best|Usual|Worst case|Worse by|Compared with the first", 3});
    add_line(t, (rb_answer_line){"1", {best->nominal, best->worst_case, NAN}});
    for (int k = 0; k < best->answers.alternative_count; k++) {
        const rb_result *each = &best->answers.alternatives[k];
        const char *adds = describe_change(
                       t, "takes",
                       rb_taken_only_by(t->pool, t->problem, differs, each->solution, best->solution)),
                   *drops = describe_change(
                       t, "drops",
                       rb_taken_only_by(t->pool, t->problem, differs, best->solution, each->solution));
        const double loss = fabs(each->worst_case - best->worst_case);
        add_line(t, (rb_answer_line){
                        rb_format(t->pool, "%d", k + 2),
                        {each->nominal, each->worst_case, loss > 1e-9 * fabs(best->worst_case) ? loss : 0},
                        rb_format(t->pool, "%s%s%s", adds, *adds && *drops ? "; " : "", drops)});
    }
}

static void add_alternative_plans(tabulator *t)
{
    open_table(t, (rb_answer_table){"Alternative plans", "Name|Rank|Amount|Index", 3, .is_long = true});
    for (int k = 0; k < t->result->answers.alternative_count; k++) {
        const rb_sparse x = t->result->answers.alternatives[k].solution;
        for (int e = 0; e < x.count; e++)
            add_line(t, (rb_answer_line){name_of(t->pool, t->problem, x.index[e]),
                                         {k + 2, x.value[e], x.index[e]}});
    }
}

static void add_simulation(tabulator *t)
{
    const rb_simulation *simulation = t->result->answers.simulation;
    const int count = simulation->count, rows = rb_count_breakable(t->job);
    const double per_cent = 100.0 / count, nominal_per_cent = simulation->has_nominal_plan ? per_cent : NAN;
    const rb_summary own = rb_summary_of(t->pool, simulation->decision.values, count),
                     nominal = rb_summary_of(t->pool, simulation->nominal.values,
                                             simulation->has_nominal_plan ? count : 0);
    const char *assumption = rb_assumption_of(t->pool, t->asked, t->job);
    const bool breaks = own.broken > 0 || nominal.broken > 0;
    open_table(
        t,
        (rb_answer_table){
            "Simulation", rb_format(t->pool, "In %d samples|Decision|Nominal plan", count), 2,
            !breaks ? assumption
                    : rb_format(t->pool,
                                "%s%sThe mean and the quantiles leave out the samples in which a row breaks.",
                                assumption ? assumption : "", assumption ? " " : "")});
    add_line(t, (rb_answer_line){"Mean", {own.mean, nominal.mean}});
    for (int q = 0; q < RB_QUANTILES; q++)
        add_line(t, (rb_answer_line){!q                      ? "Least"
                                     : q == RB_QUANTILES - 1 ? "Greatest"
                                                             : rb_format(t->pool, "%g%% are at most",
                                                                         100 * rb_quantile_levels[q]),
                                     {own.quantiles[q], nominal.quantiles[q]}});
    add_line(t, (rb_answer_line){"% that break a row",
                                 {own.broken * count * per_cent, nominal.broken * count * nominal_per_cent}});
    const double *by_own = rb_dense_of(t->pool, simulation->decision.breaks, rows),
                 *by_nominal = rb_dense_of(t->pool, simulation->nominal.breaks, rows);
    for (int i = 0; i < rows; i++)
        if (by_own[i] > 0 || by_nominal[i] > 0)
            add_line(t, (rb_answer_line){rb_format(t->pool, "%% that break: %s",
                                                   rb_breakable_title(t->pool, t->problem, i)),
                                         {by_own[i] * per_cent, by_nominal[i] * nominal_per_cent}});
}

static void add_samples(tabulator *t)
{
    const rb_simulation *simulation = t->result->answers.simulation;
    const rb_observations *given = t->asked->simulation->samples;
    open_table(t, (rb_answer_table){"Samples", "Sample|Decision|Nominal plan", 2, .is_long = true});
    for (int k = 0; k < simulation->count; k++)
        add_line(t,
                 (rb_answer_line){given && given->labels ? given->labels[k] : rb_format(t->pool, "%d", k + 1),
                                  {simulation->decision.values[k],
                                   simulation->has_nominal_plan ? simulation->nominal.values[k] : NAN}});
}

/* Both figures are what the worst case changes by, so those of a smooth price are opposite. */
static void add_price(tabulator *t, const char *label, rb_price price)
{
    add_line(t, (rb_answer_line){label,
                                 {price.up, 0 - price.down},
                                 !rb_is_one_sided(price)                ? NULL
                                 : isnan(price.up) && isnan(price.down) ? "one-sided: it cannot move"
                                 : isnan(price.up)                      ? "one-sided: it cannot rise"
                                 : isnan(price.down)                    ? "one-sided: it cannot fall"
                                                                        : "one-sided"});
}

static void add_prices(tabulator *t, const rb_sensitivity *sensitivity)
{
    open_table(
        t, (rb_answer_table){
               "Prices", "Change in the worst case|A unit more|A unit less|Note", 2,
               sensitivity->held
                   ? "These are rates for small changes, with the whole-number decisions held as they are."
                   : "These are rates for small changes."});
    if (sensitivity->size_name)
        add_price(t,
                  rb_format(t->pool, "%s%s", sensitivity->size_name,
                            sensitivity->is_size_of_rows ? " of the uncertain rows" : ""),
                  sensitivity->size);
    for (int k = 0; k < sensitivity->row_count; k++)
        add_price(t, rb_row_title(t->pool, t->problem, sensitivity->rows[k].row), sensitivity->rows[k].price);
}

static void add_drivers(tabulator *t, const rb_sensitivity *sensitivity)
{
    open_table(t, (rb_answer_table){
                      "Drivers", "What drives it|Exposure|Upside|Saving", 3,
                      "Exposure and upside are how much worse and better than usual it alone can make the "
                      "outcome. The saving is how much better the worst case would be if it were certain."});
    for (const rb_driver *each = sensitivity->drivers;
         each < sensitivity->drivers + sensitivity->driver_count; each++) {
        const char *name = rb_driver_name(t->job, each->index);
        if (each->exposure != 0 || each->upside != 0 || each->saving != 0)
            add_line(t, (rb_answer_line){name ? name
                                              : rb_format(t->pool, "%s %d",
                                                          t->job->parameters ? "parameter" : "variable",
                                                          each->index),
                                         {each->exposure, each->upside, each->saving}});
    }
    rb_answer_table *table = &t->tables.items[t->tables.count - 1];
    table->remark = table->count ? table->remark : "No figure alone can change the outcome.";
}

rb_answer_tables rb_tabulate_answers(rb_pool *pool, const rb_job *asked, const rb_result *result,
                                     bool with_long_ones)
{
    const rb_job *job = rb_job_answered(asked, result);
    const rb_answers *answers = &result->answers;
    tabulator t = {pool, asked, job, &job->problem, result};
    if (result->sweeps)
        add_sweep(&t);
    if (answers->breach_count)
        add_breaches(&t);
    if (answers->unfixed)
        add_comparison(&t);
    if (answers->alternative_count)
        add_alternatives(&t);
    if (answers->alternative_count && with_long_ones)
        add_alternative_plans(&t);
    if (answers->simulation)
        add_simulation(&t);
    if (answers->simulation && with_long_ones)
        add_samples(&t);
    if (answers->sensitivity && (answers->sensitivity->size_name || answers->sensitivity->row_count))
        add_prices(&t, answers->sensitivity);
    if (answers->sensitivity && answers->sensitivity->driver_count)
        add_drivers(&t, answers->sensitivity);
    return t.tables;
}
