/* The public header's functions for a sweep and for further questions. */
#include "library/handle.h"

typedef struct {
    int count, index_count;
    const double *numbers;
    const int *indices;
} lists;

static rb_indices indices_given(const rb_call *c, const char *what)
{
    const lists *given = c->arguments;
    return (rb_indices){given->index_count, rb_copy_given(c->handle->pool, given->indices, given->index_count,
                                                          sizeof(int), what)};
}

static void take_sweep(void *context)
{
    const rb_call *c = context;
    const lists *given = c->arguments;
    rb_options *options = &c->handle->job.options;
    const rb_indices rows = indices_given(c, "rows");
    options->sweep = rb_copy_given(c->handle->pool, given->numbers, given->count, sizeof(double), "values");
    options->sweeps = given->count;
    options->swept_rows = rows;
}

int robustd_sweep(robustd_job *job, int count, const double *values, int row_count, const int *rows)
{
    return rb_attempt(take_sweep, &(rb_call){job, .arguments = &(lists){count, row_count, values, rows}});
}

static void take_differ_in(void *context)
{
    const rb_call *c = context;
    c->handle->job.options.differ_in = indices_given(c, "variables");
}

int robustd_differ_in(robustd_job *job, int count, const int *variables)
{
    return rb_attempt(take_differ_in, &(rb_call){job, .arguments = &(lists){0, count, NULL, variables}});
}

static void take_simulation(void *context)
{
    const rb_call *c = context;
    const lists *given = c->arguments;
    rb_pool *pool = c->handle->pool;
    rb_job *job = &c->handle->job;
    const int width = job->parameters ? job->parameters->count : rb_required_problem(c)->variables;
    rb_sampling sampling =
        given->numbers || !given->count ? (rb_sampling){0} : rb_sampling_of_draws(pool, given->count);
    if (given->numbers) {
        const rb_observations samples = {
            given->count, width,
            rb_copy_given(pool, given->numbers, (long)given->count * width, sizeof(double), "samples")};
        sampling.samples = RB_COPY(pool, &samples, 1);
    }
    job->simulation = RB_COPY(pool, &sampling, 1);
}

int robustd_simulate(robustd_job *job, int count, const double *samples)
{
    return rb_attempt(take_simulation, &(rb_call){job, .arguments = &(lists){count, 0, samples}});
}

void robustd_watch_questions(robustd_job *job,
                             void (*progress)(void *context, const char *question, double done))
{
    job->host.on_question = progress;
}
