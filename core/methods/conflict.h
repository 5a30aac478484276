#ifndef RB_CONFLICT_H
#define RB_CONFLICT_H

#include "methods/method.h"

/* For a run that has proved its problem infeasible: fills the result's conflict and reason. */
void rb_find_conflict(rb_run *run, rb_result *result);

#endif
