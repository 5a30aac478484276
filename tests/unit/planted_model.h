/* Random linear models with a planted solution. Their numbers are decimals that no double holds, kept here as
 * whole hundredths so that what is a solution can be decided exactly. */
#ifndef RB_PLANTED_MODEL_H
#define RB_PLANTED_MODEL_H

#include "support.h"

enum { MOST_PLANTED_COLUMNS = 24, MOST_PLANTED_ROWS = 16, NO_LIMIT = 2000000000 };

typedef struct {
    int columns, rows;
    bool integer[MOST_PLANTED_COLUMNS];
    long lower[MOST_PLANTED_COLUMNS], upper[MOST_PLANTED_COLUMNS], point[MOST_PLANTED_COLUMNS];
    long entries[MOST_PLANTED_ROWS][MOST_PLANTED_COLUMNS];
    long below[MOST_PLANTED_ROWS], above[MOST_PLANTED_ROWS]; /* how far each side is from the planted point */
    double planted[MOST_PLANTED_COLUMNS];                    /* the point, in the job's units */
    const char *json;
} planted_model;

/* The job is feasible, and has a best solution. */
planted_model plant_model(rb_pool *pool, uint64_t seed);
/* The least worst case, in the minimizing sense, of the solutions that have the planted point's continuous
 * values. If those are too many to try, of the planted point alone. */
double best_planted_value(rb_pool *pool, const planted_model *model, const rb_set *set);

#endif
