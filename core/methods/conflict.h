#ifndef RB_CONFLICT_H
#define RB_CONFLICT_H

#include "methods/method.h"

/* For a run that has proved its problem infeasible. */
rb_conflict rb_find_conflict(rb_run *run);
/* The conflict that needs no finding. */
rb_conflict rb_all_rows(rb_pool *pool, const rb_model *model);

#endif
