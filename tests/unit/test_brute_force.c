/* Every method on every problem type and set, against the enumeration of all solutions. rb_solve also
 * verifies each result and its proof exactly, and fails if it does not hold. */
#include "methods/portfolio/portfolio.h"
#include "support.h"

#include <stdio.h>

typedef struct {
    rb_pool *pool;
    const char *json;
    rb_job job;
    rb_mixture solutions;
    double optimum, tolerance; /* in the minimizing sense, with the offset */
    const rb_result *result;
    rb_host host;
} trial;

static void require(const trial *t, bool holds, const char *claim)
{
    if (!holds)
        rb_fail(t->pool, RB_INTERNAL, "",
                "not so: %s (optimum %.12g; status %s, worst case %.12g, bound %.12g, relaxation %.12g, "
                "ratio %g)",
                claim, t->optimum, rb_status_names[t->result->status], t->result->worst_case,
                t->result->best_bound, t->result->relaxation.bound, t->result->ratio);
}

static double minimizing(const trial *t, double value)
{
    return rb_sense(&t->job.problem) * value;
}

static void enumerate(trial *t)
{
    const rb_problem *problem = &t->job.problem;
    const rb_set *set = &t->job.set;
    t->solutions = all_solutions(t->pool, problem);
    t->optimum = INFINITY;
    for (int k = 0; k < t->solutions.count; k++)
        if (set->shape.sums_to_one || rb_dot(t->solutions.points[k], set->map.base) < t->optimum)
            t->optimum = rb_min(t->optimum, rb_worst_cost(t->pool, set, t->solutions.points[k]));
    t->optimum += minimizing(t, problem->offset);
    t->tolerance = isfinite(t->optimum) ? 1e-8 * fabs(t->optimum) : 0;
    for (int j = 0; j < problem->variables; j++)
        t->tolerance +=
            2e-8 * (fabs(set->map.base[j]) + (set->map.has_factors ? 0 : set->shape.max_delta[j]));
    for (int r = 0; set->map.has_factors && r < set->shape.size; r++)
        for (int e = set->map.factors.start[r]; e < set->map.factors.start[r + 1]; e++)
            t->tolerance += 2e-8 * set->shape.max_delta[r] * fabs(set->map.factors.value[e]);
}

static void check_single_solution(const trial *t)
{
    const rb_result *result = t->result;
    require(t, minimizing(t, result->best_bound) <= t->optimum + t->tolerance, "the bound is valid");
    require(t, minimizing(t, result->worst_case) >= t->optimum - t->tolerance,
            "the worst case is not understated");
}

/* By the minimax theorem, one scenario under which no solution is better proves a strategy the best. */
static void check_strategy_bound(const trial *t)
{
    double *costs = RB_NEW(t->pool, double, t->job.problem.variables), least = INFINITY;
    rb_costs_under(&t->job.set, t->result->relaxation.scenario, costs);
    for (int k = 0; k < t->solutions.count; k++)
        least = rb_min(least, rb_dot(t->solutions.points[k], costs) + minimizing(t, t->job.problem.offset));
    require(t, minimizing(t, t->result->best_bound) <= least + t->tolerance,
            "the scenario proves the strategy's bound");
}

/* Whether some whole point meets all the conflict's rows but the one at `skipped`. */
static bool can_hold(const trial *t, int skipped)
{
    const rb_indices rows = t->result->conflict.rows;
    const rb_model *model = &t->job.problem.model;
    rb_problem part = {&rb_milp, model->columns, .model = *model};
    part.model.row_lower = rb_filled(t->pool, model->by_row.lines, -INFINITY);
    part.model.row_upper = rb_filled(t->pool, model->by_row.lines, INFINITY);
    for (int k = 0; k < rows.count; k++)
        if (k != skipped) {
            part.model.row_lower[rows.index[k]] = model->row_lower[rows.index[k]];
            part.model.row_upper[rows.index[k]] = model->row_upper[rows.index[k]];
        }
    return all_solutions(t->pool, &part).count;
}

static void check_conflict(const trial *t)
{
    const rb_conflict *conflict = &t->result->conflict;
    require(t, t->result->has_conflict == t->job.problem.type->has_rows,
            "a problem with rows has a conflict");
    if (!t->result->has_conflict || t->job.options.method != &rb_auto || t->job.options.expected)
        return;
    require(t, !can_hold(t, -1), "the conflict's rows cannot all hold");
    require(t, conflict->is_irreducible || t->host.barred & RB_BUILTIN, "the conflict is called irreducible");
    for (int k = 0; conflict->is_irreducible && k < conflict->rows.count; k++)
        require(t, can_hold(t, k), "each row of the conflict is needed");
}

static bool is_lopsided(const trial *t)
{
    const rb_matrix *rows = &t->job.problem.model.by_row;
    for (int e = 0; e < rows->entries; e++)
        if (fabs(rows->value[e]) >= 1e7)
            return true;
    return false;
}

/* A route's rows also allow detached cycles, which a two-sided set can make a hedge; no proof excludes them.
 */
static bool has_better_point_than_solutions(const trial *t)
{
    const rb_problem *problem = &t->job.problem;
    if (!problem->type->arrange || !t->job.set.shape.two_sided)
        return false;
    const rb_mixture points =
        all_solutions(t->pool, &(rb_problem){&rb_milp, problem->variables, .model = problem->model});
    for (int k = 0; k < points.count; k++)
        if (rb_worst_cost(t->pool, &t->job.set, points.points[k]) < t->optimum)
            return true;
    return false;
}

/* rb_solve has checked the proof. A whole one comes with no warning beyond the job's own. */
static void check_proof(const trial *t)
{
    const rb_result *result = t->result;
    const rb_warning *warning = solvers_warning(&t->job, result);
    if (result->expected || t->host.barred & RB_BUILTIN) {
        require(t, !result->proof && warning && !strcmp(warning->code, "no_proof"),
                "it says it has no proof");
        return;
    }
    require(t, result->proof, "it has a proof");
    require(t, minimizing(t, result->proof->bound) <= t->optimum + 1e-4 * t->tolerance,
            "the proof's bound is valid");
    if (warning && has_better_point_than_solutions(t))
        return;
    require(t, !warning, warning ? warning->detail : "");
    if (result->status == ROBUSTD_OPTIMAL)
        require(t,
                rb_is_within_gap(&t->job.set, result->worst_case, result->proof->bound, t->job.options.gap),
                "the proof is whole");
}

static void check_promises(const trial *t)
{
    const rb_result *result = t->result;
    const rb_method *method = t->job.options.method;
    require(t, strcmp(result->stopped_by, "time_limit") != 0, "it ended in time");
    /* GLPK alone gives no verdict on a badly scaled model. */
    if (t->host.barred == (RB_BUILTIN | RB_HIGHS) && !strcmp(result->stopped_by, "method") &&
        is_lopsided(t)) {
        if (rb_has_solution(result))
            check_single_solution(t);
        return;
    }
    if (!t->solutions.count) {
        require(t, result->status == ROBUSTD_INFEASIBLE && result->reason, "it is called infeasible");
        check_conflict(t);
        return;
    }
    require(t, rb_has_solution(result), "it has a solution");
    /* With unusable variables, the decomposition's bound comes from a second scenario, which is not reported.
     */
    if (method == &rb_decomposition && t->job.problem.unusable && t->job.problem.is_packing)
        require(t, minimizing(t, result->best_bound) <= t->optimum + t->tolerance, "the bound is valid");
    else
        (result->expected ? check_strategy_bound : check_single_solution)(t);
    const bool closed = result->status == ROBUSTD_OPTIMAL;
    if (method == &rb_auto || method == &rb_theta_search)
        require(t, closed, "it is called optimal");
    else if (!isnan(result->ratio))
        require(t,
                minimizing(t, result->worst_case) <=
                    (t->job.problem.maximize ? t->optimum / result->ratio : t->optimum * result->ratio) +
                        10 * t->tolerance,
                "it is within its ratio");
}

static void prepare(void *context)
{
    trial *t = context;
    t->job = *job_of(t->pool, t->json);
    t->job.options.proof = true;
    enumerate(t);
}

static void solve(void *context)
{
    trial *t = context;
    t->result = rb_solve(t->pool, &t->job, &t->host);
    require(t, !(t->result->engines & t->host.barred), "it kept to its engines");
    check_promises(t);
    check_proof(t);
}

/* Gives the number of failures, and counts the runs that proved a ratio. */
static int try_all_methods(trial *t, int *with_ratio)
{
    rb_error error;
    if (!rb_guard(t->pool, prepare, t, &error))
        fail_msg("%s: %s\n%s", error.pointer, error.detail, t->json);
    int failures = 0;
    for (int k = -1; k < 0 || rb_methods[k]; k++) {
        const rb_method *method = t->job.options.method = k < 0 ? &rb_auto : rb_methods[k];
        t->job.options.expected = k < 0 || method == &rb_decomposition;
        t->job.options.epsilon = t->job.set.shape.rows.lines > 1 ? 1 : 0.05;
        if (method->obstacle && method->obstacle(t->pool, &t->job.problem, &t->job.set))
            continue;
        if (rb_guard(t->pool, solve, t, &error)) {
            with_ratio[k + 1] += !isnan(t->result->ratio);
        } else {
            printf("%s%s: %s\n%s\n", method->name, k < 0 ? ", expected" : "", error.detail, t->json);
            failures++;
        }
    }
    return failures;
}

static void all_methods_keep_their_promises(void **state)
{
    int failures = 0, with_ratio[8] = {0};
    for (int seed = 0; seed < cases(40); seed++)
        for (int kind = 0; kind < PROBLEM_KINDS * SET_KINDS; kind++) {
            trial t = {.pool = rb_pool_open(*state)};
            t.json = random_job(t.pool, (uint64_t)seed, kind % PROBLEM_KINDS, kind / PROBLEM_KINDS);
            failures += try_all_methods(&t, with_ratio);
            rb_pool_close(t.pool);
        }
    assert_int_equal(failures, 0);
    for (int k = 0; k < RB_COUNT(with_ratio); k++)
        assert_true(with_ratio[k] >= cases(40));
}

static void side_conditions_are_kept(void **state)
{
    int failures = 0, with_ratio[8] = {0}, changed = 0;
    for (int seed = 0; seed < cases(20); seed++)
        for (int kind = 0; kind < PROBLEM_KINDS * SET_KINDS; kind++) {
            trial t = {.pool = rb_pool_open(*state)};
            t.json = random_job_with_conditions(t.pool, 2000000 + (uint64_t)seed, kind % PROBLEM_KINDS,
                                                kind / PROBLEM_KINDS);
            failures += try_all_methods(&t, with_ratio);
            changed += t.solutions.count &&
                       t.solutions.count < all_solutions(t.pool, t.job.problem.unconditioned).count;
            rb_pool_close(t.pool);
        }
    assert_int_equal(failures, 0);
    assert_true(changed > cases(20) * PROBLEM_KINDS * SET_KINDS / 4);
}

static void each_engine_alone_finds_the_optimum(void **state)
{
    const unsigned found = rb_found_engines(*state);
    int failures = 0;
    for (int seed = 0; seed < cases(4); seed++)
        for (int kind = 0; kind < PROBLEM_KINDS * SET_KINDS; kind++) {
            trial t = {.pool = rb_pool_open(*state)};
            t.json = (seed % 2 ? random_job_with_conditions : random_job)(
                t.pool, 1000000 + (uint64_t)seed, kind % PROBLEM_KINDS, kind / PROBLEM_KINDS);
            prepare(&t);
            for (int k = 0; k < RB_ENGINE_COUNT; k++) {
                const unsigned engine = 1U << k;
                rb_error error;
                t.host.barred = RB_ALL_ENGINES & ~engine;
                if (!(found & engine) ||
                    (engine != RB_BUILTIN && rb_external_obstacle(&t.job.problem, &t.job.set)) ||
                    rb_guard(t.pool, solve, &t, &error))
                    continue;
                printf("%s: %s\n%s\n", rb_engine_names[k], error.detail, t.json);
                failures++;
            }
            rb_pool_close(t.pool);
        }
    assert_int_equal(failures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(all_methods_keep_their_promises),
                                       POOL_TEST(side_conditions_are_kept),
                                       POOL_TEST(each_engine_alone_finds_the_optimum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
