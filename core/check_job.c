/* Checks of a job as a whole: that its options, method and engines suit its problem and its set. */
#include "history/history.h"
#include "methods/portfolio/portfolio.h"
#include "problems/tour/tour.h"

static const char *obstacle(rb_pool *pool, const rb_job *job, const rb_method *method)
{
    if (job->options.expected && !method->mixes)
        return "it gives one solution, and the guarantee \"expected\" asks for a mixed strategy";
    if (job->rows.count && method != &rb_auto)
        return "it assumes that every solution of the nominal problem is feasible, but uncertain rows rule "
               "some out";
    if (rb_has_logic(&job->problem) && method != &rb_auto)
        return "it cannot handle semi-continuous variables, SOS and indicator constraints";
    /* A history's sets are held against the method once they are built. */
    return method->obstacle && !job->set.past ? method->obstacle(pool, &job->problem, &job->set) : NULL;
}

static void require_method_applies(rb_pool *pool, const rb_job *job)
{
    const char *why = obstacle(pool, job, job->options.method), *others = "";
    if (!why)
        return;
    for (const rb_method *const *method = rb_methods; *method; method++)
        if (!obstacle(pool, job, *method))
            others = rb_format(pool, "%s%s%s", others, *others ? ", " : "", (*method)->name);
    rb_fail(pool, RB_INVALID, "/options/method", "%s does not apply: %s. These methods do: %s",
            job->options.method->name, why, others);
}

static void check_with_parameters(rb_pool *pool, const rb_job *job)
{
    const rb_options *options = &job->options;
    if (*job->set.type->fields || job->set.past || job->rows.count)
        rb_fail(pool, RB_INVALID, job->rows.count ? "/uncertain_rows" : "/uncertainty",
                "a job with \"parameters\" states all that is uncertain there; give each uncertain %s a "
                "parameter and an effect",
                job->rows.count ? "coefficient" : "cost");
    rb_check_parameters(pool, &job->problem, job->parameters);
    if (options->method != &rb_auto)
        rb_fail(pool, RB_INVALID, "/options/method",
                "%s is a reduction for uncertain costs, and a job with parameters takes only auto",
                options->method->name);
    if (options->expected)
        rb_fail(pool, RB_INVALID, "/options/guarantee",
                "a job with parameters has no mixed strategy; for their expected value, give scenarios a "
                "\"tail\" of 1");
    if (options->proof)
        rb_fail(pool, RB_INVALID, "/options/proof",
                "a job with parameters has no proof of its bound; its policy certifies the worst case");
    rb_require_numbers(pool, options->sweep, options->sweeps, 0, "/options/sweep");
    if (options->sweeps && !rb_has_size(&job->parameters->set))
        rb_fail(pool, RB_INVALID, "/options/sweep",
                "a sweep varies a budget's \"gamma\" or an ellipsoid's \"radius\", and the parameters' set "
                "is of type %s",
                rb_parameter_set_names[job->parameters->set.kind]);
    if (options->has_start)
        rb_require_first_stage(pool, job, options->start, "/options/start");
}

static void require_sized_rows(rb_pool *pool, const rb_job *job)
{
    const rb_indices listed = job->options.swept_rows;
    const int count = job->problem.model.by_row.lines;
    bool *has_size = RB_NEW(pool, bool, listed.count ? count : 0);
    for (int k = 0; listed.count && k < job->rows.count; k++)
        has_size[job->rows.items[k].row] = rb_can_be_swept(&job->rows.items[k].set);
    for (int k = 0; k < listed.count; k++) {
        const int row = listed.index[k];
        if (row < 0 || row >= count)
            rb_fail_out_of_range(pool, "/options/sweep_rows", "row", row, "the number of rows", count);
        if (!has_size[row])
            rb_fail(pool, RB_INVALID, "/options/sweep_rows",
                    "row %s is no uncertain row with a \"gamma\" or a \"radius\" for a sweep to vary",
                    rb_row_label(pool, &job->problem, row));
    }
}

static void choose_what_to_sweep(rb_pool *pool, rb_job *job)
{
    rb_options *options = &job->options;
    const rb_observations *past = job->set.past;
    const bool have_costs_a_size =
        past ? past->fit == RB_FIT_BUDGET || past->fit == RB_FIT_ELLIPSOID : rb_can_be_swept(&job->set);
    options->sweeps_rows = options->swept_rows.count;
    for (int k = 0; !have_costs_a_size && k < job->rows.count; k++)
        options->sweeps_rows |= rb_can_be_swept(&job->rows.items[k].set);
    if (options->sweeps && !have_costs_a_size && !options->sweeps_rows)
        rb_fail(pool, RB_INVALID, "/options/sweep",
                "a sweep varies a budget's \"gamma\" or an ellipsoid's \"radius\", %s",
                past ? "so a history needs the \"fit\" budget or ellipsoid for one"
                     : "and this job has neither");
}

/* These would pass what the listed edges allow for what all do. */
static void require_listed_edges(rb_pool *pool, const rb_job *job)
{
    const rb_options *options = &job->options;
    const char *option = options->method != &rb_auto ? "method"
                         : options->solutions > 1    ? "solutions"
                         : options->sensitivity      ? "sensitivity"
                                                     : NULL;
    if (option && rb_has_unlisted_edges(&job->problem))
        rb_fail(
            pool, RB_INVALID, rb_format(pool, "/options/%s", option),
            "a tour with unlisted edges, as one of over %d stops has, does not take this option; give the "
            "\"edges\" that it may use",
            RB_MOST_STOPS_FULLY_LINKED);
}

void rb_check_options(rb_pool *pool, rb_job *job)
{
    rb_options *options = &job->options;
    require_sized_rows(pool, job);
    if (job->parameters) {
        check_with_parameters(pool, job);
        rb_check_questions(pool, job);
        return;
    }
    options->expected |= options->method == &rb_decomposition;
    rb_require_distinct_rows(pool, &job->problem, &job->rows);
    rb_require_numbers(pool, options->sweep, options->sweeps, 0, "/options/sweep");
    rb_check_questions(pool, job);
    require_listed_edges(pool, job);
    choose_what_to_sweep(pool, job);
    rb_fit_bounds_to_sets(pool, job);
    require_method_applies(pool, job);
    if (options->has_start)
        rb_require_solution(pool, &job->problem, &job->rows, &options->start, "/options/start");
    const rb_observations *past = job->set.past;
    for (int k = 0; k < options->sweeps && !past && options->method->obstacle; k++) {
        rb_pool *scratch = rb_pool_open(pool);
        const rb_job resized = rb_job_resized(scratch, job, options->sweep[k]);
        require_method_applies(scratch, &resized);
        rb_pool_close(scratch);
    }
}

static void warn_of_strays(rb_pool *pool, rb_job *job)
{
    int rows = 0, first_row = 0;
    rb_indices strays = {0};
    for (int k = 0; k < job->rows.count; k++) {
        const rb_uncertain_row *each = &job->rows.items[k];
        bool has_strays = false;
        for (int e = 0; e < each->terms.count; e++)
            if (each->terms.value[e] == 0 && rb_is_uncertain(&each->set, e)) {
                has_strays = true;
                if (!rows)
                    rb_add_index(pool, &strays, each->terms.index[e]);
            }
        first_row = rows ? first_row : each->row;
        rows += has_strays;
    }
    if (rows)
        rb_warn(pool, &job->warnings, "stray_deviation",
                rb_format(
                    pool,
                    "the set of row %s moves the coefficient of %s, which the row does not have; it moves "
                    "from 0, and so counts against the row%s",
                    rb_row_label(pool, &job->problem, first_row),
                    rb_list_some(pool, strays, &job->problem, rb_variable_label),
                    rows > 1 ? rb_format(pool, ". The same goes for %d more of the uncertain rows", rows - 1)
                             : ""));
}

static void review_rows(rb_pool *pool, rb_job *job)
{
    rb_indices idle = {0};
    for (int k = 0; k < job->rows.count; k++) {
        const rb_uncertain_row *each = &job->rows.items[k];
        if (rb_is_idle(&each->set) || !rb_is_inequality(&job->problem.model, each->row))
            rb_add_index(pool, &idle, each->row);
    }
    if (idle.count)
        rb_warn(
            pool, &job->warnings, "row_not_uncertain",
            rb_format(
                pool,
                "%s %s %s listed as uncertain, but no coefficient can move there, or no side can be passed",
                idle.count == 1 ? "row" : "rows", rb_list_some(pool, idle, &job->problem, rb_row_label),
                idle.count == 1 ? "is" : "are"));
}

static void review_parameters(rb_pool *pool, rb_job *job)
{
    const rb_parameters *parameters = job->parameters;
    const rb_problem as_costs = rb_parameters_as_costs(parameters);
    bool *has_effect = RB_NEW(pool, bool, parameters->count);
    for (int e = 0; e < parameters->effect_count; e++)
        has_effect[parameters->effects[e].parameter] |= parameters->effects[e].by != 0;
    /* One that a constraint ties to others limits their moves. */
    for (int e = 0; e < parameters->set.constraints.entries; e++)
        has_effect[parameters->set.constraints.index[e]] = true;
    rb_indices idle = {0};
    for (int k = 0; k < parameters->count; k++)
        if (!has_effect[k])
            rb_add_index(pool, &idle, k);
    if (idle.count)
        rb_warn(pool, &job->warnings, "parameter_without_effect",
                rb_format(pool, "parameter%s %s %s no effect, and so change%s nothing in the model",
                          idle.count > 1 ? "s" : "", rb_list_some(pool, idle, &as_costs, rb_variable_label),
                          idle.count > 1 ? "have" : "has", idle.count > 1 ? "" : "s"));
    if (parameters->set.probabilities && parameters->set.tail == 0)
        rb_warn(pool, &job->warnings, "unused_probabilities",
                "without a \"tail\" the worst scenario alone counts, however unlikely it is; a tail of 1 "
                "gives the "
                "expected value");
    if (parameters->set.past)
        rb_warn_of_too_few(pool, parameters->set.past, &job->warnings);
}

static void warn_of_same_ends(rb_pool *pool, rb_job *job)
{
    const rb_problem *problem = &job->problem;
    if (problem->type == &rb_shortest_path &&
        *(int *)rb_field_value(problem, "source") == *(int *)rb_field_value(problem, "target"))
        rb_warn(
            pool, &job->warnings, "same_ends",
            "the route ends where it starts, so it is empty; for a round trip through every node, use the "
            "type tour (for a file, --as tour)");
}

void rb_review_set(rb_pool *pool, rb_job *job)
{
    const rb_set *set = &job->set;
    if (job->problem.lacks_costs && !set->past)
        rb_fail(pool, RB_INVALID, "/problem/costs",
                "the problem has no costs, so its set must be the history that gives them");
    if (set->past)
        rb_review_observations(pool, job);
    if (rb_is_idle(set))
        rb_warn(pool, &job->warnings, "nothing_uncertain",
                rb_format(
                    pool, "the job has a set of type %s, but no cost can move in it, so %s", set->type->name,
                    job->rows.count ? "the costs are the nominal ones" : "the answer is the nominal one"));
    if (job->parameters)
        review_parameters(pool, job);
    review_rows(pool, job);
    warn_of_strays(pool, job);
    warn_of_same_ends(pool, job);
}

static const char *external_obstacle(const rb_job *job)
{
    const char *why = rb_external_obstacle(&job->problem, &job->set);
    for (int k = 0; !why && k < job->rows.count; k++)
        why = rb_external_obstacle(&job->problem, &job->rows.items[k].set);
    return why;
}

void rb_check_engines(rb_pool *pool, const rb_job *job, unsigned barred)
{
    if (rb_lacks_solver(&job->problem))
        rb_fail(pool, RB_INVALID, "/problem/type",
                "this job needs a solver of your own, and the daemon runs none: use robustd solve JOB "
                "--oracle COMMAND, or robustd.solve in Python");
    const char *why = job->options.method != &rb_auto ? "a named method runs on it"
                      : job->parameters               ? "only it takes parameters"
                      : job->options.expected         ? "only it finds a mixed strategy"
                                                      : external_obstacle(job);
    if (barred & RB_BUILTIN && why)
        rb_fail(pool, RB_INVALID, "",
                "this job needs the builtin engine, since %s; the engines allowed are %s", why,
                rb_list_engines(pool, RB_ALL_ENGINES & ~barred));
    if (job->set.past)
        rb_usable_families(pool, job, barred, (const rb_set_family *[RB_FAMILIES]){0});
}
