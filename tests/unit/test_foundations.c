#include "base/order.h"
#include "engines/lp_engines.h"
#include "engines/master.h"
#include "host/settings.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void sorting_is_stable_and_selection_agrees(void **state)
{
    rb_random random = {1};
    for (int count = 1; count < 20000; count = 3 * count + 1) {
        rb_keyed *items = RB_NEW(*state, rb_keyed, count);
        for (int k = 0; k < count; k++)
            items[k] =
                (rb_keyed){ldexp(rb_random_below(&random, 41) - 20, rb_random_below(&random, 60) - 30), k};
        rb_keyed *selected = RB_COPY(*state, items, count);
        rb_sort(*state, items, count);
        for (int k = 1; k < count; k++)
            assert_true(items[k - 1].key < items[k].key ||
                        (items[k - 1].key == items[k].key && items[k - 1].item < items[k].item));
        rb_select(selected, count, count / 3);
        assert_true(selected[count / 3].key == items[count / 3].key);
    }
}

static void numbers_survive_writing_and_reading(void **state)
{
    rb_random random = {2};
    rb_text text = {.pool = *state};
    for (int k = 0; k < cases(200000); k++) {
        const double digits = (double)(rb_random_bits(&random) >> rb_random_below(&random, 64));
        const double value = (k % 2 ? -digits : digits) / pow(10, rb_random_below(&random, k % 3 ? 7 : 60));
        double read = 0;
        text.length = 0;
        rb_put_number(&text, value);
        assert_int_equal(*rb_parse_decimal(text.data, &read), '\0');
        assert_true(read == value && strtod(text.data, NULL) == value);
    }
    text.length = 0;
    rb_put_number(&text, 0.1);
    assert_string_equal(text.data, "0.1");
}

static rb_model random_model(rb_pool *pool, rb_random *random)
{
    const int n = 1 + rb_random_below(random, 60);
    rb_model model = rb_binary_model(pool, n);
    for (int i = rb_random_below(random, 40); i; i--) {
        double middle = 0;
        for (int j = 0; j < n; j++)
            if (!rb_random_below(random, 4)) {
                const double a = rb_random_below(random, 2) ? 1 : 100 * rb_uniform(random) - 30;
                rb_matrix_add(pool, &model.by_row, j, a);
                middle += a / 2;
            }
        const int sides = rb_random_below(random, 5);
        rb_model_end_row(pool, &model, sides < 3 ? middle : -INFINITY, sides >= 2 ? middle : INFINITY);
    }
    rb_model_finish(pool, &model);
    return model;
}

/* Both forms of the inverse, through changes of costs, bounds and rows, and with some bounds missing. */
static void our_simplex_agrees_with_glpk(void **state)
{
    rb_random random = {3};
    rb_limits limits = {.deadline = INFINITY};
    int seen[RB_LP_FAILED + 1] = {0};
    for (int trial = 0; trial < cases(600); trial++) {
        rb_pool *pool = rb_pool_open(*state);
        const rb_model model = random_model(pool, &random);
        for (int j = 0; trial % 4 >= 2 && j < model.columns; j++) {
            model.lower[j] = rb_random_below(&random, 8) ? 0 : -INFINITY;
            model.upper[j] = rb_random_below(&random, 3) ? 1 : INFINITY;
        }
        rb_lp *lp = rb_lp_create(pool, &limits, &model, 8);
        lp->simplex = rb_simplex_create(lp, trial % 2);
        for (int round = 0; round < 8; round++) {
            for (int j = 0; j < model.columns; j++) {
                lp->costs[j] = rb_random_below(&random, 9) - 3;
                lp->model.upper[j] = rb_random_below(&random, 20) >= round ? model.upper[j] : 0;
            }
            lp->glpk = NULL; /* the reference starts afresh */
            const rb_lp_status status = rb_glpk_solve(lp, INFINITY, RB_ANY_PIVOTS);
            const double bound = lp->bound;
            seen[status]++;
            const rb_lp_status ours = rb_simplex_solve(lp->simplex, INFINITY, RB_ANY_PIVOTS, INFINITY);
            /* It can lose its way far out, where it has few digits left. */
            assert_int_equal(ours == RB_LP_FAILED ? RB_LP_UNBOUNDED : ours, status);
            if (status == RB_LP_OPTIMAL)
                assert_near(lp->bound, bound, 1e-6 * (1 + fabs(bound)));
            if (round % 3 == 2)
                rb_lp_drop_slack_rows(lp, 0);
            int j = rb_random_below(&random, model.columns);
            rb_lp_add_row(lp, (rb_sparse){1, &j, (double[]){3}}, -9, 2);
        }
        rb_pool_close(pool);
    }
    assert_true(seen[RB_LP_OPTIMAL] && seen[RB_LP_INFEASIBLE] && seen[RB_LP_UNBOUNDED] &&
                !seen[RB_LP_FAILED]);
}

static void repeat_an_index(void *pool)
{
    rb_limits limits = {.deadline = INFINITY};
    rb_master *master = rb_master_create(pool, &limits);
    rb_master_add_column(master, (rb_sparse){0}, 1, 0, 1);
    rb_master_add_row(master, (rb_sparse){2, (int[]){0, 0}, (double[]){1, 1}}, 0, 1);
}

static void a_glpk_error_fails_its_job_and_nothing_else(void **state)
{
    rb_pool *pool = rb_pool_open(*state);
    rb_error error;
    assert_false(rb_guard(pool, repeat_an_index, pool, &error));
    assert_int_equal(error.code, RB_INTERNAL);
    assert_non_null(strstr(error.detail, "glp_set_mat_row"));
    rb_pool_close(pool);
    const rb_job *next = job_of(*state, "{\"problem\":{\"type\":\"milp\",\"costs\":[-1],\"upper\":[null],"
                                        "\"rows\":[{\"indices\":[0],\"upper\":2.5}]}}");
    assert_near(rb_solve(*state, next, NULL)->worst_case, -2, 0);
}

static void a_master_outlives_a_glpk_error_elsewhere(void **state)
{
    rb_limits limits = {.deadline = INFINITY};
    rb_master *master = rb_master_create(*state, &limits);
    rb_master_add_column(master, (rb_sparse){0}, -1, 0, 10);
    rb_master_add_row(master, (rb_sparse){1, (int[]){0}, (double[]){2}}, -INFINITY, 6);
    assert_true(rb_master_solve(master));
    rb_error error;
    assert_false(rb_guard(*state, repeat_an_index, *state, &error));
    assert_near(rb_master_value(master, 0), 3, 1e-9);

    rb_master_add_column(master, (rb_sparse){1, (int[]){0}, (double[]){1}}, -4, 0, 2);
    assert_true(rb_master_solve(master));
    assert_near(rb_master_value(master, 0), 2, 1e-9);
    assert_near(rb_master_value(master, 1), 2, 1e-9);
    assert_near(rb_master_multiplier(master, 0), -0.5, 1e-9);
}

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void a_containers_quota_limits_the_workers(void **state)
{
    char root[] = "/tmp/robustd-cgroup-XXXXXX";
    assert_non_null(mkdtemp(root));
    const char *group = rb_format(*state, "%s/pod", root), *quota = rb_format(*state, "%s/pod/cpu.max", root);
    const char *membership = rb_format(*state, "%s/membership", root);
    const int cores = rb_cores_under(root, membership);
    mkdir(group, 0700);
    write_file(membership, "0::/pod/container\n");
    write_file(quota, "max 100000\n");
    assert_int_equal(rb_cores_under(root, membership), cores);
    write_file(quota, "50000 100000\n");
    assert_int_equal(rb_cores_under(root, membership), 1);
    assert_false(remove(quota) || remove(group) || remove(membership) || remove(root));
}

int main(void)
{
    const struct CMUnitTest tests[] = {POOL_TEST(sorting_is_stable_and_selection_agrees),
                                       POOL_TEST(numbers_survive_writing_and_reading),
                                       POOL_TEST(our_simplex_agrees_with_glpk),
                                       POOL_TEST(a_glpk_error_fails_its_job_and_nothing_else),
                                       POOL_TEST(a_master_outlives_a_glpk_error_elsewhere),
                                       POOL_TEST(a_containers_quota_limits_the_workers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
