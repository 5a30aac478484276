/* Refuses a history that cannot be used, and warns of oddities in it. No warning changes the decision. */
#include "history/history.h"
#include "verify/verify.h"

#include <string.h>

typedef struct {
    rb_pool *pool, *scratch;
    rb_job *job;
    const rb_problem *problem;
    const rb_observations *past;
    rb_sample all;
} review;

static const char *day_label(rb_pool *pool, const rb_observations *past, int t)
{
    return past->labels ? rb_format(pool, "\"%.60s\"", past->labels[t]) : rb_format(pool, "%d", t);
}

static const char *some_variables(rb_pool *pool, const rb_problem *problem, rb_indices variables)
{
    return rb_format(pool, "variable%s %s", variables.count > 1 ? "s" : "",
                     rb_list_some(pool, variables, problem, rb_variable_label));
}

static bool is_held_at_zero(const rb_problem *problem, int j)
{
    return problem->model.lower[j] == 0 && problem->model.upper[j] == 0;
}

static void check_columns(const review *r)
{
    rb_indices unseen = {0}, constant = {0};
    bool *is_stated = RB_NEW(r->scratch, bool, r->problem->variables);
    for (int k = 0; k < r->past->stated.count; k++)
        is_stated[r->past->stated.index[k]] = true;
    for (int j = 0; j < r->problem->variables; j++)
        if (!is_held_at_zero(r->problem, j) && r->all.std_dev[j] == 0 && !is_stated[j])
            rb_add_index(r->scratch, r->all.seen[j] ? &constant : &unseen, j);
    if (unseen.count)
        rb_fail(r->pool, RB_INVALID, "/uncertainty/observations",
                "no observation has a cost for %s; give at least one, or \"forbid\" what has none",
                some_variables(r->scratch, r->problem, unseen));
    if (constant.count && r->past->count > 1)
        rb_warn(r->pool, &r->job->warnings, "constant_costs",
                rb_format(r->pool,
                          "the cost of %s never changes in the observations, so it is taken as certain",
                          some_variables(r->scratch, r->problem, constant)));
}

void rb_warn_of_too_few(rb_pool *pool, const rb_observations *past, rb_warnings *warnings)
{
    const double needed = rb_needed_for_promise(past->confidence);
    if (rb_count_held_out(past) < needed)
        rb_warn(pool, warnings, "too_few_observations",
                rb_format(pool,
                          "a promise at a confidence of %.15g takes %.0f observations, of which %.0f are "
                          "held out, and there %s %d; so the decision comes without one",
                          past->confidence, 2 * needed, needed, past->count == 1 ? "is" : "are",
                          past->count));
}

static void warn_of_counts(const review *r)
{
    const rb_observations *past = r->past;
    rb_warn_of_too_few(r->pool, past, &r->job->warnings);
    if (past->variables > past->count)
        rb_warn(r->pool, &r->job->warnings, "more_variables_than_observations",
                rb_format(r->pool,
                          "there are %d variables and only %d observation%s, so how costs move together is "
                          "known roughly; a promise holds all the same",
                          past->variables, past->count, past->count == 1 ? "" : "s"));
}

/* The two ways of a road. */
static bool are_twins(const rb_problem *problem, int a, int b)
{
    if (problem->names && !strcmp(problem->names[a], problem->names[b]))
        return true;
    const int *ends = problem->type->count_variables == rb_count_links ? rb_graph_of(problem)->ends : NULL;
    return ends && ends[2 * a] == ends[2 * b + 1] && ends[2 * a + 1] == ends[2 * b];
}

static bool are_collinear(const rb_sample *all, int a, int b)
{
    double product = 0;
    for (int k = 0; k < all->days.count; k++)
        product += rb_residual(all, k, a) * rb_residual(all, k, b);
    return fabs(product) > (1 - 1e-9) * all->std_dev[a] * all->std_dev[b];
}

/* Collinear columns, scaled alike, have the same shadow on a random direction; so sorting finds them. */
static void warn_of_collinear(const review *r)
{
    /* With fewer, small whole numbers agree by chance. */
    enum { FEWEST_DAYS = 12 };
    const int n = r->problem->variables;
    double *shadows = RB_NEW(r->scratch, double, n);
    rb_random random = {1};
    for (int k = 0; k < r->past->count; k++) {
        const double direction = rb_uniform(&random);
        for (int j = 0; j < n; j++)
            shadows[j] += direction * rb_residual(&r->all, k, j);
    }
    rb_keyed *order = RB_NEW(r->scratch, rb_keyed, n);
    int count = 0, pairs = 0, example = 0;
    for (int j = 0; j < n; j++)
        if (r->all.std_dev[j] > 0 && r->all.seen[j] >= FEWEST_DAYS)
            order[count++] = (rb_keyed){fabs(shadows[j]) / r->all.std_dev[j], j};
    rb_sort(r->scratch, order, count);
    for (int k = 1; k < count; k++)
        if (order[k].key - order[k - 1].key < 1e-4 &&
            !are_twins(r->problem, order[k - 1].item, order[k].item) &&
            are_collinear(&r->all, order[k - 1].item, order[k].item))
            example = pairs++ ? example : k;
    if (pairs)
        rb_warn(r->pool, &r->job->warnings, "collinear_costs",
                rb_format(r->pool,
                          "the costs of variables %s and %s move exactly in step%s; that does no harm, "
                          "unless a column was copied by mistake",
                          rb_variable_label(r->scratch, r->problem,
                                            (int)rb_min(order[example - 1].item, order[example].item)),
                          rb_variable_label(r->scratch, r->problem,
                                            (int)rb_max(order[example - 1].item, order[example].item)),
                          pairs > 1 ? rb_format(r->scratch, ", and so do %d more", pairs - 1) : ""));
}

typedef struct {
    int day;
    double typical;
} outlier;

/* Seconds among minutes, or hours: a figure far from the median, with none between. A jam or a crash has
 * lesser ones beside it. Its day is -1 if there is none. `sizes` has room for all days. */
static outlier find_outlier(const review *r, int j, rb_keyed *sizes)
{
    enum { FEWEST_DAYS = 8 };
    static const double FAR = 25, GAP = 10, MOST_SLIPPED = 0.1;
    int count = 0;
    double least = INFINITY, most = 0, lowest = INFINITY;
    for (int t = 0; t < r->past->count; t++) {
        const double cost = rb_observation(r->past, t)[j];
        if (isnan(cost) || cost == 0)
            continue;
        sizes[count++] = (rb_keyed){fabs(cost), t};
        least = rb_min(least, fabs(cost));
        most = rb_max(most, fabs(cost));
        lowest = rb_min(lowest, cost);
    }
    if (count < FEWEST_DAYS || most < FAR * least)
        return (outlier){-1};
    rb_sort(r->scratch, sizes, count);
    const double median = sizes[count / 2].key;
    for (int k = 0; k <= MOST_SLIPPED * count; k++) {
        const rb_keyed *high = &sizes[count - 1 - k], *low = &sizes[k];
        if (high->key >= FAR * median && high->key >= GAP * high[-1].key)
            return (outlier){high->item, median};
        /* A small figure is ordinary where figures cross zero, or spread widely. */
        if (lowest > 0 && low->key * FAR <= median && low->key * GAP <= low[1].key &&
            3 * low[1].key >= median)
            return (outlier){low->item, median};
    }
    return (outlier){-1};
}

static void warn_of_outliers(const review *r)
{
    rb_keyed *sizes = RB_NEW(r->scratch, rb_keyed, r->past->count);
    outlier first = {-1};
    int variable = 0, count = 0;
    for (int j = 0; j < r->problem->variables; j++) {
        const outlier found = find_outlier(r, j, sizes);
        if (found.day >= 0 && !count++) {
            first = found;
            variable = j;
        }
    }
    if (count)
        rb_warn(r->pool, &r->job->warnings, "outlier",
                rb_format(r->pool,
                          "in observation %s variable %s has %.6g, where about %.3g is usual%s; it is used "
                          "as it stands, so correct it if it is in the wrong unit",
                          day_label(r->scratch, r->past, first.day),
                          rb_variable_label(r->scratch, r->problem, variable),
                          rb_observation(r->past, first.day)[variable], first.typical,
                          count > 1
                              ? rb_format(r->scratch, ", and %d more variables have such a figure", count - 1)
                              : ""));
}

void rb_review_observations(rb_pool *pool, rb_job *job)
{
    review r = {pool, rb_pool_open(pool), job, &job->problem, job->set.past};
    if (!r.past->count)
        rb_fail(pool, RB_INVALID, "/uncertainty/observations",
                "a history needs at least one observation: a list of cost vectors, a file of them, or dated "
                "or numbered columns in the problem's table");
    for (int t = 0; t < r.past->count; t++)
        rb_require_costs(pool, r.problem, rb_observation(r.past, t), true,
                         rb_format(r.scratch, "/uncertainty/observations/%d", t));
    r.all = rb_sample_of(r.scratch, r.problem, r.past, rb_all_indices(r.scratch, r.past->count));
    check_columns(&r);
    warn_of_counts(&r);
    warn_of_collinear(&r);
    warn_of_outliers(&r);
    rb_pool_close(r.scratch);
}

static void warn_of_gaps(rb_pool *pool, const rb_observations *past, rb_sparse x, rb_result *result)
{
    const rb_indices held = result->history->held_out;
    int lacking = 0;
    for (int k = 0; k < held.count; k++) {
        bool lacks = false;
        for (int e = 0; e < x.count; e++)
            lacks |= isnan(rb_observation(past, held.index[k])[x.index[e]]);
        lacking += lacks;
    }
    /* Fewer cannot fill half of the bad days. */
    if (lacking > held.count * (1 - past->confidence) / 2 && !isnan(result->history->promise))
        rb_warn(pool, &result->warnings, "gaps_in_backtest",
                rb_format(pool,
                          "%d of the %d held-out observations lack%s a cost of the decision, and take%s its "
                          "mean; if figures go missing on bad days, the promise is too hopeful",
                          lacking, held.count, lacking == 1 ? "s" : "", lacking == 1 ? "s" : ""));
}

/* Trends, seasons and spells all make a day resemble the one before. Among independent days the correlation
 * stays within a few times 1/√count. */
static void warn_of_dependence(rb_pool *pool, const rb_observations *past, rb_sparse x, rb_result *result)
{
    const double *values =
        rb_values_on(pool, &result->history->job.problem, past, rb_all_indices(pool, past->count), x);
    double mean = 0, square = 0, product = 0;
    for (int t = 0; t < past->count; t++)
        mean += (values[t] - values[0]) / past->count;
    for (int t = 0; t < past->count; t++) {
        const double off = values[t] - values[0] - mean;
        square += off * off;
        product += t ? off * (values[t - 1] - values[0] - mean) : 0;
    }
    if (product > square * rb_max(3.5 / sqrt(past->count), 0.3))
        rb_warn(
            pool, &result->warnings, "dependent_observations",
            rb_format(
                pool,
                "the decision's value in one observation is correlated with that in the one before (by "
                "%.2f), as under a trend or a season, but the promise assumes that they are independent%s",
                product / square,
                past->holds_out_last ? "" : "; to test on the latest ones, set \"held_out\" to last"));
}

void rb_warn_of_fit(rb_pool *pool, const rb_sample *sample, rb_result *result)
{
    const rb_problem *problem = &sample->problem;
    rb_indices unseen = {0};
    for (int j = 0; j < problem->variables; j++)
        if (!sample->seen[j] && !is_held_at_zero(problem, j))
            rb_add_index(pool, &unseen, j);
    if (unseen.count)
        rb_warn(pool, &result->warnings, "only_held_out",
                rb_format(pool,
                          "only held-out observations have a cost for %s, so it is taken as %.6g, the worst "
                          "figure in the others",
                          some_variables(pool, problem, unseen), problem->costs[unseen.index[0]]));
    const rb_sparse x = rb_decision_of(pool, result, problem->variables);
    warn_of_gaps(pool, sample->past, x, result);
    warn_of_dependence(pool, sample->past, x, result);
}
