/* Node selection. The search plunges depth first, since the LP is warm there, and jumps to the node with
 * the best bound when a plunge stops paying. */
#include "engines/mip/tree_state.h"

#include "base/cores.h"

#include <math.h>

enum { NONE = -1 };
/* In nodes. A later restart presolves more, and throws more away; guiding oftener finds solutions sooner, and
 * slows the tree. Checked on cover-factors. */
enum { RESTART_WITHIN = 200, GUIDE_EVERY = 8 };
/* With so many open nodes the search keeps diving, which saves memory and raises the bound more slowly. */
enum { CROWDED = 2000000, MOST_KEPT_BASES = 200000 };
/* A dive goes on through this share of the gap before it jumps to the best node. A jump raises the bound, and
 * costs the more pivots the more a node does. Set on side.cover, and checked on model. */
static const double DIVE = 0.6, DEAR_DIVE = 0.95;
enum { DEAR_NODE = 30 };
/* Where only rounding keeps a node open, its children are usually no better off, and a wide column would be
 * split one unit at a time. So many such splits are allowed, and one more for every ten nodes. */
enum { MOST_BLIND_SPLITS = 500 };

static void leave_to(rb_mip_tree *tree, int depth)
{
    while (tree->depth > depth)
        rb_release_node(&tree->nodes, tree->path[--tree->depth].node);
    rb_undo(&tree->search->domain, depth ? tree->path[depth - 1].changes : tree->root_changes);
}

void rb_return_to_root(rb_mip_tree *tree)
{
    leave_to(tree, 0);
}

static bool apply(rb_domain *domain, rb_bounds bounds)
{
    return bounds.column == NONE || rb_narrow(domain, bounds.column, bounds.lower, bounds.upper);
}

static void extend_path(rb_mip_tree *tree, rb_node *node)
{
    RB_RESERVE(tree->search->pool, tree->path, tree->depth);
    tree->path[tree->depth++] = (rb_path_step){node, tree->search->domain.changes};
    node->users++;
}

/* Moves the domain to the node's. False if that is empty. */
static bool enter(rb_mip_tree *tree, const rb_mip_node *node)
{
    rb_domain *domain = &tree->search->domain;
    int missing = 0;
    rb_node *at = node->base.parent;
    for (; at && (at->depth >= tree->depth || tree->path[at->depth].node != at); at = at->parent) {
        RB_RESERVE(tree->search->pool, tree->ancestors, missing);
        tree->ancestors[missing++] = at;
    }
    leave_to(tree, at ? at->depth + 1 : 0);
    while (missing--) {
        rb_mip_node *ancestor = (rb_mip_node *)tree->ancestors[missing];
        for (int k = 0; k < ancestor->narrowed_count; k++)
            if (!apply(domain, ancestor->narrowed[k]))
                return false;
        domain->propagated = domain->changes;
        extend_path(tree, &ancestor->base);
    }
    return apply(domain, node->branch) && rb_propagate(domain);
}

static void branch(rb_mip_tree *tree, rb_mip_node *node, rb_branching choice)
{
    const rb_domain *domain = &tree->search->domain;
    const int first = tree->depth ? tree->path[tree->depth - 1].changes : tree->root_changes;
    node->narrowed_count = domain->changes - first;
    node->narrowed = RB_NEW(rb_pool_of_node(&tree->nodes, &node->base), rb_bounds, node->narrowed_count);
    for (int k = 0; k < node->narrowed_count; k++) {
        const int j = domain->trail[first + k].column;
        node->narrowed[k] = (rb_bounds){j, domain->lower[j], domain->upper[j]};
    }
    extend_path(tree, &node->base);
    node->waiting = 2;
    for (int k = 0; k < 2; k++) {
        const bool up = k == choice.up_first;
        const double side = up ? ceil(choice.value) : floor(choice.value);
        const rb_mip_node child = {{choice.bound[up], &node->base},
                                   {choice.column, up ? side : -INFINITY, up ? INFINITY : side},
                                   .distance = choice.informative ? fabs(side - choice.value) : 0,
                                   up};
        rb_open_node(&tree->nodes, &child.base, sizeof child);
    }
}

/* Whether the relaxation's optimum would close its node, but for the rounding that a bound must allow for. */
static bool is_open_by_rounding(const rb_search *search)
{
    const rb_lp *lp = search->lp;
    rb_sum cost = {0};
    for (int j = 0; j < search->model->columns; j++)
        rb_add_term(&cost, lp->costs[j], lp->x[j]);
    return cost.sum + RB_ROUNDING * cost.size >= rb_pruning_bound(search);
}

void rb_let_parent_go(const rb_mip_node *child)
{
    rb_mip_node *parent = (rb_mip_node *)child->base.parent;
    if (parent && !--parent->waiting)
        rb_free(parent->base.pool, parent->basis.changes);
}

/* The relaxation goes on from the parent's basis, unless the last one is as near. */
static void leave_parent(rb_mip_tree *tree, const rb_mip_node *node, bool is_entered)
{
    rb_mip_node *parent = (rb_mip_node *)node->base.parent;
    if (is_entered && parent && (tree->has_jumped || tree->last_depth > node->base.depth))
        rb_return_to_basis(&tree->bases, parent->basis);
    if (is_entered) {
        tree->has_jumped = false;
        tree->last_depth = node->base.depth;
    }
    rb_let_parent_go(node);
}

static rb_node_outcome process(rb_mip_tree *tree, rb_mip_node *node)
{
    rb_search *search = tree->search;
    rb_lp *lp = search->lp;
    const bool is_pruned = node->base.bound >= rb_pruning_bound(search),
               is_entered = !is_pruned && enter(tree, node);
    leave_parent(tree, node, is_entered);
    if (!is_entered)
        return is_pruned ? RB_LEAF : RB_REPLACED;
    rb_lp_status status = rb_solve_node(search, 3);
    if (status == RB_LP_OPTIMAL)
        status = rb_cut_node(search, tree->root_lower, tree->root_upper);
    const double bound = node->base.bound = rb_max(node->base.bound, lp->bound);
    if (node->distance > 0)
        rb_learn_pseudocost(search, node->branch.column, node->up, node->distance,
                            lp->bound - node->base.parent->bound);
    search->nodes++;
    search->limits->work += 1000 + 8.0 * search->model->columns;
    if (status == RB_LP_OPTIMAL) {
        if (!rb_has_fractions(search)) {
            rb_try_point(search);
        } else if (search->nodes % GUIDE_EVERY == 0) {
            rb_guide_caller(search);
            rb_run_tree_heuristics(search);
        }
    }
    if (status == RB_LP_STOPPED || status == RB_LP_UNBOUNDED || bound >= rb_pruning_bound(search))
        return RB_LEAF;
    if (!rb_fix_by_reduced_costs(search, lp->bound, lp->reduced, search->domain.lower,
                                 search->domain.upper) ||
        !rb_propagate(&search->domain))
        return RB_REPLACED;
    const bool is_integral = !rb_has_fractions(search);
    if (tree->nodes.heap.count < MOST_KEPT_BASES)
        node->basis = rb_keep_basis(rb_pool_of_node(&tree->nodes, &node->base), &tree->bases);
    const bool is_by_rounding = status == RB_LP_OPTIMAL && is_open_by_rounding(search);
    const rb_branching choice = rb_choose_branching(search, bound);
    if (choice.column == NONE) {
        rb_settle_leaf(search, bound);
        return RB_REPLACED;
    }
    const double first_range = search->model->upper[choice.column] - search->model->lower[choice.column];
    const bool is_blind = is_by_rounding || (is_integral && first_range > RB_WIDE_RANGE);
    if (is_blind && ++tree->blind_splits > MOST_BLIND_SPLITS + search->nodes / 10)
        return RB_LEAF;
    branch(tree, node, choice);
    return RB_REPLACED;
}

void rb_process_next_node(rb_mip_tree *tree)
{
    tree->has_jumped |= !tree->nodes.plunged;
    rb_finish_node(&tree->nodes, process(tree, (rb_mip_node *)rb_next_node(&tree->nodes)));
}

bool rb_plunge_pays(const rb_mip_tree *tree, double least)
{
    const rb_search_tree *nodes = &tree->nodes;
    const double cutoff = rb_pruning_bound(tree->search);
    if (!nodes->plunged || !isfinite(cutoff) || nodes->heap.count >= CROWDED)
        return true;
    const double next = nodes->plunge[nodes->plunged - 1]->bound;
    const bool is_dear = tree->search->lp->pivots > DEAR_NODE * tree->search->nodes;
    return !(next < cutoff && next > least + (is_dear ? DEAR_DIVE : DIVE) * (cutoff - least));
}

bool rb_restart_pays(const rb_search *search)
{
    static const double WORTHWHILE = 0.4;
    const rb_model *model = search->model;
    int columns = 0, entries = 0;
    for (int j = 0; j < model->columns; j++)
        if (search->domain.lower[j] == search->domain.upper[j]) {
            columns++;
            entries += rb_line(&model->by_column, j).count;
        }
    return columns > 20 &&
           (columns > WORTHWHILE * model->columns || entries > WORTHWHILE * model->by_row.entries);
}

bool rb_refix_root(rb_mip_tree *tree)
{
    rb_search *search = tree->search;
    if (!(search->callbacks->cutoff < tree->root_cutoff))
        return true;
    leave_to(tree, 0);
    tree->root_cutoff = search->callbacks->cutoff;
    const bool feasible = rb_fix_by_reduced_costs(search, tree->root_bound, tree->root_reduced,
                                                  tree->root_lower, tree->root_upper) &&
                          rb_propagate(&search->domain);
    tree->root_changes = search->domain.changes;
    return feasible;
}

double rb_bound_of_mip_tree(const rb_mip_tree *tree)
{
    const rb_search *search = tree->search;
    return rb_min(search->callbacks->cutoff,
                  rb_min(rb_bound_of_tree(&tree->nodes), search->abandoned) + search->constant);
}

rb_mip_tree *rb_open_mip_tree(rb_search *search, double root_bound)
{
    const int n = search->model->columns;
    rb_mip_tree *tree = RB_NEW(search->pool, rb_mip_tree, 1);
    *tree = (rb_mip_tree){search,
                          rb_new_search_tree(search->pool, RB_PLUNGING),
                          .root_bound = search->lp->bound,
                          .root_cutoff = INFINITY,
                          .root_reduced = RB_COPY(search->pool, search->lp->reduced, n),
                          .root_lower = RB_COPY(search->pool, search->domain.lower, n),
                          .root_upper = RB_COPY(search->pool, search->domain.upper, n),
                          .root_changes = search->domain.changes,
                          .bases = rb_new_basis_keeper(search->lp)};
    rb_open_node(&tree->nodes, &(rb_mip_node){{root_bound}, {NONE}}.base, sizeof(rb_mip_node));
    return tree;
}

/* Between dives, since the first one often finds the best solution, and threads would cut it into pieces. */
static bool sharing_pays(const rb_mip_tree *tree)
{
    enum { LEAST_ALONE = 2, MOST_ALONE = 250 }; /* times the least work that is worth a thread */
    const rb_search *search = tree->search;
    rb_cores *cores = search->limits->cores;
    return cores && rb_count_open_nodes(&tree->nodes) > 1 &&
           rb_work_in_tree(search) >= (tree->nodes.plunged ? MOST_ALONE : LEAST_ALONE) * cores->least_work &&
           rb_seek_core(cores);
}

rb_search_state rb_branch_and_bound(rb_mip_tree *tree)
{
    rb_search *search = tree->search;
    rb_mip_callbacks *callbacks = search->callbacks;
    rb_search_tree *nodes = &tree->nodes;
    bool has_processed = false;
    while (rb_count_open_nodes(nodes) && !rb_search_must_stop(search)) {
        if (callbacks->cutoff < tree->root_cutoff) {
            if (!rb_refix_root(tree)) {
                rb_abandon(search, nodes->leaf_bound);
                return RB_SEARCH_ENDS;
            }
            if (search->nodes < RESTART_WITHIN && rb_least_open_bound(nodes) < rb_pruning_bound(search) &&
                rb_restart_pays(search))
                return RB_SEARCH_RESTARTS;
        }
        if (search->nodes % 16 == 0 && callbacks->bounded)
            callbacks->bounded(callbacks, rb_bound_of_mip_tree(tree));
        if (callbacks->pauses)
            return RB_SEARCH_GOES_ON;
        if (!rb_plunge_pays(tree, rb_least_open_bound(nodes)))
            rb_end_plunge(nodes);
        if (has_processed && sharing_pays(tree))
            return RB_SEARCH_GOES_ON;
        rb_process_next_node(tree);
        has_processed = true;
    }
    rb_abandon(search, rb_bound_of_tree(nodes));
    return RB_SEARCH_ENDS;
}
