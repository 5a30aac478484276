/* A GLPK problem that is owned by a pool. An error in GLPK fails the job, where it would normally abort
 * the process. */
#ifndef RB_GLPK_PROBLEM_H
#define RB_GLPK_PROBLEM_H

#include "engines/lp.h"

#include <glpk.h>

/* GLPK's scaling cannot be interrupted, so it is skipped for a model with more entries than this. */
enum { RB_GLPK_MOST_SCALED = 300000 };

/* Must be used and closed on the thread that made it. An error frees all of that thread's problems, and sets
 * their holders to NULL, so the holder must last as long as the pool. */
void rb_open_glpk_problem(rb_pool *pool, glp_prob **holder);
/* Runs `action`, and returns false if GLPK failed one of its own assertions, as it does on some badly
 * scaled programs. Any other failure, such as a lack of memory, still fails the job. */
bool rb_glpk_survives(rb_pool *pool, void (*action)(void *), void *context);
int rb_glpk_bound_type(double lower, double upper);
/* Sets a row or a column (counted from 0) through glp_set_mat_row or glp_set_mat_col. */
void rb_glpk_set_line(rb_pool *pool, glp_prob *problem,
                      void (*set)(glp_prob *, int, int, const int *, const double *), int line,
                      rb_sparse entries);
/* Runs the simplex method in slices, so that the limits can stop it, and recovers from a bad basis. */
rb_lp_status rb_glpk_simplex(glp_prob *problem, rb_limits *limits, glp_smcp *settings);

#endif
