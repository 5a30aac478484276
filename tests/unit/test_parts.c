/* The methods' parts, each against what it promises. */
#include "engines/mip/partitions.h"
#include "methods/conflict.h"
#include "methods/portfolio/portfolio.h"
#include "methods/reductions/reductions.h"
#include "methods/theta.h"
#include "support.h"
#include "verify/verify.h"

/* A random point among a few of the solutions. */
static rb_mixture random_mix(rb_pool *pool, rb_mixture solutions, rb_random *random)
{
    enum { POINTS = 4 };
    rb_mixture mix = {POINTS, rb_filled(pool, POINTS, 0.1), RB_NEW(pool, rb_sparse, POINTS)};
    for (int k = 0; k < POINTS; k++) {
        mix.weights[k] *= k + 1;
        mix.points[k] = solutions.points[rb_random_below(random, solutions.count)];
    }
    return mix;
}

static void the_decomposition_dominates(void **state)
{
    rb_random random = {1};
    for (int seed = 0; seed < cases(700); seed++) {
        rb_pool *pool = rb_pool_open(*state);
        const rb_job *job = job_of(pool, random_job(pool, (uint64_t)seed, seed % 8, 0));
        const rb_problem *problem = &job->problem;
        const rb_mixture solutions = all_solutions(pool, problem);
        const int n = problem->variables;
        if (solutions.count && problem->algorithms->approximate) {
            const rb_mixture given = random_mix(pool, solutions, &random);
            const rb_sparse x = rb_mean_of(pool, &given, n);
            rb_run run = run_for(pool, job);
            double scale = 0, total = 0;
            const rb_mixture mix = rb_decompose(&run, x, &scale);
            const double *point = rb_dense_of(pool, x, n),
                         *mean = rb_dense_of(pool, rb_mean_of(pool, &mix, n), n);
            assert_true(scale <= problem->verifier_ratio + 1e-6);
            for (int j = 0; j < n; j++)
                if (problem->maximize)
                    assert_near(mean[j], point[j] / scale, 1e-6);
                else
                    assert_true(mean[j] <= scale * point[j] + 1e-6);
            for (int k = 0; k < mix.count; k++) {
                assert_null(rb_solution_fault(pool, problem, mix.points[k]));
                total += mix.weights[k];
            }
            assert_near(total, 1, 1e-7);
        }
        rb_pool_close(pool);
    }
}

/* Each variable is drawn as often as it should be, and no two together more often than independent ones. */
static void check_rounding(rb_pool *pool, const rb_job *job, const rb_mixture *mix)
{
    enum { DRAWS = 6000 };
    const int n = job->problem.variables;
    const rb_run run = run_for(pool, job);
    double *expected = rb_dense_of(pool, rb_mean_of(pool, mix, n), n), *together = RB_NEW(pool, double, n *n);
    for (int draw = 0; draw < DRAWS; draw++) {
        const rb_answer answer =
            job->problem.algorithms->sample(run.oracle, mix->points, mix->weights, mix->count);
        assert_true(answer.found);
        for (int e = 0; e < answer.x.count * answer.x.count; e++)
            together[answer.x.index[e / answer.x.count] * n + answer.x.index[e % answer.x.count]] +=
                1.0 / DRAWS;
        if (draw < 50)
            assert_null(rb_solution_fault(pool, &job->problem, answer.x));
    }
    for (int j = 0; j < n; j++) {
        expected[j] = rb_min(job->problem.sampling_ratio * expected[j], 1);
        assert_near(together[j * n + j], expected[j], 0.03);
        for (int i = 0; i < j; i++)
            assert_true(together[i * n + j] <= expected[i] * expected[j] + 0.03);
    }
}

static void roundings_have_the_right_marginals(void **state)
{
    enum { SPANNING_TREE = 3, SELECTION = 5 };
    rb_random random = {2};
    for (int seed = 0; seed < cases(40); seed++) {
        const rb_job *job =
            job_of(*state, random_job(*state, (uint64_t)seed, seed % 2 ? SPANNING_TREE : SELECTION, 0));
        const rb_mixture solutions = all_solutions(*state, &job->problem);
        if (solutions.count) {
            const rb_mixture mix = random_mix(*state, solutions, &random);
            check_rounding(*state, job, &mix);
        }
    }
    const rb_job *cover = job_of(
        *state,
        "{\"problem\":{\"type\":\"set_cover\",\"elements\":2,\"sets\":[[0,1],[0],[1]],\"costs\":[1,1,1]}}");
    rb_sparse point = {3, (int[]){0, 1, 2}, (double[]){0.9, 0.1, 0.15}};
    check_rounding(*state, cover, &(rb_mixture){1, (double[]){1}, &point});
}

static long grid_calls(rb_pool *pool, int n)
{
    rb_random random = {3};
    rb_job job = {.problem = {.variables = n, RB_NEW(pool, double, n)},
                  .set = {&rb_budget, .shape.deviations = RB_NEW(pool, double, n), .shape.gamma = 5},
                  .options = rb_default_options(pool)};
    /* Costs of 0 and a wide range of deviations are the grid's hardest case. */
    for (int j = 0; j < n; j++)
        job.set.shape.deviations[j] = 1 + j + rb_uniform(&random);
    job.options.method = &rb_theta_grid;
    rb_choose_type(pool, &job.problem, &rb_selection);
    rb_set_field(&job.problem, "choose", n >> 1);
    rb_problem_prepare(pool, &job.problem);
    rb_set_prepare(pool, &job.problem, &job.set);
    return rb_solve(pool, &job, NULL)->oracle_calls;
}

static void the_grids_calls_grow_with_log_n(void **state)
{
    const double for_each_tenfold = log(10) / log(1.1);
    for (int n = 100; n <= 1000; n *= 10)
        assert_near((double)(grid_calls(*state, 10 * n) - grid_calls(*state, n)), for_each_tenfold, 8);
}

/* By its definition: the first of 0 and the deviations at which the cost is least. */
static double least_best_theta(const rb_set *set, rb_sparse x)
{
    double best = INFINITY, least = INFINITY;
    for (int k = -1; k < x.count; k++) {
        const double theta = k < 0 ? 0 : set->shape.deviations[x.index[k]];
        double cost = set->shape.gamma * theta;
        for (int e = 0; e < x.count; e++)
            cost += rb_max(set->shape.deviations[x.index[e]] - theta, 0);
        if (cost < least * (1 - 1e-12) || (cost <= least * (1 + 1e-12) && theta < best)) {
            least = cost;
            best = theta;
        }
    }
    return best;
}

static void each_solution_meets_the_rows_of_its_own_range_alone(void **state)
{
    enum { ITEMS = 5, BUDGET = 2 };
    int inside = 0;
    for (int seed = 0; seed < cases(600); seed++) {
        rb_pool *pool = rb_pool_open(*state);
        const rb_job *job = job_of(pool, random_job(pool, (uint64_t)seed, ITEMS, BUDGET));
        const rb_mixture solutions = all_solutions(pool, &job->problem);
        const double *deviations = job->set.shape.deviations;
        if (job->problem.variables > 1 && job->set.shape.gamma > 0) {
            const double low = seed % 4 ? rb_min(deviations[0], deviations[1]) : 0,
                         high = rb_max(deviations[0], deviations[1]);
            rb_model rows = *rb_rows_for_range(pool, &job->set, low, high);
            rows.integer = job->problem.model.integer;
            rows.lower = job->problem.model.lower;
            rows.upper = job->problem.model.upper;
            for (int k = 0; high > 0 && k < solutions.count; k++) {
                const double theta = least_best_theta(&job->set, solutions.points[k]);
                assert_int_equal(
                    rb_broken_row(&rows, rb_dense_of(pool, solutions.points[k], rows.columns), 0) < 0,
                    low <= theta && theta < high);
                inside += low <= theta && theta < high;
            }
        }
        rb_pool_close(pool);
    }
    assert_true(inside > cases(600));
}

/* The rounding methods must bound within 0.1% of the relaxation's optimum. The worst case of any point of
 * the relaxation, such as the one it found, is at least that optimum. */
static void the_relaxation_is_solved(void **state)
{
    for (int seed = 0; seed < cases(1500); seed++) {
        rb_pool *pool = rb_pool_open(*state);
        rb_job *job = job_of(pool, (seed % 3 ? random_job : random_job_with_conditions)(
                                       pool, (uint64_t)seed, seed % 8, seed / 8 % SET_KINDS));
        rb_run run = run_for(pool, job);
        rb_game relaxed;
        if (all_solutions(pool, &job->problem).count && rb_solve_relaxation(&run, NULL, &relaxed)) {
            const double upper =
                rb_worst_cost(pool, &job->set, rb_mean_of(pool, &relaxed.mix, job->problem.variables));
            double scale = 0;
            for (int j = 0; j < job->problem.variables; j++)
                scale += fabs(job->set.map.base[j]);
            job->options.method = &rb_decomposition;
            job->options.expected = true;
            assert_near(rb_sense(&job->problem) * rb_solve(pool, job, NULL)->relaxation.bound, upper,
                        1e-3 * fabs(upper) + 1e-7 * scale + 1e-15);
        }
        rb_pool_close(pool);
    }
}

/* Its best worst case is 7, at x = (2, 1). */
static const char *const FEASIBLE =
    "{\"problem\":{\"type\":\"milp\",\"costs\":[1,3],\"upper\":[null,5],"
    "\"rows\":[{\"indices\":[0,1],\"values\":[0.3,0.7],\"lower\":1.3,\"upper\":1.3}]},"
    "\"uncertainty\":{\"type\":\"budget\",\"deviations\":[1,1],\"gamma\":1}}";

static void a_second_engine_overrules_a_false_claim(void **state)
{
    const rb_job *job = job_of(*state, FEASIBLE);
    const unsigned found = rb_found_engines(*state);
    for (int k = 0; k < (found & RB_HIGHS ? 4 : 2); k++) {
        rb_run run = run_for(*state, job);
        run.method.seeks_optimum = true;
        run.limits->barred = k < 2 ? RB_HIGHS : RB_GLPK;
        run.dual.unbounded = k % 2;
        run.dual.bound = k % 2 ? -INFINITY : INFINITY;
        rb_confirm_verdict(&run, &(rb_conflict){0}, RB_CONFLICT_WORK);
        assert_true(run.incumbent.found && !run.dual.unbounded && rb_closes(&run, run.dual.bound));
        assert_near(run.incumbent.value, 7, 1e-9);
    }
}

static void only_true_refutations_pass(void **state)
{
    const rb_model *model = &job_of(*state, FEASIBLE)->problem.model;
    assert_false(rb_refutes(*state, model, (double[]){1}) || rb_refutes(*state, model, (double[]){-1}));
    model->upper[0] = 2;
    model->upper[1] = 1;
    /* In doubles, 0.3·2 + 0.7 falls short of 1.3. */
    assert_false(rb_refutes(*state, model, (double[]){1}));
    model->upper[1] = 0;
    assert_true(rb_refutes(*state, model, (double[]){1}));
    assert_false(rb_refutes(*state, model, (double[]){-1}) || rb_refutes(*state, model, (double[]){0}));
}

/* Two sites, with capacities of 10, share a demand of 12. The last row limits how many open. */
static const char SITES[] =
    "{\"problem\":{\"type\":\"milp\",\"costs\":[5,7,1,1],\"upper\":[1,1,10,10],"
    "\"integer\":[true,true,false,false],\"rows\":[{\"indices\":[0,2],\"values\":[-10,1],\"upper\":0},"
    "{\"indices\":[1,3],\"values\":[-10,1],\"upper\":0},{\"indices\":[2,3],\"lower\":12,\"upper\":12},"
    "{\"indices\":[0,1],\"upper\":%g}]}}";

static void a_relaxations_point_is_rounded_where_its_rows_have_room(void **state)
{
    const rb_answer relaxed = {.found = true, .x = {4, (int[]){0, 1, 2, 3}, (double[]){0.9, 0.3, 9, 3}}};
    const rb_job *roomy = job_of(*state, rb_format(*state, SITES, 2.0)),
                 *tight = job_of(*state, rb_format(*state, SITES, 1.9));
    rb_run run = run_for(*state, roomy), other = run_for(*state, tight);
    rb_offer_answer(&run, roomy->problem.costs, relaxed);
    rb_offer_answer(&other, tight->problem.costs, relaxed);
    assert_true(run.incumbent.is_rounded && run.incumbent.value == 24);
    assert_false(other.incumbent.found);
}

enum { NESTED_COLUMNS = 9 };

/* Pairs of rows, the second with most or all of the first's columns. Nearly all are sums on a side of 1. */
static rb_model nested_rows(rb_pool *pool, rb_random *random)
{
    rb_model model = rb_binary_model(pool, NESTED_COLUMNS);
    for (int i = 0, first = 0; i < 4; i++) {
        first = i % 2 ? first + (rb_uniform(random) < 0.2) : rb_random_below(random, NESTED_COLUMNS);
        for (int k = 0, size = 2 + 2 * (i % 2) + rb_random_below(random, 2); k < size; k++)
            rb_matrix_add(pool, &model.by_row, (first + k) % NESTED_COLUMNS,
                          rb_uniform(random) < 0.05 ? -1 : 1);
        const int kind = rb_random_below(random, 4);
        rb_model_end_row(pool, &model, kind == 0 ? -INFINITY : 1, kind == 1 ? INFINITY : 1);
    }
    rb_model_finish(pool, &model);
    return model;
}

static void nested_rows_fix_only_what_no_solution_has(void **state)
{
    int fixings = 0;
    for (int seed = 0; seed < 400; seed++) {
        const rb_model model = nested_rows(*state, &(rb_random){(uint64_t)seed});
        const rb_model narrowed = rb_with_own_bounds(*state, &model);
        rb_limits limits = {.deadline = INFINITY};
        rb_domain domain = rb_domain_create(*state, &limits, &model, narrowed.lower, narrowed.upper);
        const bool may_hold = rb_fix_by_nested_rows(*state, &domain);
        fixings += domain.changes;
        for (int bits = 0; bits < 1 << NESTED_COLUMNS; bits++) {
            double x[NESTED_COLUMNS];
            bool is_kept = may_hold;
            for (int j = 0; j < NESTED_COLUMNS; j++) {
                x[j] = bits >> j & 1;
                is_kept &= x[j] >= narrowed.lower[j] && x[j] <= narrowed.upper[j];
            }
            assert_true(is_kept || rb_broken_row(&model, x, 0) >= 0);
        }
    }
    assert_true(fixings > 400);
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(the_decomposition_dominates),
                                       POOL_TEST(roundings_have_the_right_marginals),
                                       POOL_TEST(the_grids_calls_grow_with_log_n),
                                       POOL_TEST(each_solution_meets_the_rows_of_its_own_range_alone),
                                       POOL_TEST(the_relaxation_is_solved),
                                       POOL_TEST(a_second_engine_overrules_a_false_claim),
                                       POOL_TEST(only_true_refutations_pass),
                                       POOL_TEST(a_relaxations_point_is_rounded_where_its_rows_have_room),
                                       POOL_TEST(nested_rows_fix_only_what_no_solution_has)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
