/* Of 0/1 variables that exclude each other, at most one can cost more. So they can share one coordinate of a
 * budget, which gives the dualized model fewer rows and a tighter relaxation (Büsing, Gersing and Koster). */
#ifndef RB_CLIQUES_H
#define RB_CLIQUES_H

#include "sets/set.h"

/* The set is one that rb_set_for_range made. The result gives every solution of the model the same worst
 * case. It is only for rb_dualize. */
rb_set rb_set_with_cliques_merged(rb_pool *pool, const rb_set *set, const rb_model *model);

#endif
