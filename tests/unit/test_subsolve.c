/* Sub-solves: their cutoff, and their share of the limits. */
#include "methods/subsolve.h"
#include "support.h"

static double best_by_enumeration(rb_pool *pool, const rb_job *job)
{
    const rb_mixture all = all_solutions(pool, &job->problem);
    double best = INFINITY;
    for (int k = 0; k < all.count; k++)
        best = rb_min(best, rb_worst_cost(pool, &job->set, all.points[k]));
    return best;
}

static void one_heeds_its_cutoff(void **state)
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
        const double cutoffs[] = {INFINITY, best + margin, best - margin};
        const int count = isfinite(best) ? RB_COUNT(cutoffs) : 1;
        long calls = 0;
        for (int t = 0; t < count; t++) {
            rb_subsolve sub;
            rb_open_subsolve(pool, &sub, &parent, parent.instance, (rb_share){0});
            rb_run_subsolve(&sub, cutoffs[t]);
            const double expected = rb_min(best, cutoffs[t]);
            assert_int_equal(sub.run.incumbent.found, best < cutoffs[t]);
            if (isfinite(expected)) {
                assert_near(sub.run.incumbent.value, expected, margin / 10);
                assert_near(sub.run.dual.bound, expected, margin / 10);
            }
            calls += sub.run.oracle->calls;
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

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(one_heeds_its_cutoff),
                                       POOL_TEST(one_stops_at_its_share_of_work_and_charges_its_parent)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
