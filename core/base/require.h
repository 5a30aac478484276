/* Checks of the numbers and indices that a user gives. Each fails with the place, as a JSON pointer. */
#ifndef RB_REQUIRE_H
#define RB_REQUIRE_H

#include "base/sparse.h"

/* Beyond it, sums of products lose all meaning or overflow. */
static const double RB_LARGEST_NUMBER = 1e30;

/* The nearest number that a job may hold. */
static inline double rb_within_range(double value)
{
    const double most = RB_LARGEST_NUMBER, least = 1 / (most * most);
    return value > -least && value < least ? 0 : rb_max(rb_min(value, most), -most);
}

/* A message if the value is too large or too small to compute with, or is below `least`; else NULL. */
const char *rb_number_fault(rb_pool *pool, double value, double least);
/* Refuses a number that is too large, or below `least`. A count of -1 stands for one number that is in no
 * array. */
void rb_require_numbers(rb_pool *pool, const double *values, int count, double least, const char *pointer);
/* Refuses an index outside [0, size) or given twice in a line, and a bad value. Drops the zeros. */
void rb_require_lines(rb_pool *pool, rb_matrix *matrix, int size, double least, const char *pointer);
/* Checks the two bounds of the item at `index`. Other solvers' files write "no bound" as 1e20 or more, so
 * such a value becomes an infinity. */
void rb_require_range(rb_pool *pool, double *lower, double *upper, const char *pointer, int index);
_Noreturn void rb_fail_out_of_range(rb_pool *pool, const char *pointer, const char *noun, long index,
                                    const char *count_field, int count);

#endif
