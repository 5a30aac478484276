/* Teams of threads, and the searches that share their trees. The cores here come at once, and change hands at
 * random, so that small jobs take every path. */
#include "base/team.h"
#include "driver/driver.h"
#include "support.h"

typedef struct {
    rb_cores cores;
    rb_random random;
    int teams_possible;
} lender;

static int lend_at_random(void *context, int wanted)
{
    lender *l = context;
    assert_true(pthread_equal(pthread_self(), l->cores.owner));
    l->teams_possible++;
    return rb_random_below(&l->random, 8) ? wanted : rb_random_below(&l->random, wanted);
}

static rb_cores *eager_cores(lender *l, int threads)
{
    *l = (lender){{lend_at_random, l}};
    rb_start_cores(&l->cores, threads);
    l->cores.asks_from = l->cores.least_work = 0;
    return &l->cores;
}

typedef struct {
    pthread_t owner;
    int sum, fails_at;
    bool owner_fails;
    int **squares;
    rb_pool *pool;
} tally;

typedef struct {
    tally *tally;
    int number;
} addition;

static void add(void *context)
{
    const addition *a = context;
    assert_true(pthread_equal(pthread_self(), a->tally->owner));
    if (a->number == a->tally->fails_at)
        rb_fail(a->tally->pool, RB_INVALID, "", "the owner failed");
    a->tally->sum += a->number;
}

static bool square(rb_member *member, void *context, int number)
{
    tally *t = context;
    t->squares[number] = RB_COPY(member->pool, &(int){number * number}, 1);
    member->limits->work++;
    if (number == t->fails_at && !t->owner_fails)
        RB_NEW(member->pool, char, rb_pool_room(member->pool) + 1);
    rb_ask_owner(member, add, &(addition){t, number});
    return true;
}

static void square_all(void *context)
{
    tally *t = context;
    lender l;
    rb_limits limits = {INFINITY, .cores = eager_cores(&l, 4)};
    t->squares = RB_NEW(t->pool, int *, 1000);
    rb_for_each(t->pool, &limits, 1000, 1, square, t);
    assert_near(limits.work, 1000, 0);
    assert_int_equal(l.cores.taken, 0);
}

static void each_task_is_done_once_and_its_memory_lasts(void **state)
{
    tally t = {pthread_self(), .fails_at = -1, .pool = *state};
    square_all(&t);
    assert_int_equal(t.sum, 999 * 500);
    for (int k = 0; k < 1000; k++)
        assert_int_equal(*t.squares[k], k * k);
}

static void a_failure_on_either_side_reaches_the_owner(void **state)
{
    for (int owner_fails = 0; owner_fails < 2; owner_fails++) {
        tally t = {pthread_self(), .fails_at = 500, owner_fails, .pool = *state};
        rb_error error;
        assert_false(rb_guard(*state, square_all, &t, &error));
        assert_int_equal(error.code, owner_fails ? RB_INVALID : RB_TOO_LARGE);
    }
}

/* Gives whether a team could start. */
static bool matches_one_thread(rb_pool *pool, rb_job *job, int threads)
{
    lender l;
    job->options.gap = 1e-7;
    const rb_result *alone = rb_solve_stated(pool, job, &(rb_host){.barred = RB_HIGHS}),
                    *shared =
                        rb_solve_stated(pool, job, &(rb_host){.barred = RB_HIGHS, eager_cores(&l, threads)});
    for (int k = -1; k < alone->sweeps; k++) {
        const rb_result *one = k < 0 ? alone : &alone->sweep[k], *other = k < 0 ? shared : &shared->sweep[k];
        assert_int_equal(one->status, other->status);
        if (rb_has_solution(one))
            assert_near(other->worst_case, one->worst_case, 1e-6 * (1 + fabs(one->worst_case)));
    }
    assert_int_equal(l.cores.taken, 0);
    return l.teams_possible;
}

static void small_jobs_and_sweeps_end_as_on_one_thread(void **state)
{
    int shared = 0;
    for (int k = 0; k < cases(1200); k++) {
        rb_pool *pool = rb_pool_open(*state);
        rb_job *job = job_of(pool, (k % 3 ? random_job : random_job_with_conditions)(
                                       pool, (uint64_t)k, k % PROBLEM_KINDS, k / PROBLEM_KINDS % SET_KINDS));
        job->options.sweep = (double[]){0.5, 2, 1};
        job->options.sweeps = k % 2 && rb_can_be_swept(&job->set) ? 3 : 0;
        shared += matches_one_thread(pool, job, 2 + k % 3);
        rb_pool_close(pool);
    }
    assert_true(shared > cases(1200) / 6);
}

static void put_numbers(rb_text *text, rb_random *random, int count, int least, int most)
{
    for (int j = 0; j < count; j++)
        rb_print(text, "%c%d", j ? ',' : '[', least + rb_random_below(random, most - least + 1));
    rb_put(text, "]");
}

/* Several knapsack rows take some hundreds of nodes. Every fourth variable may be continuous. */
static const char *packing(rb_pool *pool, int seed)
{
    enum { ITEMS = 24 };
    static const char *const sets[] = {"\"budget\",\"gamma\":3,\"deviations\"", "\"ellipsoid\",\"std_dev\""};
    rb_random random = {(uint64_t)seed};
    rb_text text = {pool};
    rb_put(&text, "{\"problem\":{\"type\":\"milp\",\"sense\":\"maximize\",\"costs\":");
    put_numbers(&text, &random, ITEMS, 60, 99);
    for (int j = 0; j < ITEMS; j++)
        rb_print(&text, "%s%s", j ? "," : ",\"integer\":[", seed % 3 || j % 4 ? "true" : "false");
    for (int i = 0; i < 4; i++) {
        rb_put(&text, i ? "," : "],\"rows\":[");
        for (int j = 0; j < ITEMS; j++)
            rb_print(&text, "%s%d", j ? "," : "{\"upper\":500,\"indices\":[", j);
        rb_put(&text, "],\"values\":");
        put_numbers(&text, &random, ITEMS, 20, 80);
        rb_put(&text, "}");
    }
    rb_print(&text, "]},\"uncertainty\":{\"type\":%s:", sets[seed % 2]);
    put_numbers(&text, &random, ITEMS, 5, 40);
    rb_put(&text, "}}");
    return text.data;
}

static void branch_and_cut_ends_as_on_one_thread(void **state)
{
    for (int seed = 0; seed < cases(40); seed++) {
        rb_pool *pool = rb_pool_open(*state);
        assert_true(matches_one_thread(pool, job_of(pool, packing(pool, seed)), 2 + seed % 4));
        rb_pool_close(pool);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(each_task_is_done_once_and_its_memory_lasts),
                                       POOL_TEST(a_failure_on_either_side_reaches_the_owner),
                                       POOL_TEST(small_jobs_and_sweeps_end_as_on_one_thread),
                                       POOL_TEST(branch_and_cut_ends_as_on_one_thread)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
