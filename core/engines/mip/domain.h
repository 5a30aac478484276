/* The columns' bounds at a point of the search: narrowed, propagated through the rows, and undone. */
#ifndef RB_DOMAIN_H
#define RB_DOMAIN_H

#include "base/limits.h"
#include "base/model.h"

typedef struct {
    int column;
    double lower, upper;
} rb_bounds;

typedef struct {
    rb_pool *pool;
    rb_limits *limits;
    const rb_model *model;
    double *lower, *upper;
    rb_bounds *trail; /* the bounds that each change replaced */
    int changes;
    int propagated; /* how many of the changes have been propagated */
    int *queue, queue_first, queue_count;
    bool *queued;
    int *fruitless; /* per row: how often it was propagated since it last tightened an integer column */
} rb_domain;

/* Works on the given arrays in place. */
rb_domain rb_domain_create(rb_pool *pool, rb_limits *limits, const rb_model *model, double *lower,
                           double *upper);
/* Intersects the column's range with this one. This and the next two return false if some range becomes
 * empty. */
bool rb_narrow(rb_domain *domain, int column, double lower, double upper);
bool rb_propagate(rb_domain *domain);
bool rb_propagate_all(rb_domain *domain);
/* Takes back all but the first so many changes. */
void rb_undo(rb_domain *domain, int changes);

#endif
