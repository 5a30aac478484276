/* The checks of a result, one for each claim, and the verdict that gathers them. */
#include "verify/verify.h"

#include "base/rounding.h"
#include "verify/exact.h"
#include "verify/proof.h"

#include <float.h>
#include <math.h>

typedef struct {
    rb_pool *pool;
    const rb_problem *problem;
    const rb_set *set;
    const rb_uncertain_rows *rows;
    const rb_options *options;
    const rb_result *result;
    rb_sparse x;    /* the solution, or the strategy's mean */
    double near;    /* the tolerance on values that are reported, not proved */
    double residue; /* of the relaxation's reduced costs */
    /* What the relaxation and the proof show without the tolerance of their scenarios; minimizing. */
    double relaxed, proved;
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
    bool is_reversed = s->problem->type == &rb_tour && !rb_graph_of(s->problem)->is_directed;
    for (int e = 0; is_reversed && e < x.count; e++)
        is_reversed = x.index[e] == arranged.index[x.count - 1 - e];
    return is_reversed || rb_sparse_equal(arranged, x)
               ? NULL
               : rb_format(s->pool, "the %s are not in travel order",
                           s->problem->type->presentation.variables_are);
}

/* A row has a tolerance, and what a solution gains by using it shows nowhere else. */
static const char *worst_near_miss(const subject *s)
{
    const rb_model *model = &s->problem->model;
    const double *x = rb_dense_of(s->pool, s->x, model->columns);
    double most = 0;
    int row = -1;
    for (int i = 0; i < model->by_row.lines; i++) {
        const rb_sum activity = rb_sum_of(rb_line(&model->by_row, i), x);
        const double miss = rb_max((double)(model->row_lower[i] - activity.sum),
                                   (double)(activity.sum - model->row_upper[i]));
        if (miss > rb_max(most, 1e-9 * activity.size)) {
            most = miss;
            row = i;
        }
    }
    return row < 0 ? ""
                   : rb_format(s->pool, ", though row %s only to within %.2g",
                               rb_row_label(s->pool, s->problem, row), most);
}

static const char *check_solution(subject *s)
{
    const rb_mixture *strategy = &s->result->strategy;
    const char *fault = solution_fault(s, s->result->solution);
    if (fault)
        return fail(s, rb_format(s->pool, "the solution is not feasible: %s", fault));
    if (!strategy->count)
        return rb_format(s->pool, "the solution meets every constraint of the %s problem%s",
                         s->problem->type->name, worst_near_miss(s));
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
    return rb_format(
        s->pool, "the strategy's %d solutions meet every constraint, and their probabilities sum to 1%s",
        strategy->count,
        s->options->expected ? "" : "; but the job asks for one solution, unless a flag changed that");
}

/* A few units in the last place of a sum's terms, which shows where they cancel. */
static double rounding_of(const subject *s, rb_sum sum)
{
    return 1e-15 * (sum.size + fabs(s->problem->offset));
}

static const char *check_worst_case(subject *s)
{
    const rb_result *result = s->result;
    const rb_sum usual = rb_sum_of(s->x, s->problem->costs);
    const double nominal = (double)(s->problem->offset + usual.sum);
    if (!(fabs(nominal - result->nominal) <= 1e-6 * fabs(nominal) + rounding_of(s, usual)))
        return fail(s, rb_format(s->pool, "the nominal value is %.12g, not %.12g", nominal, result->nominal));
    const char *fault = rb_scenario_fault(s->pool, s->set, result->scenario);
    if (fault)
        return fail(s, rb_format(s->pool, "the worst-case scenario is not in the set: %s", fault));
    const rb_sum cost = rb_cost_under(s->pool, s->set, result->scenario, s->x);
    const double attained = (double)(s->problem->offset + rb_sense(s->problem) * cost.sum);
    if (!(fabs(attained - result->worst_case) <= s->near + rounding_of(s, cost)))
        return fail(s, rb_format(s->pool, "the worst-case scenario gives %.12g, not %.12g", attained,
                                 result->worst_case));
    return rb_format(s->pool,
                     "the worst-case scenario is in the set, and takes the value from %.10g to %.10g",
                     nominal, attained);
}

/* A covariance that is only nearly semidefinite has no one worst case: its factor gives a slightly other. And
 * where the cuts cancel all of an exposure, rounding leaves some of it. */
typedef struct {
    double spread, root_error;
} doubts;

static doubts doubts_about(const rb_set *set, rb_sparse x)
{
    doubts sum = {0};
    for (int k = 0; set->shape.has_ellipsoid && k < x.count; k++) {
        const rb_sparse loads = rb_loads(set, &x.index[k]);
        for (int e = 0; e < loads.count; e++) {
            const double exposure = set->shape.radius * x.value[k] * loads.value[e];
            sum.spread += fabs(exposure) * rb_std_dev_of(&set->shape, loads.index[e]);
            if (set->shape.covariance && (set->shape.two_sided || exposure > 0))
                sum.root_error += fabs(exposure) * set->shape.root_errors[loads.index[e]];
        }
    }
    return sum;
}

/* How far the certificate's bound may be from the worst case. */
static double certificate_slack(rb_pool *pool, const rb_set *set, const rb_result *result)
{
    const rb_sparse x = rb_decision_of(pool, result, set->map.variables);
    const double scale = rb_scale_of(set, result->worst_case);
    const doubts of_mean = doubts_about(set, x);
    double slack = 1e-6 * scale + RB_ROUNDING * rb_cost_under(pool, set, result->scenario, x).size +
                   4 * of_mean.root_error,
           cancelled = 1e-12 * of_mean.spread;
    /* A strategy's mean is rounded, and its solutions may cancel in it. */
    for (int k = 0; k < result->strategy.count; k++) {
        const rb_sparse point = result->strategy.points[k];
        slack += 1e-15 * result->strategy.weights[k] * rb_cost_under(pool, set, result->scenario, point).size;
        cancelled += 1e-15 * result->strategy.weights[k] * doubts_about(set, point).spread;
    }
    /* Nor can multipliers cancel beyond their last digit. */
    const rb_sparse lifts = result->certificate.s;
    for (int e = 0; set->shape.has_ellipsoid && e < lifts.count; e++)
        cancelled +=
            1e-15 * set->shape.radius * fabs(lifts.value[e]) * rb_std_dev_of(&set->shape, lifts.index[e]);
    /* What cancels can be made as large as one likes, so it counts only so far. */
    return slack + rb_min(cancelled, 1e-3 * scale);
}

bool rb_is_certificate_tight(rb_pool *pool, const rb_set *set, const rb_result *result)
{
    return fabs(result->certificate.bound - result->worst_case) <= certificate_slack(pool, set, result);
}

static const char *check_certificate(subject *s)
{
    const rb_certificate *certificate = &s->result->certificate;
    const char *fault = rb_certificate_fault(s->pool, s->problem, s->set, s->result);
    if (fault)
        return fail(s, fault);
    if (certificate->is_loose && !rb_may_be_loose(s->set))
        return fail(s, "the certificate is called loose, and only one for a one-sided ellipsoid may be");
    if (!certificate->is_loose && !rb_is_certificate_tight(s->pool, s->set, s->result))
        return fail(
            s, rb_format(s->pool,
                         "the certificate's bound of %.12g holds, but is far from the worst case of %.12g",
                         certificate->bound, s->result->worst_case));
    return rb_format(
        s->pool, "in exact rational arithmetic, no scenario makes this %s %s than %.10g%s",
        s->result->strategy.count ? "strategy's expected value" : "solution's value",
        s->problem->maximize ? "less" : "more", certificate->bound,
        certificate->is_loose ? "; but it is loose, so the true worst case may lie anywhere up to that" : "");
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

/* The most that the costs' terms can add up to within the bounds. */
static double most_cost_under(const subject *s, rb_sparse scenario)
{
    const rb_model *model = &s->problem->model;
    double *sizes = RB_NEW(s->pool, double, model->columns), most = 0;
    rb_cost_sizes_under(s->set, scenario, sizes);
    for (int j = 0; j < model->columns; j++)
        most += sizes[j] > 0 ? sizes[j] * rb_max(-model->lower[j], model->upper[j]) : 0;
    return most;
}

/* Where variables can go far, the least excess of a scenario can be worth any amount. So this is what the
 * relaxation proves once its scenario is in the set beyond doubt. Weights must sum to 1, and only a mix that
 * is too heavy can be made lighter. */
static rb_relaxed_bound from_inside(const subject *s, rb_relaxed_bound as_given)
{
    const rb_sparse scenario = rb_sparse_copy(s->pool, s->result->relaxation.scenario);
    const double doubt = s->set->shape.sums_to_one ? 0 : 4 * DBL_EPSILON,
                 load = rb_scenario_load(s->pool, s->set, scenario) + doubt;
    if (load <= 1 || (load - 1) * most_cost_under(s, scenario) <= 1e-3 * s->near)
        return as_given;
    for (int e = 0; e < scenario.count; e++)
        scenario.value[e] /= load;
    return rb_proved_bound(s->pool, s->problem, s->set, scenario, s->result->relaxation.multipliers,
                           &s->result->relaxation.subtours);
}

static const char *check_relaxation(subject *s)
{
    const double sense = rb_sense(s->problem), claim = s->result->relaxation.bound;
    if (sense * claim == -INFINITY)
        return "the relaxation claims no bound";
    const char *fault = rb_scenario_fault(s->pool, s->set, s->result->relaxation.scenario);
    if (fault)
        return fail(s, rb_format(s->pool, "the relaxation's scenario is not in the set: %s", fault));
    const rb_relaxed_bound proved =
        rb_proved_bound(s->pool, s->problem, s->set, s->result->relaxation.scenario,
                        s->result->relaxation.multipliers, &s->result->relaxation.subtours);
    if (isnan(proved.bound))
        return "the relaxation's scenario is in the set; its bound rests on the oracle";
    if (!(sense * claim <= proved.bound + 1e-9 * rb_scale_of(s->set, claim)))
        return fail(s, rb_format(s->pool, "the relaxation claims %.12g, and proves only %.12g", claim,
                                 sense * proved.bound));
    const rb_relaxed_bound inside = from_inside(s, proved);
    s->residue = rb_max(proved.residue, inside.residue);
    s->relaxed = inside.bound < sense * claim - s->near ? inside.bound : sense * claim;
    if (s->relaxed < sense * claim)
        return rb_format(
            s->pool,
            "the relaxation's bound of %.10g holds under its scenario, but leans on the tolerance to "
            "which that lies in the set",
            claim);
    return rb_format(s->pool, "under the relaxation's scenario, no solution is better than %.10g%s", claim,
                     s->residue > 0 ? rb_format(s->pool,
                                                ", if reduced costs of up to %.2g count as 0 on variables "
                                                "that lack a bound",
                                                s->residue)
                                    : "");
}

/* By more than rounding, and so perhaps by enough to prove what is false. */
static bool has_scenario_outside(const subject *s, const rb_proof *proof)
{
    for (const rb_step *step = proof->steps; step < proof->steps + proof->count; step++)
        if (step->has_scenario && rb_scenario_load(s->pool, s->set, step->scenario) > 1 + 1e-11)
            return true;
    return false;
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
    if (has_solution && has_scenario_outside(s, proof))
        return "the proof's steps hold, but lean on the tolerance to which a scenario lies in the set";
    s->proved = rb_sense(s->problem) * proof->bound;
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

bool rb_would_a_proof_help(const rb_problem *problem, const rb_options *options, const rb_result *result)
{
    return !options->proof && !result->proof && !result->expected && !result->row_count &&
           !rb_has_logic(problem);
}

/* As rb_bound_proved_by, less what leans on a tolerance. */
static double bound_shown(const subject *s)
{
    return rb_can_be_checked(s->problem) ? rb_sense(s->problem) * rb_max(s->relaxed, s->proved) : NAN;
}

/* By the certificate's bound, which is exact, where that is further from the proved one than rounding. */
static bool is_proved_optimal(const subject *s, double proved)
{
    const double certified = s->result->certificate.bound, worst = s->result->worst_case;
    return rb_is_within_gap(s->set, fabs(certified - worst) > s->near ? certified : worst, proved,
                            s->options->gap);
}

static bool is_best_bound_proved(const subject *s, double proved)
{
    return !(rb_sense(s->problem) * (s->result->best_bound - proved) > s->near);
}

static const char *what_is_proved(const subject *s)
{
    const rb_result *result = s->result;
    const double proved = bound_shown(s);
    const bool is_exact = s->residue == 0 || is_proved_optimal(s, rb_sense(s->problem) * s->proved);
    const char *proviso = is_exact ? "" : ", but for the rounding of those reduced costs";
    if (isnan(proved))
        return "that bound rests on the oracle";
    if (!s->is_sound)
        return "nothing is proved, since a check failed";
    if (is_proved_optimal(s, proved))
        return rb_format(s->pool, "it is proved optimal, to within %.2g%%%s",
                         100 * fabs(result->worst_case - proved) / rb_scale_of(s->set, result->worst_case),
                         proviso);
    if (is_best_bound_proved(s, proved))
        return rb_format(s->pool, "that bound is proved%s", proviso);
    return rb_format(
        s->pool, "%s, and the rest of that bound rests on the solver's search%s",
        isfinite(proved) ? rb_format(s->pool, "%.10g is proved", proved) : "no bound is proved",
        rb_would_a_proof_help(s->problem, s->options, result) ? " (the option \"proof\" proves it)" : "");
}

static const char *check_gap(subject *s)
{
    const rb_result *result = s->result;
    const double gap = rb_relative_gap(result->worst_case, result->best_bound);
    if (rb_sense(s->problem) * (result->relaxation.bound - result->best_bound) > s->near)
        return fail(s, "the best bound is weaker than the relaxation's");
    const char *fault = rb_gap_fault(s->pool, s->problem, s->options, s->near, result);
    if (fault)
        return fail(s, fault);
    if (result->status == ROBUSTD_OPTIMAL && result->certificate.is_loose &&
        !rb_is_within_gap(s->set, result->certificate.bound, result->best_bound, s->options->gap))
        return fail(
            s, "it is called optimal, and its loose certificate is not within the gap of the best bound");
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
    rb_add_check(pool, verdict, (rb_check){rb_format(pool, "%s%s", prefix, name), passed, detail});
}

/* What rests on the search, or on a user's oracle. */
static void list_unproved(rb_pool *pool, const subject *s, const char *place, rb_verdict *verdict)
{
    const double proved = bound_shown(s);
    if (s->result->status == ROBUSTD_OPTIMAL && !is_proved_optimal(s, proved))
        rb_add_unchecked(pool, verdict, rb_format(s->pool, "%s/status", place));
    if (s->result->certificate.is_loose)
        rb_add_unchecked(pool, verdict, rb_format(s->pool, "%s/objective/worst_case", place));
    if (s->result->strategy.count && !s->options->expected)
        rb_add_unchecked(pool, verdict, rb_format(s->pool, "%s/method/guarantee", place));
    if (isnan(proved) || !is_best_bound_proved(s, proved))
        rb_add_unchecked(pool, verdict, rb_format(s->pool, "%s/objective/best_bound", place));
}

static void verify_one(rb_pool *pool, const rb_job *job, const rb_result *result, rb_entry entry,
                       rb_verdict *verdict, double *work)
{
    const char *prefix = entry.prefix;
    const bool has_solution = rb_has_solution(result);
    if (!has_solution && !(result->status == ROBUSTD_INFEASIBLE && result->proof)) {
        record(pool, verdict, prefix, "solution", false,
               rb_format(pool, "the status is \"%s\", so there is no solution and no certificate to check%s",
                         rb_status_names[result->status],
                         result->status == ROBUSTD_INFEASIBLE && !job->parameters
                             ? "; the option \"proof\" gives a proof of it"
                             : ""));
        return;
    }
    if (job->parameters) {
        rb_verify_plan(pool, job, result, entry, verdict);
        return;
    }
    rb_pool *scratch = rb_pool_open(pool);
    subject s = {scratch,
                 &job->problem,
                 &job->set,
                 &job->rows,
                 &job->options,
                 result,
                 rb_decision_of(scratch, result, job->problem.variables),
                 1e-6 * rb_scale_of(&job->set, result->worst_case),
                 .relaxed = -INFINITY,
                 .proved = -INFINITY,
                 .work = work,
                 .is_sound = true};
    for (int k = 0; k < RB_COUNT(CHECKS); k++) {
        if (CHECKS[k].run == check_proof ? !result->proof : !has_solution)
            continue;
        if (CHECKS[k].run == check_relaxation && entry.is_alternative)
            continue;
        if (CHECKS[k].run == check_rows && !job->rows.count && !result->row_count)
            continue;
        s.passed = true;
        const char *detail = CHECKS[k].run(&s);
        s.is_sound &= s.passed;
        record(pool, verdict, prefix, CHECKS[k].name, s.passed, detail);
    }
    if (has_solution)
        list_unproved(pool, &s, entry.place, verdict);
    rb_pool_close(scratch);
}

/* A job without a sweep may have been given one by a flag, and each entry states its own value. */
static const char *sweep_fault(rb_pool *pool, const rb_job *job, const rb_result *result, int k)
{
    const rb_options *options = &job->options;
    if (!rb_can_be_resized(job) || rb_number_fault(pool, result->sweep[k].swept_value, 0))
        return "the job's set cannot take this value";
    if (options->sweeps && (k >= options->sweeps || options->sweep[k] != result->sweep[k].swept_value))
        return "the job's sweep does not have this value in this place";
    return NULL;
}

static bool has_claims(const rb_job *job, const rb_result *result)
{
    return job->parameters ? result->recourse.policy != NULL : rb_has_solution(result) || result->proof;
}

/* A result within a result may well have no solution. */
static void verify_entry(rb_pool *pool, const rb_job *job, const rb_result *result, rb_entry entry,
                         rb_verdict *verdict, double *work)
{
    if (has_claims(job, result))
        verify_one(pool, job, result, entry, verdict, work);
    else
        rb_add_unchecked(pool, verdict, rb_format(pool, "%s/status", entry.place));
}

static void verify_answers(rb_pool *pool, const rb_job *asked, const rb_job *job, const rb_result *result,
                           rb_verdict *verdict)
{
    const rb_answers *answers = &result->answers;
    double work = 0;
    if (answers->unfixed) {
        const rb_job unfixed = rb_job_with_fixed(pool, job, NULL);
        verify_entry(pool, &unfixed, answers->unfixed, (rb_entry){"unfixed/", "/unfixed"}, verdict, &work);
    }
    for (int k = 0; k < answers->alternative_count; k++)
        verify_entry(
            pool, job, &answers->alternatives[k],
            (rb_entry){rb_format(pool, "alternatives/%d/", k), rb_format(pool, "/alternatives/%d", k), true},
            verdict, &work);
    if (answers->alternative_count) {
        const char *fault = rb_order_fault(pool, asked, result);
        record(pool, verdict, "", "alternatives", !fault,
               fault ? fault
                     : "the alternatives differ from each other and are in order; that none lies between "
                       "them rests on "
                       "the search");
    }
    if (answers->simulation)
        rb_verify_simulation(pool, asked, result, verdict);
    if (answers->sensitivity)
        rb_verify_sensitivity(pool, job, result, verdict);
}

/* `job` is the one that was answered. With `needs_claims`, a result that has nothing to check fails. */
static rb_verdict verify_all(rb_pool *pool, const rb_job *asked, const rb_job *job, const rb_result *result,
                             bool needs_claims)
{
    rb_verdict verdict = {.valid = true};
    double work = 0;
    (needs_claims ? verify_one : verify_entry)(pool, job, result, (rb_entry){"", ""}, &verdict, &work);
    if (rb_past_of(asked) && rb_has_solution(result) && (needs_claims || has_claims(job, result)))
        rb_add_check(pool, &verdict, rb_check_backtest(pool, asked, result));
    for (int k = 0; k < result->sweeps; k++) {
        const rb_entry entry = {rb_format(pool, "sweep/%d/", k), rb_format(pool, "/sweep/%d/result", k)};
        const char *fault = sweep_fault(pool, job, result, k);
        if (fault) {
            record(pool, &verdict, entry.prefix, "value", false, fault);
            continue;
        }
        rb_pool *scratch = rb_pool_open(pool);
        const rb_job resized = rb_job_resized(scratch, job, result->sweep[k].swept_value);
        verify_entry(pool, &resized, &result->sweep[k], entry, &verdict, &work);
        rb_pool_close(scratch);
    }
    verify_answers(pool, asked, job, result, &verdict);
    return verdict;
}

/* A rounded covariance has no one set, and users keep results from releases that took the coarse one. */
rb_verdict rb_verify(rb_pool *pool, const rb_job *job, const rb_result *result)
{
    rb_job answered = *rb_job_answered(job, result);
    const rb_verdict verdict = verify_all(pool, job, &answered, result, true);
    if (verdict.valid || !answered.set.shape.is_rounded)
        return verdict;
    answered.set.shape = rb_coarsely_factored(pool, &answered.set.shape);
    rb_verdict coarse = verify_all(pool, job, &answered, result, true);
    rb_add_check(
        pool, &coarse,
        (rb_check){"covariance", true,
                   "the scenarios lie in the set only if all of the covariance's entries are taken to be "
                   "rounded by as much as its largest; the certificate does not rest on that"});
    rb_add_unchecked(pool, &coarse, "/worst_case_scenario");
    return coarse.valid ? coarse : verdict;
}

void rb_require_valid(rb_pool *pool, const rb_job *job, const rb_result *result)
{
    const rb_verdict verdict = verify_all(pool, job, rb_job_answered(job, result), result, false);
    for (int k = 0; k < verdict.count; k++)
        if (!verdict.checks[k].passed)
            rb_fail(pool, RB_INTERNAL, "", "the result failed its own verification, so it is withheld: %s",
                    verdict.checks[k].detail);
}
