/* The branch-and-bound tree below a solved root. */
#ifndef RB_TREE_H
#define RB_TREE_H

#include "engines/mip/search.h"

/* Searches until nothing is left or it is stopped; what is left is abandoned. True if it stopped because
 * so many columns became fixed that starting again pays: the domain then holds the root's bounds. */
bool rb_branch_and_bound(rb_search *search, double root_bound);
/* Whether the root's domain has shrunk that much. */
bool rb_restart_pays(const rb_search *search);

#endif
