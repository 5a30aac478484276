/* The parts of a result that a finished solve and a checkpoint have in common. */
#include "methods/method.h"

#include <math.h>

void rb_take_mixture(rb_pool *pool, const rb_problem *problem, const rb_options *options,
                     const rb_mixture *mix, rb_result *result)
{
    const rb_mixture strategy = rb_mixture_copy(pool, mix);
    for (int k = 0; k < strategy.count; k++)
        rb_arrange(pool, problem, &strategy.points[k]);
    rb_random random = {rb_seed_of(options)};
    int drawn = 0;
    for (double left = rb_uniform(&random); drawn < strategy.count - 1 && left >= strategy.weights[drawn];)
        left -= strategy.weights[drawn++];
    result->solution = strategy.points[drawn];
    result->strategy = result->expected ? strategy : (rb_mixture){0};
}

rb_result rb_stopped_result(const rb_options *options, bool is_cancelled)
{
    return (rb_result){ROBUSTD_NO_SOLUTION,
                       is_cancelled ? "the job was cancelled before a solution was found"
                                    : "the time limit came before a solution was found",
                       is_cancelled ? "cancel" : "time_limit",
                       .method = options->method->name,
                       .expected = options->expected,
                       .ratio = NAN,
                       .reached = NAN};
}

const char *rb_telling_near_miss(rb_pool *pool, const rb_problem *problem, rb_sparse solution)
{
    double *x = rb_dense_of(pool, solution, problem->variables), miss = 0;
    const int row = rb_row_hiding_a_term(&problem->model, x, &miss);
    rb_free(pool, x);
    if (row < 0)
        return NULL;
    return rb_format(
        pool,
        "the solution meets row %s only to within %.2g. Its tolerance allows that, but it is much "
        "for the row's smallest term, so solutions that meet it exactly may be worse. Units that "
        "bring the terms closer together help",
        rb_row_label(pool, problem, row), miss);
}

void rb_state_bounds(rb_pool *pool, const rb_problem *problem, const rb_set *set, double gap, double relaxed,
                     double searched, rb_result *result)
{
    const double sense = rb_sense(problem), worst = sense * result->worst_case;
    result->relaxation.bound = sense * rb_min(relaxed, worst) + 0.0;
    result->best_bound = sense * rb_min(rb_max(searched, relaxed), worst) + 0.0;
    result->gap = rb_relative_gap(result->worst_case, result->best_bound);
    result->status = result->gap <= gap ? ROBUSTD_OPTIMAL : ROBUSTD_FEASIBLE;
    const char *near_miss = rb_telling_near_miss(pool, problem, result->solution);
    if (near_miss)
        rb_warn(pool, &result->warnings, "near_miss", near_miss);
    if (!result->certificate.is_loose)
        return;
    if (!rb_is_within_gap(set, result->certificate.bound, result->best_bound, gap))
        result->status = ROBUSTD_FEASIBLE;
    rb_warn(
        pool, &result->warnings, "loose_certificate",
        rb_format(pool,
                  "rounding keeps the certificate from being tight: a scenario attains %.10g, and none is "
                  "worse than %.10g; give the numbers units that bring their sizes closer together",
                  result->worst_case, result->certificate.bound));
}

static const char *telling_partial_certificate(rb_pool *pool, const rb_result *result, bool is_searched)
{
    if (!result->recourse.policy)
        return is_searched
                   ? "a search found no case worse than this one, but a policy that shows it would be too "
                     "large"
                   : "no policy was found in time, so a case that was not met may be worse than this one, or "
                     "leave the decision without a response";
    return rb_format(pool, "a case attains %.10g, and the policy shows that none is worse than %.10g; %s",
                     result->worst_case, result->certificate.bound,
                     is_searched
                         ? "a search found none in between, but a policy that shows it would be too large"
                         : "the true worst case lies in between");
}

void rb_state_bounds_of_plan(rb_pool *pool, const rb_job *job, double searched, rb_result *result)
{
    const double sense = rb_sense(&job->problem), worst = sense * result->worst_case,
                 ceiling = sense * result->recourse.ceiling, noise = rb_noise_of_plan(&job->set, worst);
    result->best_bound = sense * (searched >= worst - noise ? worst : searched) + 0.0;
    result->gap = rb_relative_gap(result->worst_case, result->best_bound);
    const double allowed = rb_max(job->options.gap * fabs(worst), noise);
    result->status =
        result->gap <= job->options.gap && ceiling - searched <= allowed ? ROBUSTD_OPTIMAL : ROBUSTD_FEASIBLE;
    result->warnings = rb_without_warning(pool, result->warnings, "partial_certificate");
    if (!rb_is_policy_tight(job, result))
        rb_warn(pool, &result->warnings, "partial_certificate",
                telling_partial_certificate(pool, result, ceiling - worst <= allowed));
}

void rb_warn_of_rounding(rb_pool *pool, rb_result *result)
{
    rb_warn(
        pool, &result->warnings, "rounding_limit",
        rb_format(pool,
                  "rounding kept the search from %s, and more time would not help; give the numbers units "
                  "that bring their sizes closer together, and the variables bounds",
                  rb_has_solution(result) ? "reaching the gap, though its bound holds"
                                          : "settling whether there is a solution"));
}

void rb_warn_of_open_ties(rb_pool *pool, rb_result *result)
{
    if (rb_has_solution(result))
        rb_warn(pool, &result->warnings, "open_ties",
                "the tie-break did not finish, so a solution with the same worst case may have a better "
                "usual value");
}
