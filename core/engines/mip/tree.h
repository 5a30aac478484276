/* The branch-and-bound tree below a solved root. */
#ifndef RB_TREE_H
#define RB_TREE_H

#include "engines/mip/search.h"

/* Searches until no node is open or it is stopped; open nodes are then abandoned. Returns true if it
 * stopped for a restart, because many columns became fixed. The domain then holds the root's bounds. */
bool rb_branch_and_bound(rb_search *search, double root_bound);
/* Whether enough columns are fixed at the root for a restart. */
bool rb_restart_pays(const rb_search *search);

#endif
