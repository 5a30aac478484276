/* Jobs with uncertain rows or logical conditions. These searches reduce them to jobs without, which `auto`
 * solves. */
#ifndef RB_ROBUST_CONSTRAINTS_H
#define RB_ROBUST_CONSTRAINTS_H

#include "methods/subsolve.h"

/* weight_search.c */

/* Returns false, and does nothing, unless the rows suit it. */
bool rb_weight_search(rb_run *run);

/* counterpart_search.c */
void rb_counterpart_search(rb_run *run);

/* search.c: `auto`, for a job with uncertain rows. */
void rb_search_with_rows(rb_run *run);

/* logic_search.c */

/* `auto`, for a job with logical conditions. */
void rb_search_with_logic(rb_run *run);
/* rb_confirm_verdict for such a job. Returns the reason why it is infeasible, or NULL if the conflict's
 * rows explain that. */
const char *rb_confirm_verdict_with_logic(rb_run *run, rb_conflict *conflict);

/* infeasibility.c: rb_confirm_verdict, for a job with uncertain rows. Where they are the cause, it gives the
 * reason that there is no solution; else NULL. */
const char *rb_confirm_verdict_with_rows(rb_run *run, rb_conflict *conflict);

/* conic_search.c. It also takes jobs whose rows are certain. If it falls short, other searches go on. */
bool rb_conic_search_applies(const rb_run *run);
void rb_conic_search(rb_run *run);

#endif
