#include "support.h"

#include <stdlib.h>

int open_pool(void **state)
{
    *state = rb_pool_create(0);
    return !*state;
}

int close_pool(void **state)
{
    rb_pool_close(*state);
    return 0;
}

int cases(int usual)
{
    const char *effort = getenv("ROBUSTD_TEST_EFFORT");
    return effort ? (int)ceil(usual * strtod(effort, NULL)) : usual;
}

rb_job *job_of(rb_pool *pool, const char *json)
{
    return rb_parse_job(pool, json, strlen(json));
}

void assert_near(double actual, double expected, double tolerance)
{
    if (!(fabs(actual - expected) <= tolerance))
        fail_msg("%.17g is not within %g of %.17g", actual, tolerance, expected);
}

rb_mixture all_solutions(rb_pool *pool, const rb_problem *problem)
{
    const rb_model *model = &problem->model;
    double *x = RB_COPY(pool, model->lower, model->columns);
    rb_mixture found = {0};
    for (bool more = true; more;) {
        rb_pool *scratch = rb_pool_open(pool);
        if (rb_broken_row(model, x, 1e-6) < 0 &&
            !rb_solution_fault(scratch, problem, rb_sparse_of(scratch, x, model->columns))) {
            RB_RESERVE(pool, found.points, found.count);
            found.points[found.count++] = rb_sparse_of(pool, x, model->columns);
        }
        rb_pool_close(scratch);
        int j = 0;
        for (; j < model->columns && x[j] + 1 > model->upper[j]; j++)
            x[j] = model->lower[j];
        more = j < model->columns;
        if (more)
            x[j]++;
    }
    return found;
}

const rb_warning *solvers_warning(const rb_job *job, const rb_result *result)
{
    for (int k = job->warnings.count; k < result->warnings.count; k++)
        if (strcmp(result->warnings.items[k].code, "negative_amount") != 0)
            return &result->warnings.items[k];
    return NULL;
}

rb_run run_for(rb_pool *pool, const rb_job *job)
{
    rb_limits *limits = RB_COPY(pool, &(rb_limits){.deadline = INFINITY}, 1);
    return rb_new_run(pool, rb_instance_of(job), rb_oracle_create(pool, limits, &job->problem, 1));
}
