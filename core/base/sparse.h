/* Sparse vectors and matrices. */
#ifndef RB_SPARSE_H
#define RB_SPARSE_H

#include "base/pool.h"

#include <math.h>

typedef struct {
    int count;
    int *index;
    double *value;
} rb_sparse;

typedef struct {
    int count;
    int *index;
} rb_indices;

typedef struct {
    double low, high;
} rb_interval;

/* A matrix compressed by lines, which are its rows or its columns. Line i holds the entries from start[i]
 * up to start[i + 1]. A zeroed struct is an empty matrix. */
typedef struct {
    int lines, entries;
    int *start, *index;
    double *value;
    int capacity; /* for entries; 0 if unknown */
} rb_matrix;

rb_sparse rb_sparse_new(rb_pool *pool, int capacity);
rb_sparse rb_sparse_copy(rb_pool *pool, rb_sparse vector);
rb_sparse rb_sparse_of(rb_pool *pool, const double *dense, int size);
/* A copy of the entries whose index is below `size`. */
rb_sparse rb_leading_entries(rb_pool *pool, rb_sparse vector, int size);
/* These two overwrite `target`, which must be large enough. */
void rb_sparse_assign(rb_sparse *target, rb_sparse source);
void rb_sparse_gather(rb_sparse *target, const double *dense, int size);
void rb_sparse_sort(rb_pool *pool, rb_sparse *vector);
bool rb_sparse_equal(rb_sparse a, rb_sparse b);
double *rb_dense_of(rb_pool *pool, rb_sparse vector, int size);
/* The same vector, with an entry for each index below `size`. */
rb_sparse rb_with_zeros(rb_pool *pool, rb_sparse vector, int size);
/* 0, 1, and so on. */
rb_indices rb_all_indices(rb_pool *pool, int count);
/* The Euclidean length. */
double rb_norm_of(rb_sparse vector);
/* The least and the most that vector·x can be within these bounds. */
rb_interval rb_range_of(rb_sparse vector, const double *lower, const double *upper);
double *rb_filled(rb_pool *pool, int size, double value);
/* The mean binary exponent of the values that are not 0; 0 if there are none. */
int rb_typical_exponent(const double *values, int count);

static inline void rb_add_index(rb_pool *pool, rb_indices *list, int index)
{
    RB_RESERVE(pool, list->index, list->count);
    list->index[list->count++] = index;
}

static inline void rb_push(rb_sparse *vector, int index, double value)
{
    vector->index[vector->count] = index;
    vector->value[vector->count++] = value;
}

static inline double rb_dot(rb_sparse vector, const double *dense)
{
    double sum = 0;
    for (int e = 0; e < vector.count; e++)
        sum += vector.value[e] * dense[vector.index[e]];
    return sum;
}

/* A sum, and the sum of its terms' sizes, by which its rounding is judged. */
typedef struct {
    long double sum;
    double size;
} rb_sum;

static inline void rb_add_term(rb_sum *total, double a, double b)
{
    total->sum += (long double)a * b;
    total->size += fabs(a * b);
}

/* As rb_dot, in extended precision. */
static inline rb_sum rb_sum_of(rb_sparse vector, const double *dense)
{
    rb_sum total = {0};
    for (int e = 0; e < vector.count; e++)
        rb_add_term(&total, vector.value[e], dense[vector.index[e]]);
    return total;
}

static inline void rb_add_scaled(double *dense, double scale, rb_sparse vector)
{
    for (int e = 0; e < vector.count; e++)
        dense[vector.index[e]] += scale * vector.value[e];
}

static inline rb_sparse rb_line(const rb_matrix *matrix, int i)
{
    const int first = matrix->start[i];
    return (rb_sparse){matrix->start[i + 1] - first, matrix->index + first, matrix->value + first};
}

/* Unlike fmin and fmax these are inlined; neither argument may be NaN. */
static inline double rb_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double rb_max(double a, double b)
{
    return a > b ? a : b;
}

/* The largest absolute value; 0 if there is none. */
static inline double rb_largest_of(const double *values, int count)
{
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = rb_max(largest, fabs(values[k]));
    return largest;
}

static inline double rb_largest_entry(rb_sparse vector)
{
    return rb_largest_of(vector.value, vector.count);
}

/* A matrix is built by adding entries to the open line, and ending it. */
void rb_matrix_add(rb_pool *pool, rb_matrix *matrix, int index, double value);
/* Adds each entry, times `scale`, to the open line. */
void rb_matrix_add_scaled(rb_pool *pool, rb_matrix *matrix, double scale, rb_sparse entries);
/* Makes room for so many more entries, for a caller who writes them in place. */
void rb_matrix_reserve(rb_pool *pool, rb_matrix *matrix, int more);
/* Adds up the open line's entries that share an index. The order of the rest stays. */
void rb_matrix_merge_repeats(rb_pool *pool, rb_matrix *matrix);
void rb_matrix_end_line(rb_pool *pool, rb_matrix *matrix);
void rb_matrix_add_line(rb_pool *pool, rb_matrix *matrix, rb_sparse line);
rb_matrix rb_matrix_copy(rb_pool *pool, const rb_matrix *matrix);
void rb_matrix_free(rb_pool *pool, rb_matrix *matrix);
/* `width` is the number of lines of the result, whose indices ascend. */
rb_matrix rb_transpose(rb_pool *pool, const rb_matrix *matrix, int width);

#endif
