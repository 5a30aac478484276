/* The branch-and-bound tree below a solved root. */
#ifndef RB_TREE_H
#define RB_TREE_H

#include "engines/mip/search.h"

typedef struct rb_mip_tree rb_mip_tree;

typedef enum {
    RB_SEARCH_GOES_ON,
    RB_SEARCH_ENDS,    /* no node is open, or it was stopped and has abandoned those that are */
    RB_SEARCH_RESTARTS /* many columns have become fixed, and the domain holds the root's bounds */
} rb_search_state;

/* It lives in the search's pool. */
rb_mip_tree *rb_open_mip_tree(rb_search *search, double root_bound);
/* Searches until the tree ends, restarts, is asked to pause, or is worth sharing with an idle core. */
rb_search_state rb_branch_and_bound(rb_mip_tree *tree);
/* shared_tree.c: goes on with a team of threads, until no node is open, or the search is to pause or stop. */
void rb_share_tree(rb_mip_tree *tree);
/* With the search's constant. */
double rb_bound_of_mip_tree(const rb_mip_tree *tree);
/* Whether enough columns are fixed at the root for a restart. */
bool rb_restart_pays(const rb_search *search);

#endif
