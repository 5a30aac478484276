#include "methods/best_first.h"

#include <math.h>

rb_search_tree rb_new_search_tree(rb_run *run)
{
    rb_pool *pool = rb_pool_open(run->pool);
    return (rb_search_tree){run, pool, .open = {.pool = pool}, .leaf_bound = INFINITY};
}

static void enqueue(rb_search_tree *tree, rb_node *node)
{
    RB_RESERVE(tree->pool, tree->nodes, tree->count)[tree->count] = node;
    rb_heap_push(&tree->open, node->bound, tree->count++);
}

void *rb_open_node(rb_search_tree *tree, const rb_node *node, size_t size)
{
    rb_pool *pool = rb_pool_open(tree->pool);
    rb_node *copy = rb_copy(pool, node, 1, size);
    copy->pool = pool;
    enqueue(tree, copy);
    return copy;
}

static double least_open_bound(const rb_search_tree *tree)
{
    return tree->open.count ? tree->open.items[0].key : INFINITY;
}

void rb_publish_bound(rb_search_tree *tree, double current)
{
    const double others = rb_min(tree->leaf_bound, least_open_bound(tree));
    rb_raise_bound(tree->run, rb_min(rb_min(others, current), tree->run->incumbent.value));
}

void rb_search_best_first(rb_search_tree *tree, rb_node_outcome (*process)(void *search, rb_node *node),
                          void *search)
{
    rb_run *run = tree->run;
    do {
        rb_node *node = tree->current = tree->nodes[rb_heap_pop(&tree->open).item];
        const rb_node_outcome outcome = process(search, node);
        tree->current = NULL;
        if (outcome == RB_LEAF)
            tree->leaf_bound = rb_min(tree->leaf_bound, node->bound);
        if (outcome == RB_STILL_OPEN)
            enqueue(tree, node);
        else
            rb_pool_close(node->pool);
        rb_publish_bound(tree, INFINITY);
    } while (!rb_closes(run, least_open_bound(tree)) && !run->dual.unbounded && !tree->gives_up &&
             !rb_poll(run->limits));
}
