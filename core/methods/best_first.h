/* Best-first branch and bound, for any search that keeps a run's bound. The driver picks the open node with
 * the least bound, raises the run's bound, and decides when to stop. The search says what a node is and how
 * to process one. */
#ifndef RB_BEST_FIRST_H
#define RB_BEST_FIRST_H

#include "base/order.h"
#include "methods/run.h"

/* A search's own node starts with this. */
typedef struct {
    rb_pool *pool; /* holds the node and what it refers to, and is closed when the node is done with */
    double bound;  /* no solution within the node is better */
} rb_node;

typedef struct {
    rb_run *run;
    rb_pool *pool;
    rb_node **nodes, *current;
    int count;         /* of the nodes that were ever opened */
    rb_heap open;      /* items index `nodes` */
    double leaf_bound; /* the least bound of the nodes that were left without children */
    bool gives_up;     /* the search may set it */
} rb_search_tree;

typedef enum {
    RB_LEAF,      /* the node is searched no further, so its bound limits the run's */
    RB_REPLACED,  /* the children that were opened, if any, hold all its solutions that matter */
    RB_STILL_OPEN /* it goes back among the open nodes, with its present bound */
} rb_node_outcome;

/* It lives in a pool of its own, which the caller closes. */
rb_search_tree rb_new_search_tree(rb_run *run);
/* Opens a copy of the node, which has `size` bytes, and gives it a pool for the arrays that it needs. */
void *rb_open_node(rb_search_tree *tree, const rb_node *node, size_t size);
/* Raises the run's bound to the least of the leaves', the open nodes' and the one given for the current node.
 */
void rb_publish_bound(rb_search_tree *tree, double current);
/* Processes at least one node, and goes on until the gap is closed or the run must stop. */
void rb_search_best_first(rb_search_tree *tree, rb_node_outcome (*process)(void *search, rb_node *node),
                          void *search);

#endif
