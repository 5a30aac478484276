/* Searches a run's tree to the gap, on several threads where cores are idle. */
#ifndef RB_SHARED_SEARCH_H
#define RB_SHARED_SEARCH_H

#include "methods/run.h"

/* A search with more state embeds it first. Its nodes have no parents. */
typedef struct rb_tree_search {
    rb_run *run;
    rb_search_tree tree;
    rb_node_outcome (*process)(struct rb_tree_search *search, rb_node *node);

    /* Optional, and needed for threads. The first makes the same search for another run of the same instance,
     * in that run's pool and with an empty tree. The second opens a copy of another such search's node. */
    struct rb_tree_search *(*copy_search)(const struct rb_tree_search *search, rb_run *run);
    void (*copy_node)(struct rb_tree_search *search, const rb_node *node);
} rb_tree_search;

/* Processes at least one node of a tree that holds all the run's solutions. It goes on, raising the run's
 * bound, until the gap is closed or the run must stop. */
void rb_search_to_gap(rb_tree_search *search);

#endif
