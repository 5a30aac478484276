#ifndef RB_CONFLICT_H
#define RB_CONFLICT_H

#include "methods/method.h"

/* The usual `least_work`. More makes larger conflicts irreducible, and delays a verdict that is already
 * known. Set on MIPLIB and Netlib models with a row that asks too much. */
static const double RB_CONFLICT_WORK = 2e9;

/* For a run that has proved its problem infeasible. */
rb_conflict rb_find_conflict(rb_run *run, double least_work);
/* The same filter, for rows that mean more than the model says. A test tells whether these can all hold, and
 * may take so much work. */
typedef enum { RB_HOLDS, RB_FAILS, RB_UNKNOWN } rb_finding;
typedef rb_finding rb_row_test(rb_pool *pool, rb_run *run, rb_indices rows, double work);
void rb_reduce_conflict_by(rb_run *run, rb_conflict *conflict, rb_row_test *test, double work);
/* The conflict that needs no finding. */
rb_conflict rb_all_rows(rb_pool *pool, const rb_model *model);

#endif
