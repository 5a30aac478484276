/* What tree.c shares with shared_tree.c. */
#ifndef RB_TREE_STATE_H
#define RB_TREE_STATE_H

#include "base/search_tree.h"
#include "engines/mip/node_basis.h"
#include "engines/mip/tree.h"

typedef struct {
    rb_node base;
    rb_bounds branch; /* its column is -1 at a root */
    double distance;  /* from its parent's point, for the pseudocosts; 0 if there is nothing to learn */
    bool up;
    int narrowed_count;
    rb_bounds *narrowed; /* what solving it found for its children */
    rb_node_basis basis;
    int waiting;   /* its children that have not been solved */
    rb_node *copy; /* in the tree of a team's owner, once it has one */
} rb_mip_node;

typedef struct {
    rb_node *node;
    int changes; /* the domain's, once the node is entered */
} rb_path_step;

struct rb_mip_tree {
    rb_search *search;
    rb_search_tree nodes;
    rb_path_step *path; /* from the root to the node whose bounds the domain has */
    int depth;
    rb_node **ancestors;
    /* The root's relaxation fixes more columns whenever the cutoff falls. */
    double root_bound, root_cutoff, *root_reduced, *root_lower, *root_upper;
    int root_changes;
    long blind_splits;
    rb_basis_keeper bases;
    bool has_jumped; /* since the last relaxation was solved */
    int last_depth;  /* of its node */
    int copies;      /* of the relaxation, that teams have made */
};

/* Takes the domain back to the root's. */
void rb_return_to_root(rb_mip_tree *tree);
/* If the cutoff has fallen, fixes what the root's reduced costs now allow. False if no solution is left. */
bool rb_refix_root(rb_mip_tree *tree);
/* Whether the next node of the plunge is a better choice than the open node with the least bound. */
bool rb_plunge_pays(const rb_mip_tree *tree, double least);
void rb_process_next_node(rb_mip_tree *tree);
/* Call once for each child that needs its parent's basis no more. */
void rb_let_parent_go(const rb_mip_node *child);

#endif
