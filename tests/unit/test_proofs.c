/* The checker against brute force, on proofs that were tampered with; and the prover as an audit of the
 * search.
 */
#include "methods/method.h"
#include "support.h"

typedef struct {
    rb_pool *pool;
    rb_job *job;
    rb_random random;
    double optimum; /* minimizing, with the offset */
} trial;

/* The step that is refused; the count if parts stay open; -1 if it is valid. */
static int first_fault(const trial *t, const rb_proof *proof, bool distrusts_doubles)
{
    rb_parts *parts = rb_first_part(t->pool, &t->job->problem, &t->job->set, proof->bound);
    parts->arithmetic->distrusts_doubles = distrusts_doubles;
    for (int k = 0; k < proof->count; k++)
        if (rb_take_step(parts, &proof->steps[k]))
            return k;
    return parts->open ? proof->count : -1;
}

static double disturbed(trial *t, double value)
{
    const double choices[] = {
        -value, nextafter(value, INFINITY), value + 1, value - 1, 2 * value, value / 2, value * 1e200};
    return choices[rb_random_below(&t->random, RB_COUNT(choices))];
}

static void disturb_vector(trial *t, rb_sparse *vector)
{
    if (!vector->count)
        return;
    *vector = rb_sparse_copy(t->pool, *vector);
    double *value = &vector->value[rb_random_below(&t->random, vector->count)];
    *value = disturbed(t, *value);
}

static rb_proof tampered(trial *t, const rb_proof *proof)
{
    rb_proof copy = {proof->bound, proof->count, RB_COPY(t->pool, proof->steps, proof->count)};
    rb_step *step = &copy.steps[rb_random_below(&t->random, copy.count)];
    const int kind = rb_random_below(&t->random, 6);
    if (kind == 0)
        step->at = disturbed(t, step->at);
    else if (kind == 1)
        disturb_vector(t, &step->vector);
    else if (kind == 2)
        disturb_vector(t, &step->scenario);
    else if (kind == 3)
        step->has_scenario = !step->has_scenario && step->kind >= ROBUSTD_CLOSE && step->kind <= ROBUSTD_FIX;
    else if (kind == 4)
        step->is_empty = !step->is_empty && step->kind == ROBUSTD_CLOSE;
    return copy;
}

static double optimum_of(const trial *t)
{
    const rb_problem *problem = &t->job->problem;
    const rb_mixture solutions = all_solutions(t->pool, problem);
    double least = INFINITY;
    for (int k = 0; k < solutions.count; k++)
        least = rb_min(least, rb_worst_cost(t->pool, &t->job->set, solutions.points[k]));
    return least + rb_sense(problem) * problem->offset;
}

/* Gives how many of the tampered proofs stayed valid. */
static int tamper_with(trial *t, const rb_proof *proof)
{
    const double sense = rb_sense(&t->job->problem);
    double scale = fabs(t->optimum);
    for (int j = 0; j < t->job->problem.variables; j++)
        scale += fabs(t->job->set.map.base[j]) +
                 (t->job->set.map.has_factors ? 1 : t->job->set.shape.max_delta[j]);
    assert_int_equal(first_fault(t, proof, true), -1);
    for (int k = 0; k < proof->count && k < 20; k++) {
        rb_proof shorter = {proof->bound, proof->count - 1, RB_COPY(t->pool, proof->steps, proof->count)};
        memmove(shorter.steps + k, shorter.steps + k + 1, (size_t)(shorter.count - k) * sizeof(rb_step));
        assert_true(proof->steps[k].kind == ROBUSTD_FIX || first_fault(t, &shorter, false) >= 0);
    }
    int valid = 0;
    for (int round = 0; round < 12; round++) {
        rb_proof changed = tampered(t, proof);
        /* As it is, on the edge, and beyond it. */
        const bool is_false = round % 3 == 2 && isfinite(t->optimum);
        if (round % 3 && isfinite(t->optimum))
            changed.bound = sense * (t->optimum + is_false * 1e-6 * (scale + 1e-9));
        const int fault = first_fault(t, &changed, false);
        assert_int_equal(fault, first_fault(t, &changed, true));
        assert_true(fault >= 0 || !is_false);
        valid += fault < 0;
    }
    return valid;
}

static void doubles_and_rationals_agree_and_no_false_bound_passes(void **state)
{
    int valid = 0, proofs = 0;
    for (int seed = 0; seed < cases(12); seed++)
        for (int kind = 0; kind < PROBLEM_KINDS * SET_KINDS; kind++) {
            trial t = {rb_pool_open(*state), .random = {(uint64_t)(seed * 1000 + kind)}};
            t.job = job_of(t.pool,
                           (seed % 2 ? random_job_with_conditions : random_job)(
                               t.pool, 3000000 + (uint64_t)seed, kind % PROBLEM_KINDS, kind / PROBLEM_KINDS));
            t.job->options.proof = true;
            t.optimum = optimum_of(&t);
            valid += tamper_with(&t, rb_solve(t.pool, t.job, NULL)->proof);
            proofs++;
            rb_pool_close(t.pool);
        }
    assert_in_range(valid, proofs, 8 * proofs);
}

static void claim_the_start(rb_run *run)
{
    run->method.seeks_optimum = true;
    rb_raise_bound(run, run->incumbent.value);
}

/* The search calls some solution optimal, or with none the job infeasible. True if the prover said it erred.
 */
static bool is_overruled(trial *t, bool has_start)
{
    static const rb_method careless = {"careless", .run = claim_the_start};
    const rb_problem *problem = &t->job->problem;
    const rb_mixture solutions = all_solutions(t->pool, problem);
    if (!solutions.count || (problem->type->arrange && t->job->set.shape.two_sided))
        return false;
    rb_options *options = &t->job->options;
    options->method = &careless;
    options->proof = true;
    options->has_start = has_start;
    options->start = solutions.points[solutions.count - 1];
    const double optimum = optimum_of(t);
    const rb_result *result = rb_solve(t->pool, t->job, NULL);
    /* The second opinion on "infeasible" may have found a solution first, which then claims no optimum. */
    const rb_warning *warning = solvers_warning(t->job, result);
    if (!has_start && !warning)
        return false;
    assert_int_equal(result->status, ROBUSTD_OPTIMAL);
    assert_near(rb_sense(problem) * result->worst_case, optimum, 2e-4 * fabs(optimum) + 1e-12);
    assert_true(result->proof && !result->has_conflict);
    return warning && !strcmp(warning->code, "search_erred");
}

static void a_wrong_search_is_caught_and_overruled(void **state)
{
    int caught = 0;
    for (int seed = 0; seed < 3 * PROBLEM_KINDS * SET_KINDS; seed++) {
        trial t = {rb_pool_open(*state)};
        t.job = job_of(t.pool, random_job(t.pool, 4000000 + (uint64_t)seed, seed % PROBLEM_KINDS,
                                          seed / PROBLEM_KINDS % SET_KINDS));
        caught += is_overruled(&t, seed % 3);
        rb_pool_close(t.pool);
    }
    assert_true(caught > PROBLEM_KINDS * SET_KINDS);
}

static void a_check_ends_at_its_limit_of_work(void **state)
{
    const rb_job *job = job_of(*state, "{\"problem\":{\"type\":\"selection\",\"choose\":1,\"costs\":[1,2]}}");
    rb_step steps[] = {{ROBUSTD_FIX}, {ROBUSTD_FIX}, {ROBUSTD_CLOSE}};
    const rb_proof proof = {0, RB_COUNT(steps), steps};
    double work = 0;
    assert_null(rb_proof_fault(*state, &job->problem, &job->set, &proof, &work));
    work = RB_MOST_PROOF_WORK - 1;
    assert_non_null(strstr(rb_proof_fault(*state, &job->problem, &job->set, &proof, &work),
                           "at step 1 of 3 it has taken"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(doubles_and_rationals_agree_and_no_false_bound_passes),
                                       POOL_TEST(a_wrong_search_is_caught_and_overruled),
                                       POOL_TEST(a_check_ends_at_its_limit_of_work)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
