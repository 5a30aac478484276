/* The extensive form of a two-stage job: what is decided now, and for some cases a copy of the second stage.
 *
 * Its first columns are the variables, of which the adaptive ones are held at 0. Then comes the *level*,
 * which is at least what any copy costs beyond the usual costs of what is decided now. Under a tail, the
 * level is instead  threshold + Σ probability·excess / tail  (Rockafellar and Uryasev), and a scenario's copy
 * costs no more than the threshold and its own excess. These are all measured in the model's `cost_unit`. */
#ifndef RB_EXTENSIVE_FORM_H
#define RB_EXTENSIVE_FORM_H

#include "recourse/planner.h"

/* With no copy yet. Its rows are the forms of the first stage, in order, and under a tail one more. */
rb_subproblem rb_first_stage_of(rb_pool *pool, const rb_staged_model *staged);
/* The rows that a copy has, in order. It has one more, for its cost. */
rb_indices rb_second_stage_rows(rb_pool *pool, const rb_staged_model *staged);
/* The columns, one or two, whose sum bounds what this scenario costs; or any other case, if it is -1. Returns
 * their number. */
int rb_level_of(const rb_staged_model *staged, int scenario, int *columns);
/* Adds a copy for these moves, whose columns cost nothing. Only a scenario's copy has integer columns. */
void rb_add_copy(rb_pool *pool, const rb_staged_model *staged, const double *moves, int scenario,
                 rb_subproblem *form);
/* With a copy for each scenario. */
rb_subproblem rb_extensive_form_of(rb_pool *pool, const rb_staged_model *staged);

#endif
