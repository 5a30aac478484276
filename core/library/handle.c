#include "library/handle.h"

#include <stdio.h>

int rb_attempt(void (*action)(void *), rb_call *arguments)
{
    robustd_job *handle = arguments->handle;
    rb_error error;
    handle->message[0] = '\0';
    if (rb_guard(handle->pool, action, arguments, &error))
        return 0;
    snprintf(handle->message, sizeof handle->message, "%s%s%s", error.pointer, error.pointer[0] ? ": " : "",
             error.detail);
    return -1;
}

void *rb_copy_given(rb_pool *pool, const void *items, long count, size_t size, const char *what)
{
    if (count < 0 || (count && !items))
        rb_fail(pool, RB_INVALID, "", count < 0 ? "the number of %s is negative" : "the array of %s is NULL",
                what);
    return rb_copy(pool, items, (size_t)count, size);
}

double *rb_optional_numbers(rb_pool *pool, const double *numbers, size_t count)
{
    return numbers ? RB_COPY(pool, numbers, count) : NULL;
}

rb_matrix rb_matrix_given(rb_pool *pool, robustd_matrix given, const char *what)
{
    rb_matrix matrix = {0};
    if (given.lines < 0 || (given.lines && !given.start))
        rb_fail(pool, RB_INVALID, "", "the matrix of %s has no \"start\", or a negative number of lines",
                what);
    for (int i = 0; i < given.lines; i++) {
        if (given.start[i] < 0 || given.start[i + 1] < given.start[i] ||
            (given.start[i + 1] && !given.indices))
            rb_fail(pool, RB_INVALID, "", "line %d of the matrix of %s has no valid range of entries", i,
                    what);
        for (int e = given.start[i]; e < given.start[i + 1]; e++)
            rb_matrix_add(pool, &matrix, given.indices[e], given.values ? given.values[e] : 1);
        rb_matrix_end_line(pool, &matrix);
    }
    return matrix;
}

const rb_problem *rb_required_problem(const rb_call *c)
{
    if (!c->handle->job.problem.type)
        rb_fail(c->handle->pool, RB_INVALID, "/problem", "the job has no problem yet");
    return &c->handle->job.problem;
}

rb_sparse rb_vector_given(const rb_call *c, double least, const char *what, const char *pointer)
{
    rb_pool *pool = c->handle->pool;
    const robustd_vector given = c->vector;
    rb_matrix line = rb_matrix_given(
        pool, (robustd_matrix){1, (int[]){0, given.count}, given.indices, given.values}, what);
    rb_require_lines(pool, &line, rb_required_problem(c)->variables, least, pointer);
    return rb_line(&line, 0);
}
