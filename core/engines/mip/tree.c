/* Node selection. The search plunges depth first, since the LP is warm there, and jumps to the node with
 * the best bound when a plunge stops paying. */
#include "engines/mip/tree.h"

#include "base/order.h"
#include "base/rounding.h"

#include <math.h>

enum { NONE = -1 };
/* In nodes. A later restart presolves more, and throws more away; guiding oftener finds solutions sooner, and
 * slows the tree. Checked on cover-factors. */
enum { RESTART_WITHIN = 200, GUIDE_EVERY = 8 };
/* With so many open nodes the search keeps diving, which saves memory and raises the bound more slowly. */
enum { CROWDED = 2000000 };
/* A dive goes on through this share of the gap before it jumps to the best node. A jump raises the bound, and
 * costs the more pivots the more a node does. Set on side.cover, and checked on model. */
static const double DIVE = 0.6, DEAR_DIVE = 0.95;
enum { DEAR_NODE = 30 };
/* Where only rounding keeps a node open, its children are usually no better off, and a wide column would be
 * split one unit at a time. So many such splits are allowed, and one more for every ten nodes. */
enum { MOST_BLIND_SPLITS = 500 };

typedef struct {
    int parent, depth;
    int users; /* its children, the open lists and the current path */
    double bound;
    rb_bounds branch;
    double parent_bound, distance; /* for the pseudocosts; the distance is 0 if there is nothing to learn */
    bool up;
    rb_bounds *narrowed; /* what solving it found for its children */
    int narrowed_count;
} tree_node;

typedef struct {
    int node, changes; /* the domain's changes once the node is entered */
} path_step;

typedef struct {
    rb_search *search;
    tree_node *nodes;
    int node_count, free_node;
    rb_heap heap;
    int *stack, stacked;
    path_step *path;
    int depth;
    int *ancestors;
    /* The root's relaxation fixes more columns whenever the cutoff falls. */
    double root_bound, root_cutoff, *root_reduced, *root_lower, *root_upper;
    int root_changes;
    long blind_splits;
} search_tree;

static void release(search_tree *tree, int id)
{
    while (id != NONE && --tree->nodes[id].users == 0) {
        tree_node *node = &tree->nodes[id];
        const int parent = node->parent;
        rb_free(tree->search->pool, node->narrowed);
        node->parent = tree->free_node;
        tree->free_node = id;
        id = parent;
    }
}

static void push(search_tree *tree, tree_node node)
{
    int id = tree->free_node;
    if (id == NONE) {
        id = tree->node_count++;
        RB_RESERVE(tree->search->pool, tree->nodes, id);
    } else {
        tree->free_node = tree->nodes[id].parent;
    }
    node.users = 1;
    tree->nodes[id] = node;
    if (node.parent != NONE)
        tree->nodes[node.parent].users++;
    RB_RESERVE(tree->search->pool, tree->stack, tree->stacked);
    tree->stack[tree->stacked++] = id;
}

static void leave_to(search_tree *tree, int depth)
{
    while (tree->depth > depth)
        release(tree, tree->path[--tree->depth].node);
    rb_undo(&tree->search->domain, depth ? tree->path[depth - 1].changes : tree->root_changes);
}

static bool apply(rb_domain *domain, rb_bounds bounds)
{
    return bounds.column == NONE || rb_narrow(domain, bounds.column, bounds.lower, bounds.upper);
}

static void extend_path(search_tree *tree, int id)
{
    RB_RESERVE(tree->search->pool, tree->path, tree->depth);
    tree->path[tree->depth++] = (path_step){id, tree->search->domain.changes};
    tree->nodes[id].users++;
}

/* Moves the domain to the node's. False if that is empty. */
static bool enter(search_tree *tree, int id)
{
    rb_domain *domain = &tree->search->domain;
    int missing = 0, at = tree->nodes[id].parent;
    for (;
         at != NONE && (tree->nodes[at].depth >= tree->depth || tree->path[tree->nodes[at].depth].node != at);
         at = tree->nodes[at].parent) {
        RB_RESERVE(tree->search->pool, tree->ancestors, missing);
        tree->ancestors[missing++] = at;
    }
    leave_to(tree, at == NONE ? 0 : tree->nodes[at].depth + 1);
    while (missing--) {
        const tree_node *ancestor = &tree->nodes[tree->ancestors[missing]];
        for (int k = 0; k < ancestor->narrowed_count; k++)
            if (!apply(domain, ancestor->narrowed[k]))
                return false;
        domain->propagated = domain->changes;
        extend_path(tree, tree->ancestors[missing]);
    }
    return apply(domain, tree->nodes[id].branch) && rb_propagate(domain);
}

static void branch(search_tree *tree, int id, rb_branching choice, double bound)
{
    rb_search *search = tree->search;
    const rb_domain *domain = &search->domain;
    tree_node *node = &tree->nodes[id];
    const int first = tree->depth ? tree->path[tree->depth - 1].changes : tree->root_changes;
    node->narrowed_count = domain->changes - first;
    node->narrowed = RB_NEW(search->pool, rb_bounds, node->narrowed_count);
    for (int k = 0; k < node->narrowed_count; k++) {
        const int j = domain->trail[first + k].column;
        node->narrowed[k] = (rb_bounds){j, domain->lower[j], domain->upper[j]};
    }
    extend_path(tree, id);
    for (int k = 0; k < 2; k++) {
        const bool up = k == choice.up_first;
        const double side = up ? ceil(choice.value) : floor(choice.value);
        push(tree, (tree_node){.parent = id,
                               .depth = tree->depth,
                               .bound = choice.bound[up],
                               .branch = {choice.column, up ? side : -INFINITY, up ? INFINITY : side},
                               .parent_bound = bound,
                               .distance = choice.informative ? fabs(side - choice.value) : 0,
                               .up = up});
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

static void process(search_tree *tree, int id)
{
    rb_search *search = tree->search;
    rb_lp *lp = search->lp;
    if (!enter(tree, id))
        return;
    const tree_node node = tree->nodes[id];
    const rb_lp_status status = rb_solve_node(search, 3);
    const double bound = rb_max(node.bound, lp->bound);
    if (node.distance > 0)
        rb_learn_pseudocost(search, node.branch.column, node.up, node.distance,
                            lp->bound - node.parent_bound);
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
    if (status == RB_LP_STOPPED || status == RB_LP_UNBOUNDED || bound >= rb_pruning_bound(search)) {
        rb_abandon(search, bound);
        return;
    }
    if (!rb_fix_by_reduced_costs(search, lp->bound, lp->reduced, search->domain.lower,
                                 search->domain.upper) ||
        !rb_propagate(&search->domain))
        return;
    const bool is_integral = !rb_has_fractions(search);
    const bool is_by_rounding = status == RB_LP_OPTIMAL && is_open_by_rounding(search);
    const rb_branching choice = rb_choose_branching(search, bound);
    if (choice.column == NONE) {
        rb_settle_leaf(search, bound);
        return;
    }
    const double first_range = search->model->upper[choice.column] - search->model->lower[choice.column];
    const bool is_blind = is_by_rounding || (is_integral && first_range > RB_WIDE_RANGE);
    if (is_blind && ++tree->blind_splits > MOST_BLIND_SPLITS + search->nodes / 10)
        rb_abandon(search, bound);
    else
        branch(tree, id, choice, bound);
}

static double least_open_bound(const search_tree *tree)
{
    double least = tree->heap.count ? tree->heap.items[0].key : INFINITY;
    for (int k = 0; k < tree->stacked; k++)
        least = rb_min(least, tree->nodes[tree->stack[k]].bound);
    return least;
}

static int next_node(search_tree *tree)
{
    const double cutoff = rb_pruning_bound(tree->search);
    if (tree->stacked && isfinite(cutoff) && tree->heap.count < CROWDED) {
        const double least = least_open_bound(tree), top = tree->nodes[tree->stack[tree->stacked - 1]].bound;
        const bool is_dear = tree->search->lp->pivots > DEAR_NODE * tree->search->nodes;
        if (top < cutoff && top > least + (is_dear ? DEAR_DIVE : DIVE) * (cutoff - least))
            while (tree->stacked) {
                const int id = tree->stack[--tree->stacked];
                rb_heap_push(&tree->heap, tree->nodes[id].bound, id);
            }
    }
    return tree->stacked ? tree->stack[--tree->stacked] : rb_heap_pop(&tree->heap).item;
}

bool rb_restart_pays(const rb_search *search)
{
    int fixed = 0;
    for (int j = 0; j < search->model->columns; j++)
        fixed += search->domain.lower[j] == search->domain.upper[j];
    return fixed > 20 && fixed > 0.4 * search->model->columns;
}

static bool refix_root(search_tree *tree)
{
    rb_search *search = tree->search;
    leave_to(tree, 0);
    tree->root_cutoff = search->callbacks->cutoff;
    const bool feasible = rb_fix_by_reduced_costs(search, tree->root_bound, tree->root_reduced,
                                                  tree->root_lower, tree->root_upper) &&
                          rb_propagate(&search->domain);
    tree->root_changes = search->domain.changes;
    return feasible;
}

static void report_bound(const search_tree *tree)
{
    const rb_search *search = tree->search;
    rb_mip_callbacks *callbacks = search->callbacks;
    if (callbacks->bounded)
        callbacks->bounded(
            callbacks,
            rb_min(callbacks->cutoff, rb_min(least_open_bound(tree), search->abandoned) + search->constant));
}

bool rb_branch_and_bound(rb_search *search, double root_bound)
{
    const int n = search->model->columns;
    search_tree tree = {.search = search,
                        .free_node = NONE,
                        .heap = {.pool = search->pool},
                        .root_bound = search->lp->bound,
                        .root_cutoff = INFINITY,
                        .root_reduced = RB_COPY(search->pool, search->lp->reduced, n),
                        .root_lower = RB_COPY(search->pool, search->domain.lower, n),
                        .root_upper = RB_COPY(search->pool, search->domain.upper, n),
                        .root_changes = search->domain.changes};
    push(&tree, (tree_node){.parent = NONE, .bound = root_bound, .branch = {.column = NONE}});
    while ((tree.stacked || tree.heap.count) && !rb_search_must_stop(search)) {
        if (search->callbacks->cutoff < tree.root_cutoff) {
            if (!refix_root(&tree))
                return false;
            if (search->nodes < RESTART_WITHIN && least_open_bound(&tree) < rb_pruning_bound(search) &&
                rb_restart_pays(search))
                return true;
        }
        if (search->nodes % 16 == 0)
            report_bound(&tree);
        const int id = next_node(&tree);
        if (tree.nodes[id].bound >= rb_pruning_bound(search))
            rb_abandon(search, tree.nodes[id].bound);
        else
            process(&tree, id);
        release(&tree, id);
    }
    rb_abandon(search, least_open_bound(&tree));
    return false;
}
