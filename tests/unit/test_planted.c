/* No step of the search may lose a solution to rounding. This needs no peer: each model has a planted one.
 * ROBUSTD_TEST_SEED gives the first seed. */
#include "base/rounding.h"
#include "planted_model.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    rb_pool *pool;
    planted_model model;
    bool timed_out, fell_short, is_unproved;
} trial;

static void try_the_cuts(const trial *t, const rb_job *job)
{
    rb_limits limits = {.deadline = INFINITY};
    rb_cutter *cutter = rb_new_cutter(t->pool, &limits, &job->problem.model);
    if (!cutter)
        rb_fail(t->pool, RB_INTERNAL, "", "WRONG verdict: presolve found no solution");
    rb_cut_for_costs(cutter, job->set.map.base, INFINITY);
    const rb_model cut = cutter->lp->model;
    const double *x = t->model.planted;
    for (int j = 0; j < cut.columns; j++)
        if (rb_max(cut.lower[j] - x[j], x[j] - cut.upper[j]) > RB_ROUNDING * fabs(x[j]))
            rb_fail(t->pool, RB_INTERNAL, "", "WRONG bounds: presolve lost the planted point at column %d",
                    j);
    for (int i = 0; i < cut.by_row.lines; i++) {
        const rb_sparse row = rb_line(&cut.by_row, i);
        double size = 0;
        for (int e = 0; e < row.count; e++)
            size += fabs(row.value[e] * x[row.index[e]]);
        if (rb_max(cut.row_lower[i] - rb_dot(row, x), rb_dot(row, x) - cut.row_upper[i]) > RB_ROUNDING * size)
            rb_fail(t->pool, RB_INTERNAL, "",
                    "WRONG row: row %d of the tightened model cuts the planted point off", i);
    }
}

static void solve_and_judge(void *context)
{
    trial *t = context;
    rb_job *job = job_of(t->pool, t->model.json);
    const double sense = rb_sense(&job->problem);
    const double known = best_planted_value(t->pool, &t->model, &job->set) + sense * job->problem.offset;
    double size = fabs(known);
    for (int j = 0; j < t->model.columns; j++)
        size += fabs(job->set.map.base[j]) * rb_max(fabs(t->model.planted[j]), t->model.integer[j]);
    try_the_cuts(t, job);
    job->options.proof = true;
    const rb_result *result = rb_solve(t->pool, job, NULL);
    t->timed_out = !strcmp(result->stopped_by, "time_limit");
    t->fell_short = result->status != ROBUSTD_OPTIMAL && !t->timed_out;
    const char *fault = NULL;
    if (result->status == ROBUSTD_INFEASIBLE || result->status == ROBUSTD_UNBOUNDED)
        fault = "WRONG status";
    else if (rb_has_solution(result) && sense * result->best_bound > known + 1e-8 * size + 1e-12)
        fault = "WRONG bound";
    else if (result->proof && sense * result->proof->bound > known + 1e-12 * size)
        fault = "WRONG proof";
    else if (solvers_warning(job, result) && !strcmp(solvers_warning(job, result)->code, "search_erred"))
        fault = "WRONG search";
    t->is_unproved = solvers_warning(job, result) && !t->timed_out;
    if (fault)
        rb_fail(t->pool, RB_INTERNAL, "", "%s: %s by %s, worst case %.15g, bound %.15g; a solution has %.15g",
                fault, rb_status_names[result->status], result->method, result->worst_case,
                result->best_bound, sense * known);
}

static void no_planted_solution_is_lost(void **state)
{
    const char *given = getenv("ROBUSTD_TEST_SEED");
    const long first = given ? strtol(given, NULL, 10) : 0;
    const int count = cases(10000);
    int failures = 0, timed_out = 0, fell_short = 0, unproved = 0;
    for (long seed = first; seed < first + count; seed++) {
        trial t = {.pool = rb_pool_open(*state)};
        t.model = plant_model(t.pool, (uint64_t)seed);
        rb_error error;
        if (!rb_guard(t.pool, solve_and_judge, &t, &error)) {
            printf("seed %ld: %s\n%s\n", seed, error.detail, t.model.json);
            failures++;
        }
        if (t.fell_short)
            printf("seed %ld: it ended short of the gap\n%s\n", seed, t.model.json);
        unproved += t.is_unproved;
        timed_out += t.timed_out;
        fell_short += t.fell_short;
        rb_pool_close(t.pool);
    }
    printf(
        "%d models: %d faults, %d reached the time limit, %d ended short of the gap, %d lack a whole proof\n",
        count, failures, timed_out, fell_short, unproved);
    assert_int_equal(failures, 0);
    /* Some are hard; on a few in a million, rounding is worth more than the gap. */
    assert_true(timed_out <= count / 200 && fell_short <= count / 50000);
    /* A proof must hold for rows that are 1e-9 wider, which a chain of equations can magnify beyond the gap.
     */
    assert_true(unproved <= count / 200);
}

/* Seeds on which a larger run found a step that was not safe, or gave up too soon. */
static void hard_seeds_hold(void **state)
{
    static const uint64_t seeds[] = {5804, 10397805, 10474134, 10797031, 10924630, 10959605};
    for (int k = 0; k < RB_COUNT(seeds); k++) {
        trial t = {*state, plant_model(*state, seeds[k])};
        rb_error error;
        if (!rb_guard(t.pool, solve_and_judge, &t, &error))
            fail_msg("%s", error.detail);
        assert_false(t.fell_short);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(no_planted_solution_is_lost), POOL_TEST(hard_seeds_hold)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
