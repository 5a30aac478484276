/* The best few solutions that were offered, no two of which have the same pattern in the variables that they
 * are to differ in. Values are in the minimizing sense, without the offset. */
#ifndef RB_SHORTLIST_H
#define RB_SHORTLIST_H

#include "methods/run.h"

typedef struct {
    rb_sparse x;
    double value, usual;
    uint64_t pattern; /* as rb_pattern_of */
    double
        bound; /* on the solutions with this pattern, once it has been searched by itself; else -infinity */
} rb_listed;

typedef struct {
    const rb_run *run; /* whose incumbent gives the scale */
    const bool *differs;
    bool breaks_ties;
    int wanted, count;
    rb_listed *best; /* in order */
    /* Only a solution below the cutoff can join, and a bound within the tolerance of it closes the gap. */
    double cutoff, tolerance;
} rb_shortlist;

/* It starts with the run's incumbent, and lives in the run's pool. */
rb_shortlist rb_new_shortlist(const rb_run *run, const bool *differs, int wanted, bool breaks_ties);
/* The entry that has x's pattern, or NULL. */
rb_listed *rb_listed_like(const rb_shortlist *list, rb_sparse x);
/* x must be in the type's order, and need not be a solution. Gives its worst case. */
double rb_offer_to_shortlist(rb_shortlist *list, rb_sparse x);

#endif
