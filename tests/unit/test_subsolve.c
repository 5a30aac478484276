/* Sub-solves: their cutoff, their share of the limits, and running several at once. */
#include "methods/subsolve.h"
#include "support.h"

#include <pthread.h>

static double best_by_enumeration(rb_pool *pool, const rb_job *job)
{
    const rb_mixture all = all_solutions(pool, &job->problem);
    double best = INFINITY;
    for (int k = 0; k < all.count; k++)
        best = rb_min(best, rb_worst_cost(pool, &job->set, all.points[k]));
    return best;
}

typedef struct {
    rb_subsolve sub;
    double cutoff;
    pthread_t thread;
} task;

static void *run_task(void *context)
{
    task *t = context;
    rb_run_subsolve(&t->sub, t->cutoff);
    return NULL;
}

static void detached_ones_run_at_once_and_heed_their_cutoffs(void **state)
{
    int compared = 0;
    for (int k = 0; k < cases(600); k++) {
        rb_pool *pool = rb_pool_open(*state);
        rb_job *job =
            job_of(pool, random_job(pool, (uint64_t)k, k % PROBLEM_KINDS, k / PROBLEM_KINDS % SET_KINDS));
        job->options.gap = 1e-7;
        const double best = best_by_enumeration(pool, job),
                     margin = 1e-3 * (fabs(best) + fabs(job->problem.offset) + job->set.map.least_cost);
        rb_run parent = run_for(pool, job);
        task tasks[] = {{.cutoff = INFINITY}, {.cutoff = best + margin}, {.cutoff = best - margin}};
        const int count = isfinite(best) ? RB_COUNT(tasks) : 1;
        for (int t = 0; t < count; t++) {
            rb_open_subsolve(pool, &tasks[t].sub, &parent, parent.instance,
                             (rb_share){.detached_memory = 0.25});
            assert_int_equal(pthread_create(&tasks[t].thread, NULL, run_task, &tasks[t]), 0);
        }
        long calls = 0;
        for (int t = 0; t < count; t++) {
            pthread_join(tasks[t].thread, NULL);
            rb_charge_parent(&tasks[t].sub);
            const rb_run *run = &tasks[t].sub.run;
            const double expected = rb_min(best, tasks[t].cutoff);
            assert_int_equal(run->incumbent.found, best < tasks[t].cutoff);
            if (isfinite(expected)) {
                assert_near(run->incumbent.value, expected, margin / 10);
                assert_near(run->dual.bound, expected, margin / 10);
            }
            calls += run->oracle->calls;
        }
        assert_int_equal(parent.oracle->calls, calls);
        compared += count > 1;
        rb_pool_close(pool);
    }
    assert_true(compared > cases(600) / 2);
}

/* A cover with equal costs, which no search here can finish. */
static const rb_job *hard_job(rb_pool *pool)
{
    rb_random random = {1};
    rb_text text = {pool};
    rb_put(&text, "{\"problem\":{\"type\":\"set_cover\",\"elements\":300,\"sets\":[");
    for (int j = 0; j < 900; j++) {
        rb_print(&text, "%s[%d", j ? "," : "", j % 300);
        for (int e = 1; e < 10; e++)
            rb_print(&text, ",%d", (j + 30 * e + rb_random_below(&random, 29)) % 300);
        rb_put(&text, "]");
    }
    rb_put(&text, "],\"costs\":[1");
    for (int j = 1; j < 900; j++)
        rb_put(&text, ",1");
    rb_put(&text, "]}}");
    return job_of(pool, text.data);
}

static void one_stops_at_its_share_of_work_and_charges_its_parent(void **state)
{
    rb_run parent = run_for(*state, hard_job(*state));
    rb_subsolve sub;
    rb_open_subsolve(*state, &sub, &parent, parent.instance, (rb_share){.work = 1e7, .barred = RB_HIGHS});
    rb_run_subsolve(&sub, INFINITY);
    assert_false(rb_closes(&sub.run, sub.run.dual.bound) || parent.limits->cancelled ||
                 parent.incumbent.found);
    assert_near(parent.limits->work, 2e7, 1e7);
}

static void charge_parent(void *sub)
{
    rb_charge_parent(sub);
}

static void a_detached_ones_failure_reaches_its_parent(void **state)
{
    rb_run parent = run_for(*state, hard_job(*state));
    rb_subsolve sub;
    rb_open_subsolve(*state, &sub, &parent, parent.instance,
                     (rb_share){.detached_memory = 1e5 / (double)rb_pool_room(*state)});
    rb_run_subsolve(&sub, INFINITY);
    rb_error error;
    assert_false(rb_guard(*state, charge_parent, &sub, &error));
    assert_int_equal(error.code, RB_TOO_LARGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(detached_ones_run_at_once_and_heed_their_cutoffs),
                                       POOL_TEST(one_stops_at_its_share_of_work_and_charges_its_parent),
                                       POOL_TEST(a_detached_ones_failure_reaches_its_parent)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
