/* The public header: each builder, and a user's own oracle under every set and method. */
#include "methods/method.h"
#include "support.h"

static void assert_solves_to(robustd_job *job, int built, double worst_case)
{
    static const double deviations[] = {4, 1, 1};
    assert_int_equal(built, 0);
    assert_int_equal(robustd_budget(job, deviations, 1), 0);
    const robustd_result *result = robustd_solve(job);
    assert_non_null(result);
    assert_int_equal(result->status, ROBUSTD_OPTIMAL);
    assert_near(result->certificate_bound, worst_case, 1e-9);
    robustd_free(job);
}

static void each_problem_can_be_built(void **state)
{
    (void)state;
    const double costs[] = {1, 2, 3};
    const int triangle[] = {0, 2, 0, 1, 1, 2};
    const robustd_matrix sets = {3, (int[]){0, 2, 3, 5}, (int[]){0, 1, 0, 0, 1}, NULL};
    const robustd_model model = {3,
                                 costs,
                                 .rows = {1, (int[]){0, 3}, (int[]){0, 1, 2}, NULL},
                                 (double[]){2},
                                 (double[]){INFINITY},
                                 .offset = 10};
    robustd_job *jobs[13];
    for (int k = 0; k < RB_COUNT(jobs); k++)
        jobs[k] = robustd_new();
    assert_solves_to(jobs[0], robustd_set_cover(jobs[0], 2, sets, costs), 4);
    assert_solves_to(jobs[1], robustd_vertex_cover(jobs[1], 3, 3, triangle, costs), 6);
    assert_solves_to(jobs[2], robustd_shortest_path(jobs[2], 3, 3, triangle, costs, 0, 2), 5);
    assert_solves_to(jobs[3], robustd_spanning_tree(jobs[3], 3, 3, triangle, costs), 6);
    assert_solves_to(jobs[11], robustd_tour(jobs[11], 3, 3, triangle, costs, 0, 1), 10);
    assert_int_equal(robustd_tour_of_matrix(jobs[12], 3, (double[]){0, 9, 1, 1, 0, 9, 9, 1, 0}, 1, 1), 0);
    assert_memory_equal(robustd_solve(jobs[12])->nodes, ((int[]){1, 0, 2, 1}), 4 * sizeof(int));
    robustd_free(jobs[12]);
    assert_solves_to(jobs[4], robustd_assignment(jobs[4], 2, 3, 3, triangle, costs), 6);
    assert_solves_to(jobs[5], robustd_selection(jobs[5], 3, costs, 1, 0), 3);
    assert_solves_to(jobs[6], robustd_knapsack(jobs[6], 3, costs, (double[]){1, 1, 1}, 2), 4);
    assert_solves_to(jobs[7], robustd_milp(jobs[7], &model), 16);
    assert_solves_to(jobs[8], robustd_matching(jobs[8], 3, 1, 3, (int[]){0, 0, 1, 0, 2, 0}, costs, 1, 1), 2);
    assert_solves_to(jobs[9],
                     robustd_facility_location(jobs[9], 1, 2, 2, (int[]){0, 0, 0, 1}, costs, (double[]){5},
                                               (double[]){2, 3}),
                     10);
    assert_solves_to(
        jobs[10],
        robustd_flow(jobs[10], 3, 3, triangle, costs, (double[]){9, 0, -2}, (double[]){0, INFINITY, 2}, 0),
        12);
}

static void conditions_add_up(void **state)
{
    (void)state;
    robustd_job *job = robustd_new();
    const robustd_matrix pair = {1, (int[]){0, 2}, (int[]){1, 3}, NULL};
    assert_int_equal(robustd_require(job, 1, (int[]){0}), -1);
    assert_int_equal(robustd_selection(job, 5, (double[]){1, 2, 4, 8, 16}, 2, 0), 0);
    assert_int_equal(robustd_require(job, 1, (int[]){3}), 0);
    assert_near(robustd_solve(job)->worst_case, 9, 0);
    assert_int_equal(robustd_forbid(job, 2, (int[]){2, 3}), -1);
    assert_non_null(strstr(robustd_error(job), "both required and forbidden"));
    assert_int_equal(robustd_forbid(job, 1, (int[]){0}), 0);
    assert_near(robustd_solve(job)->worst_case, 10, 0);
    assert_int_equal(robustd_rows(job, pair, (double[]){-INFINITY}, (double[]){1}), 0);
    assert_near(robustd_solve(job)->worst_case, 12, 0);
    assert_int_equal(robustd_rows(job, (robustd_matrix){1, (int[]){0, 2}, (int[]){2, 4}, NULL}, (double[]){0},
                                  (double[]){0}),
                     0);
    const robustd_result *result = robustd_solve(job);
    assert_int_equal(result->status, ROBUSTD_INFEASIBLE);
    assert_true(result->conflict_size == 3 && result->conflict_is_irreducible);
    assert_memory_equal(result->conflict_rows, ((int[]){0, 1, 2}), 3 * sizeof(int));
    robustd_free(job);
}

static void logical_conditions_add_up(void **state)
{
    (void)state;
    robustd_job *job = robustd_new();
    const robustd_model model = {4, (double[]){5, 1, 3, 2}, .upper = (double[]){4, 4, 4, 1}, .maximize = 1};
    assert_int_equal(robustd_milp(job, &model), 0);
    assert_int_equal(robustd_sos(job, 3, 3, (int[]){1, 0, 2}), -1);
    assert_int_equal(robustd_sos(job, 2, 3, (int[]){1, 0, 2}), 0);
    assert_near(robustd_solve(job)->worst_case, 20 + 12 + 2, 0);
    const robustd_vector first = {1, (int[]){0}, (double[]){3}};
    assert_int_equal(robustd_indicator(job, 2, 1, first, -INFINITY, 6), -1);
    assert_non_null(strstr(robustd_error(job), "to be binary"));
    assert_int_equal(robustd_indicator(job, 3, 1, first, -INFINITY, 9), 0);
    assert_int_equal(robustd_indicator(job, 3, 0, first, -INFINITY, 6), 0);
    assert_near(robustd_solve(job)->worst_case, 15 + 12 + 2, 0);
    assert_int_equal(robustd_semicontinuous(job, (robustd_vector){1, (int[]){0}, (double[]){4}}), 0);
    assert_near(robustd_solve(job)->worst_case, 12 + 2, 0);
    robustd_free(job);
}

static int pick_the_first(void *context, int variables, const double *costs, double *x)
{
    (void)context, (void)variables, (void)costs;
    x[0] = 1;
    return 1;
}

static void rows_can_be_uncertain(void **state)
{
    (void)state;
    robustd_job *job = robustd_new();
    const robustd_vector deviations = {2, (int[]){2, 0}, (double[]){3, 2}};
    assert_int_equal(robustd_row_box(job, 0, deviations), -1);
    assert_int_equal(robustd_knapsack(job, 3, (double[]){4, 2, 8}, (double[]){2, 2, 2}, 7), 0);
    assert_int_equal(robustd_row_box(job, 1, deviations), -1);
    assert_int_equal(robustd_row_budget(job, 0, deviations, -1), -1);
    assert_int_equal(robustd_row_box(job, 0, deviations), 0);
    assert_near(robustd_solve(job)->worst_case, 10, 0);
    assert_int_equal(robustd_start(job, (robustd_vector){2, (int[]){0, 2}}), -1);

    assert_int_equal(robustd_row_budget(job, 0, deviations, 1), 0);
    const robustd_result *result = robustd_solve(job);
    assert_near(result->worst_case, 12, 0);
    assert_true(result->row_count == 1 && result->rows[0].row == 0 && result->rows[0].usual == 4);
    assert_near(result->rows[0].reach, 3, 1e-12);

    const robustd_set ball = {
        .covariance = (double[]){4, 0, -4, 0, 0, 0, -4, 0, 4}, .radius = 2, .two_sided = 1};
    assert_int_equal(robustd_row_uncertainty(job, 0, &ball), 0);
    assert_near(robustd_solve(job)->worst_case, 14, 0);
    robustd_free(job);
}

static void a_proof_is_given_where_one_can_be(void **state)
{
    (void)state;
    robustd_job *job = robustd_new(), *own = robustd_new();
    assert_int_equal(robustd_selection(job, 2, (double[]){1, 2}, 1, 0), 0);
    assert_int_equal(robustd_budget(job, (double[]){3, 2}, 1), 0);
    assert_null(robustd_solve(job)->proof);
    assert_int_equal(robustd_option(job, "proof", "yes"), -1);
    assert_int_equal(robustd_option(job, "proof", "true"), 0);
    const robustd_proof *proof = robustd_solve(job)->proof;
    assert_near(proof->bound, 4, 4e-4);
    assert_true(proof->is_whole && proof->count > 1 && proof->steps[proof->count - 1].kind == ROBUSTD_CLOSE);
    assert_int_equal(robustd_forbid(job, 2, (int[]){0, 1}), 0);
    assert_true(robustd_solve(job)->proof->bound == INFINITY);

    assert_int_equal(
        robustd_own_problem(own, 1, (double[]){1}, &(robustd_oracle){pick_the_first, .ratio = 1}), 0);
    assert_int_equal(robustd_option(own, "proof", "true"), 0);
    const robustd_result *result = robustd_solve(own);
    assert_true(!result->proof && result->warning_count == 1);
    assert_string_equal(result->warnings[0].code, "no_proof");
    robustd_free(job);
    robustd_free(own);
}

/* The first item is the cheapest on average, and costs 30 on every fifth day. */
static void a_history_gives_the_costs_and_the_set(void **state)
{
    (void)state;
    enum { DAYS = 100 };
    double days[DAYS][3];
    for (int t = 0; t < DAYS; t++)
        memcpy(days[t], (double[]){t % 5 ? 1 : 30, 12 + t % 2, t % 7 ? 20 + t % 3 : NAN}, sizeof days[t]);
    const char *const fits[] = {NULL, "budget", "ellipsoid", "scenarios"};
    for (int k = 0; k < RB_COUNT(fits); k++) {
        robustd_job *job = robustd_new(), *stated = robustd_new();
        assert_int_equal(robustd_selection(job, 3, NULL, 1, 0), -1);
        assert_int_equal(robustd_selection(job, 3, (double[3]){0}, 1, 0), 0);
        assert_int_equal(robustd_history(job, 0, *days, 0.9, NULL, NULL), -1);
        assert_int_equal(robustd_history(job, DAYS, *days, 90, NULL, NULL), -1);
        assert_int_equal(robustd_history(job, DAYS, *days, 0.9, "box", NULL), -1);
        assert_int_equal(robustd_history(job, DAYS, *days, 0.9, fits[k], "last"), 0);
        const robustd_result *result = robustd_solve(job);
        const robustd_fitted *fitted = result->history;
        assert_true(result->solution.indices[0] == 1 && fitted->plain.indices[0] == 0);
        assert_true(fitted->promise == 13 && fitted->held_out_count == 25 && fitted->held_out[0] == 75);
        assert_true(fitted->values[0] == 13 && fitted->plain_values[0] == 30);

        assert_int_equal(robustd_selection(stated, 3, fitted->costs, 1, 0), 0);
        assert_int_equal(fitted->scenario_count
                             ? robustd_tail(stated, fitted->scenario_count, fitted->scenarios, fitted->tail)
                             : robustd_uncertainty(stated, &fitted->set),
                         0);
        assert_near(robustd_solve(stated)->worst_case, result->worst_case, 1e-9);
        assert_null(robustd_solve(stated)->history);
        robustd_free(job);
        robustd_free(stated);
    }
}

static int count_and_stop(void *calls)
{
    return ++*(int *)calls;
}

static void errors_leave_the_job_usable(void **state)
{
    (void)state;
    robustd_job *job = robustd_new();
    assert_null(robustd_solve(job));
    assert_int_equal(robustd_selection(job, 2, (double[]){1, NAN}, 1, 0), -1);
    assert_non_null(strstr(robustd_error(job), "/problem/costs/1"));
    assert_int_equal(robustd_selection(job, 2, (double[]){1, 2}, 1, 0), 0);
    assert_int_equal(robustd_box(job, NULL), -1);
    assert_int_equal(robustd_option(job, "gap", "wide"), -1);
    assert_int_equal(robustd_start(job, (robustd_vector){2, (int[]){0, 1}, NULL}), -1);
    assert_int_equal(robustd_scenarios(job, 2, (double[]){1, 2, 5, 2}), 0);
    assert_near(robustd_solve(job)->worst_case, 2, 0);
    assert_int_equal(robustd_tail(job, 3, (double[]){1, 4, 5, 4, 1, 4}, 0), -1);
    assert_int_equal(robustd_tail(job, 3, (double[]){1, 4, 5, 4, 1, 4}, 2.0 / 3), 0);
    assert_near(robustd_solve(job)->worst_case, 3, 1e-12);
    assert_int_equal(robustd_uncertainty(job, &(robustd_set){.std_dev = (double[]){0.25, 0}, .radius = 2}),
                     0);
    assert_near(robustd_solve(job)->worst_case, 1.5, 0);
    int calls = 0;
    robustd_watch(job, &(robustd_monitor){&calls, count_and_stop, NULL});
    assert_int_equal(robustd_start(job, (robustd_vector){1, (int[]){1}, NULL}), 0);
    assert_string_equal(robustd_solve(job)->stopped_by, "cancel");
    robustd_free(job);
}

typedef struct {
    rb_mixture solutions;
    double sense, ratio;
    bool takes_any_costs;
} listed_problem;

/* As spiteful as its ratio allows: the worst solution within that factor of the best. */
static int solve_by_list(void *context, int variables, const double *costs, double *x)
{
    const listed_problem *list = context;
    double best = INFINITY, taken = -INFINITY;
    int choice = -1;
    for (int j = 0; j < variables; j++)
        assert_true(list->takes_any_costs || costs[j] >= 0);
    for (int k = 0; k < list->solutions.count; k++)
        best = rb_min(best, list->sense * rb_dot(list->solutions.points[k], costs));
    for (int k = 0; k < list->solutions.count; k++) {
        const double cost = list->sense * rb_dot(list->solutions.points[k], costs);
        if (cost > taken && cost <= (list->sense > 0 ? best * list->ratio : best / list->ratio)) {
            taken = cost;
            choice = k;
        }
    }
    if (choice >= 0)
        rb_add_scaled(x, 1, list->solutions.points[choice]);
    return choice >= 0;
}

static void check_own_oracle(rb_pool *pool, rb_job job, listed_problem *list)
{
    double optimum = INFINITY, tolerance = 0;
    for (int k = 0; k < list->solutions.count; k++)
        optimum = rb_min(optimum, rb_worst_cost(pool, &job.set, list->solutions.points[k]));
    for (int j = 0; j < job.problem.variables; j++)
        tolerance += 1e-7 * (fabs(job.set.map.base[j]) + fabs(optimum));
    const rb_problem native = job.problem;
    job.problem = (rb_problem){.variables = native.variables, native.costs, .maximize = native.maximize};
    rb_choose_type(pool, &job.problem, &rb_user_problem);
    rb_set_field(&job.problem, "ratio", list->ratio);
    rb_set_field(&job.problem, "takes_any_costs", list->takes_any_costs);
    rb_set_field(&job.problem, "is_covering", native.is_covering);
    rb_set_field(&job.problem, "is_packing", native.is_packing);
    rb_give_solver(&job.problem, solve_by_list, list);
    rb_problem_prepare(pool, &job.problem);
    job.options.epsilon = 1;
    /* A spiteful oracle can keep the boxes of six rows open until the limit. */
    job.options.time_limit =
        job.set.shape.rows.lines > 3 && !list->takes_any_costs ? 0.05 : job.options.time_limit;
    for (const rb_method *const *method = rb_methods; *method; method++) {
        if (((*method)->obstacle && (*method)->obstacle(pool, &job.problem, &job.set)) ||
            (*method != &rb_auto && job.set.shape.rows.lines > 2))
            continue;
        job.options.method = *method;
        job.options.expected = *method == &rb_decomposition;
        const rb_result *result = rb_solve(pool, &job, NULL);
        assert_true(rb_has_solution(result));
        assert_true(list->sense * result->best_bound <= optimum + tolerance);
        if (*method == &rb_auto && list->takes_any_costs)
            assert_int_equal(result->status, ROBUSTD_OPTIMAL);
        if (!isnan(result->ratio) && result->ratio > 1)
            assert_true(list->sense * result->worst_case <=
                        (native.maximize ? optimum / result->ratio : optimum * result->ratio) + tolerance +
                            1e-4 * fabs(optimum));
    }
}

static void a_users_oracle_gets_every_method(void **state)
{
    for (int seed = 0; seed < cases(900); seed++) {
        rb_pool *pool = rb_pool_open(*state);
        const rb_job *job = job_of(pool, random_job(pool, (uint64_t)seed, seed % 7, seed % SET_KINDS));
        listed_problem list = {all_solutions(pool, &job->problem), rb_sense(&job->problem),
                               seed % 3 == 2 ? 1.5 : 1, seed % 3 == 0};
        if (list.solutions.count)
            check_own_oracle(pool, *job, &list);
        rb_pool_close(pool);
    }
}

static void a_users_oracle_learns_from_a_history(void **state)
{
    enum { DAYS = 20 };
    for (int seed = 0; seed < cases(60); seed++) {
        rb_pool *pool = rb_pool_open(*state);
        const rb_problem *native = &job_of(pool, random_job(pool, (uint64_t)seed, seed % 7, 0))->problem;
        const int n = native->variables;
        listed_problem list = {all_solutions(pool, native), rb_sense(native), seed % 3 == 2 ? 1.5 : 1,
                               seed % 3 == 0};
        rb_random random = {(uint64_t)seed};
        double *days = RB_NEW(pool, double, DAYS *n);
        for (int e = 0; e < DAYS * n; e++)
            days[e] = fabs(native->costs[e % n]) + 9 * (e % n % 2) * pow(rb_uniform(&random), 4);
        robustd_job *job = robustd_new();
        assert_int_equal(robustd_own_problem(job, n, days,
                                             &(robustd_oracle){solve_by_list, &list, list.ratio,
                                                               native->maximize, list.takes_any_costs}),
                         0);
        assert_int_equal(robustd_history(job, DAYS, days, 0.8, NULL, NULL), 0);
        const robustd_result *result = robustd_solve(job);
        assert_int_equal(result->status == ROBUSTD_INFEASIBLE, !list.solutions.count);
        assert_int_equal(isnan(result->history->promise) != 0, !list.solutions.count);
        for (int k = 0; k < list.solutions.count && list.ratio == 1; k++) {
            const robustd_vector plain = result->history->plain;
            const double value =
                rb_dot((rb_sparse){plain.count, (int *)plain.indices, (double *)plain.values},
                       result->history->costs);
            assert_true(list.sense * (value - rb_dot(list.solutions.points[k], result->history->costs)) <=
                        1e-4 * value);
        }
        robustd_free(job);
        rb_pool_close(pool);
    }
}

static void the_engines_can_be_chosen(void **state)
{
    const unsigned found = rb_found_engines(*state);
    for (int k = 0; k < RB_ENGINE_COUNT; k++) {
        robustd_job *job = robustd_new();
        assert_int_equal(robustd_knapsack(job, 3, (double[]){1, 2, 3}, (double[]){1, 1, 1}, 2), 0);
        assert_int_equal(robustd_option(job, "threads", "2"), 0);
        assert_int_equal(robustd_engines(job, "simplex"), -1);
        assert_non_null(strstr(robustd_error(job), "no engine \"simplex\""));
        assert_int_equal(robustd_engines(job, rb_engine_names[k]), found & 1U << k ? 0 : -1);
        const robustd_result *result = robustd_solve(job);
        assert_near(result->worst_case, 5, 0);
        assert_string_equal(result->engines, found & 1U << k ? rb_engine_names[k] : "builtin");
        robustd_free(job);
    }
}

/* Stock costs 1 now, up to 10 of it, and a rush order 3 once two demands of 5 are known. */
static void decisions_can_wait_for_parameters(void **state)
{
    (void)state;
    robustd_job *job = robustd_new();
    const robustd_model model = {2,
                                 (double[]){1, 3},
                                 .upper = (double[]){10, 20},
                                 (int[]){0, 0},
                                 {1, (int[]){0, 2}, (int[]){0, 1}, NULL},
                                 (double[]){10},
                                 (double[]){INFINITY}};
    const double usual[] = {5, 5};
    const robustd_effect effects[] = {{0, 0, -1, 1}, {1, 0, -1, 1}};
    robustd_parameter_set set = {"budget", (double[]){2, 4}, (double[]){0, 0}, 1};
    assert_int_equal(robustd_parameters(job, 2, usual, &set, 2, effects), -1);
    assert_int_equal(robustd_milp(job, &model), 0);
    assert_int_equal(robustd_parameters(job, 2, usual, &set, 2, effects), 0);
    assert_int_equal(robustd_adaptive(job, 1, (int[]){1}, 0, NULL), 0);
    assert_null(robustd_decide(job, usual));
    const robustd_result *result = robustd_solve(job);
    assert_near(result->certificate_bound, 22, 1e-2);
    assert_near(result->worst_case_parameters[1], 9, 0);
    assert_int_equal(result->policy->kind, ROBUSTD_RULE);
    assert_int_equal(robustd_decide(job, (double[]){6, NAN})->waiting_count, 1);

    assert_int_equal(robustd_recourse(job, "best"), -1);
    assert_int_equal(robustd_recourse(job, "exact"), 0);
    assert_near(robustd_solve(job)->worst_case, 22, 1e-6);
    assert_near(robustd_decide(job, (double[]){6, 7})->value, 19, 1e-6);
    assert_non_null(robustd_decide(job, (double[]){60, 7})->reason);

    set = (robustd_parameter_set){"scenarios", .count = 2, (double[]){7, 5, 5, 9}, .tail = 1};
    assert_int_equal(robustd_parameters(job, 2, usual, &set, 2, effects), 0);
    assert_int_equal(robustd_adaptive(job, 1, (int[]){1}, 0, NULL), 0);
    result = robustd_solve(job);
    assert_near(result->worst_case, 19, 1e-6);
    assert_near(result->policy->responses[1].values[0], 4, 1e-6);

    double days[80];
    for (int e = 0; e < RB_COUNT(days); e++)
        days[e] = 4 + e * 7 % 3;
    set = (robustd_parameter_set){"history", .count = 40, days, .confidence = 0.8};
    assert_int_equal(robustd_parameters(job, 2, usual, &set, 2, effects), 0);
    assert_int_equal(robustd_adaptive(job, 1, (int[]){1}, 0, NULL), 0);
    result = robustd_solve(job);
    assert_non_null(result->fitted_set->type);
    assert_true(result->history->promise >= 10 && isfinite(result->history->promise));
    robustd_free(job);
}

static void count_questions(void *context, const char *question, double done)
{
    *(int *)context += !strcmp(question, "simulation") && done >= 0 && done <= 1;
}

static void further_questions_are_answered(void **state)
{
    (void)state;
    int heard = 0;
    robustd_job *job = robustd_new();
    assert_int_equal(robustd_selection(job, 3, (double[]){1, 2, 4}, 1, 0), 0);
    assert_int_equal(robustd_budget(job, (double[]){8, 1, 1}, 0.5), 0);
    assert_int_equal(robustd_option(job, "solutions", "3"), 0);
    assert_int_equal(robustd_option(job, "sensitivity", "true"), 0);
    assert_int_equal(robustd_simulate(job, 2, (double[]){7, 3, 0, 0, NAN, 0}), 0);
    assert_int_equal(robustd_sweep(job, 1, (double[]){0}, 0, NULL), 0);
    robustd_watch(job, &(robustd_monitor){&heard});
    robustd_watch_questions(job, count_questions);
    const robustd_result *result = robustd_solve(job);
    assert_true(heard > 0);
    assert_int_equal(result->alternative_count, 2);
    assert_near(result->alternatives[0]->certificate_bound, 4.5, 1e-9);
    assert_near(result->alternatives[1]->worst_case, 5, 1e-9);
    assert_near(result->sweep[0]->worst_case, 1, 0);
    assert_near(result->simulation->decision.mean, 2.5, 0);
    assert_near(result->simulation->nominal.values[0], 7, 0);
    assert_near(result->sensitivity->size->up, 1, 1e-6);
    assert_int_equal(result->sensitivity->drivers[0].index, 1);
    assert_near(result->sensitivity->drivers[0].saving, 0.5, 1e-9);

    assert_int_equal(robustd_differ_in(job, 1, (int[]){0}), 0);
    result = robustd_solve(job);
    assert_int_equal(result->alternative_count, 1);
    assert_near(result->alternatives[0]->worst_case, 5, 1e-9);
    assert_int_equal(robustd_simulate(job, -3, NULL), -1);

    assert_int_equal(robustd_fix(job, (robustd_vector){1, (int[]){1}, (double[]){0.5}}), -1);
    assert_int_equal(robustd_fix(job, (robustd_vector){2, (int[]){1, 2}, (double[]){1, 1}}), 0);
    assert_int_equal(robustd_option(job, "compare", "true"), 0);
    result = robustd_solve(job);
    assert_int_equal(result->status, ROBUSTD_INFEASIBLE);
    assert_near(result->breaches.values[0], 1, 1e-9);
    assert_near(result->unfixed->worst_case, 2.5, 1e-9);
    robustd_free(job);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_problem_can_be_built),
                                       cmocka_unit_test(conditions_add_up),
                                       cmocka_unit_test(logical_conditions_add_up),
                                       cmocka_unit_test(rows_can_be_uncertain),
                                       cmocka_unit_test(a_history_gives_the_costs_and_the_set),
                                       cmocka_unit_test(decisions_can_wait_for_parameters),
                                       cmocka_unit_test(further_questions_are_answered),
                                       cmocka_unit_test(errors_leave_the_job_usable),
                                       POOL_TEST(a_users_oracle_gets_every_method),
                                       POOL_TEST(a_users_oracle_learns_from_a_history),
                                       POOL_TEST(the_engines_can_be_chosen),
                                       cmocka_unit_test(a_proof_is_given_where_one_can_be)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
