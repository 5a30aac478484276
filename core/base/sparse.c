#include "base/sparse.h"

#include "base/order.h"

#include <limits.h>
#include <math.h>
#include <string.h>

rb_sparse rb_sparse_new(rb_pool *pool, int capacity)
{
    return (rb_sparse){0, rb_resize(pool, NULL, (size_t)capacity, sizeof(int)),
                       rb_resize(pool, NULL, (size_t)capacity, sizeof(double))};
}

rb_sparse rb_sparse_copy(rb_pool *pool, rb_sparse vector)
{
    return (rb_sparse){vector.count, RB_COPY(pool, vector.index, vector.count),
                       RB_COPY(pool, vector.value, vector.count)};
}

rb_sparse rb_sparse_of(rb_pool *pool, const double *dense, int size)
{
    int count = 0;
    for (int j = 0; j < size; j++)
        count += dense[j] != 0;
    rb_sparse vector = rb_sparse_new(pool, count);
    rb_sparse_gather(&vector, dense, size);
    return vector;
}

rb_sparse rb_leading_entries(rb_pool *pool, rb_sparse vector, int size)
{
    rb_sparse leading = rb_sparse_new(pool, vector.count);
    for (int e = 0; e < vector.count; e++)
        if (vector.index[e] < size)
            rb_push(&leading, vector.index[e], vector.value[e]);
    return leading;
}

void rb_sparse_assign(rb_sparse *target, rb_sparse source)
{
    target->count = source.count;
    if (source.count) {
        memmove(target->index, source.index, (size_t)source.count * sizeof(int));
        memmove(target->value, source.value, (size_t)source.count * sizeof(double));
    }
}

void rb_sparse_gather(rb_sparse *target, const double *dense, int size)
{
    target->count = 0;
    for (int j = 0; j < size; j++)
        if (dense[j] != 0)
            rb_push(target, j, dense[j]);
}

static bool ascends(const int *index, int count)
{
    for (int e = 1; e < count; e++)
        if (index[e - 1] >= index[e])
            return false;
    return true;
}

void rb_sparse_sort(rb_pool *pool, rb_sparse *vector)
{
    if (ascends(vector->index, vector->count))
        return;
    rb_pool *scratch = rb_pool_open(pool);
    const rb_sparse unsorted = rb_sparse_copy(scratch, *vector);
    rb_keyed *order = RB_NEW(scratch, rb_keyed, vector->count);
    for (int e = 0; e < vector->count; e++)
        order[e] = (rb_keyed){vector->index[e], e};
    rb_sort(scratch, order, vector->count);
    vector->count = 0;
    for (int e = 0; e < unsorted.count; e++)
        rb_push(vector, unsorted.index[order[e].item], unsorted.value[order[e].item]);
    rb_pool_close(scratch);
}

bool rb_sparse_equal(rb_sparse a, rb_sparse b)
{
    if (a.count != b.count)
        return false;
    for (int e = 0; e < a.count; e++)
        if (a.index[e] != b.index[e] || a.value[e] != b.value[e])
            return false;
    return true;
}

double *rb_dense_of(rb_pool *pool, rb_sparse vector, int size)
{
    double *dense = RB_NEW(pool, double, size);
    rb_add_scaled(dense, 1, vector);
    return dense;
}

rb_sparse rb_with_zeros(rb_pool *pool, rb_sparse vector, int size)
{
    return (rb_sparse){size, rb_all_indices(pool, size).index, rb_dense_of(pool, vector, size)};
}

rb_indices rb_all_indices(rb_pool *pool, int count)
{
    const rb_indices all = {count, RB_NEW(pool, int, count)};
    for (int k = 0; k < count; k++)
        all.index[k] = k;
    return all;
}

double rb_norm_of(rb_sparse vector)
{
    double square = 0;
    for (int e = 0; e < vector.count; e++)
        square += vector.value[e] * vector.value[e];
    return sqrt(square);
}

rb_interval rb_range_of(rb_sparse vector, const double *lower, const double *upper)
{
    rb_interval range = {0};
    for (int e = 0; e < vector.count; e++) {
        const double a = vector.value[e];
        range.low += a == 0 ? 0 : a * (a > 0 ? lower : upper)[vector.index[e]];
        range.high += a == 0 ? 0 : a * (a > 0 ? upper : lower)[vector.index[e]];
    }
    return range;
}

double *rb_filled(rb_pool *pool, int size, double value)
{
    double *dense = RB_NEW(pool, double, size);
    for (int j = 0; j < size; j++)
        dense[j] = value;
    return dense;
}

int rb_typical_exponent(const double *values, int count)
{
    double exponents = 0, counted = 0;
    for (int j = 0; j < count; j++)
        if (values[j] != 0) {
            exponents += ilogb(values[j]);
            counted++;
        }
    return counted > 0 ? (int)floor(exponents / counted) : 0;
}

void rb_matrix_reserve(rb_pool *pool, rb_matrix *matrix, int more)
{
    if (matrix->index && more <= matrix->capacity - matrix->entries)
        return;
    const double needed = (double)matrix->entries + more;
    if (needed >= INT_MAX)
        rb_fail(pool, RB_TOO_LARGE, "", "a matrix has more than %d entries", INT_MAX);
    matrix->capacity = (int)rb_min(rb_max(2.0 * matrix->entries + 8, needed), INT_MAX);
    matrix->index = rb_resize(pool, matrix->index, (size_t)matrix->capacity, sizeof(int));
    matrix->value = rb_resize(pool, matrix->value, (size_t)matrix->capacity, sizeof(double));
}

void rb_matrix_add(rb_pool *pool, rb_matrix *matrix, int index, double value)
{
    rb_matrix_reserve(pool, matrix, 1);
    matrix->index[matrix->entries] = index;
    matrix->value[matrix->entries++] = value;
}

void rb_matrix_merge_repeats(rb_pool *pool, rb_matrix *matrix)
{
    const int first = matrix->lines ? matrix->start[matrix->lines] : 0, count = matrix->entries - first;
    if (count < 2 || ascends(matrix->index + first, count))
        return;
    /* A hash table of places in the line, + 1. */
    const size_t slots = (size_t)4 << ilogb(count);
    int *table = RB_NEW(pool, int, slots), *index = matrix->index + first, kept = 0;
    double *value = matrix->value + first;
    for (int e = 0; e < count; e++) {
        size_t slot = (size_t)index[e] * 0x9e3779b97f4a7c15U >> 32 & (slots - 1);
        while (table[slot] && index[table[slot] - 1] != index[e])
            slot = (slot + 1) & (slots - 1);
        if (table[slot]) {
            value[table[slot] - 1] += value[e];
            continue;
        }
        index[kept] = index[e];
        value[kept] = value[e];
        table[slot] = ++kept;
    }
    rb_free(pool, table);
    matrix->entries = first;
    for (int e = 0; e < kept; e++)
        if (kept == count || value[e] != 0)
            rb_matrix_add(pool, matrix, index[e], value[e]);
}

void rb_matrix_end_line(rb_pool *pool, rb_matrix *matrix)
{
    rb_matrix_reserve(pool, matrix, 0);
    RB_RESERVE(pool, matrix->start, matrix->lines + 1)[0] = 0;
    matrix->start[++matrix->lines] = matrix->entries;
}

void rb_matrix_add_scaled(rb_pool *pool, rb_matrix *matrix, double scale, rb_sparse entries)
{
    for (int e = 0; e < entries.count; e++)
        rb_matrix_add(pool, matrix, entries.index[e], scale * entries.value[e]);
}

void rb_matrix_add_line(rb_pool *pool, rb_matrix *matrix, rb_sparse line)
{
    rb_matrix_reserve(pool, matrix, line.count);
    rb_sparse_assign(&(rb_sparse){0, matrix->index + matrix->entries, matrix->value + matrix->entries}, line);
    matrix->entries += line.count;
    rb_matrix_end_line(pool, matrix);
}

rb_matrix rb_matrix_copy(rb_pool *pool, const rb_matrix *matrix)
{
    if (!matrix->lines)
        return (rb_matrix){0};
    return (rb_matrix){matrix->lines, matrix->entries, RB_COPY(pool, matrix->start, matrix->lines + 1),
                       RB_COPY(pool, matrix->index, matrix->entries),
                       RB_COPY(pool, matrix->value, matrix->entries)};
}

void rb_matrix_free(rb_pool *pool, rb_matrix *matrix)
{
    rb_free(pool, matrix->start);
    rb_free(pool, matrix->index);
    rb_free(pool, matrix->value);
    *matrix = (rb_matrix){0};
}

rb_matrix rb_transpose(rb_pool *pool, const rb_matrix *matrix, int width)
{
    rb_matrix turned = {width, matrix->entries, RB_NEW(pool, int, (size_t)width + 2),
                        RB_NEW(pool, int, matrix->entries), RB_NEW(pool, double, matrix->entries)};
    /* Counts sit two places up, so that filling moves each start to where it belongs. */
    for (int e = 0; e < matrix->entries; e++)
        turned.start[matrix->index[e] + 2]++;
    for (int j = 2; j <= width; j++)
        turned.start[j] += turned.start[j - 1];
    for (int i = 0; i < matrix->lines; i++)
        for (int e = matrix->start[i]; e < matrix->start[i + 1]; e++) {
            const int place = turned.start[matrix->index[e] + 1]++;
            turned.index[place] = i;
            turned.value[place] = matrix->value[e];
        }
    return turned;
}
