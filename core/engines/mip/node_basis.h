/* The basis of a node's relaxation, kept for a child that the search comes to after a jump. From there the
 * child takes a fifth of the pivots that it would from the last node's basis. */
#ifndef RB_NODE_BASIS_H
#define RB_NODE_BASIS_H

#include "engines/lp.h"

/* Where it differs from the keeper's reference. */
typedef struct {
    int count, *changes; /* each is 4·variable + status; NULL if no basis is kept */
    int variables;
    int program, drops; /* whose rows it speaks of: a keeper's name, and how often that had dropped rows */
} rb_node_basis;

typedef struct {
    rb_lp *lp;
    int size; /* of the reference; any later row is basic in it */
    signed char *reference, *statuses;
    int *changes;
    int name; /* 0, unless its program is a copy. These are then of the original, as it was copied: */
    int original_variables, original_drops;
} rb_basis_keeper;

/* The present basis is its reference. */
rb_basis_keeper rb_new_basis_keeper(rb_lp *lp);
/* For a fresh copy of the keeper's program. The two can use each other's bases while their rows are alike. */
rb_basis_keeper rb_keeper_of_copy(const rb_basis_keeper *keeper, rb_lp *copy, int name);
rb_node_basis rb_keep_basis(rb_pool *pool, rb_basis_keeper *keeper);
/* Whether the basis was kept, and the program has its rows. Otherwise returning to it does nothing. */
bool rb_can_return_to_basis(const rb_basis_keeper *keeper, rb_node_basis basis);
void rb_return_to_basis(rb_basis_keeper *keeper, rb_node_basis basis);

#endif
