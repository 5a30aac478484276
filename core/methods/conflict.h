/* Explains infeasibility by a conflict: a small subset of the rows that cannot all hold (an IIS, if it is
 * irreducible). */
#ifndef RB_CONFLICT_H
#define RB_CONFLICT_H

#include "methods/method.h"

/* The usual `least_work`. More makes larger conflicts irreducible, and delays a verdict that is already
 * known. Set on MIPLIB and Netlib models with a row that asks too much. */
static const double RB_CONFLICT_WORK = 2e9;

/* Finds a conflict for a run that has proved its problem infeasible. It may spend `least_work`, and more
 * if the solve took long. */
rb_conflict rb_find_conflict(rb_run *run, double least_work);
/* A test of whether these rows can all hold, within so much work. It is for rows that mean more than the
 * model says, such as uncertain ones. */
typedef enum { RB_HOLDS, RB_FAILS, RB_UNKNOWN } rb_finding;
typedef rb_finding rb_row_test(rb_pool *pool, rb_run *run, rb_indices rows, double work);
/* The deletion filter: drops rows from the conflict for as long as `test` still fails. */
void rb_reduce_conflict_by(rb_run *run, rb_conflict *conflict, rb_row_test *test, double work);
/* The trivial conflict, of every row. */
rb_conflict rb_all_rows(rb_pool *pool, const rb_model *model);

#endif
