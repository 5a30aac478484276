/* The basis of a node's relaxation, kept for a child that the search comes to after a jump. From there the
 * child takes a fifth of the pivots that it would from the last node's basis. */
#ifndef RB_NODE_BASIS_H
#define RB_NODE_BASIS_H

#include "engines/lp.h"

/* Where it differs from the keeper's reference. */
typedef struct {
    int count, drops;
    int *changes; /* 4·variable + status; NULL if no basis is kept */
    int variables;
} rb_node_basis;

typedef struct {
    rb_lp *lp;
    int size; /* of the reference; any later row is basic in it */
    signed char *reference, *statuses;
    int *changes;
} rb_basis_keeper;

/* The present basis is its reference. */
rb_basis_keeper rb_new_basis_keeper(rb_lp *lp);
rb_node_basis rb_keep_basis(rb_pool *pool, rb_basis_keeper *keeper);
/* Does nothing if rows have been dropped since. */
void rb_return_to_basis(rb_basis_keeper *keeper, rb_node_basis basis);

#endif
