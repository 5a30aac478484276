#include "base/search_tree.h"

rb_search_tree rb_new_search_tree(rb_pool *parent, rb_node_order order)
{
    rb_pool *pool = rb_pool_open(parent);
    return (rb_search_tree){pool, order, .leaf_bound = INFINITY, .heap = {.pool = pool}};
}

static void add_to_heap(rb_search_tree *tree, rb_node *node)
{
    rb_indices *free = &tree->free_slots;
    const int slot = free->count ? free->index[--free->count] : tree->heap.count;
    RB_RESERVE(tree->pool, tree->slots, slot)[slot] = node;
    rb_heap_push(&tree->heap, node->bound, slot);
}

static void enqueue(rb_search_tree *tree, rb_node *node)
{
    tree->opened++;
    if (tree->order == RB_BEST_FIRST) {
        add_to_heap(tree, node);
        return;
    }
    RB_RESERVE(tree->pool, tree->plunge, tree->plunged);
    tree->plunge[tree->plunged++] = node;
}

void *rb_new_inner_node(rb_search_tree *tree, const rb_node *node, size_t size)
{
    rb_node *copy = rb_copy(tree->pool, node, 1, size), *parent = node->parent;
    *copy = (rb_node){node->bound, parent, .depth = parent ? parent->depth + 1 : 0};
    if (parent)
        parent->users++;
    return copy;
}

void *rb_open_node(rb_search_tree *tree, const rb_node *node, size_t size)
{
    rb_node *copy = rb_new_inner_node(tree, node, size);
    copy->users = 1;
    enqueue(tree, copy);
    return copy;
}

rb_pool *rb_pool_of_node(rb_search_tree *tree, rb_node *node)
{
    return node->pool = node->pool ? node->pool : rb_pool_open(tree->pool);
}

rb_node *rb_next_node(rb_search_tree *tree)
{
    if (tree->plunged || !tree->heap.count)
        return tree->current = tree->plunged ? tree->plunge[--tree->plunged] : NULL;
    const int slot = rb_heap_pop(&tree->heap).item;
    rb_add_index(tree->pool, &tree->free_slots, slot);
    return tree->current = tree->slots[slot];
}

void rb_release_node(rb_search_tree *tree, rb_node *node)
{
    for (rb_node *parent; node && --node->users == 0; node = parent) {
        parent = node->parent;
        rb_pool_close(node->pool);
        rb_free(tree->pool, node);
    }
}

void rb_finish_node(rb_search_tree *tree, rb_node_outcome outcome)
{
    if (outcome == RB_LEAF)
        tree->leaf_bound = rb_min(tree->leaf_bound, tree->current->bound);
    (outcome == RB_STILL_OPEN ? enqueue : rb_release_node)(tree, tree->current);
    tree->current = NULL;
}

void rb_end_plunge(rb_search_tree *tree)
{
    while (tree->plunged)
        add_to_heap(tree, tree->plunge[--tree->plunged]);
}

rb_node *rb_lend_node(rb_search_tree *tree)
{
    RB_RESERVE(tree->pool, tree->lent, tree->lent_count);
    rb_node *node = rb_next_node(tree);
    tree->current = NULL;
    if (node)
        tree->lent[tree->lent_count++] = (rb_lent_node){node, node->bound};
    return node;
}

static rb_lent_node *loan_of(const rb_search_tree *tree, const rb_node *node)
{
    rb_lent_node *loan = tree->lent;
    while (loan->node != node)
        loan++;
    return loan;
}

void rb_raise_lent_bound(rb_search_tree *tree, const rb_node *node, double bound)
{
    rb_lent_node *loan = loan_of(tree, node);
    loan->bound = rb_max(loan->bound, bound);
}

void rb_return_node(rb_search_tree *tree, rb_node *node, rb_node_outcome outcome)
{
    rb_lent_node *loan = loan_of(tree, node);
    *loan = tree->lent[--tree->lent_count];
    tree->current = node;
    rb_finish_node(tree, outcome);
}

int rb_count_open_nodes(const rb_search_tree *tree)
{
    return tree->heap.count + tree->plunged + tree->lent_count;
}

rb_node *rb_open_node_at(const rb_search_tree *tree, int place)
{
    if (place < tree->heap.count)
        return tree->slots[tree->heap.items[place].item];
    place -= tree->heap.count;
    return place < tree->plunged ? tree->plunge[place] : tree->lent[place - tree->plunged].node;
}

double rb_least_open_bound(const rb_search_tree *tree)
{
    double least = tree->heap.count ? tree->heap.items[0].key : INFINITY;
    for (int k = 0; k < tree->plunged; k++)
        least = rb_min(least, tree->plunge[k]->bound);
    for (int k = 0; k < tree->lent_count; k++)
        least = rb_min(least, tree->lent[k].bound);
    return least;
}

double rb_bound_of_tree(const rb_search_tree *tree)
{
    return rb_min(tree->leaf_bound, rb_least_open_bound(tree));
}
