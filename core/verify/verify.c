#include "verify/verify.h"

#include "verify/exact.h"
#include "verify/proof.h"

#include <math.h>

typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    const rb_set *set;
    const rb_uncertain_rows *rows;
    const rb_options *options;
    const rb_result *result;
    rb_sparse x;   /* the solution, or the strategy's mean */
    double near;   /* the tolerance on values that are reported, not proved */
    double *work;  /* of checking proofs */
    bool is_sound; /* the checks so far have passed */
    bool passed;   /* cleared by a check that fails */
} subject;

static const char *fail(subject *s, const char *detail)
{
    s->passed = false;
    return detail;
}

static const char *solution_fault(const subject *s, rb_sparse x)
{
    const char *fault = rb_robust_fault(s->pool, s->problem, s->rows, x);
    if (fault || !s->problem->type->arrange)
        return fault;
    rb_sparse arranged = rb_sparse_copy(s->pool, x);
    s->problem->type->arrange(s->pool, s->problem, &arranged);
    return rb_sparse_equal(arranged, x) ? NULL : "the arcs are not in travel order";
}

static const char *check_solution(subject *s)
{
    const rb_mixture *strategy = &s->result->strategy;
    const char *fault = solution_fault(s, s->result->solution);
    if (fault)
        return fail(s, rb_format(s->pool, "the solution is not feasible: %s", fault));
    if (!strategy->count)
        return rb_format(s->pool, "the solution meets every constraint of the %s problem",
                         s->problem->type->name);
    double total = 0;
    bool drawn = false;
    for (int k = 0; k < strategy->count; k++) {
        fault =
            strategy->weights[k] < 0 ? "its probability is negative" : solution_fault(s, strategy->points[k]);
        if (fault)
            return fail(s, rb_format(s->pool, "solution %d of the strategy is not feasible: %s", k, fault));
        total += strategy->weights[k];
        drawn |= rb_sparse_equal(strategy->points[k], s->result->solution);
    }
    if (fabs(total - 1) > 1e-9)
        return fail(s, rb_format(s->pool, "the strategy's probabilities sum to %.12g, not 1", total));
    if (!drawn)
        return fail(s, "the solution is not one of the strategy's");
    return rb_format(s->pool,
                     "the strategy's %d solutions meet every constraint, and their probabilities sum to 1",
                     strategy->count);
}

static const char *check_worst_case(subject *s)
{
    const rb_result *result = s->result;
    const double nominal = s->problem->offset + rb_dot(s->x, s->problem->costs);
    if (!(fabs(nominal - result->nominal) <= s->near + 1e-9 * fabs(nominal)))
        return fail(s, rb_format(s->pool, "the nominal value is %.12g, not %.12g", nominal, result->nominal));
    const char *fault = rb_scenario_fault(s->pool, s->set, result->scenario);
    if (fault)
        return fail(s, rb_format(s->pool, "the worst-case scenario is not in the set: %s", fault));
    double *costs = RB_NEW(s->pool, double, s->problem->variables);
    rb_costs_under(s->set, result->scenario, costs);
    const double attained = s->problem->offset + rb_sense(s->problem) * rb_dot(s->x, costs);
    if (!(fabs(attained - result->worst_case) <= s->near))
        return fail(s, rb_format(s->pool, "the worst-case scenario gives %.12g, not %.12g", attained,
                                 result->worst_case));
    return rb_format(s->pool,
                     "the worst-case scenario is in the set, and takes the value from %.10g to %.10g",
                     nominal, attained);
}

/* A covariance that is only nearly semidefinite has no one worst case: its factor gives a slightly other. And
 * where the cuts cancel all of an exposure, rounding leaves some of it. */
static double ellipsoid_allowance(const subject *s)
{
    const rb_certificate *certificate = &s->result->certificate;
    const rb_sparse parts[] = {rb_exposure(s->pool, s->set, s->x), certificate->y, certificate->s};
    double size = 0;
    for (int part = 0; part < RB_COUNT(parts); part++)
        for (int e = 0; e < parts[part].count; e++)
            size += fabs(parts[part].value[e]);
    const rb_set *set = s->set;
    double spread = 0;
    for (size_t r = 0; set->has_ellipsoid && r < (size_t)set->size; r++)
        spread =
            rb_max(spread, set->std_dev ? set->std_dev[r] : sqrt(set->covariance[r * (size_t)set->size + r]));
    return set->radius * (sqrt(set->root_error) + 1e-13 * spread) * size;
}

static const char *check_certificate(subject *s)
{
    const rb_certificate *certificate = &s->result->certificate;
    const char *fault = rb_certificate_fault(s->pool, s->problem, s->set, s->result);
    if (fault)
        return fail(s, fault);
    if (!(fabs(certificate->bound - s->result->worst_case) <= s->near + ellipsoid_allowance(s)))
        return fail(
            s, rb_format(s->pool,
                         "the certificate's bound of %.12g holds, but is far from the worst case of %.12g",
                         certificate->bound, s->result->worst_case));
    return rb_format(s->pool, "in exact rational arithmetic, no scenario makes this %s %s than %.10g",
                     s->result->strategy.count ? "strategy's expected value" : "solution's value",
                     s->problem->maximize ? "less" : "more", certificate->bound);
}

static const char *check_rows(subject *s)
{
    const char *fault = rb_rows_fault(s->pool, s->problem, s->rows, s->result);
    return fault ? fail(s, fault)
                 : rb_format(s->pool,
                             "in exact rational arithmetic, no scenario moves %s further than its reach, and "
                             "with that reach it holds",
                             s->rows->count == 1
                                 ? "the uncertain row"
                                 : rb_format(s->pool, "any of the %d uncertain rows", s->rows->count));
}

static const char *check_relaxation(subject *s)
{
    const double sense = rb_sense(s->problem), claim = s->result->relaxation.bound;
    if (sense * claim == -INFINITY)
        return "the relaxation claims no bound";
    const char *fault = rb_scenario_fault(s->pool, s->set, s->result->relaxation.scenario);
    if (fault)
        return fail(s, rb_format(s->pool, "the relaxation's scenario is not in the set: %s", fault));
    const double proved = rb_proved_bound(s->pool, s->problem, s->set, s->result->relaxation.scenario,
                                          s->result->relaxation.multipliers);
    if (isnan(proved))
        return "the relaxation's scenario is in the set; its bound rests on the oracle";
    if (!(sense * claim <= proved + 1e-9 * rb_max(1, fabs(claim))))
        return fail(s, rb_format(s->pool, "the relaxation claims %.12g, and proves only %.12g", claim,
                                 sense * proved));
    return rb_format(s->pool, "under the relaxation's scenario, no solution is better than %.10g", claim);
}

static const char *check_proof(subject *s)
{
    const rb_proof *proof = s->result->proof;
    const bool has_solution = rb_has_solution(s->result);
    const char *fault = s->result->strategy.count ? "a mixed strategy has none"
                        : has_solution && isinf(proof->bound)
                            ? "it claims that there is no solution, and the result has one"
                        : !has_solution && isfinite(proof->bound)
                            ? "it has a finite bound, and so does not show that there is no solution"
                            : rb_proof_fault(s->pool, s->problem, s->set, proof, s->work);
    if (fault)
        return fail(s, rb_format(s->pool, "the proof is not valid: %s", fault));
    return rb_format(s->pool, "in exact arithmetic, its %d step%s that %s", proof->count,
                     proof->count == 1 ? " shows" : "s show",
                     has_solution ? rb_format(s->pool, "no solution's worst case is %s than %.10g",
                                              s->problem->maximize ? "more" : "less", proof->bound)
                                  : "there is no solution");
}

double rb_bound_proved_by(const rb_problem *problem, const rb_result *result)
{
    const double sense = rb_sense(problem), proved = result->proof ? sense * result->proof->bound : -INFINITY;
    return rb_can_be_checked(problem) ? sense * rb_max(sense * result->relaxation.bound, proved) : NAN;
}

static const char *what_is_proved(const subject *s)
{
    const rb_result *result = s->result;
    const double sense = rb_sense(s->problem), proved = rb_bound_proved_by(s->problem, result);
    if (isnan(proved))
        return "that bound rests on the oracle";
    if (!s->is_sound)
        return "nothing is proved, since a check failed";
    if (rb_is_within_gap(result->worst_case, proved, s->options->gap))
        return rb_format(s->pool, "it is proved optimal, to within %.2g%%",
                         100 * fabs(result->worst_case - proved) /
                             (result->worst_case ? fabs(result->worst_case) : 1));
    if (sense * (result->best_bound - proved) <= s->near)
        return "that bound is proved";
    return rb_format(s->pool, "%s, and the rest of that bound rests on the solver's search%s",
                     isfinite(proved) ? rb_format(s->pool, "%.10g is proved", proved) : "no bound is proved",
                     s->options->proof || result->proof || result->strategy.count || s->rows->count
                         ? ""
                         : " (the option \"proof\" proves it)");
}

static const char *check_gap(subject *s)
{
    const rb_result *result = s->result;
    const double sense = rb_sense(s->problem), gap = rb_relative_gap(result->worst_case, result->best_bound);
    if (sense * (result->relaxation.bound - result->best_bound) > s->near)
        return fail(s, "the best bound is weaker than the relaxation's");
    if (sense * (result->best_bound - result->worst_case) > s->near)
        return fail(s, "the best bound is beyond the solution's own worst case");
    if (gap != result->gap && !(fabs(gap - result->gap) <= 1e-6 * rb_max(1, gap)))
        return fail(s, rb_format(s->pool, "the gap is %.6g, not %.6g", gap, result->gap));
    if (result->status == ROBUSTD_OPTIMAL && gap > s->options->gap + 1e-9)
        return fail(s, rb_format(s->pool, "it is called optimal with a gap of %.6g, above the %.6g asked for",
                                 gap, s->options->gap));
    return rb_format(s->pool, "the status \"%s\" agrees with the gap of %.3g to the best bound of %.10g; %s",
                     rb_status_names[result->status], gap, result->best_bound, what_is_proved(s));
}

static const struct {
    const char *name;
    const char *(*run)(subject *s);
} CHECKS[] = {
    {"solution", check_solution}, {"worst_case", check_worst_case}, {"certificate", check_certificate},
    {"rows", check_rows},         {"relaxation", check_relaxation}, {"proof", check_proof},
    {"gap", check_gap},
};

static void record(rb_pool *pool, rb_verdict *verdict, const char *prefix, const char *name, bool passed,
                   const char *detail)
{
    RB_RESERVE(pool, verdict->checks, verdict->count);
    verdict->checks[verdict->count++] =
        (rb_check){rb_format(pool, "%s%s", prefix, name), passed, rb_format(pool, "%s", detail)};
    verdict->valid &= passed;
}

static void verify_one(rb_pool *pool, const rb_job *job, const rb_result *result, const char *prefix,
                       rb_verdict *verdict, double *work)
{
    const bool has_solution = rb_has_solution(result);
    if (!has_solution && !(result->status == ROBUSTD_INFEASIBLE && result->proof)) {
        record(pool, verdict, prefix, "solution", false,
               rb_format(pool, "the status is \"%s\", so there is no solution and no certificate to check%s",
                         rb_status_names[result->status],
                         result->status == ROBUSTD_INFEASIBLE ? "; the option \"proof\" gives a proof of it"
                                                              : ""));
        return;
    }
    rb_pool *scratch = rb_pool_open(pool);
    const rb_set set = *prefix ? rb_set_resized(scratch, &job->set, result->swept_value) : job->set;
    subject s = {scratch,
                 &job->problem,
                 &set,
                 &job->rows,
                 &job->options,
                 result,
                 rb_decision_of(scratch, result, job->problem.variables),
                 1e-6 * rb_max(1, fabs(result->worst_case)),
                 work,
                 true};
    /* Large terms that cancel leave rounding error that their sum does not show. */
    for (int e = 0; e < s.x.count; e++)
        s.near += 1e-13 * fabs(s.x.value[e] * set.base[s.x.index[e]]);
    for (int k = 0; k < RB_COUNT(CHECKS); k++) {
        if (CHECKS[k].run == check_proof ? !result->proof : !has_solution)
            continue;
        if (CHECKS[k].run == check_rows && !job->rows.count && !result->row_count)
            continue;
        s.passed = true;
        const char *detail = CHECKS[k].run(&s);
        s.is_sound &= s.passed;
        record(pool, verdict, prefix, CHECKS[k].name, s.passed, detail);
    }
    rb_pool_close(scratch);
}

rb_verdict rb_verify(rb_pool *pool, const rb_job *job, const rb_result *result)
{
    rb_verdict verdict = {.valid = true};
    double work = 0;
    const rb_past *past = job->set.past;
    job = rb_job_answered(job, result);
    verify_one(pool, job, result, "", &verdict, &work);
    if (past && rb_has_solution(result)) {
        const rb_check check = rb_check_backtest(pool, past, result);
        record(pool, &verdict, "", check.name, check.passed, check.detail);
    }
    for (int k = 0; k < result->sweeps; k++) {
        const char *prefix = rb_format(pool, "sweep/%d/", k);
        if (!rb_can_be_swept(&job->set) || result->sweep[k].swept_value < 0)
            record(pool, &verdict, prefix, "value", false, "the job's set cannot take this value");
        else if (result->sweep[k].status != ROBUSTD_NO_SOLUTION)
            verify_one(pool, job, &result->sweep[k], prefix, &verdict, &work);
    }
    return verdict;
}
