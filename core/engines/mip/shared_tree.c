/* Branch and cut on several threads. Each member of a team has a copy of the relaxation. It borrows the
 * owner's best open node, searches below it for a moment, and hands back the nodes that are still open. */
#include "base/cores.h"
#include "base/team.h"
#include "engines/mip/tree_state.h"

#include <math.h>
#include <string.h>

typedef struct {
    rb_mip_tree *tree;
    rb_search search; /* these two as they were at the start, for the members to copy */
    rb_mip_callbacks callbacks;
    double work_so_far;
    int first_name; /* of the members' copies of the relaxation */
} sharing;

typedef struct {
    rb_mip_callbacks callbacks;
    sharing *shared;
    rb_member *member;
    rb_search search;
    rb_mip_tree tree;
    rb_sparse best, row;
    rb_pseudocost *known;  /* the pseudocosts as they were at the last exchange */
    rb_mip_node *borrowed; /* the owner's */
    rb_mip_node *stand_in; /* for that, here */
    double others_bound;
    bool is_done, is_hungry; /* the second: some member lacks a node */

    /* Of the callback under way. */
    rb_sparse point;
    const double *x;
    double lower;
} helper;

/* These run on the owner's thread, down to `exchange`. */

static rb_mip_callbacks *owners_callbacks(const helper *h)
{
    return h->shared->tree->search->callbacks;
}

static void tell_cutoff(helper *h)
{
    const rb_mip_callbacks *theirs = owners_callbacks(h);
    if (theirs->best && isfinite(theirs->cutoff))
        rb_sparse_assign(&h->best, *theirs->best);
    h->callbacks.cutoff = theirs->cutoff;
    h->callbacks.slack = theirs->slack;
    h->callbacks.give_up = theirs->give_up;
}

static void pass_solution(void *context)
{
    helper *h = context;
    owners_callbacks(h)->found(owners_callbacks(h), h->point);
    tell_cutoff(h);
}

static void pass_point(void *context)
{
    helper *h = context;
    owners_callbacks(h)->guide(owners_callbacks(h), h->point);
    tell_cutoff(h);
}

static void pass_for_cut(void *context)
{
    helper *h = context;
    rb_sparse row = {0};
    h->row.count = -1;
    if (owners_callbacks(h)->separate(owners_callbacks(h), h->x, &row, &h->lower))
        rb_sparse_assign(&h->row, row);
}

static void merge_pseudocosts(helper *h)
{
    rb_pseudocost *all = h->shared->tree->search->pseudocosts, *own = h->search.pseudocosts;
    for (int j = 0; j <= h->search.original->columns; j++) {
        for (int up = 0; up < 2; up++) {
            all[j].sum[up] += own[j].sum[up] - h->known[j].sum[up];
            all[j].count[up] += own[j].count[up] - h->known[j].count[up];
        }
        own[j] = h->known[j] = all[j];
    }
}

/* Gives the owner's copy of a node that has children, which is made once. */
static rb_node *graft_parent(helper *h, rb_mip_node *node)
{
    rb_search_tree *nodes = &h->shared->tree->nodes;
    if (node->copy)
        return node->copy;
    rb_mip_node *copy = h->borrowed;
    if (node != h->stand_in) {
        const rb_mip_node fresh = {{node->base.bound, graft_parent(h, (rb_mip_node *)node->base.parent)}};
        copy = rb_new_inner_node(nodes, &fresh.base, sizeof fresh);
    }
    rb_pool *pool = rb_pool_of_node(nodes, &copy->base);
    copy->base.bound = node->base.bound;
    copy->narrowed = RB_COPY(pool, node->narrowed, copy->narrowed_count = node->narrowed_count);
    copy->waiting = node->waiting;
    if (node->waiting && node->basis.changes) {
        copy->basis = node->basis;
        copy->basis.changes = RB_COPY(pool, node->basis.changes, node->basis.count);
    }
    return node->copy = &copy->base;
}

static void take_back(helper *h)
{
    rb_search_tree *nodes = &h->shared->tree->nodes, *own = &h->tree.nodes;
    bool is_untouched = false;
    for (int k = 0; k < rb_count_open_nodes(own); k++) {
        rb_mip_node child = *(rb_mip_node *)rb_open_node_at(own, k);
        is_untouched = rb_open_node_at(own, k) == &h->stand_in->base;
        if (!is_untouched) {
            child.base.parent = graft_parent(h, (rb_mip_node *)child.base.parent);
            rb_open_node(nodes, &child.base, sizeof child);
        }
    }
    if (!is_untouched)
        rb_let_parent_go(h->borrowed);
    nodes->leaf_bound = rb_min(nodes->leaf_bound, own->leaf_bound);
    rb_return_node(nodes, &h->borrowed->base, is_untouched ? RB_STILL_OPEN : RB_REPLACED);
    rb_end_plunge(nodes);
    h->borrowed = NULL;
}

/* What restarts and heuristics go by. */
static void add_counts(void *context)
{
    const helper *h = context;
    const rb_search *at_start = &h->shared->search;
    rb_search *search = h->shared->tree->search;
    search->nodes += h->search.nodes - at_start->nodes;
    search->fractions += h->search.fractions - at_start->fractions;
    search->cutting_work += h->search.cutting_work - at_start->cutting_work;
    search->neighbourhoods += h->search.neighbourhoods - at_start->neighbourhoods;
    search->fruitful += h->search.fruitful - at_start->fruitful;
    search->heuristic_work += h->search.heuristic_work - at_start->heuristic_work;
}

static bool can_start_warm(const helper *h, const rb_node *node)
{
    return rb_can_return_to_basis(&h->tree.bases, ((const rb_mip_node *)node->parent)->basis);
}

/* Members that add cuts cannot use each other's bases, and a start without one takes far more pivots. So a
 * member passes over a few better nodes for one of its own, unless that lies much further into the gap. */
static rb_mip_node *lend_suitable_node(const helper *h)
{
    enum { MOST_LOOKS = 16 };
    static const double FURTHEST = 0.5;
    rb_search_tree *nodes = &h->shared->tree->nodes;
    rb_node *seen[MOST_LOOKS], *chosen = seen[0] = rb_lend_node(nodes);
    if (!chosen)
        return NULL;
    const double limit =
        chosen->bound + FURTHEST * (rb_pruning_bound(h->shared->tree->search) - chosen->bound);
    int count = 1;
    while (count < MOST_LOOKS && !can_start_warm(h, chosen) && nodes->heap.count &&
           nodes->heap.items[0].key <= limit) {
        rb_node *next = seen[count++] = rb_lend_node(nodes);
        chosen = can_start_warm(h, next) ? next : chosen;
    }
    for (int k = 0; k < count; k++)
        if (seen[k] != chosen)
            rb_return_node(nodes, seen[k], RB_STILL_OPEN);
    rb_end_plunge(nodes);
    return (rb_mip_node *)chosen;
}

static void exchange(void *context)
{
    helper *h = context;
    rb_mip_tree *tree = h->shared->tree;
    rb_search *search = tree->search;
    rb_mip_callbacks *callbacks = search->callbacks;
    if (h->borrowed) {
        take_back(h);
        search->abandoned = rb_min(search->abandoned, h->search.abandoned);
        if (callbacks->bounded)
            callbacks->bounded(callbacks, rb_bound_of_mip_tree(tree));
    }
    merge_pseudocosts(h);
    tell_cutoff(h);
    while (tree->nodes.heap.count && tree->nodes.heap.items[0].key >= rb_pruning_bound(search)) {
        rb_next_node(&tree->nodes);
        rb_finish_node(&tree->nodes, RB_LEAF);
    }
    h->is_done |= callbacks->pauses || callbacks->give_up || !rb_count_open_nodes(&tree->nodes);
    h->borrowed = h->is_done ? NULL : lend_suitable_node(h);
    h->others_bound = rb_least_open_bound(&tree->nodes);
    h->is_hungry = !tree->nodes.heap.count;
}

static void on_solution(rb_mip_callbacks *callbacks, rb_sparse x)
{
    helper *h = (helper *)callbacks;
    h->point = x;
    rb_ask_owner(h->member, pass_solution, h);
}

static void on_point(rb_mip_callbacks *callbacks, rb_sparse x)
{
    helper *h = (helper *)callbacks;
    h->point = x;
    rb_ask_owner(h->member, pass_point, h);
}

static bool separate(rb_mip_callbacks *callbacks, const double *x, rb_sparse *row, double *lower)
{
    helper *h = (helper *)callbacks;
    h->x = x;
    rb_ask_owner(h->member, pass_for_cut, h);
    *row = h->row;
    *lower = h->lower;
    return row->count >= 0;
}

/* The owner leaves all that this reads as it is, for as long as the team works. */
static void set_up(helper *h, const rb_search *owner, const rb_mip_callbacks *theirs)
{
    rb_pool *pool = h->member->pool;
    const int n = owner->original->columns;
    h->best = rb_sparse_new(pool, n);
    h->row = rb_sparse_new(pool, n);
    h->known = RB_NEW(pool, rb_pseudocost, n + 1);
    h->callbacks = (rb_mip_callbacks){.judged = theirs->judged,
                                      .best = theirs->best ? &h->best : NULL,
                                      .wants_one_per_leaf = theirs->wants_one_per_leaf,
                                      .found = on_solution,
                                      .guide = theirs->guide && !theirs->is_guide_weak ? on_point : NULL,
                                      .separate = theirs->separate ? separate : NULL};
    h->search = rb_copy_of_search(pool, h->member->limits, owner, &h->callbacks);
    h->search.started_at = h->member->limits->work - h->shared->work_so_far;
    const rb_mip_tree *tree = h->shared->tree;
    h->tree = (rb_mip_tree){
        &h->search,
        rb_new_search_tree(pool, RB_PLUNGING),
        .root_bound = tree->root_bound,
        .root_cutoff = INFINITY,
        tree->root_reduced,
        tree->root_lower,
        tree->root_upper,
        .bases = rb_keeper_of_copy(&tree->bases, h->search.lp, h->shared->first_name + h->member->number)};
}

/* The borrowed node's ancestors become one. */
static void open_borrowed(helper *h)
{
    rb_search_tree *nodes = &h->tree.nodes;
    const rb_mip_node *parent = (rb_mip_node *)h->borrowed->base.parent;
    rb_mip_node *above = rb_new_inner_node(nodes, &(rb_mip_node){{parent->base.bound}}.base, sizeof *above);
    rb_pool *pool = rb_pool_of_node(nodes, &above->base);
    for (const rb_mip_node *at = parent; at; at = (rb_mip_node *)at->base.parent)
        for (int k = 0; k < at->narrowed_count; k++) {
            RB_RESERVE(pool, above->narrowed, above->narrowed_count);
            above->narrowed[above->narrowed_count++] = at->narrowed[k];
        }
    above->waiting = 1;
    above->basis = parent->basis;
    above->basis.changes =
        parent->basis.changes ? RB_COPY(pool, parent->basis.changes, parent->basis.count) : NULL;
    const rb_mip_node *given = h->borrowed;
    const rb_mip_node node = {{given->base.bound, &above->base}, given->branch, given->distance, given->up};
    h->stand_in = rb_open_node(nodes, &node.base, sizeof node);
    h->stand_in->base.users++;
    h->tree.has_jumped = true;
}

/* It ends with a plunge, once it has done its share or another member needs a node. */
static void search_below(helper *h)
{
    rb_mip_tree *tree = &h->tree;
    rb_search_tree *nodes = &tree->nodes;
    rb_limits *limits = h->member->limits;
    const double started = limits->work;
    /* Where nodes are dear, a fixed share would cut every plunge short. */
    const double share =
        rb_max(limits->cores->least_work, 2 * rb_work_in_tree(&h->search) / (double)(h->search.nodes + 1));
    open_borrowed(h);
    while (rb_count_open_nodes(nodes) && !rb_search_must_stop(&h->search)) {
        if (!rb_refix_root(tree)) {
            while (rb_next_node(nodes))
                rb_finish_node(nodes, RB_REPLACED);
            return;
        }
        if (!rb_plunge_pays(tree, rb_min(h->others_bound, rb_least_open_bound(nodes))))
            rb_end_plunge(nodes);
        const double spent = limits->work - started;
        if (spent > (h->is_hungry ? 0.1 : nodes->plunged ? 10 : 0.25) * share)
            return;
        rb_process_next_node(tree);
    }
}

static void help(rb_member *member, void *context)
{
    helper *h = RB_NEW(member->pool, helper, 1);
    h->shared = context;
    h->member = member;
    set_up(h, &h->shared->search, &h->shared->callbacks);
    for (;;) {
        h->is_done = rb_time_is_up(member->limits);
        rb_ask_owner(member, exchange, h);
        rb_return_to_root(&h->tree);
        rb_pool_close(h->tree.nodes.pool);
        h->tree.nodes = rb_new_search_tree(member->pool, RB_PLUNGING);
        if (h->is_done)
            break;
        if (h->borrowed)
            search_below(h);
        else
            rb_rest(member);
    }
    rb_ask_owner(member, add_counts, h);
}

void rb_share_tree(rb_mip_tree *tree)
{
    rb_search *search = tree->search;
    rb_return_to_root(tree);
    rb_end_plunge(&tree->nodes);
    sharing shared = {tree, *search, *search->callbacks, search->limits->work - search->started_at,
                      tree->copies + 1};
    tree->copies += rb_team_size(search->limits);
    rb_run_team(search->pool, search->limits, (rb_team_work){help, NULL, &shared});
    tree->has_jumped = true;
}
