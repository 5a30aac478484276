#include "base/require.h"

#include <math.h>

const char *rb_number_fault(rb_pool *pool, double value, double least)
{
    if (!(fabs(value) <= RB_LARGEST_NUMBER))
        return rb_format(pool, "%.15g is too large; numbers may be up to %g in size", value,
                         RB_LARGEST_NUMBER);
    if (value != 0 && fabs(value) < 1 / (RB_LARGEST_NUMBER * RB_LARGEST_NUMBER))
        return rb_format(pool, "%.15g is too small to compute with; use 0", value);
    return value < least ? rb_format(pool, "%.15g is negative; it must be 0 or more", value) : NULL;
}

void rb_require_numbers(rb_pool *pool, const double *values, int count, double least, const char *pointer)
{
    for (int j = 0; j < (count < 0 ? 1 : count); j++) {
        const char *fault = rb_number_fault(pool, values[j], least);
        if (fault)
            rb_fail(pool, RB_INVALID, count < 0 ? pointer : rb_format(pool, "%s/%d", pointer, j), "%s",
                    fault);
    }
}

void rb_fail_out_of_range(rb_pool *pool, const char *pointer, const char *noun, long index,
                          const char *count_field, int count)
{
    if (count == 0)
        rb_fail(pool, RB_INVALID, pointer, "%s %ld is out of range; %s is 0", noun, index, count_field);
    rb_fail(pool, RB_INVALID, pointer,
            "%s %ld is out of range; %s is %d, so the last is %d (indices start at 0)", noun, index,
            count_field, count, count - 1);
}

void rb_require_lines(rb_pool *pool, rb_matrix *matrix, int size, double least, const char *pointer)
{
    int *seen_in = RB_NEW(pool, int, size), kept = 0;
    for (int i = 0, first = 0; i < matrix->lines; i++) {
        const int end = matrix->start[i + 1];
        for (int e = first; e < end; e++) {
            const int j = matrix->index[e];
            const char *fault = rb_number_fault(pool, matrix->value[e], least);
            if (fault)
                rb_fail(pool, RB_INVALID, rb_format(pool, "%s/%d/values/%d", pointer, i, e - first), "%s",
                        fault);
            if (j < 0 || j >= size || seen_in[j] == i + 1) {
                const char *place = rb_format(pool, "%s/%d/indices/%d", pointer, i, e - first);
                if (j < 0 || j >= size)
                    rb_fail_out_of_range(pool, place, "index", j, "the length", size);
                rb_fail(pool, RB_INVALID, place, "index %d is given twice", j);
            }
            seen_in[j] = i + 1;
            matrix->index[kept] = j;
            matrix->value[kept] = matrix->value[e];
            kept += matrix->value[e] != 0;
        }
        first = end;
        matrix->start[i + 1] = kept;
    }
    matrix->entries = kept;
    rb_free(pool, seen_in);
}

void rb_require_range(rb_pool *pool, double *lower, double *upper, const char *pointer, int index)
{
    *lower = *lower <= -1e20 ? -INFINITY : *lower;
    *upper = *upper >= 1e20 ? INFINITY : *upper;
    if (!(*lower < 1e20 && *upper > -1e20))
        rb_fail(pool, RB_INVALID, rb_format(pool, "%s/%d", pointer, index),
                "the bounds %g and %g leave no finite value", *lower, *upper);
}
