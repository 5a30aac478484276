/* The tree of any branch and bound. It owns the nodes, picks the next one, and keeps the bound of the whole.
 * A search says only what a node is and how to process one:
 *
 *     rb_open_node(&tree, &root.base, sizeof root);
 *     while (may_go_on && rb_next_node(&tree))
 *         rb_finish_node(&tree, process(tree.current));
 */
#ifndef RB_SEARCH_TREE_H
#define RB_SEARCH_TREE_H

#include "base/order.h"
#include "base/sparse.h"

/* A search's own node starts with this, and fills in the first two members. */
typedef struct rb_node {
    double bound;           /* no solution within the node is better */
    struct rb_node *parent; /* optional: it then lasts as long as this node does, and so does its pool */
    rb_pool *pool;          /* closed when the node goes; see rb_pool_of_node */
    int depth, users;       /* the number of its ancestors; and of those who still need it */
} rb_node;

typedef enum {
    RB_BEST_FIRST,
    RB_PLUNGING /* the newest node comes first. That is depth first, for as long as no plunge is ended */
} rb_node_order;

typedef struct {
    rb_node *node;
    double bound; /* kept apart, since the borrower reads the node */
} rb_lent_node;

typedef struct {
    rb_pool *pool;
    rb_node_order order;
    rb_node *current;
    bool gives_up;     /* a search may set it, to end a loop that is not its own */
    long opened;       /* nodes, so far */
    double leaf_bound; /* the least bound of the nodes that were left without children */

    rb_node **plunge; /* a stack of the open nodes that come before those in the heap */
    int plunged;
    rb_heap heap; /* its items index `slots` */
    rb_node **slots;
    rb_indices free_slots;
    rb_lent_node *lent; /* the open nodes that other threads are at work on */
    int lent_count;
} rb_search_tree;

typedef enum {
    RB_LEAF,      /* the node is searched no further, so its bound limits the tree's */
    RB_REPLACED,  /* the children that were opened, if any, hold all its solutions that matter */
    RB_STILL_OPEN /* it goes back among the open nodes, with its present bound */
} rb_node_outcome;

/* It lives in a new child of `parent`, which the caller closes. */
rb_search_tree rb_new_search_tree(rb_pool *parent, rb_node_order order);
/* Opens a copy of the node, which has `size` bytes. */
void *rb_open_node(rb_search_tree *tree, const rb_node *node, size_t size);
/* The same for a node that is never open. It goes with the last of its children, so it must get one. */
void *rb_new_inner_node(rb_search_tree *tree, const rb_node *node, size_t size);
/* A pool for the arrays that the node needs. It is made on first use. */
rb_pool *rb_pool_of_node(rb_search_tree *tree, rb_node *node);
/* Makes the next open node the current one. NULL if none is open. */
rb_node *rb_next_node(rb_search_tree *tree);
void rb_finish_node(rb_search_tree *tree, rb_node_outcome outcome);
/* Has the next plunge start from the open node with the least bound. */
void rb_end_plunge(rb_search_tree *tree);
/* A search that needs a node beyond its descendants' end adds to its `users`, and calls this later. */
void rb_release_node(rb_search_tree *tree, rb_node *node);

/* As rb_next_node and rb_finish_node, for another thread. The node counts as open in between. */
rb_node *rb_lend_node(rb_search_tree *tree);
void rb_raise_lent_bound(rb_search_tree *tree, const rb_node *node, double bound);
void rb_return_node(rb_search_tree *tree, rb_node *node, rb_node_outcome outcome);

/* The open nodes, in no order, without the current one. */
int rb_count_open_nodes(const rb_search_tree *tree);
rb_node *rb_open_node_at(const rb_search_tree *tree, int place);
/* The least bound of the open nodes, and of those and the leaves. Neither counts the current node. */
double rb_least_open_bound(const rb_search_tree *tree);
double rb_bound_of_tree(const rb_search_tree *tree);

#endif
