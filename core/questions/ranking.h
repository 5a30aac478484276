/* Finds the best few solutions in one search. */
#ifndef RB_RANKING_H
#define RB_RANKING_H

#include "questions/questions.h"
#include "questions/shortlist.h"

typedef struct {
    int count;
    const rb_listed *best; /* in order */
    /* No solution is better than both this bound and, less `slack`, the listed one that has its pattern. The
     * bound is infinite if there are no more patterns. */
    double bound, slack;
} rb_ranking;

/* Whether the search can take the job, and is likely to beat solving it again and again. */
bool rb_suits_ranking(const rb_inquiry *inquiry, const bool *differs);
/* Starts from the result's solution. It lives in the inquiry's scratch pool. */
rb_ranking rb_rank_solutions(rb_inquiry *inquiry, const bool *differs);

#endif
